"""Making relays from the steps of a search, and repairing them into schedules.

A *relay* is a list of *legs*, each an agent and the route along which it carries the package, all as numbers. Our
solvers mostly search relaxations, so the relays that they find may board an agent twice, exceed a range, or have too
many legs. `repaired` mends what it can. No claim rests on a repair: the caller times the result and tests it again.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.schedules import Relay

Step = tuple[int, int, int]
"""`(agent, u, v)`: the agent carries the package over the edge from `u` to `v`."""

Trail = Any
"""A linked list `(last item, trail before it)`, or None if it is empty. Many paths of a search can share its start."""


def unwind(trail: Trail) -> list[Any]:
    """The items of a trail, from the first that was added to the last."""
    items = []
    while trail:
        item, trail = trail
        items.append(item)
    return items[::-1]


def from_steps(steps: Iterable[Step]) -> Relay:
    """Make a relay of steps, by joining the successive steps of one agent into a leg."""
    relay: Relay = []
    carrier = None
    route: list[int] = []
    for agent, u, v in steps:
        if agent != carrier:
            carrier = agent
            route = [u]
            relay.append((agent, route))
        route.append(v)
    return relay


def named_legs(groups: Sequence[Sequence[int]], legs: Iterable[tuple[int, list[int]]]) -> Relay:
    """Make a relay of legs that name only a group of identical agents, by its index in `groups`.

    Each leg gets the next agent of its group. When those run out, the last one is boarded again.
    """
    legs_so_far = [0] * len(groups)
    relay = []
    for group, route in legs:
        agents = groups[group]
        agent = agents[min(legs_so_far[group], len(agents) - 1)]
        relay.append((agent, route))
        legs_so_far[group] += 1
    return relay


def reversed_relay(relay: Relay) -> Relay:
    """The same legs, travelled from the end to the start."""
    return [(agent, route[::-1]) for agent, route in reversed(relay)]


def whole_route(relay: Relay) -> list[int]:
    """The vertices that the package passes, with each handover's vertex given once. An empty relay has none."""
    vertices: list[int] = []
    for _, route in relay:
        vertices += route[1:] if vertices else route
    return vertices


def repaired(areas: Areas, path: Relay) -> Relay:
    """The nearest thing to a schedule, from a path that may board agents twice, break a range, or have too many legs.

    No agent carries twice in the result, but it may still break a range or a handover rule.
    """
    relay = without_detours(areas, without_reuse(areas, path))
    # With handover places, a loop may be the way to such a place and back, so it has to stay.
    if areas.numbered.pickup_places is None:
        relay = without_loops(relay)
    return with_fewer_legs(areas, relay)


def without_reuse(areas: Areas, relay: Relay) -> Relay:
    """Let an agent with several legs carry from its first pickup to its last drop-off, in place of all legs between.

    An agent's area is strongly connected, so it has such a route. That route may be out of its range.
    """
    last_leg_of = {agent: index for index, (agent, _) in enumerate(relay)}
    legs: Relay = []
    index = 0
    while index < len(relay):
        agent, route = relay[index]
        last = last_leg_of[agent]
        if last != index:
            _, last_route = relay[last]
            route = areas.route(agent, route[0], last_route[-1])
        if len(route) > 1:
            legs.append((agent, route))
        index = last + 1
    return legs


def without_detours(areas: Areas, relay: Relay) -> Relay:
    """Give each leg that is out of range a shortest route between its ends instead, which may still be too long."""
    legs: Relay = []
    for agent, route in relay:
        if not areas.can_make(agent, route):
            route = areas.route(agent, route[0], route[-1])
        legs.append((agent, route))
    return legs


def without_loops(relay: Relay) -> Relay:
    """Cut out each part of the route that comes back to a vertex, since the package may as well have waited there.

    That may need a handover at the vertex.
    """
    if not relay:
        return []
    last_step_from: dict[int, Step] = {}
    for agent, route in relay:
        for u, v in pairwise(route):
            last_step_from[u] = (agent, u, v)
    # To leave each vertex as the package last left it skips every loop through that vertex.
    vertex, end = _ends(relay)
    steps = []
    while vertex != end:
        step = last_step_from[vertex]
        steps.append(step)
        _, _, vertex = step
    return from_steps(steps)


class _Merge(NamedTuple):
    """One leg that could replace two successive legs of a relay. The merge that loses the least time sorts first."""

    time_lost: int
    position: int
    """The index in the relay of the first of the two legs."""
    leg: tuple[int, list[int]]


def with_fewer_legs(areas: Areas, relay: Relay) -> Relay:
    """While there are too many legs, let an agent take over a neighbour's leg too, wherever that loses the least time.

    If no agent can, the relay is returned with too many legs.
    """
    while areas.has_too_many_legs(relay):
        merges = [merge for position in range(len(relay) - 1) for merge in _merges(areas, relay, position)]
        if not merges:
            break
        best = min(merges)
        relay = [*relay[: best.position], best.leg, *relay[best.position + 2 :]]
    return relay


def _merges(areas: Areas, relay: Relay, position: int) -> Iterator[_Merge]:
    """The merges of the leg at this position with the next one, by either of their agents. Waiting is ignored."""

    def time_of(agent: int, route: list[int]) -> int:
        return areas.numbered.loadings[agent] + areas.ride(agent, route)

    pair = relay[position : position + 2]
    pickup, dropoff = _ends(pair)
    time_before = sum(time_of(agent, route) for agent, route in pair)
    for agent, _ in pair:
        area = areas.graph(agent)
        if pickup in area and dropoff in area:
            route = areas.route(agent, pickup, dropoff)
            if areas.can_make(agent, route):
                yield _Merge(time_of(agent, route) - time_before, position, (agent, route))


def _ends(relay: Relay) -> tuple[int, int]:
    """The first pickup and the last drop-off of a relay that has at least one leg."""
    _, first_route = relay[0]
    _, last_route = relay[-1]
    return first_route[0], last_route[-1]
