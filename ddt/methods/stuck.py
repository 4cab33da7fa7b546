"""Where the package gets stuck if the areas join up, but the ranges do not."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ddt.core.agent import Agent
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.io.display import quoted_place, show_distance
from ddt.methods.portfolios import auto, solve_by
from ddt.methods.uncovered import longest_range
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.paths import dijkstra

_MOST_SECONDS = 2
_SECONDS_PER_PLACE = 4e-6  # to set up the search, for each agent at each of its vertices; that cannot be interrupted
_SLOWER = 1000
_CAUSE = "the areas join up, but the ranges are too short"


def where_ranges_end(instance: Instance, limits: Limits) -> str:
    """Add an agent that covers everything, but so slowly that it carries no further than it must.

    That takes a search of its own. If the limits leave too little for it, only the cause is given.
    """
    numbered = instance.numbered
    seconds = min(_MOST_SECONDS, limits.remaining())
    if _SECONDS_PER_PLACE * sum(map(len, numbered.areas)) >= seconds:
        return _CAUSE
    own_limits = replace(limits, time_limit=limits.elapsed() + seconds, verbose=False, on_progress=None)
    helper = _slow_helper(instance)
    result = solve_by(auto, replace(instance, agents=(*instance.agents, helper)), own_limits)
    for leg in result.schedule.legs if result.proved and result.schedule else ():
        if leg.agent == helper.name:
            return f"{_CAUSE}: {_missing_leg(instance, leg.route)}"
    return _CAUSE


def _missing_leg(instance: Instance, route: Sequence[str]) -> str:
    numbered = instance.numbered
    length = Fraction(Areas(numbered).length([numbered.number[vertex] for vertex in route]), numbered.unit)
    stuck = f"the package gets stuck at {quoted_place(instance, route[0])}"
    gap = f"from there to {quoted_place(instance, route[-1])}, a length of {show_distance(instance, length)}"
    return f"{stuck}, and needs one more agent {gap}{longest_range(instance, route[0])}"


def _slow_helper(instance: Instance) -> Agent:
    numbered = instance.numbered
    name = "+" + max(numbered.agent_names, key=len)
    speed = min(numbered.speeds) * Fraction(min(filter(None, numbered.lengths)), _SLOWER * sum(numbered.lengths))
    if instance.is_line:
        return Agent(name, speed, interval=(instance.vertices[0], instance.vertices[-1]))
    reach = dijkstra([[(v, 0) for v in around] for around in numbered.incident], {numbered.source: 0})[0]
    return Agent(name, speed, vertices=[numbered.names[vertex] for vertex in reach])
