"""The paper's full state: degree classes, a matching of path ends, and each end's outer and inner neighbour.

An agent's travel is charged when its first edge arrives, by guessing the outer neighbour. The matching rules out
cycles. A state is a tuple with an entry for each slot.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from ddt.solvers.paper.treewidth.skeleton import Offers, Seen, Table, Trail
from ddt.solvers.paper.treewidth.tour import FIRST, LAST, TourGraph


class End(NamedTuple):
    """An agent of degree 1."""

    inner: int
    """The port of the edge that it has."""
    outer: int
    """The port of the edge that it is going to get."""
    partner: int
    """The slot at the other end of its path, or `TERMINAL`."""


DEGREE_0, DEGREE_2 = 0, 2
TERMINAL = -1  # a_s and a_t, which the paper keeps in every bag

Entry = End | int
State = tuple[Entry, ...]


class MatchingRules:
    def __init__(self, graph: TourGraph) -> None:
        self.graph = graph
        self.empty: State = (DEGREE_0,) * (max(graph.slot.values()) + 1)

    def introduce_edge(self, table: Table[State], u: int, v: int, seen: Seen) -> Offers[State]:
        graph = self.graph
        at_u, at_v, port_u, port_v = graph.slot[u], graph.slot[v], graph.port[u][v], graph.port[v][u]
        for state, (ticks, trail) in table.items():
            first, second = state[at_u], state[at_v]
            if not (_awaits(first, port_u) or _awaits(second, port_v)):
                yield state, ticks, trail
            if isinstance(first, End) and first.partner == at_v:
                continue  # the edge would close a cycle
            for (entry_u, end_u, ticks_u), (entry_v, end_v, ticks_v) in product(
                self._touches(u, port_u, first, seen), self._touches(v, port_v, second, seen)
            ):
                entries = list(state)
                entries[at_u], entries[at_v] = entry_u, entry_v
                _match(entries, end_u, end_v)
                yield tuple(entries), ticks + ticks_u + ticks_v, (None, (u, v), trail)

    def _touches(self, agent: int, port: int, entry: Entry, seen: Seen) -> Iterator[tuple[Entry, int, int]]:
        """Each way to give the agent this edge: its new entry, the slot at which its path then ends, and the time."""
        if agent in (FIRST, LAST):
            yield DEGREE_2, TERMINAL, 0
        elif isinstance(entry, End):
            if entry.outer == port:
                yield DEGREE_2, entry.partner, 0
        elif entry == DEGREE_0:
            for outer, ticks in enumerate(self.graph.travel(agent, port)):
                if not seen[agent] >> outer & 1:
                    yield End(port, outer, TERMINAL), self.graph.slot[agent], ticks

    def forget(self, table: Table[State], agent: int) -> Offers[State]:
        at = self.graph.slot[agent]
        allowed = (DEGREE_2,) if agent in (FIRST, LAST) else (DEGREE_2, DEGREE_0)
        for state, (ticks, trail) in table.items():
            if state[at] in allowed:
                yield (*state[:at], DEGREE_0, *state[at + 1 :]), ticks, trail

    def join(self, left: Table[State], right: Table[State], left_seen: Seen, right_seen: Seen) -> Offers[State]:
        """An agent with an edge on each side has them as inner and outer on one, and the other way on the other."""
        agent_at = {self.graph.slot[agent]: agent for agent in left_seen if left_seen[agent] and right_seen[agent]}

        def interface(state: State, other_seen: Seen) -> tuple[tuple[tuple[int, int, int], ...], int]:
            """The ends that await the other side, and a bit for each slot that the other side must leave alone."""
            ends, alone = [], 0
            for at, agent in agent_at.items():
                entry = state[at]
                if isinstance(entry, End) and other_seen[agent] >> entry.outer & 1:
                    ends.append((at, *sorted(entry[:2])))
                elif entry != DEGREE_0:
                    alone |= 1 << at
            return tuple((at, low, high) for at, low, high in ends), alone

        waiting: dict[object, dict[int, list[tuple[State, int, Trail]]]] = {}
        for state, (ticks, trail) in right.items():
            ends, alone = interface(state, left_seen)
            waiting.setdefault(ends, {}).setdefault(alone, []).append((state, ticks, trail))
        for state, (ticks, trail) in left.items():
            ends, alone = interface(state, right_seen)
            ticks -= sum(self.graph.travel(agent_at[at], low)[high] for at, low, high in ends)  # both sides paid
            for other_alone, others in waiting.get(ends, {}).items():
                for other, other_ticks, other_trail in () if alone & other_alone else others:
                    if (merged := _merge(state, other)) is not None:
                        yield merged, ticks + other_ticks, (trail, None, other_trail)


def _awaits(entry: Entry, port: int) -> bool:
    return isinstance(entry, End) and entry.outer == port


def _match(entries: list[Entry], first: int, second: int) -> None:
    for at, partner in ((first, second), (second, first)):
        if at != TERMINAL and isinstance(end := entries[at], End):
            entries[at] = End(end.inner, end.outer, partner)


def _merge(left: State, right: State) -> State | None:
    """Add the right side's paths to the left side's, one by one. None if they close a cycle."""
    entries = list(left)
    for at, entry in enumerate(right):
        if not isinstance(entry, End):
            entries[at] = entry or entries[at]
        elif entry.partner < at:  # each path once
            ends = []
            for slot in (at, entry.partner):
                if slot == TERMINAL:
                    ends.append(TERMINAL)
                elif isinstance(met := entries[slot], End):
                    if slot == at and met.partner == entry.partner != TERMINAL:
                        return None
                    entries[slot] = DEGREE_2
                    ends.append(met.partner)
                else:
                    entries[slot] = right[slot]
                    ends.append(slot)
            _match(entries, *ends)
    return tuple(entries)
