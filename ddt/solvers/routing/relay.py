"""Making and repairing relays."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.schedules import Relay

Trail = Any
"""A linked list `(last item, trail before it)`, or None. Many labels can share its beginning."""


def from_steps(steps: Iterable[tuple[int, int, int]]) -> Relay:
    """Join the steps `(agent, u, v)` of one carrier into legs."""
    relay: Relay = []
    for agent, u, v in steps:
        if not relay or relay[-1][0] != agent:
            relay.append((agent, [u]))
        relay[-1][1].append(v)
    return relay


def unwind(trail: Trail) -> list[Any]:
    items = []
    while trail:
        item, trail = trail
        items.append(item)
    return items[::-1]


def reversed_relay(relay: Relay) -> Relay:
    return [(agent, route[::-1]) for agent, route in reversed(relay)]


def without_loops(relay: Relay) -> Relay:
    """Where the package comes back to a vertex, it may as well have waited there. That may need a handover."""
    last_step_from = {u: (agent, u, v) for agent, route in relay for u, v in pairwise(route)}
    steps = []
    vertex, end = (relay[0][1][0], relay[-1][1][-1]) if relay else (0, 0)
    while vertex != end:
        steps.append(last_step_from[vertex])
        vertex = steps[-1][2]
    return from_steps(steps)


def whole_route(relay: Relay) -> list[int]:
    return [*(vertex for _, route in relay[:1] for vertex in route), *(v for _, route in relay[1:] for v in route[1:])]


def without_reuse(areas: Areas, relay: Relay) -> Relay:
    """An agent with several legs carries from its first pickup to its last drop-off, which may be out of its range."""
    last_leg = {agent: index for index, (agent, _) in enumerate(relay)}
    legs: Relay = []
    index = 0
    while index < len(relay):
        agent, route = relay[index]
        if last_leg[agent] != index:
            index = last_leg[agent]
            route = areas.route(agent, route[0], relay[index][1][-1])
        if len(route) > 1:
            legs.append((agent, route))
        index += 1
    return legs


def without_detours(areas: Areas, relay: Relay) -> Relay:
    """A leg that is out of range takes a shortest route instead, which may still be too long."""
    return [
        (agent, route if areas.can_make(agent, route) else areas.route(agent, route[0], route[-1]))
        for agent, route in relay
    ]


def with_fewer_legs(areas: Areas, relay: Relay) -> Relay:
    """While there are too many legs, an agent takes over a neighbour's too, wherever that loses the least time.

    If no agent can, too many are left.
    """
    while areas.has_too_many_legs(relay):
        merges = [merge for index in range(len(relay) - 1) for merge in _merges(areas, relay, index)]
        if not merges:
            break
        _, index, leg = min(merges)
        relay = [*relay[:index], leg, *relay[index + 2 :]]
    return relay


def _merges(areas: Areas, relay: Relay, index: int) -> Iterator[tuple[int, int, tuple[int, list[int]]]]:
    """The legs that one of two successive agents could make in place of both, each with the time lost and the index."""
    pair = relay[index : index + 2]
    pickup, dropoff = pair[0][1][0], pair[1][1][-1]
    before = sum(areas.ride(agent, route) + areas.numbered.loadings[agent] for agent, route in pair)
    for agent, _ in pair:
        area = areas.graph(agent)
        if pickup in area and dropoff in area and areas.can_make(agent, route := areas.route(agent, pickup, dropoff)):
            yield areas.ride(agent, route) + areas.numbered.loadings[agent] - before, index, (agent, route)


def repaired(areas: Areas, path: Relay) -> Relay:
    """The nearest thing to a schedule, from a path that may board agents twice, or too often, or break a range."""
    relay = without_detours(areas, without_reuse(areas, path))
    if areas.numbered.pickups is None:
        relay = without_loops(relay)
    return with_fewer_legs(areas, relay)


def named_legs(groups: Sequence[Sequence[int]], legs: Iterable[tuple[int, list[int]]]) -> Relay:
    """Give each leg of a group the next of its agents; when they run out, the last one again."""
    taken = [0] * len(groups)
    relay = []
    for group, route in legs:
        relay.append((groups[group][min(taken[group], len(groups[group]) - 1)], route))
        taken[group] += 1
    return relay
