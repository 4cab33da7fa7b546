"""The strategy of a reduced order model: solve it on a small subgraph, and then on ever larger ones.

A *strategy* gives the driver a series of models. Each is built for a *horizon*, a time past which schedules are left
out, and so needs only the subgraph of those rides whose lower bound is within the horizon. (A *ride* is one agent's
crossing of one arc.) If the engine finds a schedule within the horizon, its optimum is the true one. Otherwise the
horizon is a lower bound, and becomes the *floor* of the next model.

The horizons are chosen by the number of rides that they admit. The last lies one tick below the best known schedule,
and proves that schedule optimal if it holds nothing. Ticks are the unit in which every time is a whole number.
"""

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
from ddt.models.reduction.subgraph import Subgraph
from ddt.models.running.driver import Built
from ddt.models.running.outcome import Outcome
from ddt.models.running.scale import Scale, survey

_FIRST_RIDES = 1000  # about as many as the first horizon admits
_GROWTH = 2  # each later horizon admits this many times the rides of the one before


class WideningStrategy(Generic[Built]):
    """The series of reduced order models for one instance. `model` builds one of them for an engine."""

    is_reduced = True

    def __init__(self, instance: Instance, limits: Limits, model: Callable[[Legs, Scale, Limits], Built]) -> None:
        numbered = instance.numbered
        self._instance = instance
        self._limits = limits
        self._model = model
        self._survey = survey(numbered, limits)
        self._subgraph = Subgraph(numbered, self._survey, limits)
        self._ride_bounds = self._sorted_ride_bounds()
        first_schedule = greedy_schedule(numbered, self._survey.travels, self._subgraph.to_go, limits)
        first_bound = self._survey.soonest.get(numbered.target, 0) * numbered.tick
        self.heuristic = Outcome(Status.UNKNOWN, first_schedule, first_bound)
        """What is known before any engine has run."""

    def _sorted_ride_bounds(self) -> list[int]:
        """For each ride that an optimum could have, the least horizon that admits it, in rising order."""
        bounds = []
        for agent in range(len(self._survey.travels)):
            rides = self._subgraph.rides(agent, self._survey.ceiling)
            for (u, v), time in self._limits.paced(rides.items()):
                bounds.append(self._subgraph.ride_bound(agent, u, v, time))
        return sorted(bounds)

    def scale_after(self, tried: Scale | None, best: Schedule | None) -> Scale:
        """The floor and the horizon of the next model, after the model `tried` held no schedule within its horizon."""
        floor = self._survey.floor if tried is None else tried.horizon
        ceiling = self._last_horizon(best)
        horizon = min(ceiling, floor * self._survey.span)  # an engine can resolve only this span of times
        wanted_rides = max(_FIRST_RIDES, _GROWTH * self._rides_within(floor))
        # A trial with a nearer horizon may be in vain, so it is made only if its model is much smaller.
        if self._rides_within(horizon) > _GROWTH * wanted_rides:
            horizon = self._ride_bounds[wanted_rides]
        return Scale(floor, horizon, is_complete=horizon == ceiling)

    def _last_horizon(self, best: Schedule | None) -> int:
        """The horizon that admits an optimal schedule, if any is faster than the best known one."""
        best_time = check(self._instance, best).time
        if best_time is None:
            return self._survey.ceiling
        best_ticks = best_time // self._instance.numbered.tick
        return min(self._survey.ceiling, max(0, best_ticks - 1))

    def _rides_within(self, horizon: int) -> int:
        return bisect_right(self._ride_bounds, horizon)

    def whole_scale(self) -> Scale:
        """The scale of a single model that is sure to hold an optimal schedule, if there is any."""
        return Scale(self._survey.floor, self._survey.ceiling, is_complete=True)

    def build(self, scale: Scale, best: Schedule | None) -> Built:
        """The order model on the subgraph for the scale's horizon. It takes no warm start, so `best` is not used."""
        legs = Legs(self._subgraph, scale.horizon, self._limits)
        return self._model(legs, scale, self._limits)
