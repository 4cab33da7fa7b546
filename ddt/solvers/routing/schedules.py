"""Conversions between relays, in which solvers work, and the schedules and results that users see.

No claim rests on this code, because an independent *checker* validates and times every schedule that comes out of it.
"""

from ddt.core.numbered import Numbered
from ddt.core.result import Result, Status
from ddt.core.schedule import Leg, Schedule

Relay = list[tuple[int, list[int]]]
"""A schedule in numbers: a list of legs, each an agent and the vertices of its route."""


def from_schedule(numbered: Numbered, schedule: Schedule) -> Relay:
    """The schedule's legs, with numbers in place of names."""
    agent_number = {name: agent for agent, name in enumerate(numbered.agent_names)}
    return [(agent_number[leg.agent], [numbered.number[name] for name in leg.route]) for leg in schedule.legs]


def to_schedule(numbered: Numbered, relay: Relay) -> Schedule:
    """The relay's legs, with names in place of numbers. A leg that crosses no edge is left out."""
    legs = []
    for agent, route in relay:
        if len(route) > 1:
            legs.append(Leg(numbered.agent_names[agent], [numbered.names[vertex] for vertex in route]))
    return Schedule(legs)


def optimum(numbered: Numbered, relay: Relay, ticks: int) -> Result:
    """The result that claims that the relay is optimal, and that nothing beats `ticks` of the solvers' time units.

    `solve` accepts the claim only if the checker finds just that time for the relay.
    """
    return Result(Status.OPTIMAL, to_schedule(numbered, relay), lower_bound=ticks * numbered.tick)
