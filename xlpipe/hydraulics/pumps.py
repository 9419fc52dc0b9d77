"""Pump curves, as EPANET reads them, pump power, and sets of pumps on a line."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlpipe.hydraulics import GRAVITY
from xlpipe.hydraulics.line import Conduit
from xlpipe.hydraulics.numeric import Real, log, maximum, sqrt
from xlpipe.hydraulics.roots import Root, find_root


def fluid_power(flow: Real, head: Real, density: Real) -> Real:
    return density * GRAVITY * flow * head


@dataclass(frozen=True, eq=False)
class PumpCurve:
    """Head against flow at full speed. Flows rise from point to point, and heads never do."""

    flows: np.ndarray
    heads: np.ndarray
    exponent: float | None  # of H = H₀ − B·Q^exponent; None for straight lines between points

    @classmethod
    def through(cls, flows: np.ndarray, heads: np.ndarray) -> "PumpCurve":
        if len(flows) == 1:
            flows, heads = flows * np.array([0.0, 1.0, 2.0]), heads * np.array([1.33334, 1.0, 0.0])
        if len(flows) != 3 or flows[0] != 0 or not heads[0] > heads[1] > heads[2]:
            return cls(flows, heads, None)
        droop_ratio = (heads[0] - heads[2]) / (heads[0] - heads[1])
        return cls(flows, heads, math.log(droop_ratio, flows[2] / flows[1]))

    def head_and_slope(self, flow: Real, speed: Real = 1.0) -> tuple[Real, Real]:
        """Head and its derivative by flow (zero or more). The end pieces run on past the points."""
        flows, heads, rated = self.flows, self.heads, np.asarray(flow / speed)
        if self.exponent is None:
            piece = np.clip(np.searchsorted(flows, rated) - 1, 0, len(flows) - 2)
            slope = (np.diff(heads) / np.diff(flows))[piece]
            head = heads[piece] + slope * (rated - flows[piece])
        else:
            share = np.maximum(rated / flows[1], 1e-30)
            droop = (heads[0] - heads[1]) * share**self.exponent
            head, slope = heads[0] - droop, -self.exponent * droop / (share * flows[1])
        return head * speed**2, slope * speed

    def head(self, flow: Real, speed: Real = 1.0) -> Real:
        return self.head_and_slope(flow, speed)[0]


class Derating(NamedTuple):
    """What a viscous liquid leaves of a pump's performance on water, by ANSI/HI 9.6.7."""

    b: Real  # the method's parameter B; up to 1 nothing changes
    best_flow: Real  # on the curve as given

    @classmethod
    def of(
        cls, viscosity: Real, best_flow: Real, best_head: Real, rpm: Real, speed: Real
    ) -> "Derating":
        """The best flow and head are those at `rpm`, and the pump runs at `speed` times that."""
        size = (best_head * speed**2) ** 0.0625 / (3600 * best_flow * speed) ** 0.375
        return cls(
            maximum(16.5 * sqrt(1e6 * viscosity) * size / (rpm * speed) ** 0.25, 1.0), best_flow
        )

    @property
    def flow(self) -> Real:
        return 2.71 ** (-0.165 * (log(self.b) / math.log(10)) ** 3.15)

    @property
    def efficiency(self) -> Real:
        return self.b ** (-0.0547 * self.b**0.69)

    def head(self, water_flow: Real) -> Real:
        return maximum(1 - (1 - self.flow) * (water_flow / self.best_flow) ** 0.75, 1e-3)


class PumpSet(NamedTuple):
    """Equal pumps at a share of their curve's speed: parallel strings of some in series."""

    curve: PumpCurve
    speed: Real
    parallel: Real
    series: Real
    derating: Derating | None = None

    @property
    def flow_scale(self) -> Real:
        """The set's flow over that on the curve as given."""
        return self.speed * self.parallel * (self.derating.flow if self.derating else 1.0)

    @property
    def kept_efficiency(self) -> Real:
        return self.derating.efficiency if self.derating else 1.0

    def head(self, flow: Real) -> Real:
        given = flow / self.flow_scale
        head = self.curve.head(given) * (self.speed**2 * self.series)
        return head * self.derating.head(given) if self.derating else head


class _System(NamedTuple):
    pumps: PumpSet
    line: Conduit
    shutoff: Real
    lift: Real


def operating_flow(pumps: PumpSet, line: Conduit, lift: Real) -> Root:
    """The pumps' head at no flow must be above the lift."""

    def shortfall(flow: Real, at: _System) -> Real:
        used = at.line.loss(flow) + at.shutoff - at.pumps.head(flow)
        return log(used / (at.shutoff - at.lift))

    shutoff = pumps.head(0.0)
    start = np.minimum(line.estimate_flow(shutoff - lift), pumps.curve.flows[-1] * pumps.flow_scale)
    return find_root(shortfall, _System(pumps, line, shutoff, lift), start, 2.0)
