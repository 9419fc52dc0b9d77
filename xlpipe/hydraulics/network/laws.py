"""The loss of every link while it is open, and its slope. A pump's loss is negative."""

from collections.abc import Callable

import numpy as np

from xlpipe.hydraulics import GRAVITY
from xlpipe.hydraulics.friction import (
    HAZEN_WILLIAMS,
    HAZEN_WILLIAMS_EXPONENT,
    LAMINAR_LIMIT,
    hazen_williams,
)
from xlpipe.hydraulics.network.devices import CurvedLoss, devices_of
from xlpipe.hydraulics.network.model import PBV, POWER_PUMP, Network
from xlpipe.hydraulics.numeric import Real
from xlpipe.hydraulics.pipe import Pipe, flow_at_reynolds

# A link with no loss of its own gets this many metres per m³/s, so that every flow is finite.
TOKEN_RESISTANCE = 1e-8
_USUAL_VELOCITY, _CREEPING_VELOCITY = 0.3, 1e-7
_WIDEST_RAMP, _NARROWEST_RAMP = 0.3, 5e-10


def _pipe_law(pipes: Pipe) -> Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]:
    """As `pipes.loss_and_slope`. With only plain Ks, what the flow leaves alone is found once."""
    section, length, roughness, minor, viscosity, method = pipes
    terms = minor.laminar, minor.diameters, minor.jet, minor.plate
    if any(type(term) is not float or term for term in terms):
        return pipes.loss_and_slope
    per_square = 1 / (2 * GRAVITY * section.area**2)
    of_k, of_f = minor.fixed * per_square, length / section.diameter * per_square
    if method is HAZEN_WILLIAMS:
        of_c = of_f * hazen_williams(1 / section.area, section.diameter, roughness)

        def by_c(flows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            size = abs(flows)
            wall, fittings = of_c * size ** (HAZEN_WILLIAMS_EXPONENT - 1), of_k * size
            return (wall + fittings) * flows, HAZEN_WILLIAMS_EXPONENT * wall + 2 * fittings

        return by_c
    per_reynolds = flow_at_reynolds(1.0, section, viscosity)
    wall = roughness / section.diameter, section.laminar_constant

    def by_f(flows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        reynolds = np.maximum(abs(flows) / per_reynolds, 1e-9)
        darcy, size = method.darcy(reynolds, *wall), reynolds * per_reynolds
        change = (method.darcy(reynolds * (1 + 1e-7), *wall) - darcy) * 1e7
        per_flow = (darcy * of_f + of_k) * size
        return per_flow * flows, 2 * per_flow + change * of_f * size

    return by_f


class Laws:
    """A link loses what its pipe does, and what its device does. An outlet's link has no pipe."""

    def __init__(self, network: Network, scale: float = 1.0) -> None:
        # Only a gas has scales that are not 1, or a lift: the head that a link takes at rest.
        self._pipe_scale = scale
        self._device_scale: np.ndarray | None = None
        self.lift: Real = 0.0
        self._devices = list(devices_of(network))
        self.use(network.pipes)
        self._breakers = np.flatnonzero(network.kind == PBV)
        self._has_step = self.pipes.method.has_step
        self._ramp = _WIDEST_RAMP
        count, area = len(network.kind), network.pipes.section.area
        self._piped, self._unpiped = slice(len(area)), count - len(area)

        usual, creeping = _USUAL_VELOCITY * area, _CREEPING_VELOCITY * area
        creeping_loss, creeping_slope = self._pipe_law(creeping)
        self._slope_at_rest = creeping_loss / creeping
        # A law with no laminar part has no slope at rest, so it runs straight below a creep.
        self._straight_below = creeping * (creeping_slope > 1.5 * self._slope_at_rest)
        # Where a link starts from, and its slope for the first step. A pipe starts at rest, so
        # the way it is drawn makes no difference.
        self.first_flow, self.loss_at_rest = np.zeros((2, count))
        self.first_slope = self._padded(self._pipe_law(usual)[0] / usual)
        self.least_slope = self._padded(self._slope_at_rest.copy())
        self.is_power_law = np.ones(count, bool)  # or near one
        for device in self._devices:
            links = device.links
            self.first_flow[links], self.loss_at_rest[links] = device.first_flow, device.at_rest
            self.first_slope[links] += device.first_slope
            self.least_slope[links] += device.least_slope
            self.is_power_law[links] = device.is_power_law
        self.loss_at_rest[self._breakers] = network.setting[self._breakers]
        self._unscaled_at_rest = self.loss_at_rest
        self.first_slope *= scale
        self.least_slope *= scale
        self.is_lossless = self.first_slope == 0
        self.is_lossless[self._breakers] = True
        self.is_power_law &= ~self.is_lossless
        self.is_lossless |= network.kind == POWER_PUMP
        self._tokens = np.flatnonzero(self.is_lossless)
        self.first_slope[self._tokens] += TOKEN_RESISTANCE
        self.least_slope[self._tokens] += TOKEN_RESISTANCE

    def use(self, pipes: Pipe) -> None:
        self.pipes, self._pipe_law = pipes, _pipe_law(pipes)

    def refit(self, pipes: Pipe, device_scale: np.ndarray, lift: np.ndarray) -> None:
        self.use(pipes)
        self._device_scale, self.lift = device_scale, lift
        self.loss_at_rest = self._unscaled_at_rest * device_scale

    def _padded(self, of_pipes: np.ndarray) -> np.ndarray:
        return np.append(of_pipes, np.zeros(self._unpiped)) if self._unpiped else of_pipes

    def loss_and_slope(self, flows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        loss, slope = map(self._padded, self._of_pipes(flows[self._piped]))
        for device in self._devices:
            own_loss, own_slope = device.law(flows[device.links])
            if self._device_scale is not None:
                scale = self._device_scale[device.links]
                own_loss, own_slope = scale * own_loss, scale * own_slope
            loss[device.links] += own_loss
            slope[device.links] += own_slope
        if len(links := self._breakers):
            slope[links] *= loss[links] > self.loss_at_rest[links]
            loss[links] = np.maximum(loss[links], self.loss_at_rest[links])
        loss[self._tokens] += TOKEN_RESISTANCE * flows[self._tokens]
        return loss, np.maximum(slope, self.least_slope)

    def _of_pipes(self, flows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        loss, slope = self._pipe_law(flows)
        if self._has_step:
            self._bridge_step(flows, loss, slope)
        if len(straight := np.flatnonzero(abs(flows) < self._straight_below)):
            slope[straight] = self._slope_at_rest[straight]
            loss[straight] = slope[straight] * flows[straight]
        if self._pipe_scale != 1:
            return loss * self._pipe_scale, slope * self._pipe_scale
        return loss, slope

    # A method that jumps at Re 2300 leaves Newton nothing to follow. The jump is replaced by a
    # ramp, which is narrowed until no flow is on it or it is too narrow to matter.

    def _ramp_position(self, flows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The flow at the ramp's foot, and how far up it each flow is: 0 to 1 if on it."""
        pipes = self.pipes
        foot = flow_at_reynolds(LAMINAR_LIMIT * (1 - 1e-14), pipes.section, pipes.viscosity)
        jumps = pipes.length + pipes.minor.diameters > 0
        return foot, np.where(jumps, (abs(flows) - foot) / (foot * self._ramp), np.inf)

    def _bridge_step(self, flows: np.ndarray, loss: np.ndarray, slope: np.ndarray) -> None:
        foot, share = self._ramp_position(flows)
        # The slope is a difference taken upward, so just under the foot it would span the jump.
        under = (share <= 0) & (abs(flows) > foot * (1 - 1e-6))
        slope[under] = loss[under] / flows[under]
        on = (share > 0) & (share < 1)
        if on.any():
            low = self.pipes.loss(foot)
            rise = self.pipes.loss(foot * (1 + self._ramp)) - low
            loss[on] = (np.sign(flows) * (low + share * rise))[on]
            slope[on] = (rise / (foot * self._ramp))[on]

    def narrow_ramps(self, flows: np.ndarray) -> bool:
        """Narrow each ramp where that matters, moving `flows` with it. True if any was."""
        narrowed = self._narrow_step(flows)
        for links, law, *_ in self._devices:
            narrowed |= isinstance(law, CurvedLoss) and law.narrow_ramp(flows, links)
        return narrowed

    def _narrow_step(self, flows: np.ndarray) -> bool:
        if not self._has_step or self._ramp <= _NARROWEST_RAMP:
            return False
        flows = flows[self._piped]
        foot, share = self._ramp_position(flows)
        on = (share > 0) & (share < 1)
        if not on.any():
            return False
        self._ramp = max(self._ramp * min(0.2, 10 * self._ramp), _NARROWEST_RAMP)
        flows[on] = (np.sign(flows) * foot * (1 + share * self._ramp))[on]
        return True
