"""Prices in exact fractions, for a branch that ties with the best schedule.

Rounded prices leave such a branch's bound a hair too low, and it may hold very many tied schedules. The duals of the
program's basis, solved for without rounding, close it at once.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from heapq import heapify, heappop, heappush
from math import lcm
from typing import NamedTuple

from ddt.core.limits import Limits
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.master import PENALTY_STEPS, Key, RestrictedMaster

_BYTES_PER_ARC = 300

Equation = tuple[dict[int, Fraction], Fraction]
"""The factor of each unknown, and their sum."""


@dataclass(frozen=True)
class ExactPrices:
    """Prices and head starts as fractions of ticks."""

    of_groups: list[Fraction]
    head_starts: list[Fraction]

    @classmethod
    def of(cls, prices: Prices, origins: Sequence[int]) -> "ExactPrices":
        return cls(*([steps * prices.units.step for steps in each] for each in prices.in_full(origins)))

    def in_one_unit(self) -> tuple[Fraction, list[int], list[int]]:
        """A part of a tick, and the prices and the head starts in it. The source has no head start."""
        parts = lcm(*(number.denominator for number in (*self.of_groups, *self.head_starts)))
        starts = [int((start - self.head_starts[0]) * parts) for start in self.head_starts]
        return Fraction(1, parts), [int(price * parts) for price in self.of_groups], starts


def exact_prices(program: RestrictedMaster, graph: LayeredGraph, limits: Limits) -> ExactPrices:
    columns, zero_rows = program.basis()
    equations = [
        ({row: Fraction(sign) for row, sign in entries.items() if row not in zero_rows}, exact_cost(graph, key))
        for key, entries in limits.paced(columns)
    ]
    duals, units = _solve(equations, limits), graph.units
    of_a_leg = 0 if program.limit_row is None else -duals.get(program.limit_row, Fraction(0))
    return ExactPrices(
        [
            max(Fraction(0), base * units.step + of_a_leg - duals.get(group, 0))
            for group, base in enumerate(units.base_prices)
        ],
        [
            units.potential.get((GROUND, origin), 0) * units.step - duals.get(program.balance_row[origin], 0)
            for origin in graph.origins
        ],
    )


class ExactPaths:
    """As `PricedPaths`, in whole numbers of any length."""

    def __init__(self, graph: LayeredGraph, limits: Limits) -> None:
        limits.check_memory(len(graph.costs) * _BYTES_PER_ARC, "the times need more digits than floats have: the arcs")
        self.graph, self.limits = graph, limits
        self.ends = list(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True))
        times = [graph.exact_times(arc) for arc in limits.paced(range(len(self.ends)))]
        self.ready, self._durations = [ready for ready, _ in times], [duration for _, duration in times]

    def weights(self, unit: Fraction, prices: Sequence[int]) -> list[int]:
        """For each arc, its time rounded down to that many ticks, and its price."""
        per_unit, per_tick = unit.as_integer_ratio()
        weights = [ticks * per_tick // per_unit for ticks in self._durations]
        for arc, group in enumerate(self.graph.boarded.tolist()):
            weights[arc] += prices[group]
        return weights

    def distances(self, weights: Sequence[int], head_starts: Sequence[int], per_tick: int = 0) -> dict[int, int]:
        """To each node that can be reached. Given the weight of a tick, it waits until each arc is ready."""
        ends, ready, first_arc = self.ends, self.ready, self.graph.first_arc.tolist()
        found = dict(zip(self.graph.origins, head_starts, strict=True))
        queue = sorted((distance, node) for node, distance in found.items())
        while queue:
            distance, node = heappop(queue)
            if distance == found[node]:
                self.limits.check_time()
                for arc in range(first_arc[node], first_arc[node + 1]):
                    head = ends[arc][1]
                    further = (max(distance, ready[arc] * per_tick) if per_tick else distance) + weights[arc]
                    if head not in found or further < found[head]:
                        found[head] = further
                        heappush(queue, (further, head))
        return found

    def bound(self, prices: ExactPrices, waits: bool = False) -> Fraction | None:
        """In ticks, or None if no route is left. The waits can count only where no handover is required."""
        graph, (unit, price, starts) = self.graph, prices.in_one_unit()
        distance = self.distances(self.weights(unit, price), starts, unit.denominator if waits else 0)
        if any(sink not in distance for sink in graph.sinks):
            return None
        refund = graph.most_paid(price)
        return (sum(distance[sink] for sink in graph.sinks) - sum(starts) - refund) * unit


class ExactBound(NamedTuple):
    paths: ExactPaths
    prices: ExactPrices
    ticks: Fraction

    def closes(self, to_beat: int) -> bool:
        return self.ticks > to_beat - 1


def exact_bound(
    graph: LayeredGraph, master: RestrictedMaster, prices: Prices, to_beat: int, limits: Limits
) -> ExactBound:
    """By the master's duals, by these prices or by none, whichever is best. Very coarse steps make prices noise."""
    paths, found = ExactPaths(graph, limits), []
    nothing = ExactPrices([Fraction(0)] * len(graph.groups), [Fraction(0)] * len(graph.origins))
    for each in (exact_prices(master, graph, limits), ExactPrices.of(prices, graph.origins), nothing):
        bound = paths.bound(each)
        found.append(ExactBound(paths, each, Fraction(to_beat) if bound is None else bound))
        if found[-1].closes(to_beat):
            break
    return max(found, key=lambda each: each.ticks)


def exact_cost(graph: LayeredGraph, key: Key | None) -> Fraction:
    """The cost of a column of the master, in ticks, less what the graph's gauge has taken out."""
    if key is None:
        return Fraction(PENALTY_STEPS * graph.units.step)
    group, pickup, dropoff = key
    areas, units, agent = graph.areas, graph.units, graph.groups[group][0]
    if pickup == dropoff:  # a loop goes out and back
        ride = min(areas.ride(agent, [pickup, *areas.route(agent, v, pickup)]) for v, _ in areas.graph(agent)[pickup])
    else:
        ride = areas.ride(agent, areas.route(agent, pickup, dropoff))
    leaving = units.potential.get((GROUND, pickup), 0)
    arriving = units.on_arrival.get(dropoff, units.potential.get((GROUND, dropoff), 0))
    taken_out: int = arriving - leaving - units.base_prices[group]
    return Fraction(ride + graph.numbered.loadings[agent]) - taken_out * units.step


def _solve(equations: list[Equation], limits: Limits) -> dict[int, Fraction]:
    """Gaussian elimination, shortest equation first. Most have two or three unknowns, so little fills in."""
    holding: dict[int, set[int]] = {}
    for index, (factors, _) in enumerate(equations):
        for unknown in factors:
            holding.setdefault(unknown, set()).add(index)
    queue = [(len(factors), index) for index, (factors, _) in enumerate(equations)]
    heapify(queue)
    pivots: dict[int, int] = {}
    while queue:
        length, index = heappop(queue)
        factors = equations[index][0]
        if index in pivots or length != len(factors) or not factors:
            continue
        limits.check_time()
        pivot = pivots[index] = min(factors, key=lambda unknown: len(holding[unknown]))
        for other in [other for other in holding[pivot] if other not in pivots and pivot in equations[other][0]]:
            equations[other] = _eliminated(equations[other], equations[index], pivot)
            heappush(queue, (len(equations[other][0]), other))
            for unknown in equations[other][0]:
                holding[unknown].add(other)
    values: dict[int, Fraction] = {}
    for index, pivot in reversed(pivots.items()):
        factors, total = equations[index]
        known = sum(factor * values.get(other, 0) for other, factor in factors.items())
        values[pivot] = (total - known) / factors[pivot]
    return values


def _eliminated(equation: Equation, by: Equation, unknown: int) -> Equation:
    ratio = equation[0][unknown] / by[0][unknown]
    factors = {key: equation[0].get(key, 0) - ratio * by[0].get(key, 0) for key in equation[0] | by[0]}
    return {key: factor for key, factor in factors.items() if factor}, equation[1] - ratio * by[1]
