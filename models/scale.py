"""The range of times that one engine run has to resolve.

Engines have absolute tolerances or 64-bit integers, so costs are measured against a `floor` that no positive
optimum lies below, and what takes longer than a `horizon` is left out. An answer within the horizon is the true one.
Otherwise the optimum lies past it, and the run is repeated with the horizon as the floor.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.models.travel import Travel, earliest

SPAN = 1000
TIMED_SPAN = 16  # with a clock the horizon is a big-M, which has to stay small


@dataclass(frozen=True)
class Scale:
    """Times in ticks. If there is any schedule, some optimal one takes at most `ceiling`."""

    floor: int
    ceiling: int
    span: int | None

    @property
    def horizon(self) -> int:
        return self.ceiling if self.span is None else min(self.ceiling, self.floor * self.span)

    @property
    def complete(self) -> bool:
        return self.horizon == self.ceiling

    def widened(self) -> "Scale":
        return replace(self, floor=self.horizon)


def survey(numbered: Numbered, limits: Limits) -> tuple[list[Travel], Scale]:
    """Each agent's travel, and the first scale to try. The scale never serves as a bound in a result."""
    travels = []
    ceiling = longest_wait = 0
    for agent in range(len(numbered.areas)):
        limits.check_time()
        travel = Travel(numbered, agent)
        travels.append(travel)
        ceiling += travel.pace * sum(length for arcs in travel.graph.values() for _, length in arcs) // 2
        longest_wait = max(longest_wait, *travel.ready.values())
    ceiling = max(1, ceiling + longest_wait)
    span = TIMED_SPAN if longest_wait else SPAN
    relaxed = _time_with_reuse(numbered, travels, limits)
    if relaxed is None:
        return travels, Scale(ceiling, ceiling, span)
    shortest_ride = min(filter(None, numbered.lengths), default=1) * min(numbered.paces, default=1)
    return travels, Scale(min(ceiling, relaxed or shortest_ride), ceiling, span)


def _time_with_reuse(numbered: Numbered, travels: Sequence[Travel], limits: Limits) -> int | None:
    present: dict[int, list[Travel]] = defaultdict(list)
    for travel in travels:
        for vertex in travel.graph:
            present[vertex].append(travel)

    def onward(vertex: int, time: int) -> Iterator[tuple[int, int]]:
        limits.check_time()
        for travel in present[vertex]:
            leave = max(time, travel.ready[vertex])
            for neighbour, length in travel.graph[vertex]:
                yield neighbour, leave + length * travel.pace

    return earliest(numbered.source, onward)[0].get(numbered.target)
