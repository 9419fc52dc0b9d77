"""Which heads are known, and which nodes can reach one."""

from typing import NamedTuple

import numpy as np

from xlpipe.hydraulics.network.model import (
    ACTIVE,
    HOLD_PUMP,
    OPEN,
    PRV,
    PSV,
    Cause,
    Network,
    Unsolvable,
)

_QUICK_ROUNDS = 8


def _merged(zones: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """`zones`, once these links have joined them. A zone's number is that of its first node.

    Their count halves at least every second round. scipy's search is slower, and cannot resume.
    """
    zones = zones.copy()
    while len(apart := ((starts := zones[starts]) != (ends := zones[ends])).nonzero()[0]):
        starts, ends = starts[apart], ends[apart]
        np.minimum.at(zones, np.maximum(starts, ends), np.minimum(starts, ends))
        while ((firsts := zones[zones]) != zones).any():
            zones = firsts
    return zones


def zones_among(count: int, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """For each of `count` nodes, the first node that these links connect it to."""
    return _merged(np.arange(count), starts, ends)


def zones_of(network: Network, joins: np.ndarray) -> np.ndarray:
    return zones_among(len(network.demand), network.start[joins], network.end[joins])


def zones_with(zones: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """Which nodes share a zone with one of `nodes`."""
    found = np.zeros(len(zones), bool)
    found[zones[nodes]] = True
    return found[zones]


class Frame(NamedTuple):
    """What one set of statuses makes of a network."""

    status: np.ndarray
    holders: np.ndarray  # the links that hold a head, and whose flow is whatever that takes
    zones: np.ndarray  # joined by open links
    parts: np.ndarray  # the same, but with each held node standing alone
    at_held: np.ndarray  # the open links that end at a held node
    floating: np.ndarray  # which nodes are in a zone with no fixed or held head
    pins: np.ndarray  # a node of each such zone, kept at any head so that the rest can be solved
    is_source: np.ndarray  # which nodes need not balance: fixed heads and pins


def frame_of(network: Network, status: np.ndarray) -> Frame:
    holders = np.flatnonzero((status == ACTIVE) & (network.held >= 0))
    is_source, is_open = network.is_fixed, status == OPEN
    is_held = np.zeros(len(is_source), bool)
    is_held[network.held[holders]] = True
    at_held = np.flatnonzero(is_open & (is_held[network.start] | is_held[network.end]))
    is_open[at_held] = False
    parts = zones_of(network, is_open)
    zones = _merged(parts, network.start[at_held], network.end[at_held])
    floating = ~zones_with(zones, is_source | is_held)
    pins = np.flatnonzero(floating & (zones == np.arange(len(zones))))
    is_source[pins] = True
    return Frame(status, holders, zones, parts, at_held, floating, pins, is_source)


def powerless(network: Network, frame: Frame) -> np.ndarray:
    """Holders that cannot hold: the head is spoken for, or their flow only goes round a loop."""
    holders = frame.holders
    if not len(holders):
        return holders
    # At one node a pump outranks a valve, a higher PRV a lower, and a lower PSV a higher.
    kind, setting = network.kind[holders], network.setting[holders]
    ranked = holders[np.lexsort((np.where(kind == PRV, -setting, setting), kind != HOLD_PUMP))]
    winners = ranked[np.unique(network.held[ranked], return_index=True)[1]]
    winners = winners[~frame.is_source[network.held[winners]]]
    if len(winners) < len(holders):
        return np.setdiff1d(holders, winners)
    return _circling(network, frame)


def _circling(network: Network, frame: Frame) -> np.ndarray:
    """One holder of each loop whose flow cannot be traced to a source.

    Extra flow spreads through its part, to the held nodes around it. At a held node it all goes
    through the holder. The equations have a solution only if it always ends at a source.
    """
    holders, parts, links = frame.holders, frame.parts, frame.at_held
    held = network.held[holders]
    is_safe = zones_with(parts, frame.is_source)
    passes_on = ~is_safe
    passes_on[held] = False
    sides = parts[np.array([network.start[links], network.end[links]])]
    spreads = passes_on[sides]
    tails = np.concatenate([sides[spreads], held, held])
    ends = parts[network.start[holders]], parts[network.end[holders]]
    heads = np.concatenate([sides[::-1][spreads], *ends])
    # Most holders are a few steps from a source, and then no search for loops is needed.
    for _ in range(_QUICK_ROUNDS):
        is_safe[tails[is_safe[heads]]] = True
        if is_safe[held].all():
            return holders[:0]
    loops = _loops(len(parts), tails, heads)
    has_exit = zones_with(loops, tails[loops[tails] != loops[heads]])
    trapped = holders[~has_exit[held]]
    trapped = trapped[np.argsort(network.kind[trapped] == HOLD_PUMP, kind="stable")]
    return trapped[np.unique(loops[network.held[trapped]], return_index=True)[1]]


def _loops(count: int, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """A number for each node, shared by the nodes that can reach each other along these arrows."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    arrows = np.ones(len(tails)), (tails.astype(np.int32), heads.astype(np.int32))
    return connected_components(coo_matrix(arrows, (count, count)), connection="strong")[1]


def sides_held(network: Network) -> np.ndarray:
    """For each link: 1 if more flow raises the head it holds, -1 if it lowers it."""
    side = np.where(network.kind == PSV, -1.0, 1.0)
    is_holding_pump, is_fixed = network.kind == HOLD_PUMP, network.is_fixed
    if len(pumps := np.flatnonzero(is_holding_pump & ~network.shut)):
        joins = ~(is_holding_pump | is_fixed[network.start] | is_fixed[network.end])
        zones, held = zones_of(network, joins), network.held[pumps]
        before = zones[held] == zones[network.start[pumps]]
        after = (zones[held] == zones[network.end[pumps]]) & (held != network.start[pumps])
        for pump in pumps[~(before | after) | is_fixed[held]]:
            raise Unsolvable(Cause.OUT_OF_REACH, network.held[pump], pump)
        side[pumps[~after]] = -1.0
    return side
