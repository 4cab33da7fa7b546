"""The lean state: each agent of the bag is untouched, finished, or half done through a given port.

An agent's travel is charged when its second edge arrives. Cycles are not ruled out: no cost is negative, so one that
lies apart from the tour can be dropped at no loss. A state is one integer, with a field of bits for each slot.
"""

from collections.abc import Iterator

from ddt.solvers.paper.treewidth.skeleton import Offers, Seen, Table, Trail
from ddt.solvers.paper.treewidth.tour import FIRST, LAST, TourGraph

UNTOUCHED, FINISHED, HALF = 0, 1, 2  # HALF + port

Groups = dict[tuple[int, int], list[tuple[int, int, Trail]]]


class LeanRules:
    empty = 0

    def __init__(self, graph: TourGraph) -> None:
        self.graph = graph
        width = (HALF + max(map(len, graph.port.values()))).bit_length()
        self.field = (1 << width) - 1
        self.shift = {agent: slot * width for agent, slot in graph.slot.items()}

    def introduce_edge(self, table: Table[int], u: int, v: int, seen: Seen) -> Offers[int]:
        at_u, at_v, field = self.shift[u], self.shift[v], self.field
        touch_u, touch_v = self._touches(u, v), self._touches(v, u)
        for state, (ticks, trail) in table.items():
            yield state, ticks, trail
            first, second = touch_u[state >> at_u & field], touch_v[state >> at_v & field]
            if first and second:
                yield state + first[0] + second[0], ticks + first[1] + second[1], (None, (u, v), trail)

    def _touches(self, agent: int, other: int) -> list[tuple[int, int] | None]:
        """For each value of the agent's field, what the edge to `other` adds to the state and to the time."""
        at, port = self.shift[agent], self.graph.port[agent][other]
        if agent in (FIRST, LAST):
            return [(FINISHED << at, 0), None]
        closing = [
            ((FINISHED - HALF - entry) << at, ticks) for entry, ticks in enumerate(self.graph.travel(agent, port))
        ]
        return [((HALF + port) << at, 0), None, *closing]

    def forget(self, table: Table[int], agent: int) -> Offers[int]:
        field, finished = self.field << self.shift[agent], FINISHED << self.shift[agent]
        allowed = {finished} if agent in (FIRST, LAST) else {finished, UNTOUCHED}
        return ((state & ~field, ticks, trail) for state, (ticks, trail) in table.items() if state & field in allowed)

    def join(self, left: Table[int], right: Table[int], left_seen: Seen, right_seen: Seen) -> Offers[int]:
        shared = [agent for agent, ports in left_seen.items() if ports and right_seen[agent]]
        right_groups = self._groups(right, shared)
        for (left_half, left_finished), lefts in self._groups(left, shared).items():
            for (half, finished), rights in right_groups.items():
                if not (left_finished & (half | finished) or finished & left_half):
                    closed = [agent for index, agent in enumerate(shared) if (left_half & half) >> index & 1]
                    yield from self._combine(lefts, rights, closed)

    def _groups(self, table: Table[int], agents: list[int]) -> Groups:
        """The states, by which of the agents are half done and which are finished."""
        fields = sum(self.field << self.shift[agent] for agent in agents)
        groups: Groups = {}
        known: dict[int, list[tuple[int, int, Trail]]] = {}
        for state, (ticks, trail) in table.items():
            if (group := known.get(state & fields)) is None:
                values = [state >> self.shift[agent] & self.field for agent in agents]
                half = sum(1 << index for index, value in enumerate(values) if value >= HALF)
                finished = sum(1 << index for index, value in enumerate(values) if value == FINISHED)
                group = known[state & fields] = groups.setdefault((half, finished), [])
            group.append((state, ticks, trail))
        return groups

    def _combine(
        self, lefts: list[tuple[int, int, Trail]], rights: list[tuple[int, int, Trail]], closed: list[int]
    ) -> Iterator[tuple[int, int, Trail]]:
        """`closed` are the agents that have one edge on each side."""
        field = self.field
        shifts = [self.shift[agent] for agent in closed]
        kept, finished = ~sum(field << at for at in shifts), sum(FINISHED << at for at in shifts)
        for right, right_ticks, right_trail in rights:
            travels = [
                (at, self.graph.travel(agent, (right >> at & field) - HALF))
                for agent, at in zip(closed, shifts, strict=True)
            ]
            for left, ticks, trail in lefts:
                for at, travel in travels:
                    ticks += travel[(left >> at & field) - HALF]
                yield (
                    (left | right) & kept | finished,
                    ticks + right_ticks,
                    (trail, None, right_trail) if right_trail else trail,
                )
