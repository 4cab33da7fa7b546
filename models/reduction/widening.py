"""The strategy of a reduced order model: a narrow corridor, and wider ones until the optimum is within the horizon."""

from bisect import bisect_right
from collections.abc import Callable
from typing import Generic

from ddt.checking.checker import check
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Status
from ddt.core.schedule import Schedule
from ddt.models.data.legs import Legs
from ddt.models.reduction.greedy import greedy_schedule
from ddt.models.reduction.subgraph import NarrowGraph
from ddt.models.running.driver import Built
from ddt.models.running.outcome import Outcome
from ddt.models.running.scale import Scale, survey

_FIRST_RIDES = 1000
_GROWTH = 2  # of the number of rides, from one horizon to the next


class WideningStrategy(Generic[Built]):
    is_reduced = True

    def __init__(self, instance: Instance, limits: Limits, model: Callable[[Legs, Scale, Limits], Built]) -> None:
        self.instance, self.limits, self.model = instance, limits, model
        self.found = found = survey(instance.numbered, limits)
        self.corridor = corridor = NarrowGraph(instance.numbered, found, limits)
        self._ride_bounds = sorted(
            corridor.ride_bound(agent, u, v, time)
            for agent in range(len(found.travels))
            for (u, v), time in limits.paced(corridor.rides(agent, found.ceiling).items())
        )
        first = greedy_schedule(instance.numbered, found.travels, corridor.to_go, limits)
        bound = found.soonest.get(instance.numbered.target, 0) * instance.numbered.tick
        self.heuristic = Outcome(Status.UNKNOWN, first, bound)

    def scale_after(self, tried: Scale | None, best: Schedule | None) -> Scale:
        floor = self.found.floor if tried is None else tried.horizon
        ceiling = self.found.ceiling
        if (time := check(self.instance, best).time) is not None:  # only a better schedule is of interest
            ceiling = min(ceiling, max(0, time // self.instance.numbered.tick - 1))
        horizon = min(ceiling, floor * self.found.span)
        wanted = max(_FIRST_RIDES, _GROWTH * self._rides_within(floor))
        if self._rides_within(horizon) > _GROWTH * wanted:  # otherwise a trial would save too little
            horizon = self._ride_bounds[wanted]
        return Scale(floor, horizon, horizon == ceiling)

    def _rides_within(self, horizon: int) -> int:
        return bisect_right(self._ride_bounds, horizon)

    def whole_scale(self) -> Scale:
        return Scale(self.found.floor, self.found.ceiling, complete=True)

    def build(self, scale: Scale, best: Schedule | None) -> Built:
        return self.model(Legs(self.corridor, scale.horizon, self.limits), scale, self.limits)
