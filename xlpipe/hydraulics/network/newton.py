"""The flows and heads for one set of link statuses."""

from functools import partial

import numpy as np

from xlpipe.hydraulics.network.factors import Singular
from xlpipe.hydraulics.network.laws import Laws
from xlpipe.hydraulics.network.linear import StepSolver, pivoted_step
from xlpipe.hydraulics.network.model import ACTIVE, CLOSED, OPEN, Network
from xlpipe.hydraulics.network.topology import Frame
from xlpipe.hydraulics.numeric import clip

_CHORD_STEPS, _MOST_STEPS, _MOST_CUTS = 6, 100, 40
# A residual may be this share of its own loss or flow, plus the rounding of what it is made of.
_TOLERANCE, _ROUNDING = 1e-11, 1e-14
_ROUGH_CHANGE = 0.01
# A step that leaves this share of the flow unbalanced has run out of digits.
_LOST_BALANCE = 0.01
# Heads or flows beyond this are a worse start than none.
_WILD = 1e4


class Newton:
    """Holds the flows and heads as they improve, from one set of statuses to the next."""

    frame: Frame

    def __init__(self, network: Network, laws: Laws) -> None:
        self.network, self.laws = network, laws
        self._symmetric = StepSolver(network)
        self._wild = _WILD if network.gas is None else 100 * _WILD
        self.iterations = 0
        self._forget()

    def _forget(self) -> None:
        network = self.network
        self.flows = np.zeros(len(network.kind))
        self.heads = np.where(network.is_fixed, network.fixed_head, np.nanmax(network.fixed_head))
        self._is_fresh = np.ones(len(network.kind), bool)

    def adopt(self, frame: Frame, afresh: bool = False) -> None:
        """Go on under other statuses, from the present flows or from none."""
        if afresh or not max(abs(self.flows).max(), np.ptp(self.heads)) < self._wild:
            self._forget()
        self.frame, network, status = frame, self.network, frame.status
        self._is_open = status == OPEN
        starting = self._is_open & self._is_fresh
        self.flows[starting] = self.laws.first_flow[starting]
        self.flows[status == CLOSED] = 0.0
        self._is_fresh |= status == CLOSED
        set_flow = (status == ACTIVE) & (network.held < 0)
        self.flows[set_flow] = network.setting[set_flow]
        self.heads[network.held[frame.holders]] = network.setting[frame.holders]

    def converge(self, roughly: bool = False) -> bool:
        """Whether the residuals were brought within tolerance."""
        if self._iterate(roughly, pivoting=False):
            return True
        self.adopt(self.frame, afresh=True)
        return self._iterate(roughly, pivoting=True)

    def _iterate(self, roughly: bool, pivoting: bool) -> bool:
        solve = partial(pivoted_step, self.network) if pivoting else self._symmetric.step
        self.loss, self._slope = self.laws.loss_and_slope(self.flows)
        self._measure()
        passes = 0
        for number in range(_MOST_STEPS):
            self.iterations += 1
            slope = self._chord() if number < _CHORD_STEPS else self._slope
            slope = np.where(self._is_fresh, self.laws.first_slope, slope)
            try:
                heads, change = solve(self.frame, slope, self.gap, self.surplus)
            except Singular:
                return False
            self.heads += heads
            # The first step is taken whole: it balances the nodes, and later ones keep them so.
            self._advance(change, slope, whole=not number)
            size, change = abs(self.flows), abs(change)
            imbalance = abs(self.surplus[~self.frame.is_source]).max(initial=0.0)
            if not imbalance <= _LOST_BALANCE * (size.max() + change.max()) + 1e-20:
                return False
            if roughly and change.sum() <= _ROUGH_CHANGE * size.sum():
                return True
            if self._is_within_tolerance():
                # A wide pipe's loss can be lost in the rounding of its heads, so its flow must
                # have come to rest too, or have had every chance to.
                passes += 1
                if passes > 5 or (change <= 1e-6 * size + 1e-9 * size.max()).all():
                    return True
        return False

    def _measure(self) -> None:
        self._drop = self.network.drop(self.heads) - self.laws.lift
        self.gap = (self.loss - self._drop) * self._is_open
        self.surplus = self.network.inflow(self.flows) - self.network.demand

    def _chord(self) -> np.ndarray:
        """The chord from each link's flow to the flow that its present heads would drive.

        It becomes the tangent as the two meet. Far away it is much the better guide: tangents only
        halve a flow that is too large, and overshoot from one that is too small.
        """
        laws, tangent = self.laws, self._slope
        ratio, secant = self._drop / self.loss, self.loss / self.flows
        chord = secant * (1 - ratio) / (1 - np.copysign(abs(ratio) ** (secant / tangent), ratio))
        usable = laws.is_power_law & (abs(ratio - 1) > 1e-6) & (chord > 0) & (chord < np.inf)
        usable &= (secant > 0) | (ratio > 0)
        # Heads that are still far out must not make a link look all but shut.
        steepest = np.maximum(4 * tangent, laws.first_slope)
        return np.where(usable, clip(chord, laws.least_slope, steepest), tangent)

    def _advance(self, change: np.ndarray, slope: np.ndarray, whole: bool) -> None:
        """Move the flows along `change`, stopping short if the far end overshoots.

        The flows minimise a convex function, whose slope along the step is Σ gap·change.
        """
        before, old_loss, moved = self.flows, self.loss, change * self._is_open
        descent = (slope * moved * moved).sum()
        low, high, share = (0.0, -descent), (1.0, 0.0), 1.0
        for _ in range(_MOST_CUTS):
            self.flows = before + share * change
            self.loss, self._slope = self.laws.loss_and_slope(self.flows)
            if whole:
                break
            ascent = ((self.loss - old_loss) * moved).sum() - descent
            excess = abs(ascent) - 0.5 * descent
            if excess <= 0 or (share == 1 and ascent < 0) or excess <= self._noise(moved):
                break
            low, high = ((share, ascent), high) if ascent < 0 else (low, (share, ascent))
            between = clip(low[1] / (low[1] - high[1]), 0.2, 0.8)
            share = low[0] + between * (high[0] - low[0])
        self._is_fresh = self.frame.status == CLOSED
        self._measure()

    def _noise(self, moved: np.ndarray) -> float:
        """The rounding in Σ loss·moved."""
        return _ROUNDING * ((abs(self.loss) + self._slope * abs(self.flows)) * abs(moved)).sum()

    def _is_within_tolerance(self) -> bool:
        network, size, level = self.network, abs(self.flows), abs(self.heads)
        rounded = level[network.start] + level[network.end] + self._slope * size
        allowed = _TOLERANCE * abs(self.loss) + _ROUNDING * (rounded + 1e-6)
        if not (abs(self.gap) <= allowed).all():
            return False
        count = len(level)
        through = np.bincount(network.start, size, count) + np.bincount(network.end, size, count)
        allowed = _TOLERANCE * through + _ROUNDING * (size.max() + 1e-9)
        return bool(((abs(self.surplus) <= allowed) | self.frame.is_source).all())
