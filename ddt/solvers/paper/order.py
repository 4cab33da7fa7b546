"""The best schedule for a given order of agents (section 4.3 of the paper).

The paper joins each layer of handover vertices to the next by all pairs. One Dijkstra per agent, started from every
vertex that the package can have reached, gives the same times without those edges. With a range, a later arrival may go
further, so that search keeps each arrival that has travelled less than all before it.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush

from ddt.core.errors import InputError, suggestion
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.result import Result, Status
from ddt.solvers.paper.states import StateCount
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.paths import dijkstra, route_to
from ddt.solvers.routing.schedules import Relay, to_schedule

RouteTo = Callable[[int], list[int]]
"""An agent's best leg to each drop-off."""


@dataclass(frozen=True)
class Stage:
    """Where the package can be, and how soon, after one more agent of the order."""

    arrival: dict[int, int]
    agent: int = -1
    before: "Stage | None" = None
    route_to: RouteTo | None = None
    before_a_leg: "Stage | None" = None
    """The stage from which the agent takes the package if it carries. With a limit, that has one leg fewer."""

    def then(self, areas: Areas, agent: int, limits: Limits, before_a_leg: "Stage | None" = None) -> "Stage":
        """An agent may pass the package on where it found it. It then need not be there, so nobody waits for it."""
        graph = areas.graph(agent)
        before_a_leg = before_a_leg or self
        met = {vertex: time for vertex, time in self.arrival.items() if vertex in graph}
        departures = {
            vertex: areas.departure(agent, vertex, time)
            for vertex, time in before_a_leg.arrival.items()
            if vertex in graph and areas.numbered.may_pick_up(vertex)
        }
        if areas.numbered.ranges[agent] is None:
            arrival, routes = _best_legs(areas, agent, departures)
        else:
            arrival, routes = _best_legs_in_range(areas, agent, departures, limits)
        if areas.numbered.pickups is not None:
            arrival = {vertex: time for vertex, time in arrival.items() if areas.numbered.may_drop_off(vertex)}
        arrival |= {vertex: time for vertex, time in met.items() if vertex not in arrival or time < arrival[vertex]}
        return Stage(arrival, agent, self, routes, before_a_leg)

    def relay(self, vertex: int) -> Relay:
        legs, stage = [], self
        while stage.before is not None and stage.before_a_leg is not None and stage.route_to is not None:
            carries = stage.before.arrival.get(vertex) != stage.arrival[vertex]
            if carries:
                legs.append((stage.agent, stage.route_to(vertex)))
                vertex = legs[-1][1][0]
            stage = stage.before_a_leg if carries else stage.before
        return legs[::-1]


def _best_legs(areas: Areas, agent: int, departures: Mapping[int, int]) -> tuple[dict[int, int], RouteTo]:
    arrival, parent = dijkstra(areas.graph(agent), departures, areas.numbered.paces[agent])
    return arrival, lambda dropoff: route_to(dropoff, parent)


def _best_legs_in_range(
    areas: Areas, agent: int, departures: Mapping[int, int], limits: Limits
) -> tuple[dict[int, int], RouteTo]:
    """Label setting for shortest paths with one resource, which is the length that the agent has travelled."""
    graph, pace = areas.graph(agent), areas.numbered.paces[agent]
    arrival: dict[int, int] = {}
    pickups: dict[int, int] = {}
    least_travelled: dict[int, int] = {}
    queue = sorted((time, 0, vertex, vertex) for vertex, time in departures.items())
    while queue:
        time, carried, u, pickup = heappop(queue)
        travelled = areas.approach(agent, pickup) + carried
        is_dominated = u in least_travelled and least_travelled[u] <= travelled
        if is_dominated or not areas.is_in_range(agent, pickup, carried, u):
            continue
        limits.check_time()
        least_travelled[u] = travelled
        if u not in arrival:
            arrival[u], pickups[u] = time, pickup
        for v, length in graph[u]:
            heappush(queue, (time + length * pace, carried + length, v, pickup))
    return arrival, lambda dropoff: areas.route(agent, pickups[dropoff], dropoff)


def follow(areas: Areas, order: Sequence[int], limits: Limits, count: StateCount) -> Stage:
    """The last stage of the order, or the first at which the package is nowhere."""
    stage = Stage({areas.numbered.source: 0})
    most_legs = areas.numbered.most_legs
    if most_legs is not None and len(order) > most_legs:
        return _follow_within(most_legs, stage, areas, order, limits, count)
    for agent in order:
        limits.check_time()
        stage = stage.then(areas, agent, limits)
        count.add_table(len(stage.arrival))
        if not stage.arrival:
            break
    return stage


def _follow_within(
    most_legs: int, first: Stage, areas: Areas, order: Sequence[int], limits: Limits, count: StateCount
) -> Stage:
    """Some agents must pass the package on without a leg. So there is a stage for each number of legs at most."""
    by_legs = [first] * (most_legs + 1)
    for agent in order:
        limits.check_time()
        fewer = [Stage({}), *by_legs[:-1]]
        by_legs = [stage.then(areas, agent, limits, before) for stage, before in zip(by_legs, fewer, strict=True)]
        count.add_table(sum(len(stage.arrival) for stage in by_legs))
        if not by_legs[-1].arrival:
            break
    return by_legs[-1]


def solve_order(instance: Instance, limits: Limits, order: Sequence[str]) -> Result:
    """The status is `feasible` or `unknown`, since one order proves nothing about the others."""
    numbered = instance.numbered
    number = {name: agent for agent, name in enumerate(numbered.agent_names)}
    agents: dict[int, str] = {}
    for name in order:
        if name not in number:
            raise InputError(f"order: the instance has no agent {name!r}{suggestion(name, number)}")
        if number[name] in agents:
            raise InputError(f"order: {name!r} comes twice; a second leg is never faster than one long leg")
        agents[number[name]] = name
    last = follow(Areas(numbered), list(agents), limits, StateCount())
    if numbered.target in last.arrival:
        schedule = to_schedule(numbered, last.relay(numbered.target))
        time = last.arrival[numbered.target] * numbered.tick
        return Result(Status.FEASIBLE, schedule, time=time, detail="this is the best schedule for the given order")
    return Result(Status.UNKNOWN, detail=f"no schedule has the given order: {_why_stuck(numbered, last)}")


def _why_stuck(numbered: Numbered, last: Stage) -> str:
    if last.before is None:
        return "it has no agent"
    within = "within the ranges and the handover rules" if numbered.has_rules else "within its range"
    name, area = numbered.agent_names[last.agent], numbered.areas[last.agent]
    if last.arrival and numbered.target in area:
        return f"{name!r} cannot bring the package to the target {within}"
    if last.arrival:
        return f"{name!r} does not cover the target"
    if last.before.agent < 0:
        return f"{name!r} does not cover the source"
    giver = numbered.agent_names[last.before.agent]
    if set(area).isdisjoint(numbered.areas[last.before.agent]):
        return f"{giver!r} and {name!r} share no vertex"
    return f"{giver!r} cannot bring the package to {name!r} {within}"
