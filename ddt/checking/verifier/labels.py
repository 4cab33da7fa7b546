"""The rule `labels`: a list of partial schedules that no move leads out of in time.

A *state* is a node, a time, the carrier's travel and the free seats. It is accounted for if it is too late, or if a
label at its node covers it: one that is no later, has travelled no more, and has all its free seats. If the first state
is accounted for, and so is every move from every label, then no schedule in the case beats the bound.
"""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cached_property, reduce
from operator import and_, or_
from typing import Any

from .completions import SeatPlan, completions
from .graph import Arc, TeamGraph
from .prices import PriceList
from .reading import MOST_DIGITS, Rejected, flag, items, natural

_HEXADECIMAL = re.compile(f"[0-9a-f]{{1,{MOST_DIGITS}}}")
_FEW = 12


State = tuple[int, int, int]
"""A time, the carrier's travel, and the free seats."""


class LabelProof:
    def __init__(self, graph: TeamGraph, arcs: list[Arc], step: Mapping[str, Any]) -> None:
        self.graph = graph
        self.prices = PriceList(graph, step)
        self.seats = SeatPlan(self.prices)
        self._completions = completions(
            arcs, self.prices, self.seats, self._counted_seats(step), flag(step.get("waits", False), "waits")
        )
        all_seats = self.seats.all  # a lambda that held `self` would make a cycle, and keep every step in memory
        self._in_reach: Mapping[int, int] = defaultdict(lambda: all_seats)
        if flag(step.get("reach", False), "reach"):
            self._in_reach = self.seats.in_reach(arcs, graph.ground)
        self._latest = graph.latest * self.prices.per_tick
        self._range_of = [team.range or 0 for team in graph.teams]  # without a range, there is no travel either
        self.labels = self._read_labels(step["labels"])
        """By node, each with its place in the certificate's list."""
        self._boardings: dict[int, list[Arc]] = defaultdict(list)
        self._other_arcs: dict[int, list[Arc]] = defaultdict(list)
        for arc in arcs if self.labels else ():
            only_boards = arc.tail < graph.ground <= arc.head
            (self._boardings if only_boards else self._other_arcs)[arc.tail].append(arc)
        self._add_labels_for_boardings()
        self._covers = {node: _Covers([label for label, _ in own]) for node, own in self.labels.items()}

    def check(self, on_progress: Callable[[float], None]) -> None:
        source = self.graph.problem.source
        if not self.accounts_for(source, (0, 0, self._in_reach[source])):
            raise Rejected(f"start: no label covers the package at the source {self._name_at(source)}")
        for done, (node, labels) in enumerate(self.labels.items()):
            on_progress(done / len(self.labels))
            for arc in self._other_arcs[node]:
                for label, index in labels:
                    state = self.after(label, arc)
                    if state is not None and not self.accounts_for(arc.head, state):
                        move = f"agent {self.graph.teams[arc.team].names[0]!r} from label {index}"
                        raise Rejected(
                            f"move: no label at {self._name_at(arc.head)} covers {move} at {self._name_at(node)}"
                        )

    def after(self, label: State, arc: Arc) -> State | None:
        """The state after the arc, without the seats that are out of reach. None if it lacks the seats or the range."""
        time, travel, free = label
        tail, head, team, duration, ready, its_travel = arc
        if tail < self.graph.ground:
            left = self.seats.after_boarding(team, free)
            if left is None:
                return None
            free = left
            travel = 0
        travel += its_travel
        if travel > self._range_of[team]:
            return None
        return max(time, ready) + duration, 0 if head < self.graph.ground else travel, free & self._in_reach[head]

    def accounts_for(self, node: int, state: State) -> bool:
        return self._is_too_late(node, state) or (node in self._covers and self._covers[node].cover(state))

    def _is_too_late(self, node: int, state: State) -> bool:
        """Whether every completion that the state has the range and the seats for ends after the latest time."""
        time, travel, free = state
        budget = self._latest + self.seats.worth(free)
        left_to_spend = budget - time * self.prices.per_tick
        for cost, wait, more_travel, needed in self._completions.get(node, ()):
            if cost > left_to_spend:
                break  # the further ones cost more
            is_in_range = not more_travel or travel + more_travel <= self._range_of[node // self.graph.ground - 1]
            if is_in_range and wait <= budget and not needed & ~free:
                return False
        return True

    def _add_labels_for_boardings(self) -> None:
        """The state after a boarding is a label without being listed, unless it is too late."""
        for node in list(self.labels):
            for arc in self._boardings[node]:
                for label, index in self.labels[node]:
                    state = self.after(label, arc)
                    if state is not None and not self._is_too_late(arc.head, state):
                        self.labels.setdefault(arc.head, []).append((state, index))

    def _counted_seats(self, step: Mapping[str, Any]) -> int:
        counted = 0
        for agent in items(step.get("counted", []), "counted"):
            team = None if agent is None else self.graph.team_named(agent)
            if team not in self.seats.of_quota:
                raise Rejected("a team that is counted needs a price, if only 0")
            counted |= self.seats.of_quota[team]
        return counted

    def _read_labels(self, given: object) -> dict[int, list[tuple[State, int]]]:
        graph = self.graph
        labels: dict[int, list[tuple[State, int]]] = {}
        for entry in items(given, "labels"):
            vertex, carrier, listed = items(entry, "labels", 3)
            node = graph.problem.vertex_named(vertex)
            if carrier is not None:
                node = graph.node(graph.team_named(carrier), node)
            if node == graph.problem.target:
                raise Rejected("arrival: there may be no label on the ground at the target")
            for index, label in enumerate(items(listed, "labels")):
                time, travel, free = items(label, "label", 3)
                if not (isinstance(free, str) and _HEXADECIMAL.fullmatch(free)):
                    raise Rejected(f"reading: label: expected 1 to {MOST_DIGITS:,} hexadecimal digits for its seats")
                state = natural(time, "label"), natural(travel, "label"), int(free, 16) & self._in_reach[node]
                labels.setdefault(node, []).append((state, index))
        return labels

    def _name_at(self, node: int) -> str:
        return repr(self.graph.problem.vertices[self.graph.vertex_of(node)])


class _Covers:
    """The labels of one node. `cover` says whether any of them covers a state, without trying them all."""

    def __init__(self, labels: list[State]) -> None:
        self._labels = sorted(labels)
        self._times = [time for time, _, _ in self._labels]
        self._soonest = {free: (time, travel) for time, travel, free in reversed(self._labels)}

    def cover(self, state: State) -> bool:
        time, travel, free = state
        if free in self._soonest and self._soonest[free][0] <= time and self._soonest[free][1] <= travel:
            return True
        count = bisect_right(self._times, time)  # of the labels that are no later
        for _, its_travel, its_free in self._labels[: min(count, _FEW)]:
            if its_travel <= travel and not free & ~its_free:
                return True
        candidates = (1 << count) - 1  # a bit for each of those that lacks none of the state's seats
        for seat, holders in self._holders_of_seats.items():
            if free & seat:
                candidates &= holders
        while candidates:
            index = candidates.bit_length() - 1
            _, its_travel, its_free = self._labels[index]
            if its_travel <= travel and not free & ~its_free:
                return True
            candidates ^= 1 << index
        return False

    @cached_property
    def _holders_of_seats(self) -> dict[int, int]:
        """For each seat that some labels have and others lack, the labels that have it."""
        last_first = [free for _, _, free in reversed(self._labels)]
        differing = reduce(or_, last_first) ^ reduce(and_, last_first)
        seats = [1 << position for position in range(differing.bit_length()) if differing >> position & 1]
        return {seat: int("".join(["1" if free & seat else "0" for free in last_first]), 2) for seat in seats}
