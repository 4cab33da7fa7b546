"""The labels of a search, as in the versions 1 and 3 of a certificate, restated as one `labels` step of version 4.

A label is a partial schedule. An old label names the agents that it has used. A new one has a bit for each *seat* that
is still free. Seats belong to *quotas*: a team of identical agents has a seat for each of them, and the quota `None`
has one for each leg that the limit on handovers allows.

An old label stands for two new ones: the package lies on the ground there, which means that nobody carries it, and it
rides on with the label's carrier. Where an old label covers a state because it may load that carrier anew, the verifier
finds the new label itself. The old potentials and ready times are not needed, as the verifier's own are at least as
strong.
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
    """How long the carrier has been on the move, which counts against its range."""
    legs: int = 0
    """The number of legs so far, if handovers are limited."""


def labels_step(
    problem: Problem,
    teams: Sequence[Sequence[str]],
    labels: Mapping[str, Sequence[SearchLabel]],
    tick: Fraction,
    ranges: Collection[str] = (),
    counted: Sequence[str | None] = (),
) -> Step:
    """The step for these labels, which are given by vertex. Names that the instance does not have are left out.

    `ranges` names the agents whose range counts. `counted` names the quotas that the verifier is to keep to when it
    bounds the time that a label still needs.
    """
    quotas = _quotas(problem, teams, labels, counted)
    writer = _LabelWriter(problem, teams, quotas, tick, ranges)
    places: list[LabelsAt] = []
    for vertex, at_vertex in labels.items():
        if vertex in problem.number_of:
            places += writer.restate(vertex, at_vertex)
    # A step declares its quotas by giving each a price. These labels need no prices, so all are zero.
    tariff = Tariff(Fraction(1), tuple((quota, 0) for quota in quotas))
    return Step("labels", tariff, places=tuple(places), counted=tuple(counted))


def _quotas(
    problem: Problem,
    teams: Sequence[Sequence[str]],
    labels: Mapping[str, Sequence[SearchLabel]],
    counted: Sequence[str | None],
) -> dict[str | None, int]:
    """The number of seats of each quota that some label has drawn on, or that is counted. No other needs any."""
    all_labels = [label for at_vertex in labels.values() for label in at_vertex]
    distinct_used_sets = {label.used for label in all_labels}
    needed = set(counted).union(*distinct_used_sets)
    quotas: dict[str | None, int] = {team[0]: len(team) for team in teams if not needed.isdisjoint(team)}
    if None in counted or any(label.legs for label in all_labels):
        quotas[None] = problem.most_legs
    return quotas


class _LabelWriter:
    """Turns old labels into new ones. It keeps the layout of the seats, and caches what many labels share."""

    def __init__(
        self,
        problem: Problem,
        teams: Sequence[Sequence[str]],
        quotas: Mapping[str | None, int],
        tick: Fraction,
        ranges: Collection[str],
    ) -> None:
        self._problem = problem
        self._tick = tick
        self._ranges = ranges
        self._team_of = {name: team[0] for team in teams for name in team}
        """For each agent, the first agent of its team, whose name stands for the team."""
        self._first_seat: dict[str | None, int] = {}
        """For each quota, its lowest bit. The quotas' seats follow each other."""
        self._seat_count = 0
        for quota, size in quotas.items():
            self._first_seat[quota] = self._seat_count
            self._seat_count += size
        # With ranges or rules, many labels at a vertex differ only in their carrier or its travel. On the ground, those
        # differences are gone, so it pays to weed the labels out.
        self._weeds_ground_labels = bool(ranges) or problem.places is not None or None in quotas
        self._free_seats_cache: dict[tuple[Collection[str], str | None, int], int] = {}
        self._approach_cache: dict[str, dict[int, int]] = {}

    def restate(self, vertex: str, labels: Sequence[SearchLabel]) -> Iterator[LabelsAt]:
        """The new labels at a vertex: first those on the ground, and then those on board, team by team."""
        number = self._problem.number_of[vertex]
        if self._problem.may_pick_up(number) or number == self._problem.target:  # elsewhere, it is never put down
            on_ground = [
                SeatLabel(max(0, label.time), 0, self._free_seats(label.used, None, label.legs)) for label in labels
            ]
            if self._weeds_ground_labels:
                on_ground = _not_dominated(on_ground)
            yield LabelsAt(vertex, None, tuple(on_ground))
        on_board: dict[str, list[SeatLabel]] = {}
        for time, carrier, used, stated_travel, legs in labels:
            if carrier in self._team_of:
                travel = self._travel(carrier, vertex, stated_travel)
                new_label = SeatLabel(max(0, time), travel, self._free_seats(used, carrier, legs))
                on_board.setdefault(self._team_of[carrier], []).append(new_label)
        for team, of_team in on_board.items():
            yield LabelsAt(vertex, team, tuple(of_team))

    def _free_seats(self, used: Collection[str], carrier: str | None, legs: int) -> int:
        """The bits of the free seats. A carrier takes a seat, even where the label does not remember it as used."""
        key = (used, carrier, legs)
        if key not in self._free_seats_cache:
            boarded = {*used, carrier}
            taken: Counter[str | None] = Counter(self._team_of[name] for name in boarded if name in self._team_of)
            taken[None] = min(legs, self._problem.most_legs)
            free = _lowest_bits(self._seat_count)
            for quota, count in taken.items():
                if quota in self._first_seat:  # as in the verifier, the seats of a quota are taken from the lowest up
                    free ^= _lowest_bits(count) << self._first_seat[quota]
            self._free_seats_cache[key] = free
        return self._free_seats_cache[key]

    def _travel(self, carrier: str, vertex: str, stated: int) -> int:
        """The carrier's travel in ticks. A label may understate it, but it is at least the trip from the start."""
        if carrier not in self._ranges:
            return 0
        agent = self._problem.agents[carrier]
        if agent.start is None:
            return max(0, stated)
        if carrier not in self._approach_cache:
            ticks_per_length = self._problem.length_unit / agent.speed // self._tick
            lengths = distances_in(agent.area, agent.start)
            self._approach_cache[carrier] = {number: length * ticks_per_length for number, length in lengths.items()}
        return max(stated, self._approach_cache[carrier].get(self._problem.number_of[vertex], 0))


def _lowest_bits(count: int) -> int:
    return (1 << count) - 1


def _not_dominated(labels: Iterable[SeatLabel]) -> list[SeatLabel]:
    """Drop each label for which another is no later and has all its free seats. The labels' travel is not compared."""
    kept: list[SeatLabel] = []
    # In this order, a label comes after any that dominates it, since a superset of bits is the larger number.
    for label in sorted(labels, key=lambda label: (label.time, -label.free)):
        has_a_seat_that_each_lacks = all(label.free & ~earlier.free for earlier in kept)
        if has_a_seat_that_each_lacks:
            kept.append(label)
    return kept
