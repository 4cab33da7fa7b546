"""Relax-and-fix in a corridor: find prices, search a beam, fix the first legs of its path, and repeat for the rest.

A corridor is a graph without cycles, whose vertices are numbered by *position*, from the source to the target. A path
in it is a list of *rides*, each by a *group* of interchangeable agents. A *price* is a Lagrangian charge for boarding a
group, which tells the beam search how scarce its agents are. A beam keeps, at each position, as many partial schedules,
or *labels*, as its *width*. All this is a heuristic: it reports schedules, prices and legs, but no bound.

A beam spends agents well at first, and runs out of them near the end. So only its first legs are trusted, and new
prices are found for the agents and the distance that are left. A *round* does this from the source until few legs are
left. Each round has a wider beam than the last.

This file runs in a second process, beside the other techniques. That process calls `load` and then `job`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf

import numpy as np

from ddt.solvers.priced.corridor.beam import beam
from ddt.solvers.priced.corridor.graph import Corridor, Discovery, Floats, Indices, PathLegs, Remainder
from ddt.solvers.priced.corridor.subgradient import PricesFound, Subgradient, SubgradientParameters

_LABELS_TO_LOAD = 1000
_LARGEST_HASH = 2**36  # a beam's sums of hashes, times the number of groups, then still fit in 64 bits

# The microseconds that a beam takes for each unit of its width.
_BEAM_WORK_PER_RIDE = 0.005
_BEAM_WORK_PER_POSITION = 0.5


@dataclass(frozen=True)
class RelaxAndFixParameters:
    """The widths of the beams, the effort for prices, and how much of a path is fixed."""

    first_extensions: int = 1_000_000
    """The first beam is wide enough to try about this many rides, which takes some milliseconds."""
    least_first_width: int = 4
    most_first_width: int = 64
    widening: int = 2
    """Each round's beam is this many times as wide as the last."""
    iterations_before_round: int = 50
    """The iterations of the subgradient method at the start of each round."""
    iterations_after_fixing: int = 25
    """The iterations after some legs are fixed. Fewer are enough, as the old prices are nearly right."""
    restart_step_length: float = 0.3
    """The step length with which the subgradient method goes on after the problem has changed."""
    fixed_share: float = 0.4
    """The share of the legs of a beam's path that is fixed."""
    few_legs: int = 6
    """A round ends when a beam's path has no more legs than this. A beam chooses so few well without new prices."""
    reported_legs: int = 3000
    """About this many cheap legs are reported with the prices: as many as column generation keeps as columns."""
    subgradient: SubgradientParameters = field(default_factory=SubgradientParameters)


def load() -> None:
    """Compile the loops, or read them from Numba's cache, by a search in a corridor of one edge."""

    def indices(*numbers: int) -> Indices:
        return np.array(numbers, np.int32)

    one_edge = Corridor(
        progress=np.arange(2.0),
        first_node=indices(0, 1, 2),
        first_hop=indices(0, 0, 1),
        first_ride=indices(0, 1),
        position=indices(0, 1),
        group=indices(0, 0),
        ready=np.zeros(2),
        tail=indices(0),
        head=indices(1),
        cost=np.ones(1),
        free_agents=np.ones(1),
        loading=np.ones(1),
        last_boarding=indices(0),
        speed_class=indices(0),
        is_listed=np.zeros(1, np.bool_),
    )
    for discovery in job((one_edge, _LABELS_TO_LOAD)):
        if discovery.rides is not None:  # a schedule shows that the loops for the prices and the beam have both run
            return


def job(task: tuple[Corridor, int]) -> Iterator[Discovery]:
    """Search, and report after each beam. The task is a corridor, and the most labels that a beam may have."""
    corridor, most_labels = task
    return _RelaxAndFix(corridor, RelaxAndFixParameters()).run(most_labels)


class _RelaxAndFix:
    """The rounds in one corridor, and what each learns for the next."""

    def __init__(self, corridor: Corridor, parameters: RelaxAndFixParameters) -> None:
        self._corridor = corridor
        self._parameters = parameters
        self._whole_trip = Remainder(corridor, start=0, now=0.0)
        self._hashes = np.random.default_rng(0).integers(_LARGEST_HASH, size=len(corridor.free_agents))
        """For each group, a random number by which the beam recognises sets of used agents."""
        self._best_time = inf
        self._expected_waits = np.zeros(len(corridor.group))
        """For each node (a group at a position), how long the package would wait there, going by the best schedule."""
        self._unreported_work = 0.0

    def run(self, most_labels: int) -> Iterator[Discovery]:
        """Run rounds until the next beam would have too many labels. Each starts from the last one's prices."""
        corridor = self._corridor
        parameters = self._parameters
        prices = np.zeros(len(corridor.free_agents))
        step_length = 1.0
        width = self._first_width()
        while width * len(corridor.progress) <= most_labels:  # `progress` has an entry for each position
            waits = self._expected_waits  # a round keeps these, even if it finds a better schedule
            found = self._subgradient(self._whole_trip, waits).run(
                prices, step_length, parameters.iterations_before_round
            )
            if not found.paths:  # no path leads to the target
                return
            yield Discovery(self._take_work(), prices=found.prices, cheap_legs=self._cheap_legs(found.paths))
            yield from self._round(found, waits, width)

            prices = found.prices
            step_length = found.step_length
            if corridor.ready.any():  # some agent can be late, so new expected waits may have changed the problem
                step_length = max(step_length, parameters.restart_step_length)
            width *= parameters.widening

    def _first_width(self) -> int:
        parameters = self._parameters
        affordable = parameters.first_extensions / (1 + len(self._corridor.cost))
        return int(np.clip(affordable, parameters.least_first_width, parameters.most_first_width))

    def _cheap_legs(self, paths: list[Indices]) -> tuple[PathLegs, ...]:
        """The legs of the last few paths of the subgradient method."""
        legs_per_path = len(self._corridor.legs(paths[-1]).groups)
        count = 1 + self._parameters.reported_legs // legs_per_path
        return tuple(self._corridor.legs(path) for path in paths[-count:])

    def _round(self, found: PricesFound, waits: Floats, width: int) -> Iterator[Discovery]:
        """Search a beam, fix its first legs and find prices for the rest, until few legs are left."""
        parameters = self._parameters
        target = len(self._corridor.progress) - 1
        rest = self._whole_trip
        fixed_rides = np.zeros(0, np.int32)
        fixed_times = np.zeros(0)
        while True:
            rides, times = self._beam(rest, found, width)
            if len(rides) == 0:
                return
            # A beam that ran out of agents ends short of the target. Its first legs are still worth fixing.
            legs = rest.corridor.legs(rides)
            if legs.dropoffs[-1] == target and times[-1] < self._best_time:
                schedule = np.append(fixed_rides, rides)
                self._record_best(schedule, np.append(fixed_times, times))
                yield Discovery(self._take_work(), rides=schedule)
            else:
                yield Discovery(self._take_work())
            if len(legs.groups) <= parameters.few_legs:
                return

            leg_count = int(parameters.fixed_share * len(legs.groups))
            ride_count = legs.ends[leg_count - 1]
            fixed_rides = np.append(fixed_rides, rides[:ride_count])
            fixed_times = np.append(fixed_times, times[:ride_count])
            rest = Remainder(
                _without_agents(rest.corridor, legs.groups[:leg_count]),
                start=int(legs.dropoffs[leg_count - 1]),
                now=float(fixed_times[-1]),
            )
            found = self._subgradient(rest, waits).run(
                found.prices, parameters.restart_step_length, parameters.iterations_after_fixing
            )

    def _subgradient(self, rest: Remainder, waits: Floats) -> Subgradient:
        return Subgradient(rest, waits, self._best_time, self._parameters.subgradient, self._count_work)

    def _beam(self, rest: Remainder, found: PricesFound, width: int) -> tuple[Indices, Floats]:
        """The rides of a beam's best path for the rest of the trip, and the time after each.

        The beam is guided by `found.ahead`, the least priced cost from each node to the target.
        """
        rides = rest.corridor.count_rides_from(rest.start)
        positions = len(rest.corridor.progress) - rest.start
        self._count_work(width * (_BEAM_WORK_PER_RIDE * rides + _BEAM_WORK_PER_POSITION * positions))
        return beam(rest.corridor, found.prices, found.ahead, self._hashes, width, rest.start, rest.now)

    def _record_best(self, rides: Indices, times: Floats) -> None:
        """Note a better schedule, and estimate the waits from it.

        The cheapest paths of the subgradient method have no clock, so they cannot see waiting. They are charged the
        waits that the package would have if it came to each position when this schedule gets that far. How
        far a position lies is measured by its `progress`, a number that never falls from the source to the target.
        """
        corridor = self._corridor
        self._best_time = times[-1]
        visited = np.append(0, corridor.position[corridor.head[rides]])
        expected_arrival = np.interp(corridor.progress, corridor.progress[visited], np.append(0, times))
        self._expected_waits = np.maximum(0, corridor.ready - expected_arrival[corridor.position])

    def _count_work(self, work: float) -> None:
        self._unreported_work += work

    def _take_work(self) -> float:
        """The work since the last report, in rough microseconds."""
        work = self._unreported_work
        self._unreported_work = 0.0
        return work


def _without_agents(corridor: Corridor, groups: Indices) -> Corridor:
    """The corridor with one free agent fewer for each entry of `groups`."""
    used = np.bincount(groups, minlength=len(corridor.free_agents))
    return corridor._replace(free_agents=corridor.free_agents - used)
