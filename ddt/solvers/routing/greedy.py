"""A greedy first relay for an instance with ranges.

The relaxation, in which agents may be boarded again, takes its fastest agent over and over, with a fresh range each
time. No schedule can be made of that. This heuristic keeps the relaxation's route but chooses the carriers anew: it
gives each next stretch to the agent that gets on with it the fastest, and uses an agent with a range only once.

It only gives the first schedule of a run. No bound is taken from it. A *route* is a list of vertices, and a
*position* is an index into it. A *relay* is a list of agents, each with its part of the route.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.relay import Step, from_steps
from ddt.solvers.routing.schedules import Relay

_MOST_EDGES_TRIED = 50_000
"""The pass gives up after about a tenth of a second. On a long route, trying each agent everywhere is quadratic."""


class _Stretch(NamedTuple):
    """A part of the route that one agent could carry next."""

    agent: int
    end: int
    """The position at which the stretch ends."""
    length: int
    duration: int
    """The ticks from now until the package is at the end, with any waiting and loading."""

    def ticks_per_length(self) -> Fraction:
        """How slowly the package gets on. A stretch of length 0 counts as one of length 1."""
        return Fraction(self.duration, max(self.length, 1))


def greedy_relay(relaxation: Relaxation, route: Sequence[int]) -> Relay | None:
    """A relay along the route. None if the pass gets stuck or takes too long.

    It need not be a schedule yet. An agent without a range may have several legs, and the caller then lets it carry all
    the way between them. The handover rules are ignored here, and the caller drops a relay that still breaks one.
    """
    numbered = relaxation.numbered
    steps: list[Step] = []
    spent: set[int] = set()  # the agents with a range that have had their leg
    carrier = None
    position = 0
    now = 0
    edges_tried = 0
    while position < len(route) - 1:
        here = route[position]
        next_edge = numbered.incident[here][route[position + 1]]
        stretches = []
        for agent in relaxation.on_edge[next_edge]:
            if agent in spent:
                continue
            end, length = _farthest(relaxation, agent, route, position)
            edges_tried += end - position
            if end > position:
                # A new carrier must first get here and load. Its pace is its time for one unit of length.
                departure = now if agent == carrier else relaxation.areas.departure(agent, here, now)
                arrival = departure + length * numbered.paces[agent]
                stretches.append(_Stretch(agent, end, length, arrival - now))
        if not stretches or edges_tried > _MOST_EDGES_TRIED:
            return None

        best = min(stretches, key=_Stretch.ticks_per_length)
        carrier = best.agent
        steps += [(carrier, route[index], route[index + 1]) for index in range(position, best.end)]
        position = best.end
        now += best.duration
        if relaxation.ranges[carrier] is not None:
            spent.add(carrier)
    return from_steps(steps)


def _farthest(relaxation: Relaxation, agent: int, route: Sequence[int], start: int) -> tuple[int, int]:
    """The position to which the agent would carry from the position `start`, and the length of that ride.

    An agent without a range goes one edge, since it can be chosen again for the next. An agent with a range has only
    this one leg, so it goes on for as long as it can, or until it meets a faster agent that has no range.
    """
    areas = relaxation.areas
    numbered = relaxation.numbered
    last = start + 1 if relaxation.ranges[agent] is None else len(route) - 1
    length = 0
    for position in range(start, last):
        u = route[position]
        v = route[position + 1]
        edge = numbered.incident[u][v]
        crew = relaxation.on_edge[edge]  # the agents on the edge, fastest first
        longer = length + numbered.lengths[edge]
        # The range must also last for the way to the pickup, and for the way home from `v` if the agent returns.
        can_go_on = agent in crew and areas.may_cross(agent, u, v) and areas.is_in_range(agent, route[start], longer, v)
        if not can_go_on:
            return position, length
        faster_agents = crew[: crew.index(agent)] if position > start else []
        if any(relaxation.ranges[faster] is None for faster in faster_agents):
            return position, length
        length = longer
    return last, length
