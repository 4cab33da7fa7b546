"""A first schedule for the reduced order models, which gives them an upper bound.

It comes from an A* search over *labels*. A label is a partial schedule: it has brought the package to some vertex,
where an agent carries it or nobody does. The search keeps only the first label for each vertex and carrier, and boards
no agent that the label has used before. That is fast, but a later label may have saved an agent that is needed further
on. So the search can miss the optimum, or every schedule.

Times are in ticks, a unit in which every ride and every loading time is a whole number.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count, groupby
from typing import NamedTuple

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Leg, Schedule
from ddt.models.data.travel import Travel

_NOBODY = -1  # in place of a carrier


class _Label(NamedTuple):
    """A partial schedule that has the package at `vertex` at `time`."""

    time: int
    vertex: int
    carrier: int
    pickup: int
    """Where the carrier took the package."""
    length: int
    """How far the carrier has come since its pickup, which counts toward its range."""
    used: frozenset[int]
    """The agents that have been boarded, with the carrier."""
    parent: "_Label | None"
    """The label that this one extends by a single move."""


def greedy_schedule(
    numbered: Numbered, travels: Sequence[Travel], to_go: Mapping[int, int], limits: Limits
) -> Schedule | None:
    """A schedule that keeps every rule, or None if the search finds none.

    `to_go` guides the search. It has a lower bound on the time to the target for each vertex that is not a dead end.
    """
    agents_at = defaultdict(list)
    for agent, travel in enumerate(travels):
        for vertex in travel.graph:
            agents_at[vertex].append(agent)

    start = _Label(0, numbered.source, _NOBODY, pickup=numbered.source, length=0, used=frozenset(), parent=None)
    serial_numbers = count()  # among labels with the same estimate, the oldest goes first
    queue = [(0, next(serial_numbers), start)]
    reached = set()
    while queue:
        _, _, label = heappop(queue)
        if label.vertex == numbered.target:
            return _schedule_of(numbered, label)
        if (label.carrier, label.vertex) in reached:
            continue
        limits.check_time()
        reached.add((label.carrier, label.vertex))
        if label.carrier == _NOBODY:
            children = _board(label, agents_at[label.vertex], numbered, travels)
        else:
            children = _alight_or_ride(label, travels[label.carrier])
        for child in children:
            if child.vertex in to_go and (child.carrier, child.vertex) not in reached:
                estimate = child.time + to_go[child.vertex]
                heappush(queue, (estimate, next(serial_numbers), child))
    return None


def _board(label: _Label, agents: Sequence[int], numbered: Numbered, travels: Sequence[Travel]) -> Iterator[_Label]:
    """The labels in which one of these agents has loaded the package, if the handover rules allow another leg here."""
    vertex = label.vertex
    if not numbered.may_pick_up(vertex) or len(label.used) == numbered.most_legs:
        return
    for agent in agents:
        if agent not in label.used:
            loaded = max(label.time, travels[agent].ready[vertex]) + travels[agent].loading
            yield _Label(loaded, vertex, agent, pickup=vertex, length=0, used=label.used | {agent}, parent=label)


def _alight_or_ride(label: _Label, travel: Travel) -> Iterator[_Label]:
    """The labels in which the carrier has put the package down, or has crossed one more edge within its range."""
    time, vertex, carrier, pickup, length, used, _ = label
    yield _Label(time, vertex, _NOBODY, pickup=vertex, length=0, used=used, parent=label)
    for neighbour, edge_length in travel.graph[vertex]:
        if travel.in_range(pickup, length + edge_length, neighbour):
            arrival = time + edge_length * travel.pace
            yield _Label(arrival, neighbour, carrier, pickup, length + edge_length, used, label)


def _schedule_of(numbered: Numbered, last: _Label) -> Schedule:
    """Follow the parents back to the source. Each run of labels with the same carrier is a leg."""
    labels = [last]
    while (parent := labels[-1].parent) is not None:
        labels.append(parent)
    legs = []
    for carrier, run in groupby(reversed(labels), key=lambda label: label.carrier):
        if carrier != _NOBODY:
            legs.append(Leg(numbered.agent_names[carrier], [numbered.names[label.vertex] for label in run]))
    return Schedule(legs)
