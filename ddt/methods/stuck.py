"""Where the package gets stuck if the agents' areas join up, but their ranges are too short for any schedule.

The idea is to add a *helper*: an agent that covers everything and has no range, but is so slow that an optimal schedule
lets it carry no further than it must. The helper's leg in that schedule is then the stretch that the real agents lack.
"""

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
_SET_UP_SECONDS_PER_AREA_VERTEX = 4e-6  # the set-up of a run cannot be interrupted, so its time is estimated first
_HELPER_SLOWNESS = 1000
"""On the shortest edge, the helper takes this many times as long as the slowest agent would on all edges together."""
_GENERAL_REASON = "the areas join up, but the ranges are too short"


def where_ranges_end(instance: Instance, limits: Limits) -> str:
    """The reason, in words. If the limits leave too little time to solve with the helper, it names no place."""
    seconds = min(_MOST_SECONDS, limits.remaining())
    area_vertices = sum(map(len, instance.numbered.areas))
    if _SET_UP_SECONDS_PER_AREA_VERTEX * area_vertices >= seconds:
        return _GENERAL_REASON
    own_limits = replace(limits, time_limit=limits.elapsed() + seconds, verbose=False, on_progress=None)
    helper = _slow_helper(instance)
    result = solve_by(auto, replace(instance, agents=(*instance.agents, helper)), own_limits)
    if result.proved and result.schedule:  # short of the optimum, the helper may carry further than it must
        for leg in result.schedule.legs:
            if leg.agent == helper.name:
                return f"{_GENERAL_REASON}: {_describe_missing_leg(instance, leg.route)}"
    return _GENERAL_REASON


def _describe_missing_leg(instance: Instance, route: Sequence[str]) -> str:
    numbered = instance.numbered
    numbered_route = [numbered.number[vertex] for vertex in route]
    length = Fraction(Areas(numbered).length(numbered_route), numbered.unit)
    stuck = f"the package gets stuck at {quoted_place(instance, route[0])}"
    gap = f"from there to {quoted_place(instance, route[-1])}, a length of {show_distance(instance, length)}"
    return f"{stuck}, and needs one more agent {gap}{longest_range(instance, route[0])}"


def _slow_helper(instance: Instance) -> Agent:
    numbered = instance.numbered
    name = "+" + max(numbered.agent_names, key=len)  # longer than every other name, and so unlike them all
    shortest_edge = min(length for length in numbered.lengths if length > 0)
    speed = min(numbered.speeds) * Fraction(shortest_edge, _HELPER_SLOWNESS * sum(numbered.lengths))
    if instance.is_line:
        return Agent(name, speed, interval=(instance.vertices[0], instance.vertices[-1]))
    # An area must be connected, so the helper gets only the source's component of the graph.
    without_lengths = [[(neighbour, 0) for neighbour in around] for around in numbered.incident]
    component, _ = dijkstra(without_lengths, {numbered.source: 0})
    return Agent(name, speed, vertices=[numbered.names[vertex] for vertex in component])
