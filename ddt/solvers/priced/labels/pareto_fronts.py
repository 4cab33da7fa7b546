"""Completion bounds that depend on the time: a package that is early must still wait for the agents further on.

A schedule is a path in the *layered graph*, in which some arcs board an agent. A path may board an agent twice, but
pays a Lagrangian *price* each time. Its *priced arrival* is the time at which it reaches the target, plus those prices.
If the package is at the path's first node at the time t, the priced arrival is

    max(t + length, earliest)

Here `length` is the priced length of the path, and `earliest` is the priced arrival that its agents force by being
ready late, however soon the package comes. The *Pareto front* of a node has the pairs (length, earliest) of those paths
from it that no other path beats in both. Take a schedule that meets a given cutoff, and is at the node at the time t or
later. It arrives no sooner than the least priced arrival of those pairs, less the most that it can still pay. The
subset program, a dynamic program over the sets of unused agents, prunes its states by that bound.

All numbers are in steps, the rounded unit of time of the layered graph. The graph must have no required handover.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

import numpy as np

from ddt.solvers.priced.graph.arrays import Floats
from ddt.solvers.priced.prices.lagrangian import PricedPaths

_PAIRS_PER_SLICE = 5000
_WORK_PER_PAIR = 6  # in rough microseconds


class _FrontArrays(NamedTuple):
    """One node's Pareto front, laid out so that many times can be looked up at once."""

    slacks: Floats
    """`length - earliest` of each pair, which ascends. A path has no wait if t is at least minus its slack."""
    lengths: Floats
    """`length` of each pair, and infinity after the last."""
    previous_earliest: Floats
    """At each position, `earliest` of the pair before it. That is infinity at the first."""


class ParetoFronts:
    """The Pareto front of each node, for the schedules that take at most `cutoff` steps. Run `search` before `at`."""

    def __init__(self, paths: PricedPaths, cutoff: float) -> None:
        self.paths = paths
        self._priced_cutoff = cutoff + paths.refund  # the refund is the most that a schedule can pay
        self._pairs: list[list[tuple[float, float]]] = [[] for _ in paths.graph.node_vertex]
        """For each node, its pairs (length, earliest). The lengths ascend, and so the other numbers descend."""
        self._arrays: dict[int, _FrontArrays] = {}

    def search(self) -> Iterator[float]:
        """Find all Pareto fronts, by a label search back from the target that yields its work.

        Pairs leave the queue shortest first. So a pair is on its node's Pareto front just if its `earliest` is less
        than that of all pairs before it.
        """
        paths = self.paths
        graph = paths.graph
        priced_cutoff = self._priced_cutoff

        # The arcs in the order of their heads, as lists, which Python reads faster than arrays.
        order, first_into = graph.by_head()
        first_arc = first_into.tolist()
        tails = graph.tails[order].tolist()
        weights = paths.weights[order].tolist()
        prices = (paths.weights - graph.costs)[order].tolist()
        ready = graph.ready[order].tolist()
        source_to_tail = paths.from_source[graph.tails][order].tolist()

        least_earliest = [inf] * len(self._pairs)
        queue = [(0.0, 0.0, graph.numbered.target)]
        pair_count = 0
        while queue:
            length, earliest, node = heappop(queue)
            if earliest >= least_earliest[node]:
                continue
            least_earliest[node] = earliest
            self._pairs[node].append((length, earliest))
            pair_count += 1
            for arc in range(first_arc[node], first_arc[node + 1]):
                new_length = length + weights[arc]
                # The wait that decides is either further on, or that for this arc's own agent.
                new_earliest = max(earliest + prices[arc], ready[arc] + new_length)
                if new_earliest >= least_earliest[tails[arc]]:
                    continue
                if new_earliest <= priced_cutoff and source_to_tail[arc] + new_length <= priced_cutoff:
                    heappush(queue, (new_length, new_earliest, tails[arc]))
            if pair_count % _PAIRS_PER_SLICE == 0:
                yield _WORK_PER_PAIR * _PAIRS_PER_SLICE

    def at(self, node: int, times: Floats) -> Floats:
        """The least priced arrival from the node, for a package that is there at each of these times.

        At a given time, the shorter paths of a Pareto front have to wait, and the longer ones do not. So the best is
        either the last that waits, or the first that does not.
        """
        if node not in self._arrays:
            lengths, earliest = np.array(self._pairs[node]).reshape(-1, 2).T
            self._arrays[node] = _FrontArrays(lengths - earliest, np.append(lengths, inf), np.append(inf, earliest))
        slacks, lengths, previous_earliest = self._arrays[node]
        first_without_wait = slacks.searchsorted(-times)
        return np.minimum(times + lengths[first_without_wait], previous_earliest[first_without_wait])
