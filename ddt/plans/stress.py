"""Invented positions for a graph: pivot MDS (Brandes and Pich), then sparse stress (Ortmann, Klimenta and Brandes)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

Points = NDArray[np.float64]
_Plane = NDArray[np.complex128]
_Indices = NDArray[np.intp]

_MOST_PAIRS, _FEWEST_PIVOTS = 200_000, 30
_MOST_ROUNDS, _MOST_WORK = 200, 20_000_000
_SHORTEST, _LONGEST = 0.6, 2.5  # in median edges: a picture needs every edge visible, and none in the way


def invented_positions(count: int, ends: Sequence[tuple[int, int]], lengths: Sequence[float]) -> Points:
    """Points whose distances roughly follow those in the graph, with the longer side level. Always the same ones."""
    if count < 3:
        return np.array([(float(vertex), 0.0) for vertex in range(count)]).reshape(-1, 2)
    graph = _connected_graph(count, ends, lengths)
    pivots, distances = _spread_pivots(graph, min(count, max(_FEWEST_PIVOTS, _MOST_PAIRS // count)))
    places = _reduce_stress(_pivot_mds(distances), graph, pivots, distances)
    places -= places.mean()
    places *= np.exp(-0.5j * np.angle((places**2).sum()))
    return np.column_stack([places.real, places.imag])


def _connected_graph(count: int, ends: Sequence[tuple[int, int]], lengths: Sequence[float]) -> csr_array:
    """With edges in both directions. Each smaller part hangs from the rim of the largest by a long edge."""
    usual = float(np.median(lengths)) if lengths else 1
    weights = np.clip(np.array(lengths, float) / (usual or 1), _SHORTEST, _LONGEST)
    tails, heads = np.array(ends, int).reshape(-1, 2).T
    graph = coo_array((weights, (tails, heads)), shape=(count, count)).tocsr()
    _, part = connected_components(graph, directed=False)
    firsts, largest = np.unique(part, return_index=True)[1], np.bincount(part).argmax()
    rim = np.where(part == largest, dijkstra(graph, directed=False, indices=firsts[largest]), -1).argmax()
    others = np.delete(firsts, largest)
    tails, heads = np.append(tails, np.full(len(others), rim)), np.append(heads, others)
    weights = np.append(weights, np.full(len(others), _LONGEST))
    return csr_array((np.tile(weights, 2), (np.append(tails, heads), np.append(heads, tails))), shape=(count, count))


def _spread_pivots(graph: csr_array, how_many: int) -> tuple[_Indices, Points]:
    """Each next pivot is the vertex furthest from those before. With them, a row of distances for each."""
    pivots, rows, nearest = [], [], np.full(graph.shape[0], np.inf)
    for _ in range(how_many):
        pivots.append(int(nearest.argmax()))
        rows.append(dijkstra(graph, indices=pivots[-1:])[0])
        nearest = np.minimum(nearest, rows[-1])
    return np.array(pivots), np.array(rows)


def _pivot_mds(distances: Points) -> _Plane:
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, sizes, directions = np.linalg.svd(centred, full_matrices=False)
    x, y = directions[:2] * np.sqrt(sizes[:2, None])
    shake = np.random.default_rng(0).normal(0, 0.05, (2, len(x)))  # parts vertices that fall on one point
    return np.array((x + 1j * y) * distances.max() / np.ptp(x) + shake[0] + 1j * shake[1], complex)


def _reduce_stress(places: _Plane, graph: csr_array, pivots: _Indices, distances: Points) -> _Plane:
    """Move each vertex towards where its neighbours and the pivots would have it, the near ones counting most."""
    edges = graph.tocoo()
    represented = np.bincount(distances.argmin(axis=0), minlength=len(pivots))
    pivot, vertex = np.nonzero(distances)
    moved, anchor = np.concatenate([edges.row, vertex]), np.concatenate([edges.col, pivots[pivot]])
    wanted = np.concatenate([edges.data, distances[pivot, vertex]])
    weights = np.concatenate([np.ones(edges.nnz), np.sqrt(represented[pivot])]) / wanted**2
    shares = coo_array((weights / np.bincount(moved, weights)[moved], (moved, np.arange(len(moved))))).tocsr()
    for _ in range(min(_MOST_ROUNDS, _MOST_WORK // len(moved))):
        apart = places[moved] - places[anchor]
        places = places + 0.9 * (shares @ (apart * (wanted / np.maximum(abs(apart), 1e-9) - 1)))
    return places
