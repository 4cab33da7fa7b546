"""A first path for an instance with ranges, where the relaxation's own path boards its fastest agent again and again.

It keeps to the relaxation's route, and gives each next stretch to the agent that gets on with it the fastest.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.relay import from_steps
from ddt.solvers.routing.schedules import Relay

_MOST_EDGES_TRIED = 50_000  # a tenth of a second. On a long route, trying each agent at each place is quadratic


class _Stretch(NamedTuple):
    agent: int
    end: int
    """A place in the route."""
    length: int
    arrival: int


def greedy_relay(relaxation: Relaxation, route: Sequence[int]) -> Relay | None:
    """An agent with a range has one leg. Another may have several, which can be repaired. None if it gives up."""
    areas = relaxation.areas
    numbered = relaxation.numbered
    steps: list[tuple[int, int, int]] = []
    spent: set[int] = set()
    now = 0
    edges_tried = 0
    while (place := len(steps)) < len(route) - 1:
        stretches = []
        for agent in relaxation.on_edge[numbered.incident[route[place]][route[place + 1]]]:
            end, length = (place, 0) if agent in spent else _farthest(relaxation, agent, route, place)
            edges_tried += end - place
            if end > place:
                rides_on = bool(steps) and steps[-1][0] == agent
                departure = now if rides_on else areas.departure(agent, route[place], now)
                stretches.append(_Stretch(agent, end, length, departure + length * numbered.paces[agent]))
        if not stretches or edges_tried > _MOST_EDGES_TRIED:
            return None
        best = min(stretches, key=lambda stretch: Fraction(stretch.arrival - now, stretch.length or 1))
        steps += [(best.agent, route[index], route[index + 1]) for index in range(place, best.end)]
        now = best.arrival
        if relaxation.ranges[best.agent] is not None:
            spent.add(best.agent)
    return from_steps(steps)


def _farthest(relaxation: Relaxation, agent: int, route: Sequence[int], start: int) -> tuple[int, int]:
    """The place in the route to which the agent would carry from there, and the length of that ride.

    An agent without a range is chosen edge by edge. One with a range goes on until it meets a faster one without.
    """
    areas = relaxation.areas
    numbered = relaxation.numbered
    last = start + 1 if relaxation.ranges[agent] is None else len(route) - 1
    length = 0
    for place in range(start, last):
        u, v = route[place], route[place + 1]
        crew = relaxation.on_edge[numbered.incident[u][v]]
        longer = length + numbered.lengths[numbered.incident[u][v]]
        if (
            agent not in crew
            or not areas.may_cross(agent, u, v)
            or not areas.is_in_range(agent, route[start], longer, v)
        ):
            return place, length
        if place > start and any(relaxation.ranges[faster] is None for faster in crew[: crew.index(agent)]):
            return place, length
        length = longer
    return last, length
