"""The graph with a copy of each area, as arrays, on which boarding an agent has a price.

With any prices of zero or more, a path's priced length less the sum of all prices is at most its time, provided that
it boards no agent twice. So a shortest path gives a lower bound.

The bounds are proved, not estimated: costs are rounded down to whole steps, prices are whole steps, and every sum
that matters stays below 2^53, where floats are exact.
"""

from collections.abc import Sequence
from copy import copy
from fractions import Fraction
from itertools import groupby
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ddt.bounds.handovers import useful_stops
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.routing.relay import Relay

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]

GROUND = -1
"""The group of the nodes at which the package lies between two carriers. They are numbered like the vertices."""
_STEPS = 2**36
_PRICE_BUDGET = 2.0**51


class PricedGraph:
    """Each group of identical agents has one copy. No schedule of interest takes longer than `ceiling` ticks."""

    def __init__(
        self, numbered: Numbered, groups: Sequence[Sequence[int]], ceiling: int, limits: Limits, all_stops: bool = False
    ) -> None:
        self.numbered, self.groups = numbered, groups
        self.counts = np.array([len(group) for group in groups], float)
        self.step = Fraction(max(1, ceiling), _STEPS)
        """Ticks in a step."""
        agents = [group[0] for group in groups]
        edges = []
        for agent in agents:
            limits.check_time()
            edges.append(numbered.area_edges(agent))
        paces = [numbered.paces[agent] for agent in agents]
        areas = [numbered.areas[agent] for agent in agents]
        waits = any(start is not None for start in numbered.starts)
        stops = areas if all_stops or waits else useful_stops(numbered, edges, paces, limits)
        limits.check_time()

        count = len(numbered.names)
        self.node_vertex: Integers = np.concatenate([np.arange(count), *map(np.array, areas)])
        self.node_group: Integers = np.repeat(np.arange(GROUND, len(groups)), [count, *map(len, areas)])
        ends = np.array(numbered.ends, np.intp).reshape(-1, 2)
        longest = max(numbered.lengths, default=0) or 1
        shares = np.array([length / longest for length in numbered.lengths])
        node_of, first = np.zeros(count, np.intp), count
        tails: list[Integers] = []
        heads: list[Integers] = []
        costs: list[Floats] = []
        for area, own, places, pace in zip(areas, edges, stops, paces, strict=True):
            limits.check_time()
            node_of[area] = np.arange(first, first := first + len(area))
            u, v = node_of[ends[own]].T
            ground = np.array(places, np.intp)
            factor = float(min(pace * longest / self.step, Fraction(10**300))) * (1 - 2.0**-50)
            cost = np.floor(shares[own] * factor)
            tails += u, v, ground, node_of[ground]
            heads += v, u, node_of[ground], ground
            costs += cost, cost, np.zeros(2 * len(ground))
        self.tails: Integers = np.concatenate(tails)
        self.heads: Integers = np.concatenate(heads)
        self.costs: Floats = np.concatenate(costs)
        order = np.argsort(self.tails, kind="stable")
        self._select(order[self.costs[order] <= _STEPS])

    def only(self, kept: NDArray[np.bool_]) -> Self:
        smaller = copy(self)
        smaller._select(np.flatnonzero(kept))
        return smaller

    def _select(self, arcs: Integers) -> None:
        self.tails, self.heads, self.costs = self.tails[arcs], self.heads[arcs], self.costs[arcs]
        self._offsets = np.searchsorted(self.tails, np.arange(len(self.node_vertex) + 1))
        self._boarded = self.node_group[self.heads[: self._offsets[len(self.numbered.names)]]]

    def whole_prices(self, prices: Floats) -> Floats:
        return np.floor(np.clip(np.nan_to_num(prices), 0, _PRICE_BUDGET / self.counts.sum()))

    def _matrix(self, prices: Floats) -> "csr_array[np.float64, tuple[int, int]]":
        weights = self.costs.copy()
        weights[: len(self._boarded)] += prices[self._boarded]
        return csr_array((weights, self.heads, self._offsets), shape=(len(self.node_vertex),) * 2)

    def shortest(self, prices: Floats) -> tuple[float, Relay]:
        """A lower bound in steps, and the path that gives it, in legs of a group and a route."""
        source, node = self.numbered.source, self.numbered.target
        distance, parent, _ = dijkstra(self._matrix(prices), True, [source], True, min_only=True)
        bound, nodes = float(distance[node] - prices @ self.counts), []
        while node >= 0:
            nodes.append(node)
            node = int(parent[node])
        visits = zip(self.node_group[nodes[::-1]].tolist(), self.node_vertex[nodes[::-1]].tolist(), strict=True)
        legs = groupby(visits, key=lambda visit: visit[0])
        return bound, [(group, [vertex for _, vertex in run]) for group, run in legs if group != GROUND]

    def distances(self, prices: Floats) -> tuple[Floats, Floats]:
        """The priced distance of each node from the source, and to the target."""
        matrix = self._matrix(prices)
        before = dijkstra(matrix, indices=[self.numbered.source], min_only=True)
        return before, dijkstra(matrix.T.tocsr(), indices=[self.numbered.target], min_only=True)

    def arc_bounds(self, prices: Floats) -> Floats:
        """For each arc, a lower bound in steps on every schedule that uses it."""
        before, after = self.distances(prices)
        bounds: Floats = before[self.tails] + self._matrix(prices).data + after[self.heads] - prices @ self.counts
        return bounds
