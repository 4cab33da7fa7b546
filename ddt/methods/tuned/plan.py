"""The plan of `cpsat` and `milp`: the flow model on a reduced network, from a warm start.

The reductions are strong only for a horizon near the optimum. The priced bound is nearer to it than the heuristic
schedule is, so the first horizon lies just above that bound. If the engine finds nothing within it, it still tends to
find a good schedule, which is the next horizon.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Generic, Protocol, TypeVar

from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.numbered import Numbered
from ddt.core.result import Status
from ddt.core.schedule import Schedule
from ddt.methods.tuned.reductions import Reduction
from ddt.models.data.layers import FlowNetwork
from ddt.models.driver import NOTHING, EngineModel, Outcome
from ddt.models.scale import SPAN, TIMED_SPAN, Scale, shortest_delay
from ddt.solvers.portfolio.scheduler import Slot, Tier, run_portfolio
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.beam_search import BeamParameters, beam_search
from ddt.solvers.priced.column_generation import column_generation
from ddt.solvers.priced.diving import diving
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.products import ROUGH_PRICES, SETTLED_PRICES
from ddt.solvers.routing.schedules import from_schedule, to_schedule

_FIRST_MARGIN, _GROWTH = Fraction(1, 400), 4
_PRICING_SHARE, _MOST_PRICING_SECONDS = 0.3, 60
_NARROW_BEAM = BeamParameters(last_width=64)
_SMALL = 2000  # arcs; a model of this size is not worth a trial with a smaller one


class WarmModel(EngineModel, Protocol):
    def warm_start(self, schedule: Schedule) -> None: ...


Warm = TypeVar("Warm", bound=WarmModel, covariant=True)


class TunedPlan(Generic[Warm]):
    def __init__(
        self,
        instance: Instance,
        limits: Limits,
        model: Callable[[Numbered, FlowNetwork, Scale, Limits], Warm],
        pricing: Pricing | None = None,
    ) -> None:
        """With `pricing`, it starts from what the techniques of another run have found."""
        self.numbered = numbered = instance.numbered
        self.limits, self.model = limits, model
        self.heuristic = NOTHING
        self.reduction: Reduction | None = None
        self.span = TIMED_SPAN if instance.has_fixed_starts else SPAN
        self.floor = self.ceiling = 1
        limits.check_time()
        self.shared = SharedState(instance, limits, [_NARROW_BEAM]) if pricing is None else pricing.shared
        best = self.shared.best
        if not best.relay:
            return  # nothing has to move, or nothing can: the network is empty, and the engine says which
        bound = 0
        with suppress(LimitReached):  # the first `scale_after` meets the limit again, and what is known is kept
            pricing = pricing or _find_prices(self.shared)
            self.reduction = Reduction(self.shared.relaxation, pricing.graph, pricing.prices, limits)
            bound = min(best.ticks, self.reduction.soonest.get(numbered.target, 0))
        bound = max(bound, best.bound)
        self.heuristic = Outcome(Status.FEASIBLE, to_schedule(numbered, best.relay), bound * numbered.tick)
        self.floor, self.ceiling = max(bound, shortest_delay(numbered)), best.ticks

    def scale_after(self, tried: Scale | None, best: Schedule | None) -> Scale:
        self.limits.check_time()
        if self.reduction is None or best is None:
            return self.whole_scale()
        ceiling = self._ticks(best)
        floor = self.floor if tried is None else tried.horizon
        horizon = min(ceiling, floor * self.span)
        trial = self.floor + max(int(self.floor * _FIRST_MARGIN), (floor - self.floor) * _GROWTH) + 1
        if trial < horizon and self.reduction.size(horizon) > max(_SMALL, 3 * self.reduction.size(trial)):
            horizon = trial
        return Scale(floor, horizon, horizon == ceiling)

    def _ticks(self, schedule: Schedule) -> int:
        ticks = self.shared.areas.duration(from_schedule(self.numbered, schedule))
        assert ticks is not None  # it has passed the checker
        return ticks

    def whole_scale(self) -> Scale:
        return Scale(self.floor, self.ceiling, complete=True)

    def build(self, scale: Scale, best: Schedule | None) -> Warm:
        if self.reduction is None or best is None:
            return self.model(self.numbered, FlowNetwork([], timed=False), scale, self.limits)
        relay = from_schedule(self.numbered, best)
        reach = scale.horizon if self.reduction.timed else max(scale.horizon, scale.floor * self.span)
        is_usable = self._ticks(best) <= reach
        network = self.reduction.network(scale.horizon, relay if is_usable else [])
        model = self.model(self.numbered, network, scale, self.limits)
        if is_usable:
            model.warm_start(best)
        return model


def _find_prices(shared: SharedState) -> Pricing:
    """With a good schedule, in a part of the time: the rest is the engine's."""
    pricing = shared.part(Pricing)
    limits = shared.limits
    seconds = min(_MOST_PRICING_SECONDS, _PRICING_SHARE * limits.remaining())
    shared.limits = replace(limits, time_limit=limits.elapsed() + seconds)
    slots = [
        Slot("column generation", column_generation, gives=(ROUGH_PRICES, SETTLED_PRICES)),
        Slot("diving", diving, needs=ROUGH_PRICES),
    ]
    if shared.numbered.has_starts:
        slots.append(Slot("beam search", beam_search, needs=SETTLED_PRICES))
    run_portfolio(shared, [Tier(0, lambda: slots)])
    shared.limits = limits
    return pricing
