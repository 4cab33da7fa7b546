"""The labels of the versions 1 and 3, as one `labels` step of version 4.

An old label stands for two new ones: the package lies on the ground there, and it rides on with the label's carrier.
Where an old label covers a state because it may load that carrier anew, the verifier finds the new label itself. The
old potentials and ready times are not needed, as the verifier's own are at least as strong.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ddt.certificates.steps import LabelsAt, SeatLabel, Step, Tariff
from ddt.checking.verifier.problem import Problem, distances_in


class SearchLabel(NamedTuple):
    """A label of the label search, in ticks."""

    time: int
    carrier: str | None
    used: Collection[str]
    travel: int = 0
    legs: int = 0
    """How many it has had, where those are limited."""


def labels_step(
    problem: Problem,
    teams: Sequence[Sequence[str]],
    labels: Mapping[str, Sequence[SearchLabel]],
    tick: Fraction,
    ranges: Collection[str] = (),
    counted: Sequence[str | None] = (),
) -> Step:
    """`ranges` names the agents whose range counts. Names that the instance does not have are left out."""
    writer = _LabelWriter(problem, teams, labels, tick, ranges, counted)
    places = [
        place for vertex, own in labels.items() if vertex in problem.number_of for place in writer.at(vertex, own)
    ]
    tariff = Tariff(Fraction(1), tuple((quota, 0) for quota in writer.quotas))
    return Step("labels", tariff, places=tuple(places), counted=tuple(counted))


class _LabelWriter:
    def __init__(
        self,
        problem: Problem,
        teams: Sequence[Sequence[str]],
        labels: Mapping[str, Sequence[SearchLabel]],
        tick: Fraction,
        ranges: Collection[str],
        counted: Sequence[str | None],
    ) -> None:
        self.problem = problem
        self.tick = tick
        self.ranges = ranges
        self.head_of = {name: team[0] for team in teams for name in team}
        """The first agent of each agent's team, which stands for the team."""
        every_label = [label for own in labels.values() for label in own]
        used = set(counted).union(*{label.used for label in every_label})
        self.quotas: dict[str | None, int] = {team[0]: len(team) for team in teams if not used.isdisjoint(team)}
        """The number of seats of each. Only the teams that some label has used, or that are counted, need any."""
        if None in counted or any(label.legs for label in every_label):
            self.quotas[None] = problem.most_legs
        self._first_seat: dict[str | None, int] = {}
        self._seat_count = 0
        for quota, size in self.quotas.items():
            self._first_seat[quota] = self._seat_count
            self._seat_count += size
        self._free: dict[tuple[Collection[str], str | None, int], int] = {}
        self._approaches: dict[str, dict[int, int]] = {}

    def at(self, vertex: str, labels: Sequence[SearchLabel]) -> Iterator[LabelsAt]:
        lying = [SeatLabel(max(0, label.time), 0, self._free_seats(label.used, None, label.legs)) for label in labels]
        number = self.problem.number_of[vertex]
        if self.problem.may_pick_up(number) or number == self.problem.target:
            are_many_alike = self.ranges or self.problem.places is not None or None in self.quotas
            yield LabelsAt(vertex, None, tuple(_not_dominated(lying) if are_many_alike else lying))
        riding: dict[str, list[SeatLabel]] = {}
        for time, carrier, used, travel, legs in labels:
            if carrier in self.head_of:
                own = SeatLabel(
                    max(0, time), self._travel(carrier, vertex, travel), self._free_seats(used, carrier, legs)
                )
                riding.setdefault(self.head_of[carrier], []).append(own)
        for carrier, own_labels in riding.items():
            yield LabelsAt(vertex, carrier, tuple(own_labels))

    def _free_seats(self, used: Collection[str], carrier: str | None, legs: int) -> int:
        """A carrier takes a seat, even where the label does not remember it as used."""
        key = used, carrier, legs
        if key not in self._free:
            taken: Counter[str | None] = Counter(
                self.head_of[name] for name in {*used, carrier} if name in self.head_of
            )
            taken[None] = min(legs, self.problem.most_legs)
            free = (1 << self._seat_count) - 1
            for quota, count in taken.items():
                if quota in self.quotas:
                    free ^= ((1 << count) - 1) << self._first_seat[quota]
            self._free[key] = free
        return self._free[key]

    def _travel(self, carrier: str, vertex: str, stated: int) -> int:
        """A label may understate it, but the carrier has at least come from its start."""
        agent = self.problem.agents[carrier]
        if carrier not in self.ranges:
            return 0
        if agent.start is None:
            return max(0, stated)
        if carrier not in self._approaches:
            pace = self.problem.length_unit / agent.speed // self.tick
            lengths = distances_in(agent.area, agent.start)
            self._approaches[carrier] = {vertex: length * pace for vertex, length in lengths.items()}
        return max(stated, self._approaches[carrier].get(self.problem.number_of[vertex], 0))


def _not_dominated(labels: Iterable[SeatLabel]) -> list[SeatLabel]:
    """With ranges or rules, many labels at a vertex differ only in their carrier or its travel, which end there."""
    kept: list[SeatLabel] = []
    for label in sorted(labels, key=lambda label: (label.time, -label.free)):
        if all(label.free & ~earlier.free for earlier in kept):
            kept.append(label)
    return kept
