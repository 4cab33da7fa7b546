"""The range of times that one engine run has to resolve.

Engines have absolute tolerances or 64-bit integers, so costs are measured against a `floor` that no positive
optimum lies below, and what takes longer than a `horizon` is left out. An answer within the horizon is the true one.
Otherwise the optimum lies past it, and the run is repeated with the horizon as the floor.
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
TIMED_SPAN = 16  # with a clock the horizon is a big-M, which has to stay small
_FLOOR_DIGITS = 2


@dataclass(frozen=True)
class Scale:
    """Times in ticks. The scale is `complete` when no optimum that is still to be found lies past its horizon."""

    floor: int
    horizon: int
    complete: bool
    for_export: bool = False


@dataclass(frozen=True)
class Survey:
    """If there is any schedule, some optimal one takes at most `ceiling`."""

    travels: list[Travel]
    floor: int
    ceiling: int
    span: int
    soonest: dict[int, int]
    """For each vertex that the package can reach, a lower bound on its arrival there."""


def survey(numbered: Numbered, limits: Limits) -> Survey:
    travels = []
    ceiling = longest_wait = 0
    for agent in range(len(numbered.areas)):
        limits.check_time()
        travel = Travel(numbered, agent)
        travels.append(travel)
        ceiling += travel.loading + travel.pace * sum(numbered.lengths[edge] for edge in numbered.area_edges(agent))
        longest_wait = max(longest_wait, *travel.ready.values())
    ceiling = max(1, ceiling + longest_wait)
    span = TIMED_SPAN if longest_wait else SPAN
    soonest = _times_with_reuse(numbered, travels, limits)
    floor = min(ceiling, soonest.get(numbered.target, ceiling) or shortest_delay(numbered))
    return Survey(travels, floor, ceiling, span, soonest)


def working_unit(floor: Fraction) -> Fraction:
    """The power of ten in which this time is from 100 to 1,000, far above the engines' absolute tolerances."""
    return Fraction(10) ** ((Decimal(floor.numerator) / floor.denominator).adjusted() - _FLOOR_DIGITS)


def as_float(ratio: Fraction) -> float:
    """A ratio of two times, for a model in floating point."""
    if not (nearest := to_float(ratio)):
        raise NotApplicableError("the times in this model span more than floats can hold")
    return nearest


def shortest_delay(numbered: Numbered) -> int:
    """No schedule takes less than this, unless it takes no time at all."""
    ride = min(filter(None, numbered.lengths), default=1) * min(numbered.paces, default=1)
    return min([ride, *filter(None, numbered.loadings), *filter(None, numbered.ready_times)])


def _times_with_reuse(numbered: Numbered, travels: Sequence[Travel], limits: Limits) -> dict[int, int]:
    """Lower bounds, which know no range, and no loading but the first."""
    present: dict[int, list[Travel]] = defaultdict(list)
    for travel in travels:
        for vertex in travel.graph:
            present[vertex].append(travel)

    def onward(vertex: int, time: int) -> Iterator[tuple[int, int]]:
        limits.check_time()
        for travel in present[vertex]:
            leave = max(time, travel.ready[vertex]) + (travel.loading if vertex == numbered.source else 0)
            for neighbour, length in travel.graph[vertex]:
                yield neighbour, leave + length * travel.pace

    return earliest(numbered.source, onward)[0]
