"""One Newton step: the changes of head and flow that clear the residuals, were all laws straight.

Solving for changes, not for the heads themselves, lets each step repair the last one's rounding.
"""

import numpy as np

from xlpipe.hydraulics.network.factors import Singular, factors_for
from xlpipe.hydraulics.network.model import OPEN, Network
from xlpipe.hydraulics.network.topology import Frame

# Each holder costs the symmetric method one more solve.
_MOST_HOLDERS = 60
# The last factors serve again while no slope has moved by this share.
_SAME_SLOPE = 0.005


class StepSolver:
    """The symmetric system in the heads. Its pattern never changes, so it is ordered once."""

    def __init__(self, network: Network) -> None:
        from scipy.sparse import csc_matrix

        self._network, count = network, len(network.demand)
        low, high = np.minimum(network.start, network.end), np.maximum(network.start, network.end)
        entries = np.append(high * count + low, np.arange(count) * (count + 1))
        entries, slots = np.unique(entries, return_inverse=True)
        self._link_slots, self._node_slots = slots[: len(low)], slots[len(low) :]
        columns = np.append(0, self._node_slots + 1)
        self._entries = len(entries)
        upper = csc_matrix((np.ones(len(entries)), entries % count, columns), (count, count))
        self._factors = factors_for(upper)
        self._frame: Frame | None = None

    def _adopt(self, frame: Frame) -> None:
        network, self._frame = self._network, frame
        self._held = network.held[frame.holders]
        self._is_free = ~frame.is_source
        self._is_free[self._held] = False
        self._is_open = frame.status == OPEN
        self._between_free = -1.0 * (self._is_free[network.start] & self._is_free[network.end])
        # What each link at a held node brings to each held node, for a unit of its flow.
        self._near, holders = frame.at_held, frame.holders
        self._brings = self._incidence(self._held, self._near)
        self._units = self._incidence(np.arange(len(self._is_free)), holders).T * self._is_free
        self._unit_effects = self._incidence(self._held, holders)
        self._slope = np.full(len(network.kind), np.inf)

    def _incidence(self, nodes: np.ndarray, links: np.ndarray) -> np.ndarray:
        start, end = self._network.start[links], self._network.end[links]
        return (1.0 * (nodes == end[:, None]) - (nodes == start[:, None])).T

    def step(
        self, frame: Frame, slope: np.ndarray, gap: np.ndarray, surplus: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """`gap` is each link's loss less the head across it; `surplus`, each node's net inflow."""
        network, holders = self._network, frame.holders
        if len(holders) > _MOST_HOLDERS:
            return pivoted_step(network, frame, slope, gap, surplus)
        if frame is not self._frame:
            self._adopt(frame)
        if not abs(slope / self._slope - 1).max() < _SAME_SLOPE:
            self._factorise(slope)
        flows = -self._conductance * gap
        surplus = surplus + network.inflow(flows)
        heads = self._factors.solve(surplus * self._is_free)
        if len(holders):
            # A holder's flow is whatever balances its held node: a small dense system on the side.
            try:
                amounts = np.linalg.solve(
                    self._effects, -surplus[self._held] - self._at_held(heads)
                )
            except np.linalg.LinAlgError:
                raise Singular from None
            flows[holders] = amounts
            heads += amounts @ self._unit_heads
        return heads, flows + self._conductance * network.drop(heads)

    def _at_held(self, heads: np.ndarray) -> np.ndarray:
        """What changes of head, or several sets of them, drive into the held nodes."""
        network, near = self._network, self._near
        drop = heads[..., network.start[near]] - heads[..., network.end[near]]
        return self._brings @ (drop * self._conductance[near]).T

    def _factorise(self, slope: np.ndarray) -> None:
        start, end, count = self._network.start, self._network.end, len(self._is_free)
        self._slope, self._conductance = slope, self._is_open / slope
        values = np.bincount(
            self._link_slots, self._conductance * self._between_free, self._entries
        )
        diagonal = np.bincount(start, self._conductance, count)
        diagonal += np.bincount(end, self._conductance, count)
        values[self._node_slots] = np.where(self._is_free, diagonal, 1.0)
        self._factors.update(values)
        if len(self._held):
            # The changes of head that a unit of flow through each holder brings about.
            self._unit_heads = np.array([self._factors.solve(unit) for unit in self._units])
            self._effects = self._unit_effects + self._at_held(self._unit_heads)


def pivoted_step(
    network: Network, frame: Frame, slope: np.ndarray, gap: np.ndarray, surplus: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The same step with the flows kept as unknowns.

    It is slower, but it never adds conductances, which loses the small ones once they differ by
    sixteen digits.
    """
    from scipy.sparse import bmat, csr_matrix, diags
    from scipy.sparse.linalg import splu

    links, holders = np.flatnonzero(frame.status == OPEN), frame.holders
    balanced = np.flatnonzero(~frame.is_source)
    free = np.setdiff1d(balanced, network.held[holders])
    moving = np.append(links, holders)
    ends = np.append(network.end[moving], network.start[moving]), np.tile(np.arange(len(moving)), 2)
    inflow = csr_matrix((np.repeat([1.0, -1.0], len(moving)), ends), (len(surplus), len(moving)))
    laws = diags(slope[moving], format="csr")[: len(links)], inflow[free].T.tocsr()[: len(links)]
    matrix = bmat([laws, (inflow[balanced], None)], format="csc")
    wanted = -np.append(gap[links], surplus[balanced])
    try:
        factors = splu(matrix)
    except RuntimeError:
        raise Singular from None
    changes = factors.solve(wanted)
    changes += factors.solve(wanted - matrix @ changes)
    heads, flows = np.zeros(len(surplus)), np.zeros(len(gap))
    flows[moving], heads[free] = changes[: len(moving)], changes[len(moving) :]
    return heads, flows
