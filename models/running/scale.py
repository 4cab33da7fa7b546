"""The range of times that one run of an engine has to resolve.

Engines have absolute tolerances or 64-bit integers, so one model cannot hold times of very different sizes. Its costs
are therefore measured against a *floor*, which no positive optimum lies below, and what takes longer than a *horizon*
is left out. An optimum within the horizon is the true one. Otherwise the true one lies past the horizon, and the run
is repeated with the horizon as the floor. The horizon never needs to pass a *ceiling*, which no optimum lies above.

These times are in *ticks*, a unit in which every ride, loading and wait is a whole number. An agent's *pace* is its
ticks for one unit of length. Where the package may have to wait for an agent, a model has a *clock*: variables for the
times at which legs begin and end.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ddt.core.errors import NotApplicableError
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.numbers import to_float
from ddt.models.data.travel import Travel, earliest

SPAN = 1000
"""A horizon is at most this many times its floor."""
TIMED_SPAN = 16
"""The span of a model with a clock. There the horizon is a big M, which has to stay small."""

_FLOOR_EXPONENT = 2
"""In the working unit, the floor is at least 10 to this power."""


@dataclass(frozen=True)
class Scale:
    """The floor and the horizon of one model, in ticks."""

    floor: int
    horizon: int
    is_complete: bool
    """Whether no optimum that is still to be found lies past the horizon."""
    for_export: bool = False
    """Whether the model is built to be saved or handed to a user, which affects its unit and its rounding."""


@dataclass(frozen=True)
class Survey:
    """What is known of an instance's times before any model is built. Strategies choose their scales from it."""

    travels: list[Travel]
    """For each agent, the rules of its leg."""
    floor: int
    """The floor of the first model."""
    ceiling: int
    """If there is any schedule, some optimal one takes at most this long."""
    span: int
    """`TIMED_SPAN` if the package may have to wait for an agent, and otherwise `SPAN`."""
    soonest: dict[int, int]
    """For each vertex that the package can reach, a lower bound on its arrival there."""


def survey(numbered: Numbered, limits: Limits) -> Survey:
    """Bound the optimum from below and from above.

    Some optimal schedule gives each agent at most one leg, which takes no edge twice. Once the longest wait is over,
    every agent can be at its pickup, and the package need never wait again. That gives the ceiling.
    """
    travels = []
    all_legs = 0  # the ticks if every agent loads once and rides each edge of its area once
    longest_wait = 0
    for agent in range(len(numbered.areas)):
        limits.check_time()
        travel = Travel(numbered, agent)
        travels.append(travel)
        area_length = sum(numbered.lengths[edge] for edge in numbered.area_edges(agent))
        all_legs += travel.loading + travel.pace * area_length
        longest_wait = max(longest_wait, *travel.ready.values())
    ceiling = max(1, longest_wait + all_legs)
    span = TIMED_SPAN if longest_wait else SPAN

    soonest = _soonest_arrivals(numbered, travels, limits)
    floor = soonest.get(numbered.target, ceiling)  # if the target is out of reach, any floor will do
    if floor == 0:  # times are measured against the floor, so it must be positive
        floor = shortest_delay(numbered)
    return Survey(travels, min(floor, ceiling), ceiling, span, soonest)


def shortest_delay(numbered: Numbered) -> int:
    """The ticks of the shortest ride, loading or wait that takes any time. No positive delivery time is less."""
    shortest_edge = min((length for length in numbered.lengths if length), default=1)
    shortest_ride = shortest_edge * min(numbered.paces, default=1)
    other_delays = [ticks for ticks in (*numbered.loadings, *numbered.ready_times) if ticks]
    return min([shortest_ride, *other_delays])


def _soonest_arrivals(numbered: Numbered, travels: Sequence[Travel], limits: Limits) -> dict[int, int]:
    """A lower bound on the package's arrival at each vertex that it can reach, by Dijkstra's algorithm.

    The problem is relaxed: agents may be used any number of times, have no range, and load only at the source.
    """
    travels_at: dict[int, list[Travel]] = defaultdict(list)
    for travel in travels:
        for vertex in travel.graph:
            travels_at[vertex].append(travel)

    def next_arrivals(vertex: int, time: int) -> Iterator[tuple[int, int]]:
        limits.check_time()
        for travel in travels_at[vertex]:
            departure = max(time, travel.ready[vertex])
            if vertex == numbered.source:
                departure += travel.loading
            for neighbour, length in travel.graph[vertex]:
                yield neighbour, departure + length * travel.pace

    arrivals, _ = earliest(numbered.source, next_arrivals)
    return arrivals


def working_unit(floor: Fraction) -> Fraction:
    """The unit of time for a model in floating point. Here `floor` is a time, and not a number of ticks.

    The unit is the power of ten in which the floor is from 100 to 1,000, far above the engines' absolute tolerances.
    """
    exponent = (Decimal(floor.numerator) / floor.denominator).adjusted()  # the power of ten of the first digit
    return Fraction(10) ** (exponent - _FLOOR_EXPONENT)


def as_float(ratio: Fraction) -> float:
    """A positive ratio of two times as a float. One that would overflow, or be rounded to zero, is refused."""
    nearest = to_float(ratio)
    if nearest is None or nearest == 0:
        raise NotApplicableError("the times in this model span more than floats can hold")
    return nearest
