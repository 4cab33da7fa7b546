"""Dives in a corridor: find prices, search a beam, keep the first legs of its path, and do the same for the rest.

The prices come from the subgradient method (Held, Wolfe and Crowder, 1974). A beam spends agents well at first, and
runs out of them near the end. New prices for what is left mend that. Each dive has a wider beam than the last.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

import numpy as np

from ddt.solvers.priced.corridor.beam import beam
from ddt.solvers.priced.corridor.graph import Corridor, Discovery, Floats, Indices
from ddt.solvers.priced.corridor.sweep import sweep

_LABELS_TO_LOAD = 1000


@dataclass(frozen=True)
class DiveParameters:
    first_width: tuple[int, int] = 4, 64
    first_extensions: int = 1_000_000
    """The first beam tries about this many, which take some milliseconds, within those limits of its width."""
    widening: int = 2
    steps: int = 50
    """Of the subgradient method, before each dive."""
    steps_within: int = 25
    """After each part of a dive is kept. The old prices are nearly right."""
    restart: float = 0.3
    """The step length with which it goes on after the problem has changed, as a share of Polyak's."""
    patience: int = 4
    """Steps without a better bound, after which they get shorter."""
    shortening: float = 0.6
    deflection: float = 0.7
    """The weight of the last direction in the next, which damps the zigzag."""
    aim: tuple[float, float] = 0.003, 0.1
    """A step aims at the best schedule's time, but between these shares above the best bound."""
    pooling: float = 15
    """The weight of the mean direction of a speed class. Where one agent is overdrawn, its peers would be next."""
    kept_share: float = 0.4
    """Of the legs of a beam's path."""
    few_legs: int = 6
    """A beam gets that many right by itself."""
    reported_legs: int = 3000
    """About as many as a restricted master holds."""


def load() -> None:
    """Compile the loops, or read them from the cache, by a search on one edge."""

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
        seats=np.ones(1),
        loading=np.ones(1),
        last_boarding=indices(0),
        speed_class=indices(0),
        is_listed=np.zeros(1, np.bool_),
    )
    for discovery in job((one_edge, _LABELS_TO_LOAD)):
        if discovery.rides is not None:
            return


def job(task: tuple[Corridor, int]) -> Iterator[Discovery]:
    """The task is a corridor, and the most labels that a beam may have."""
    corridor, most_labels = task
    return _Diver(corridor, DiveParameters()).run(most_labels)


class _Diver:
    def __init__(self, corridor: Corridor, parameters: DiveParameters) -> None:
        self.corridor, self.parameters = corridor, parameters
        self.marks = np.random.default_rng(0).integers(2**36, size=len(corridor.seats))
        self.ahead, self.waits = np.zeros(len(corridor.group)), np.zeros(len(corridor.group))
        self.best_time, self.expected_waits = inf, self.waits
        self.step_length, self.work = 1.0, 0.0

    def run(self, most_labels: int) -> Iterator[Discovery]:
        corridor, parameters = self.corridor, self.parameters
        prices, step_length = np.zeros(len(corridor.seats)), 1.0
        width = int(np.clip(parameters.first_extensions / (1 + len(corridor.cost)), *parameters.first_width))
        while width * len(corridor.progress) <= most_labels:
            self.waits, self.step_length = self.expected_waits, step_length
            prices, paths = self._better_prices(corridor, prices, 0, 0, parameters.steps)
            step_length = max(self.step_length, parameters.restart * corridor.ready.any())
            if not paths:
                return
            count = 1 + parameters.reported_legs // len(corridor.legs(paths[-1]).groups)
            cheap_legs = tuple(map(corridor.legs, paths[-count:]))
            yield Discovery(self._work_done(), prices=prices, cheap_legs=cheap_legs)
            yield from self._dive(prices, width)
            width *= parameters.widening

    def _dive(self, prices: Floats, width: int) -> Iterator[Discovery]:
        rest, parameters = self.corridor, self.parameters
        kept_rides, kept_times, start, now = np.zeros(0, np.int32), np.zeros(0), 0, 0.0
        while True:
            rides, times = beam(rest, prices, self.ahead, self.marks, width, start, now)
            self.work += width * (0.005 * self._rides_from(start) + 0.5 * (len(rest.progress) - start))
            if not len(rides):
                return
            legs, path = rest.legs(rides), np.append(kept_rides, rides)
            is_best = legs.dropoffs[-1] == len(rest.progress) - 1 and times[-1] < self.best_time
            if is_best:
                self._learn_from(path, np.append(kept_times, times))
            yield Discovery(self._work_done(), rides=path if is_best else None)
            if len(legs.groups) <= parameters.few_legs:
                return
            count = int(parameters.kept_share * len(legs.groups))
            end = legs.ends[count - 1]
            kept_rides, kept_times = np.append(kept_rides, rides[:end]), np.append(kept_times, times[:end])
            start, now = int(legs.dropoffs[count - 1]), float(times[end - 1])
            rest = rest._replace(seats=rest.seats - np.bincount(legs.groups[:count], minlength=len(rest.seats)))
            self.step_length = parameters.restart
            prices, _ = self._better_prices(rest, prices, start, now, parameters.steps_within)

    def _learn_from(self, rides: Indices, times: Floats) -> None:
        """A sweep has no clock. It charges the waits that the package would have if it kept this schedule's pace."""
        corridor, self.best_time = self.corridor, times[-1]
        passed = corridor.progress[np.append(0, corridor.position[corridor.head[rides]])]
        expected = np.interp(corridor.progress, passed, np.append(0, times))
        self.expected_waits = np.maximum(0, corridor.ready - expected[corridor.position])

    def _better_prices(
        self, rest: Corridor, prices: Floats, start: int, now: float, steps: int
    ) -> tuple[Floats, list[Indices]]:
        """Prices for the rest of the way, and the paths that were seen. `ahead` is left right for these prices."""
        parameters, seats = self.parameters, rest.seats * (rest.last_boarding >= start)
        fixed_fares = np.where(rest.seats > 0, rest.loading, inf)

        def cheapest(trial: Floats) -> tuple[float, Indices]:
            self.work += 0.01 * self._rides_from(start)
            cost, rides = sweep(rest, trial + fixed_fares, self.waits, start, self.ahead)
            return cost - float(trial @ seats), rides

        best, best_bound, improved, average = prices, -inf, 0, prices
        direction, paths = np.zeros(len(prices)), list[Indices]()
        for step in range(1, steps + 1):
            bound, rides = cheapest(prices)
            if bound == inf:
                break
            paths.append(rides)
            if bound > best_bound:
                best, best_bound, improved = prices, bound, step
            elif (step - improved) % parameters.patience == 0:
                self.step_length *= parameters.shortening
            excess = np.bincount(rest.legs(rides).groups, minlength=len(prices)) - seats
            direction = parameters.deflection * direction + np.where((prices > 0) | (excess > 0), excess, 0)
            direction[(prices == 0) & (direction < 0)] = 0
            if not direction.any():
                break
            least, most = (share * abs(best_bound) for share in parameters.aim)
            aim = best_bound + min(max(self.best_time - now - best_bound, least), most)
            move = direction + parameters.pooling * self._mean_of_class(direction)
            prices = np.maximum(0, prices + self.step_length * (aim - bound) / (direction @ move) * move)
            average = average + (prices - average) * min(1, 4 / step)  # mostly of the last quarter
        if cheapest(average)[0] >= best_bound:
            return average, paths
        cheapest(best)
        return best, paths

    def _mean_of_class(self, of_groups: Floats) -> Floats:
        classes = self.corridor.speed_class
        return (np.bincount(classes, of_groups) / np.bincount(classes))[classes]

    def _rides_from(self, start: int) -> int:
        return len(self.corridor.cost) - int(self.corridor.first_ride[self.corridor.first_hop[start]])

    def _work_done(self) -> float:
        work, self.work = self.work, 0
        return work
