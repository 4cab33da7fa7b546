"""Where the package gets stuck if the areas join up, but the ranges do not."""

from dataclasses import replace
from fractions import Fraction

from ddt.core.agent import Agent
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.numbers import readable
from ddt.methods.portfolios import search, solve_by
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.paths import dijkstra

_SECONDS = 2
_SLOWER = 1000


def where_ranges_end(instance: Instance) -> str:
    """Add an agent that covers everything, but so slowly that it carries no further than it must."""
    numbered, cause = instance.numbered, "the areas join up, but the ranges are too short"
    name = "+" + max(numbered.agent_names, key=len)
    speed = min(numbered.speeds) * Fraction(min(filter(None, numbered.lengths)), _SLOWER * sum(numbered.lengths))
    if instance.is_line:
        extra = Agent(name, speed, interval=(instance.vertices[0], instance.vertices[-1]))
    else:
        reach = dijkstra([[(v, 0) for v in around] for around in numbered.incident], {numbered.source: 0})[0]
        extra = Agent(name, speed, vertices=[numbered.names[vertex] for vertex in reach])
    helped = replace(instance, agents=(*instance.agents, extra))
    schedule = solve_by(search, helped, Limits(time_limit=_SECONDS)).schedule
    for leg in schedule.legs if schedule else ():
        if leg.agent == name:
            length = Areas(numbered).length([numbered.number[vertex] for vertex in leg.route])
            gap = f"from there to {leg.route[-1]!r}, a length of {readable(Fraction(length, numbered.unit))}"
            return f"{cause}: the package gets stuck at {leg.route[0]!r}, and needs one more agent {gap}"
    return cause
