"""Between relays and schedules. No claim rests on this: the checker sees all that comes out of it."""

from ddt.core.numbered import Numbered
from ddt.core.result import Result, Status
from ddt.core.schedule import Leg, Schedule

Relay = list[tuple[int, list[int]]]
"""A schedule in numbers: a list of agents, each with its route."""


def from_schedule(numbered: Numbered, schedule: Schedule) -> Relay:
    agents = {name: agent for agent, name in enumerate(numbered.agent_names)}
    return [(agents[leg.agent], [numbered.number[name] for name in leg.route]) for leg in schedule.legs]


def to_schedule(numbered: Numbered, relay: Relay) -> Schedule:
    names = numbered.names
    return Schedule(Leg(numbered.agent_names[agent], [names[v] for v in route]) for agent, route in relay if route[1:])


def optimum(numbered: Numbered, relay: Relay, ticks: int) -> Result:
    """The claim that nothing beats `ticks`. `solve` holds the relay to that value."""
    return Result(Status.OPTIMAL, to_schedule(numbered, relay), lower_bound=ticks * numbered.tick)
