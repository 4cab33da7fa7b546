"""Lower bounds by prices.

A path pays a price for each boarding, and for each tick of a range. A schedule cannot pay more than the *refund*,
which is for all agents and all of their ranges. So its time is at least its priced length less the refund.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from heapq import heappop, heappush
from typing import Any, NamedTuple

from .graph import Arc, TeamGraph
from .problem import distances
from .reading import Rejected, items, natural, number


class OpenCase(NamedTuple):
    """The schedules that beat the bound, keep to these arcs, and change hands at each of these vertices."""

    arcs: list[Arc]
    handovers: frozenset[int] = frozenset()


class Quota(NamedTuple):
    """At most `size` legs are by that team or, where it is None, by any."""

    team: int | None
    size: int
    price: int


class PriceList:
    """Those of one step. They count in a unit so fine that a tick and the step's own unit are both whole."""

    def __init__(self, graph: TeamGraph, step: Mapping[str, Any]) -> None:
        self.graph = graph
        unit = number(step["unit"], "unit")
        if unit <= 0:
            raise Rejected("the unit must be above zero")
        self._per_unit, self.per_tick = unit.as_integer_ratio()
        self.quotas = [self._quota(agent, price) for agent, price in self._pairs(step, "prices")]
        price_of = {quota.team: quota.price for quota in self.quotas}
        if len(price_of) < len(self.quotas):
            raise Rejected("a team has two prices")
        self.of_boarding = [price_of.get(team, 0) + price_of.get(None, 0) for team in range(len(graph.teams))]
        self.of_travel = [0] * len(graph.teams)
        for agent, price in self._pairs(step, "range_prices"):
            self.of_travel[graph.team_named(agent)] += price
        refund = sum(quota.size * quota.price for quota in self.quotas)
        for team, price in zip(graph.teams, self.of_travel, strict=True):
            refund += len(team.names) * (team.range or 0) * price
        self.budget = graph.latest * self.per_tick + refund
        """The most that the priced length of a schedule can be, if it beats the bound."""
        self.head_starts = {graph.problem.vertex_named(v): value for v, value in self._pairs(step, "head_starts")}

    def _pairs(self, step: Mapping[str, Any], key: str) -> Iterator[tuple[Any, int]]:
        for pair in items(step.get(key, []), key):
            whose, value = items(pair, key, 2)
            yield whose, natural(value, key) * self._per_unit

    def _quota(self, agent: object, price: int) -> Quota:
        if agent is None:
            return Quota(None, self.graph.problem.most_legs, price)
        team = self.graph.team_named(agent)
        return Quota(team, len(self.graph.teams[team].names), price)

    def weights(self, arcs: list[Arc]) -> list[int]:
        """The priced length of each."""
        if self.per_tick == 1 and not any(self.of_boarding) and not any(self.of_travel):
            return [arc.time for arc in arcs]
        ground, per_tick, of_boarding, of_travel = self.graph.ground, self.per_tick, self.of_boarding, self.of_travel
        return [
            time * per_tick + travel * of_travel[team] + (of_boarding[team] if tail < ground else 0)
            for tail, _, team, time, _, travel in arcs
        ]


class CheapestPaths:
    """The priced distances in a case.

    The required handovers cut a schedule into stretches. One begins at the source and one at each handover; one ends
    at the target and one at each handover. Each stretch, with the head start of its beginning, is at least as long as
    the distance to its end. The package passes such a vertex only once, so it arrives there at *doubles* of the nodes,
    from which no ride goes on.
    """

    def __init__(self, case: OpenCase, prices: PriceList) -> None:
        self.case = case
        self.prices = prices
        self.graph = prices.graph
        problem = self.graph.problem
        self.weights = prices.weights(case.arcs)
        self._ends = [self._cut(arc) for arc in case.arcs] if case.handovers else [arc[:2] for arc in case.arcs]
        self._sinks = [problem.target, *(vertex + self.graph.node_count for vertex in case.handovers)]
        head_starts = prices.head_starts if case.handovers else {}
        self._origins = {vertex: head_starts.get(vertex, 0) for vertex in (problem.source, *case.handovers)}

    def _cut(self, arc: Arc) -> tuple[int, int]:
        graph = self.graph
        only_boards = arc.tail < graph.ground <= arc.head
        only_alights = arc.head < graph.ground <= arc.tail
        if only_boards or graph.vertex_of(arc.head) not in self.case.handovers:
            return arc.tail, arc.head
        return arc.tail + (graph.node_count if only_alights else 0), arc.head + graph.node_count

    @cached_property
    def before(self) -> dict[int, int]:
        """The priced distance to each node that can be reached."""
        onward = defaultdict(list)
        for (tail, head), weight in zip(self._ends, self.weights, strict=True):
            onward[tail].append((head, weight))
        return distances(onward, self._origins)

    @cached_property
    def slack(self) -> int:
        """By how much the stretches together may exceed their distances. Below zero, the case has no schedule."""
        if any(sink not in self.before for sink in self._sinks):
            return -1
        return self.prices.budget + sum(self._origins.values()) - sum(self.before[sink] for sink in self._sinks)

    @cached_property
    def after(self) -> dict[int, int]:
        """For each node, the least distance to the end of a stretch, less the distance of that end."""
        backward = defaultdict(list)
        for (tail, head), weight in zip(self._ends, self.weights, strict=True):
            backward[head].append((tail, weight))
        return distances(backward, {sink: -self.before[sink] for sink in self._sinks})

    def _up_to(self, arc: Arc, tail: int) -> int:
        """With one stretch, the priced length up to an arc is at least the time at which the arc is ready."""
        if self.case.handovers:
            return self.before[tail]
        return max(self.before[tail], arc.ready * self.prices.per_tick)

    def hopeful_arcs(self) -> list[Arc]:
        """Those through which a stretch can go within the slack."""
        if self.slack < 0:
            return []
        before, after, slack = self.before, self.after, self.slack
        return [
            arc
            for arc, (tail, head), weight in zip(self.case.arcs, self._ends, self.weights, strict=True)
            if tail in before and head in after and self._up_to(arc, tail) + weight + after[head] <= slack
        ]

    def with_listed_legs(self, listed: set[int]) -> list[Arc]:
        """The arcs, with whole legs in place of those teams' boardings, rides and alightings. They all have a range."""
        if self.slack < 0:
            return []
        ground = self.graph.ground
        kept = []
        boardings = []
        leaving: dict[int, list[Arc]] = defaultdict(list)
        for arc, weight in zip(self.case.arcs, self.weights, strict=True):
            if arc.team not in listed or (arc.tail < ground and arc.head < ground):
                kept.append(arc)
            elif arc.tail >= ground:
                leaving[arc.tail].append(arc)
            elif arc.tail in self.before:
                boardings.append((arc, self._up_to(arc, arc.tail) + weight))
        return kept + [leg for boarding, cost in boardings for leg in self._legs_after(boarding, cost, leaving)]

    def _legs_after(self, boarding: Arc, cost: int, leaving: Mapping[int, list[Arc]]) -> Iterator[Arc]:
        """Dijkstra's algorithm, as far as the range and the slack allow. `cost` is the priced length so far."""
        team = boarding.team
        whole_range = self.graph.teams[team].range or 0
        per_tick_of_travel = self.prices.of_travel[team]
        per_tick_of_riding = self.prices.per_tick + per_tick_of_travel
        after, ground = self.after, self.graph.ground
        range_left = whole_range - boarding.travel
        slack_left = self.slack - cost
        ridden = {boarding.head: 0}
        queue = [(0, boarding.head)]
        while queue:
            time, node = heappop(queue)
            if time > ridden[node]:
                continue
            for _, head, _, ride, _, travel in leaving.get(node, ()):
                if time + travel > range_left or head not in after:
                    continue
                if head >= ground:
                    later = time + ride
                    if later < ridden.get(head, later + 1) and later * per_tick_of_riding + after[head] <= slack_left:
                        ridden[head] = later
                        heappush(queue, (later, head))
                    continue
                priced = time * per_tick_of_riding + travel * per_tick_of_travel
                if head != boarding.tail and priced + after[head] <= slack_left:
                    # The agent has no other leg, so this one may be charged for its whole range.
                    yield Arc(boarding.tail, head, team, boarding.time + time, boarding.ready, whole_range)
