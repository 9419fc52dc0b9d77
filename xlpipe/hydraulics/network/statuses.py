"""When a valve or pump is active, open or closed. The rules for valves are EPANET's."""

import numpy as np

from xlpipe.hydraulics.network.model import (
    ACTIVE,
    CAPPED_OUTLET,
    CHECK_VALVE,
    CLOSED,
    CURVE_PUMP,
    FCV,
    FLOW_PUMP,
    HEAD_PUMP,
    HOLD_PUMP,
    OPEN,
    OUTLET,
    POWER_PUMP,
    PRV,
    PSV,
    Network,
    is_among,
)
from xlpipe.hydraulics.network.newton import Newton
from xlpipe.hydraulics.network.topology import Frame, frame_of, powerless, sides_held

# A status changes only if it is wrong by more than this, so rounding cannot flip it.
_HEAD_MARGIN, _FLOW_MARGIN = 1e-8, 1e-11
# Stands for the endless fall or rise of head in a zone whose flows cannot balance.
_FAR = 1e15
_ONE_WAY = CHECK_VALVE, PRV, PSV, CURVE_PUMP, HEAD_PUMP, HOLD_PUMP, OUTLET, CAPPED_OUTLET


def first_statuses(network: Network) -> np.ndarray:
    starts_active = is_among(network.kind, PRV, FLOW_PUMP, HOLD_PUMP, CAPPED_OUTLET)
    return np.where(network.shut, CLOSED, np.where(starts_active, ACTIVE, OPEN)).astype(np.int8)


def workable_frame(network: Network, wanted: np.ndarray, before: np.ndarray) -> Frame:
    """The frame for some statuses. A link that cannot be active goes on to its far end."""
    status = wanted.copy()
    while len(links := powerless(network, frame := frame_of(network, status))):
        status[links] = np.where(before[links] == OPEN, CLOSED, OPEN)
    return frame


def flow_margin(flows: np.ndarray) -> float:
    return _FLOW_MARGIN * abs(flows).max() + 1e-20


def zone_surplus(newton: Newton) -> np.ndarray:
    """For each node of a floating zone: 1 if the zone gets too much, -1 too little, else 0."""
    frame, signs = newton.frame, np.zeros(len(newton.heads))
    surplus = newton.surplus[frame.pins]
    signs[frame.zones[frame.pins]] = np.sign(surplus) * (abs(surplus) > flow_margin(newton.flows))
    return signs[frame.zones]


class Rules:
    def __init__(self, network: Network) -> None:
        self._network = network
        is_ruled = is_among(network.kind, *_ONE_WAY, FCV, POWER_PUMP)
        self.links = np.flatnonzero(is_ruled & ~network.shut)
        self._is_one_way = is_among(network.kind[self.links], *_ONE_WAY)
        self._caps_flow = is_among(network.kind[self.links], FCV, CAPPED_OUTLET)
        self._side = sides_held(network)[self.links]

    def statuses(self, newton: Newton) -> np.ndarray:
        """The statuses that the present flows and heads call for."""
        network, links, frame = self._network, self.links, newton.frame
        kind, setting, held = network.kind[links], network.setting[links], network.held[links]
        status, flow, margin = frame.status[links], newton.flows[links], flow_margin(newton.flows)
        # A zone that balances sinks too, but less, so that whatever can fill it opens.
        heads = np.where(frame.floating, _FAR * (zone_surplus(newton) - 0.5), newton.heads)
        start, end = network.start[links], network.end[links]
        drop = heads[start] - heads[end]
        within = frame.zones[start] == frame.zones[end]
        drop[within] = (newton.heads[start] - newton.heads[end])[within]
        if network.gas is not None:
            drop -= newton.laws.lift[links]

        holds, is_pump = held >= 0, kind == HOLD_PUMP
        # How far the held head is past its setting, on the side that calls for less flow.
        excess = np.where(holds, self._side * (heads[held] - setting), -np.inf)
        too_much = np.where(self._caps_flow, flow > setting + margin, excess > _HEAD_MARGIN)
        too_little = excess < -_HEAD_MARGIN
        # What the link throttles away, beyond its loss when open. A pump's is negative.
        throttled = drop - newton.loss[links]
        pushed = drop - newton.laws.loss_at_rest[links] > _HEAD_MARGIN
        is_open, is_active, is_closed = status == OPEN, status == ACTIVE, status == CLOSED

        changes = [
            ((flow < -margin) & self._is_one_way, CLOSED),
            # A holding pump adds head where a valve takes it, so its rules are the mirror image.
            (is_pump & ~is_active & too_little, ACTIVE),
            (is_pump & is_active & (throttled > _HEAD_MARGIN), OPEN),
            (is_pump & is_closed & pushed, OPEN),
            (is_pump, status),
            (is_open & too_much, ACTIVE),
            (is_active & (throttled < -_HEAD_MARGIN), OPEN),
            (is_closed & pushed & too_little & (drop + excess > 0), ACTIVE),
            (is_closed & pushed & too_little, OPEN),
        ]
        # The first to apply wins, as in np.select, which is several times slower.
        for applies, outcome in reversed(changes):
            status = np.where(applies, outcome, status)
        wanted = frame.status.copy()
        wanted[links] = status
        return wanted
