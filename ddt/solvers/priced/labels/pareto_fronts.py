"""Completion bounds that depend on the time: a package that is early must wait for agents further on.

From a node at time t, a way to the target costs max(t + ride, wait), with its prices counted in both. `ride` is its
priced length, and `wait` the priced arrival that its agents' starts force. A node's front is the pairs that no other
beats in both. The least of them at t bounds every schedule that is there by then.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from math import inf

import numpy as np

from ddt.solvers.priced.graph.arrays import Floats
from ddt.solvers.priced.prices.lagrangian import PricedPaths

_LABELS_PER_SLICE = 5000


class ParetoFronts:
    """The front of each node, in steps, for the schedules whose time is at most `cutoff`. Run `search` first."""

    def __init__(self, paths: PricedPaths, cutoff: float) -> None:
        self.paths, self._most = paths, cutoff + paths.refund
        self._pairs: list[list[tuple[float, float]]] = [[] for _ in paths.graph.node_vertex]
        self._arrays: dict[int, tuple[Floats, Floats, Floats]] = {}

    def search(self) -> Iterator[float]:
        """From the target back, shortest ride first, so that the wait alone decides on dominance."""
        paths, graph, most = self.paths, self.paths.graph, self._most
        order, first_arc = graph.by_head()
        columns = graph.tails, paths.weights, paths.weights - graph.costs, graph.ready, paths.from_source[graph.tails]
        tails, weights, prices, ready, before = (column[order].tolist() for column in columns)
        first, least_wait = first_arc.tolist(), [inf] * len(self._pairs)
        queue, count = [(0.0, 0.0, graph.numbered.target)], 0
        while queue:
            ride, wait, node = heappop(queue)
            if wait >= least_wait[node]:
                continue
            least_wait[node], count = wait, count + 1
            self._pairs[node].append((ride, wait))
            for arc in range(first[node], first[node + 1]):
                longer = ride + weights[arc]
                later = max(wait + prices[arc], ready[arc] + longer)
                if later < least_wait[tails[arc]] and later <= most and before[arc] + longer <= most:
                    heappush(queue, (longer, later, tails[arc]))
            if count % _LABELS_PER_SLICE == 0:
                yield 6 * _LABELS_PER_SLICE

    def at(self, node: int, times: Floats) -> Floats:
        """The least priced arrival from the node, at each of these times."""
        if node not in self._arrays:
            rides, waits = np.array(self._pairs[node]).reshape(-1, 2).T
            self._arrays[node] = rides - waits, np.append(rides, inf), np.append(inf, waits)
        slack, rides, waits = self._arrays[node]
        first_without_wait = slack.searchsorted(-times)
        return np.minimum(times + rides[first_without_wait], waits[first_without_wait])
