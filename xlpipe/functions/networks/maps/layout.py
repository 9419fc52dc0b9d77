"""Where a network's nodes stand on its map. A place is the complex number x + iy.

Nodes with no given place are spread so that distances on the map follow the number of links
between them: Brandes and Pich's pivot scaling for a start, then stress majorisation.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from xlpipe.hydraulics.network.topology import zones_among

# Pairs of nodes whose distance is tended, and those pairs times the rounds. They bound the time.
_MOST_PAIRS, _MOST_WORK, _MOST_ROUNDS = 100_000, 8_000_000, 300
_FEWEST_PIVOTS = 12
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_LINK_LENGTH = 100.0  # where no node has a place to set the scale
_BETWEEN_PARTS = 1.5  # in links


def places_of(given: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """`given`, with a place for each node where it is NaN."""
    if not np.isnan(given).any():
        return given
    ends = np.array([start, end], np.intp)
    return _remembered(given.astype(complex).tobytes(), ends.tobytes())


@lru_cache(maxsize=4)
def _remembered(given_bytes: bytes, end_bytes: bytes) -> np.ndarray:
    given = np.frombuffer(given_bytes, complex)
    start, end = np.frombuffer(end_bytes, np.intp).reshape(2, -1)
    if len(given) == 1:
        return np.zeros(1, complex)
    graph = _graph(len(given), start, end)
    spread = _spread(graph)
    if not np.isnan(given).all():
        return _fitted_in(given, spread, graph)
    # A map is wider than it is high, and so are its names.
    stretch = np.clip(1.7 * np.ptp(spread.imag) / np.ptp(spread.real), 1, 1.5)
    return (_LINK_LENGTH * (stretch * spread.real + 1j * spread.imag)).round(3)


def _graph(count: int, start: np.ndarray, end: np.ndarray) -> Any:
    """The length wanted for each pair of neighbours. Separate parts hang by their far ends."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    zones = zones_among(count, start, end)
    firsts, sizes = np.unique(zones, return_counts=True)
    one_way = csr_array((np.ones(len(start)), (start, end)), (count, count)).astype(bool)
    if len(firsts) > 1:
        depths = dijkstra(_compact(one_way), False, firsts, min_only=True)
        lasts = np.lexsort((depths, zones))[sizes.cumsum() - 1]
        lengths = np.full(len(firsts) - 1, _BETWEEN_PARTS)
        one_way = one_way + csr_array((lengths, (lasts[:-1], lasts[1:])), (count, count))
    return _compact(one_way.maximum(one_way.T))


def _compact(graph: Any) -> Any:
    """As scipy's searches want it."""
    graph = graph.astype(float)
    graph.indices, graph.indptr = graph.indices.astype(np.int32), graph.indptr.astype(np.int32)
    return graph


def _spread(graph: Any) -> np.ndarray:
    count = graph.shape[0]
    pivots, distances = _pivots(graph, min(count, max(_FEWEST_PIVOTS, _MOST_PAIRS // count)))
    start = _scaled(graph, distances)
    return _upright(_relaxed(start, *_pairs(graph, pivots, distances)), graph)


def _scaled(graph: Any, distances: np.ndarray) -> np.ndarray:
    centred = distances**2 - (distances**2).mean(axis=1, keepdims=True)
    centred -= centred.mean(axis=0)
    centred *= _uneven(len(distances))[:, None]
    axes = np.linalg.eigh(centred @ centred.T)[1][:, ::-1]
    x, y = (_first_low(axis @ centred) for axis in axes.T[:2])
    places = x + 1j * y
    places *= graph.data.mean() / abs(_steps(places, graph)).mean()
    return places + 0.2 * _scatter(len(places))


def _pairs(graph: Any, pivots: list[int], distances: np.ndarray) -> tuple[np.ndarray, ...]:
    """As `_relaxed` takes them: every node with every pivot, and with the nodes near it."""
    count = graph.shape[0]
    # A pivot speaks for the nodes around it, as far as half way to the node that it pulls.
    share = np.minimum(count / len(pivots), np.maximum(distances / 2, 1))
    at, nodes = np.nonzero(distances)
    pairs: tuple[np.ndarray, ...] = (
        nodes,
        np.take(pivots, at),
        distances[at, nodes],
        share[at, nodes],
    )
    if len(pivots) < count:
        pairs = tuple(map(np.concatenate, zip(pairs, _near_pairs(graph), strict=True)))
    return pairs


def _pivots(graph: Any, count: int) -> tuple[list[int], np.ndarray]:
    """Nodes far from each other, and every node's distance from each."""
    from scipy.sparse.csgraph import dijkstra

    pivots, rows, nearest = [], [], np.full(graph.shape[0], np.inf)
    for _ in range(count):
        pivots.append(int(nearest.argmax()))
        rows.append(dijkstra(graph, indices=pivots[-1]))
        nearest = np.minimum(nearest, rows[-1])
    return pivots, np.array(rows)


def _near_pairs(graph: Any) -> tuple[np.ndarray, ...]:
    """Neighbours, then the neighbours of each neighbour, unless a hub makes those too many."""
    near = graph.astype(bool)
    is_sparse = (np.diff(graph.indptr).astype(float) ** 2).sum() < 20 * graph.nnz
    first, second = graph.tocoo(), ((near @ near if is_sparse else near) > near).tocoo()
    wanted = np.append(first.data, np.full(second.nnz, 2.0))
    nodes, others = np.append(first.row, second.row), np.append(first.col, second.col)
    kept = nodes != others
    return nodes[kept], others[kept], wanted[kept], np.ones(kept.sum())


def _relaxed(
    places: np.ndarray, nodes: np.ndarray, others: np.ndarray, wanted: np.ndarray, share: np.ndarray
) -> np.ndarray:
    """Move each of `nodes` toward its wanted distances from `others`, the short ones most."""
    weights = share / wanted**2
    weights /= np.bincount(nodes, weights)[nodes]
    for _ in range(min(_MOST_ROUNDS, _MOST_WORK // len(nodes))):
        pull = places[nodes] - places[others]
        pull *= weights * (wanted / np.maximum(abs(pull), 1e-9) - 1)
        x, y = (np.bincount(nodes, part, len(places)) for part in (pull.real, pull.imag))
        places = places + 0.8 * (x + 1j * y)
    return places


def _upright(places: np.ndarray, graph: Any) -> np.ndarray:
    """Turned so that links run along the axes, wider than high, with the first node top left."""
    places = places - places.mean()
    turns = np.exp(4j * np.angle(_steps(places, graph)))
    places = places * np.exp(-1j * np.angle(turns @ _uneven(len(turns))) / 4)
    x, y = places.real, places.imag
    x, y = (y, x) if np.ptp(y) > 1.01 * np.ptp(x) else (x, y)
    return _first_low(x) - 1j * _first_low(y)


def _first_low(values: np.ndarray) -> np.ndarray:
    return -values if values @ 0.43 ** np.arange(len(values)).clip(0, 50) > 0 else values


def _uneven(count: int) -> np.ndarray:
    """Weights near 1, so that rounding never has to choose between a symmetric network's maps."""
    return 1 + 0.02 * _scatter(count).real


def _fitted_in(given: np.ndarray, spread: np.ndarray, graph: Any) -> np.ndarray:
    """Each free node starts beside the nearest placed one, as it stood in the spread layout."""
    from scipy.sparse.csgraph import dijkstra

    is_free = np.isnan(given)
    placed = np.flatnonzero(~is_free)
    ours, theirs = (each[placed] - each[placed].mean() for each in (spread, given))
    if abs(np.vdot(ours.conj(), theirs)) > abs(np.vdot(ours, theirs)):
        spread, ours = spread.conj(), ours.conj()
    turn = np.exp(1j * np.angle(np.vdot(ours, theirs)))
    lengths = abs(_steps(given, graph))
    lengths = lengths[lengths > 0]
    unit = np.median(lengths) if len(lengths) else theirs.std() / (ours.std() or 1) or 1.0
    anchors = dijkstra(graph, indices=placed, min_only=True, return_predecessors=True)[2]
    places = given[anchors] / unit + turn * (spread - spread[anchors])
    pairs = _near_pairs(graph)
    places = _relaxed(places, *(part[is_free[pairs[0]]] for part in pairs))
    return np.where(is_free, unit * places, given)


def _steps(places: np.ndarray, graph: Any) -> np.ndarray:
    pairs = graph.tocoo()
    return places[pairs.col] - places[pairs.row]


def _scatter(count: int) -> np.ndarray:
    """Parts nodes that scaling puts in one spot, the same way every time."""
    return np.exp(1j * _GOLDEN_ANGLE * np.arange(count))
