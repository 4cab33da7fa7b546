"""A first schedule for the order models, which gives them an upper bound."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count, groupby
from typing import NamedTuple

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Leg, Schedule
from ddt.models.data.travel import Travel

_NOBODY = -1


class _Way(NamedTuple):
    """A way to a vertex. Its carrier has come `length` from its `pickup`."""

    time: int
    vertex: int
    carrier: int
    pickup: int
    length: int
    used: frozenset[int]
    before: "_Way | None"


def greedy_schedule(
    numbered: Numbered, travels: Sequence[Travel], to_go: Mapping[int, int], limits: Limits
) -> Schedule | None:
    """A* that keeps only the first way to each vertex with each carrier, and boards nobody whom that way has used.

    A later way may have saved an agent that is needed further on, so this can miss the optimum, or every schedule.
    """
    present = defaultdict(list)
    for agent, travel in enumerate(travels):
        for vertex in travel.graph:
            present[vertex].append(agent)

    def onward(way: _Way) -> Iterator[_Way]:
        time, u, carrier, pickup, length, used, _ = way
        if carrier == _NOBODY:
            if not numbered.may_pick_up(u) or len(used) == numbered.most_legs:
                return
            for agent in present[u]:
                if agent not in used:
                    loaded = max(time, travels[agent].ready[u]) + travels[agent].loading
                    yield _Way(loaded, u, agent, u, 0, used | {agent}, way)
            return
        yield _Way(time, u, _NOBODY, u, 0, used, way)
        travel = travels[carrier]
        for v, edge in travel.graph[u]:
            if travel.in_range(pickup, length + edge, v):
                yield _Way(time + edge * travel.pace, v, carrier, pickup, length + edge, used, way)

    ties = count()
    waiting = [(0, next(ties), _Way(0, numbered.source, _NOBODY, numbered.source, 0, frozenset(), None))]
    reached = set()
    while waiting:
        way = heappop(waiting)[-1]
        if way.vertex == numbered.target:
            return _schedule(numbered, way)
        if (way.carrier, way.vertex) not in reached:
            limits.check_time()
            reached.add((way.carrier, way.vertex))
            for longer in onward(way):
                if longer.vertex in to_go and (longer.carrier, longer.vertex) not in reached:
                    heappush(waiting, (longer.time + to_go[longer.vertex], next(ties), longer))
    return None


def _schedule(numbered: Numbered, last: _Way) -> Schedule:
    ways = [last]
    while (before := ways[-1].before) is not None:
        ways.append(before)
    return Schedule(
        Leg(numbered.agent_names[carrier], [numbered.names[way.vertex] for way in leg])
        for carrier, leg in groupby(reversed(ways), key=lambda way: way.carrier)
        if carrier != _NOBODY
    )
