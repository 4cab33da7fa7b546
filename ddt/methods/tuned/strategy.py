"""The strategy of `cpsat` and `milp`: the flow model on a reduced network, from a warm start.

A *strategy* gives the driver a series of models. Each is built for a *horizon*, a time past which schedules are left
out. If the engine finds a schedule within the horizon, its optimum is the true one. Otherwise the horizon is a lower
bound, and becomes the *floor* of the next model. The *ceiling* is the time of the best known schedule.

Before the first model, our Lagrangian solver finds a schedule, and prices that give a lower bound for each arc. The
reduction drops the arcs whose bound passes the horizon, so it is strong only for a horizon near the optimum. The priced
bound is nearer to the optimum than the first schedule is, so the first horizon lies just above that bound. If the
engine finds nothing within the horizon, it still tends to find a good schedule past it, which lowers the ceiling.

Times are in ticks, a unit in which every ride and every loading time is a whole number.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Generic, Protocol, TypeVar

from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.numbered import Numbered
from ddt.core.result import Status
from ddt.core.schedule import Schedule
from ddt.methods.tuned.prices import find_prices, graphs_within_range
from ddt.methods.tuned.reductions import Reduction
from ddt.models.data.layers import FlowNetwork
from ddt.models.running.driver import EngineModel
from ddt.models.running.outcome import NOTHING, Outcome
from ddt.models.running.scale import SPAN, TIMED_SPAN, Scale, shortest_delay
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.beam_search import BeamParameters
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.routing.schedules import from_schedule, to_schedule

_NARROW_BEAM = BeamParameters(last_width=64)

_FIRST_MARGIN = Fraction(1, 400)  # the first trial horizon lies this share above the first lower bound
_MARGIN_GROWTH = 4  # after a trial in vain, the margin is this many times as large

# A trial may be in vain. So it is made only in place of a model with many arcs, and many times those of the trial.
_MANY_ARCS = 2000
_WORTHWHILE_SHRINKAGE = 3


class WarmModel(EngineModel, Protocol):
    """A model that can start from a known schedule."""

    def warm_start(self, schedule: Schedule) -> None: ...


Warm = TypeVar("Warm", bound=WarmModel, covariant=True)


class TunedStrategy(Generic[Warm]):
    """The series of reduced flow models for one instance. `model` builds one of them for an engine.

    Given the `pricing` of another run, the strategy starts from that run's prices and schedule, and seeks none itself.
    """

    is_reduced = True

    def __init__(
        self,
        instance: Instance,
        limits: Limits,
        model: Callable[[Numbered, FlowNetwork, Scale, Limits], Warm],
        pricing: Pricing | None = None,
    ) -> None:
        numbered = instance.numbered
        self._numbered = numbered
        self._limits = limits
        self._model = model
        self._span = TIMED_SPAN if numbered.may_wait else SPAN
        """The largest ratio of a horizon to its floor that an engine can resolve."""
        self._first_floor = 1
        self._first_ceiling = 1
        self._reduction: Reduction | None = None
        """None if the package need not move, or cannot arrive. The network is then empty, and the engine says which."""
        self.heuristic = NOTHING
        """The schedule and the bound that are known before any engine has run."""
        self.failure: LimitReached | None = None
        """The limit that has kept the strategy from making a network, if one has. It is raised at each later try."""
        limits.check_time()
        self._shared = SharedState(instance, limits, [_NARROW_BEAM]) if pricing is None else pricing.shared
        if numbered.source != numbered.target and self._shared.relaxation.bound is not None:
            self._prepare(pricing)

    def _prepare(self, pricing: Pricing | None) -> None:
        """Find the prices, the first reduction, the first schedule and the first bound."""
        numbered = self._numbered
        best = self._shared.best
        bound_by_waiting = 0
        try:
            if pricing is None:
                pricing = find_prices(self._shared)
            self._graphs = graphs_within_range(pricing)
            reduction = self._reduce_next_graph()
            bound_by_waiting = min(best.ticks, reduction.soonest.get(numbered.target, 0))
        except LimitReached as failure:  # what is known so far is still worth returning
            self.failure = failure
        bound = max(bound_by_waiting, best.bound)
        schedule = None if best.relay is None else to_schedule(numbered, best.relay)
        self.heuristic = Outcome(Status.UNKNOWN, schedule, bound * numbered.tick)
        self._first_floor = max(bound, shortest_delay(numbered))
        self._first_ceiling = best.ticks  # without a schedule, this is more than an optimum could take

    def _reduce_next_graph(self) -> Reduction:
        """Go on to the next graph. For the agents with a range, each graph lists more legs than the one before."""
        graph, prices = next(self._graphs)
        self._complete_below = self._shared.best.ticks if graph.horizon is None else graph.horizon
        """The present graph is sure to hold an optimal schedule only if the optimum is below this time."""
        self._reduction = Reduction(self._shared.relaxation, graph, prices, self._limits)
        return self._reduction

    def _reduction_for(self, horizon: int, ceiling: int) -> Reduction | None:
        """A reduction whose graph holds an optimal schedule, if that is within the horizon and below the ceiling."""
        if self.failure is not None:
            raise self.failure
        if self._reduction is None:
            return None
        try:
            while self._complete_below < min(horizon + 1, ceiling):
                self._reduce_next_graph()
        except LimitReached as failure:
            self.failure = failure
            raise
        return self._reduction

    def scale_after(self, tried: Scale | None, best: Schedule | None) -> Scale:
        """The floor and the horizon of the next model, after the model `tried` held no schedule within its horizon."""
        self._limits.check_time()
        ceiling = self._ceiling(best)
        floor = self._first_floor if tried is None else tried.horizon
        reduction = self._reduction_for(floor + 1, ceiling)
        if reduction is None:
            return self.whole_scale()
        horizon = min(ceiling, floor * self._span)
        if self._complete_below < ceiling:  # try what the present graph holds, before a larger one is made
            horizon = min(horizon, self._complete_below - 1)
        trial = self._trial_horizon(floor)
        if trial < horizon and reduction.size(horizon) > max(_MANY_ARCS, _WORTHWHILE_SHRINKAGE * reduction.size(trial)):
            horizon = trial
        return Scale(floor, horizon, is_complete=horizon == ceiling)

    def _trial_horizon(self, floor: int) -> int:
        """A horizon a little above the floor. Its margin over the first floor grows with each trial."""
        first_margin = int(self._first_floor * _FIRST_MARGIN)
        margin_tried = floor - self._first_floor
        return self._first_floor + max(first_margin, margin_tried * _MARGIN_GROWTH) + 1

    def _ceiling(self, best: Schedule | None) -> int:
        """The time of the best known schedule or, without one, more than an optimum could take."""
        if best is None:
            return self._first_ceiling
        ticks = self._shared.areas.duration(from_schedule(self._numbered, best))
        assert ticks is not None  # the schedule has passed the checker
        return ticks

    def whole_scale(self) -> Scale:
        """The scale of a single model that is sure to hold an optimal schedule, if there is any."""
        return Scale(self._first_floor, self._first_ceiling, is_complete=True)

    def build(self, scale: Scale, best: Schedule | None) -> Warm:
        """The flow model for the scale's horizon. It starts from the best known schedule, if it can hold that one."""
        ceiling = self._ceiling(best)
        reduction = self._reduction_for(scale.horizon, ceiling)
        if reduction is None:
            empty_network = FlowNetwork([], timed=False, needs_range_rows=False)
            return self._model(self._numbered, empty_network, scale, self._limits)
        # With waiting, the horizon bounds the model's times. Without, a slower schedule fits if it is within the span.
        slowest_start = scale.horizon if reduction.timed else max(scale.horizon, scale.floor * self._span)
        start = best if ceiling <= slowest_start else None
        known_relay = [] if start is None else from_schedule(self._numbered, start)
        model = self._model(self._numbered, reduction.network(scale.horizon, known_relay), scale, self._limits)
        if start is not None:
            model.warm_start(start)
        return model
