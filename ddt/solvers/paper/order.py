"""The best schedule for a given order of agents (section 4.3 of the paper).

Once the order is fixed, only the places of the handovers are open. So we follow the package one agent at a time. A
*stage* holds the earliest time at which the package can be at each vertex after that agent. The earliest time is all
that matters, as an earlier arrival is never worse. Times are in *ticks*, a unit in which they are all whole numbers.

The paper joins each layer of handover vertices to the next by all pairs. One Dijkstra for each agent, started from
every vertex that the package can have reached, gives the same times without those edges.

An agent's *range* limits the length of its leg together with its empty *approach* to the pickup and any way home. Legs
are *counted* only if the order has more agents than a limit on handovers allows legs.

This serves `--order`, and the methods `enumerate` and `tree`, which choose the orders to try.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import NamedTuple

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
"""A function from a drop-off to the route of an agent's best leg that ends there."""


class Turn(NamedTuple):
    """One agent's turn in an order, with what is needed to trace a schedule back through it."""

    agent: int
    route_to: RouteTo
    if_idle: "Stage"
    """The stage that the package comes from if the agent passes it on without a leg."""
    if_carrying: "Stage"
    """The stage that it comes from if the agent carries it. This is the same stage, unless legs are counted."""


@dataclass(frozen=True)
class Stage:
    """Where the package can be, and how soon, after the first agents of an order."""

    arrival: dict[int, int]
    """The earliest tick at each vertex that the package can reach."""
    turn: Turn | None = None
    """The turn that led here. The stage before the first agent has none."""

    def followed_by(self, areas: Areas, agent: int, limits: Limits, if_carrying: "Stage | None" = None) -> "Stage":
        """The stage after one more agent, who carries the package or else passes it on where it lies.

        Where legs are counted, `if_carrying` is the stage with one leg fewer, from which the agent's leg must begin.
        """
        numbered = areas.numbered
        graph = areas.graph(agent)
        if if_carrying is None:
            if_carrying = self
        # The agent leaves once both it and the package are at the pickup, and it has loaded.
        departures = {
            vertex: areas.departure(agent, vertex, time)
            for vertex, time in if_carrying.arrival.items()
            if vertex in graph and numbered.may_pick_up(vertex)
        }
        if numbered.ranges[agent] is None:
            arrival, routes = _best_legs(areas, agent, departures)
        else:
            arrival, routes = _best_legs_in_range(areas, agent, departures, limits)
        if numbered.pickup_places is not None:
            arrival = {vertex: time for vertex, time in arrival.items() if numbered.may_drop_off(vertex)}

        # An agent that only passes the package on must cover the vertex. But it need not be there, so nobody waits.
        for vertex, time in self.arrival.items():
            if vertex in graph and (vertex not in arrival or time < arrival[vertex]):
                arrival[vertex] = time
        return Stage(arrival, Turn(agent, routes, if_idle=self, if_carrying=if_carrying))

    def relay(self, vertex: int) -> Relay:
        """The legs that bring the package to the vertex soonest, each as an agent and its route."""
        legs = []
        stage = self
        while stage.turn is not None:
            turn = stage.turn
            was_there_as_soon = turn.if_idle.arrival.get(vertex) == stage.arrival[vertex]
            if was_there_as_soon:
                stage = turn.if_idle
            else:
                route = turn.route_to(vertex)
                legs.append((turn.agent, route))
                vertex = route[0]
                stage = turn.if_carrying
        return legs[::-1]


def _best_legs(areas: Areas, agent: int, departures: Mapping[int, int]) -> tuple[dict[int, int], RouteTo]:
    """The agent's earliest arrival at each vertex, given when it can leave from each pickup, and the routes."""
    arrival, parent = dijkstra(areas.graph(agent), departures, areas.numbered.paces[agent])
    return arrival, lambda dropoff: route_to(dropoff, parent)


def _best_legs_in_range(
    areas: Areas, agent: int, departures: Mapping[int, int], limits: Limits
) -> tuple[dict[int, int], RouteTo]:
    """The same for an agent with a range, by label setting with the length travelled as the resource.

    A later arrival may have more range left, and so go further. Each vertex therefore goes on with every arrival that
    has travelled less than all earlier ones.
    """
    graph = areas.graph(agent)
    pace = areas.numbered.paces[agent]
    arrival: dict[int, int] = {}
    best_pickup: dict[int, int] = {}
    least_travelled: dict[int, int] = {}
    # A label is a time, the length carried, the vertex reached, and the pickup. A sorted list is a heap.
    queue = sorted((time, 0, pickup, pickup) for pickup, time in departures.items())
    while queue:
        time, carried, u, pickup = heappop(queue)
        travelled = areas.approach(agent, pickup) + carried
        is_dominated = u in least_travelled and least_travelled[u] <= travelled
        if is_dominated or not areas.is_in_range(agent, pickup, carried, u):
            continue
        limits.check_time()
        least_travelled[u] = travelled
        if u not in arrival:
            arrival[u] = time
            best_pickup[u] = pickup
        for v, length in graph[u]:
            heappush(queue, (time + length * pace, carried + length, v, pickup))
    return arrival, lambda dropoff: areas.route(agent, best_pickup[dropoff], dropoff)


def follow(areas: Areas, order: Sequence[int], limits: Limits, count: StateCount) -> Stage:
    """The last stage of the order, or the first stage at which the package can be nowhere."""
    stage = Stage({areas.numbered.source: 0})
    most_legs = areas.numbered.most_legs
    if most_legs is not None and len(order) > most_legs:
        return _follow_counting_legs(most_legs, stage, areas, order, limits, count)
    for agent in order:
        limits.check_time()
        stage = stage.followed_by(areas, agent, limits)
        count.add_table(len(stage.arrival))
        if not stage.arrival:
            break
    return stage


def _follow_counting_legs(
    most_legs: int, first: Stage, areas: Areas, order: Sequence[int], limits: Limits, count: StateCount
) -> Stage:
    """Follow an order that has more agents than the limit on handovers allows legs, so that some must stay idle."""
    with_at_most = [first] * (most_legs + 1)  # entry i is the stage for schedules of at most i legs
    nowhere = Stage({})
    for agent in order:
        limits.check_time()
        with_one_fewer = [nowhere, *with_at_most[:-1]]
        with_at_most = [
            stage.followed_by(areas, agent, limits, if_carrying)
            for stage, if_carrying in zip(with_at_most, with_one_fewer, strict=True)
        ]
        count.add_table(sum(len(stage.arrival) for stage in with_at_most))
        if not with_at_most[most_legs].arrival:
            break
    return with_at_most[most_legs]


def solve_order(instance: Instance, limits: Limits, order: Sequence[str]) -> Result:
    """The best schedule in which the named agents come in this order.

    The status is `feasible` or `unknown`, since one order proves nothing about the others.
    """
    numbered = instance.numbered
    agents = _agent_numbers(numbered, order)
    last = follow(Areas(numbered), agents, limits, StateCount())
    if numbered.target in last.arrival:
        schedule = to_schedule(numbered, last.relay(numbered.target))
        time = last.arrival[numbered.target] * numbered.tick
        return Result(Status.FEASIBLE, schedule, time=time, detail="this is the best schedule for the given order")
    return Result(Status.UNKNOWN, detail=f"no schedule has the given order: {_why_stuck(numbered, last)}")


def _agent_numbers(numbered: Numbered, order: Sequence[str]) -> list[int]:
    """The agents of a user's order, by number. An unknown or repeated name is refused."""
    number = {name: agent for agent, name in enumerate(numbered.agent_names)}
    seen = set()
    for name in order:
        if name not in number:
            raise InputError(f"order: the instance has no agent {name!r}{suggestion(name, number)}")
        if name in seen:
            raise InputError(f"order: {name!r} comes twice; a second leg is never faster than one long leg")
        seen.add(name)
    return [number[name] for name in order]


def _why_stuck(numbered: Numbered, last: Stage) -> str:
    """Tell the user why the package does not reach the target, given the stage at which `follow` ended."""
    if last.turn is None:
        return "it has no agent"
    within = "within the ranges and the handover rules" if numbered.has_rules else "within its range"
    name = numbered.agent_names[last.turn.agent]
    area = numbered.areas[last.turn.agent]
    if last.arrival:  # the package came through the whole order
        if numbered.target in area:
            return f"{name!r} cannot bring the package to the target {within}"
        return f"{name!r} does not cover the target"

    # The package never came to this agent.
    previous_turn = last.turn.if_idle.turn
    if previous_turn is None:
        return f"{name!r} does not cover the source"
    giver = numbered.agent_names[previous_turn.agent]
    if set(area).isdisjoint(numbered.areas[previous_turn.agent]):
        return f"{giver!r} and {name!r} share no vertex"
    return f"{giver!r} cannot bring the package to {name!r} {within}"
