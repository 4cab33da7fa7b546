"""A schedule in numbers, as the solvers handle it: a list of agents, each with its route."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from ddt.core.numbered import Numbered
from ddt.core.result import Result, Status
from ddt.core.schedule import Leg, Schedule
from ddt.structure.paths import Areas

Relay = list[tuple[int, list[int]]]


def from_steps(steps: Iterable[tuple[int, int, int]]) -> Relay:
    """Join the steps `(agent, u, v)` of one carrier into legs."""
    relay: Relay = []
    for agent, u, v in steps:
        if not relay or relay[-1][0] != agent:
            relay.append((agent, [u]))
        relay[-1][1].append(v)
    return relay


def from_trail(trail: Any) -> Relay:
    """The relay of a linked list `(step, rest)` that has the last step first. A loop is cut: waiting is as good."""
    steps = []
    while trail:
        step, trail = trail
        steps.append(step)
    last_from = {u: (agent, u, v) for agent, u, v in reversed(steps)}
    simple = [last_from[steps[-1][1]]] if steps else []
    while simple and simple[-1][2] != steps[0][2]:
        simple.append(last_from[simple[-1][2]])
    return from_steps(simple)


def duration(areas: Areas, relay: Relay) -> int:
    """The delivery time in ticks, with waiting, of a relay in which no agent carries twice."""
    numbered = areas.numbered
    now = 0
    for agent, route in relay:
        length = sum(numbered.lengths[numbered.incident[u][v]] for u, v in pairwise(route))
        now = max(now, areas.ready(agent, route[0])) + length * numbered.paces[agent]
    return now


def without_reuse(areas: Areas, relay: Relay) -> Relay:
    """Make any relay feasible: an agent with several legs carries from its first pickup to its last drop-off."""
    last_leg = {agent: index for index, (agent, _) in enumerate(relay)}
    repaired: Relay = []
    index = 0
    while index < len(relay):
        agent, route = relay[index]
        if last_leg[agent] != index:
            index = last_leg[agent]
            route = areas.route(agent, route[0], relay[index][1][-1])
        if len(route) > 1:
            repaired.append((agent, route))
        index += 1
    return repaired


def to_schedule(numbered: Numbered, relay: Relay) -> Schedule:
    names = numbered.names
    return Schedule(Leg(numbered.agent_names[agent], [names[v] for v in route]) for agent, route in relay if route[1:])


def optimum(numbered: Numbered, relay: Relay, ticks: int) -> Result:
    """The claim that nothing beats `ticks`. `solve` holds the relay to that value."""
    return Result(Status.OPTIMAL, to_schedule(numbered, relay), lower_bound=ticks * numbered.tick)
