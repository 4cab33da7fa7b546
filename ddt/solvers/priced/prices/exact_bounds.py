"""The Lagrangian bound without rounding, for a gap that is too small for floats to decide.

A schedule is a path in the layered graph, where each boarding pays the *price* of its group of agents. The *refund* is
the most that a schedule can pay. Branching may require handovers at certain vertices, which cut the route into
stretches. One begins at each *origin* (the source or such a handover), and one ends at each *sink* (the target or such
a handover). Distances count from the nearest origin, and each origin starts at its own *head start*. For any head
starts, and any prices of at least zero,

    the time of any schedule  >=  the sum of the sinks' priced distances - the sum of the head starts - the refund

`PricedPaths` finds this bound with rounded costs. Here the arcs have their true times, in whole *ticks*, and Dijkstra's
algorithm runs on Python's integers of any length. That is far slower than SciPy, so it is kept for ties in branch and
price, and for refining a graph's costs.
"""

from collections.abc import Sequence
from fractions import Fraction
from heapq import heappop, heappush
from typing import NamedTuple

from ddt.core.limits import Limits
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.exact_prices import ExactPrices, exact_prices
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.master import RestrictedMaster

_BYTES_PER_ARC = 300


class ExactPaths:
    """The arcs of a layered graph with their true times, and cheapest paths along them."""

    def __init__(self, graph: LayeredGraph, limits: Limits) -> None:
        limits.check_memory(len(graph.costs) * _BYTES_PER_ARC, "the times need more digits than floats have: the arcs")
        self.graph = graph
        self.limits = limits
        self.ends: list[tuple[int, int]] = list(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True))
        """The tail and the head of each arc."""
        times = [graph.exact_times(arc) for arc in limits.paced(range(len(self.ends)))]
        self.ready = [ready for ready, _ in times]
        """For each arc, the first tick at which its agent can be there."""
        self._durations = [duration for _, duration in times]

    def weights(self, unit: Fraction, prices: Sequence[int]) -> list[int]:
        """For each arc, its time rounded down to whole units of `unit` ticks, plus its price in the same units."""
        numerator, denominator = unit.as_integer_ratio()
        weights = [ticks * denominator // numerator for ticks in self._durations]
        for arc, group in enumerate(self.graph.boarded.tolist()):  # the boarding arcs come first
            weights[arc] += prices[group]
        return weights

    def distances(
        self, weights: Sequence[int], head_starts: Sequence[int], units_per_tick: int | None = None
    ) -> dict[int, int]:
        """The distance from the origins to each node that can be reached, by Dijkstra's algorithm.

        If `units_per_tick` is given, a path also waits at each arc until the arc is ready.
        """
        ends = self.ends
        ready = self.ready
        first_arc = self.graph.first_arc.tolist()
        found = dict(zip(self.graph.origins, head_starts, strict=True))
        queue = sorted((distance, node) for node, distance in found.items())
        while queue:
            distance, node = heappop(queue)
            if distance != found[node]:  # a shorter path has come since
                continue
            self.limits.check_time()
            for arc in range(first_arc[node], first_arc[node + 1]):
                _, head = ends[arc]
                departure = distance if units_per_tick is None else max(distance, ready[arc] * units_per_tick)
                arrival = departure + weights[arc]
                if head not in found or arrival < found[head]:
                    found[head] = arrival
                    heappush(queue, (arrival, head))
        return found

    def bound(self, prices: ExactPrices, waits: bool = False) -> Fraction | None:
        """The bound that the prices prove, in ticks. None if no route is left.

        With `waits`, the bound counts the waits for agents too. That may be set only if no handover is required, since
        only then do all distances count from the time 0.
        """
        graph = self.graph
        unit, of_groups, head_starts = prices.in_one_unit()
        distance = self.distances(self.weights(unit, of_groups), head_starts, unit.denominator if waits else None)
        if any(sink not in distance for sink in graph.sinks):
            return None
        refund = graph.most_paid(of_groups)
        return (sum(distance[sink] for sink in graph.sinks) - sum(head_starts) - refund) * unit


class ExactBound(NamedTuple):
    """A lower bound on the schedules of a graph, with the prices that prove it."""

    paths: ExactPaths
    prices: ExactPrices
    ticks: Fraction

    def closes(self, to_beat: int) -> bool:
        """Whether no schedule is faster than `to_beat`. One that was would be faster by at least a whole tick."""
        return self.ticks > to_beat - 1


def exact_bound(
    graph: LayeredGraph, master: RestrictedMaster, prices: Prices, to_beat: int, limits: Limits
) -> ExactBound:
    """The best bound by three sets of prices: the master's exact duals, the rounded `prices`, and none at all.

    The *master* is the linear program of column generation. Having no prices can be best, because prices that were
    found with very coarsely rounded costs are mere noise. The search stops at a bound that meets `to_beat`, the ticks
    of the best schedule known.
    """
    paths = ExactPaths(graph, limits)
    candidates = exact_prices(master, graph, limits), ExactPrices.of(prices, graph.origins), ExactPrices.none(graph)
    bounds = []
    for candidate in candidates:
        ticks = paths.bound(candidate)
        if ticks is None:  # with no route left, any bound is true
            ticks = Fraction(to_beat)
        bound = ExactBound(paths, candidate, ticks)
        if bound.closes(to_beat):
            return bound
        bounds.append(bound)
    return max(bounds, key=lambda bound: bound.ticks)
