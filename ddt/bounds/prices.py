"""Good boarding prices, and a heuristic schedule, by column generation.

A small linear program sends one unit of flow along the legs seen so far, with each agent used at most once. Its duals
are the next prices, and the shortest priced path brings new legs. The program only guides: whatever prices it gives,
`PricedGraph` turns them into true bounds.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import highspy
import numpy as np

from ddt.bounds.linear import new_program, solve_program
from ddt.bounds.priced_graph import Floats, PricedGraph
from ddt.core.limits import LimitReached, Limits
from ddt.core.numbered import Numbered
from ddt.routing.paths import Areas
from ddt.routing.relay import Relay, duration, without_reuse
from ddt.routing.twins import twin_groups

_MOST_ROUNDS, _PATIENCE = 400, 16
_SMOOTHING = 0.6  # duals jump about; staying near the best prices so far saves rounds
_CLOSE_ENOUGH = 1e-5
_SHRINK_EVERY = 8
_COARSE = 1000  # a relay this much better than the first calls for finer steps


@dataclass(frozen=True)
class Pricing:
    graph: PricedGraph
    """Without arcs that only a schedule slower than `relay` could use."""
    prices: Floats
    bound: int
    relay: Relay
    ticks: int


def pricing_seconds(limits: Limits) -> float:
    return min(60, 0.3 * limits.remaining())


def find_prices(numbered: Numbered, relay: Relay, limits: Limits, seconds: float) -> Pricing:
    """Improve on a feasible relay and on prices of zero, until the prices are the best or the seconds are spent."""
    deadline = limits.elapsed() + seconds
    groups, ceiling = twin_groups(numbered), duration(Areas(numbered), relay)
    while True:
        pricing = _generate_columns(PricedGraph(numbered, groups, ceiling, limits), relay, limits, deadline)
        if pricing.ticks * _COARSE >= ceiling or limits.elapsed() >= deadline:
            return pricing
        relay, ceiling = pricing.relay, pricing.ticks


def _generate_columns(graph: PricedGraph, relay: Relay, limits: Limits, deadline: float) -> Pricing:
    areas = Areas(graph.numbered)
    ticks = duration(areas, relay)
    best = np.zeros(len(graph.groups))
    limits.check_time()
    bound, path = graph.shortest(best)
    master = _Master(graph, unit=max(bound, float(ticks / graph.step) / 1e6, 1) / 1000, limits=limits)
    master.add([(master.group_of[agent], route) for agent, route in relay])
    master.add(path)

    def offer(legs: Relay) -> None:
        nonlocal relay, ticks
        repaired = without_reuse(areas, _name_agents(graph, legs))
        if legs and (time := duration(areas, repaired)) < ticks:
            relay, ticks = repaired, time

    improved = 0
    for count in range(_MOST_ROUNDS):
        if limits.elapsed() >= deadline or count > improved + _PATIENCE or not master.solve():
            break
        if count % _SHRINK_EVERY == 0:
            offer(master.widest_path())
            if limits.elapsed() >= deadline:
                break
            graph = graph.only(graph.arc_bounds(best) <= ticks // graph.step)
        if master.value() - bound <= _CLOSE_ENOUGH * bound:
            break
        duals = master.duals()
        for weight in (_SMOOTHING, 0):
            prices = graph.whole_prices(weight * best + (1 - weight) * duals)
            value, path = graph.shortest(prices)
            if value > bound:
                bound, best, improved = value, prices, count
            if master.add(path):
                break
        else:
            break
    while limits.elapsed() < deadline and master.dive():
        pass
    if limits.remaining():
        offer(master.widest_path())
    return Pricing(graph, best, min(ticks, ceil(int(bound) * graph.step)), relay, ticks)


def _name_agents(graph: PricedGraph, legs: Relay) -> Relay:
    """Give each leg the next agent of its group; when they run out, the last one again."""
    taken = [0] * len(graph.groups)
    named = []
    for group, route in legs:
        agents = graph.groups[group]
        named.append((agents[min(taken[group], len(agents) - 1)], route))
        taken[group] += 1
    return named


class _Master:
    """The linear program. Rows for the groups come first; a vertex gets its row when a leg first ends there."""

    def __init__(self, graph: PricedGraph, unit: float, limits: Limits) -> None:
        self.graph, self.unit, self.limits = graph, unit, limits
        self.group_of = {agent: index for index, group in enumerate(graph.groups) for agent in group}
        self.legs: dict[tuple[int, int, int], list[int]] = {}
        self.rows: dict[int, int] = {}
        self.flows: Floats = np.zeros(0)
        self.lp = new_program()
        for group in graph.groups:
            self.lp.addRow(-highspy.kHighsInf, len(group), 0, [], [])

    def add(self, path: Relay) -> bool:
        """Add the path's legs, and say whether any was new."""
        numbered, known = self.graph.numbered, len(self.legs)
        for group, route in path:
            if (key := (group, route[0], route[-1])) not in self.legs and route[0] != route[-1]:
                self.legs[key] = route
                length = sum(numbered.lengths[numbered.incident[u][v]] for u, v in pairwise(route))
                steps = min(length * numbered.paces[self.graph.groups[group][0]] // self.graph.step, 2**50)
                rows = [group, self._row(route[0]), self._row(route[-1])]
                self.lp.addCol(steps / self.unit, 0, highspy.kHighsInf, 3, rows, [1, 1, -1])
        return len(self.legs) > known

    def _row(self, vertex: int) -> int:
        if vertex not in self.rows:
            self.rows[vertex] = self.lp.getNumRow()
            supply = (vertex == self.graph.numbered.source) - (vertex == self.graph.numbered.target)
            self.lp.addRow(supply, supply, 0, [], [])
        return self.rows[vertex]

    def solve(self) -> bool:
        try:
            if not solve_program(self.lp, self.limits):
                return False
        except LimitReached:  # the prices so far are worth keeping
            return False
        self.flows = np.array(self.lp.getSolution().col_value)
        return True

    def value(self) -> float:
        return float(self.lp.getObjectiveValue()) * self.unit

    def duals(self) -> Floats:
        duals: Floats = np.array(self.lp.getSolution().row_dual[: len(self.graph.groups)])
        return -duals * self.unit

    def dive(self) -> bool:
        """Settle the largest fractional leg: take it, or else ban it. False when none is left, or neither works."""
        fractional = np.where(self.flows < 1 - 1e-6, self.flows, 0)
        if not fractional.size or fractional.max() < 1e-6:
            return False
        column = int(fractional.argmax())
        for flow in (1, 0):
            self.lp.changeColBounds(column, flow, flow)
            if self.solve():
                return True
        return False

    def widest_path(self) -> Relay:
        """From the source along the leg with the most flow. Empty if that runs into a cycle."""
        keys = list(self.legs)
        onward = {keys[column][1]: keys[column] for column in np.argsort(self.flows) if self.flows[column] > 1e-6}
        path, vertex = [], self.graph.numbered.source
        while vertex != self.graph.numbered.target:
            if (key := onward.pop(vertex, None)) is None:
                return []
            path.append((key[0], self.legs[key]))
            vertex = key[2]
        return path
