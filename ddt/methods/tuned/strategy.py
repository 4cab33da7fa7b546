"""The strategy of `cpsat` and `milp`: the flow model on a reduced network, from a warm start.

The reductions are strong only for a horizon near the optimum. The priced bound is nearer to it than the heuristic
schedule is, so the first horizon lies just above that bound. If the engine finds nothing within it, it still tends to
find a good schedule, which is the next horizon.
"""

from collections.abc import Callable, Iterator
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
from ddt.models.running.driver import EngineModel
from ddt.models.running.outcome import NOTHING, Outcome
from ddt.models.running.scale import SPAN, TIMED_SPAN, Scale, shortest_delay
from ddt.solvers.portfolio.scheduler import Slot, Tier, run_portfolio
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.beam_search import BeamParameters, beam_search
from ddt.solvers.priced.column_generation import column_generation
from ddt.solvers.priced.diving import diving
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.listing import LegChooser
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


class TunedStrategy(Generic[Warm]):
    is_reduced = True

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
        self.span = TIMED_SPAN if numbered.may_wait else SPAN
        self.floor = self.ceiling = 1
        self._reduction: Reduction | None = None
        """None where nothing has to move, or nothing can. The network is then empty, and the engine says which."""
        self.failure: LimitReached | None = None
        """The limit that has kept it from making a network, if one has."""
        limits.check_time()
        self.shared = SharedState(instance, limits, [_NARROW_BEAM]) if pricing is None else pricing.shared
        best = self.shared.best
        if numbered.source == numbered.target or self.shared.relaxation.bound is None:
            return
        bound = 0
        try:
            self._listings = _exact_listings(pricing or _find_prices(self.shared))
            bound = min(best.ticks, self._next_reduction().soonest.get(numbered.target, 0))
        except LimitReached as failure:  # what is known so far is still worth returning
            self.failure = failure
        bound = max(bound, best.bound)
        schedule = None if best.relay is None else to_schedule(numbered, best.relay)
        self.heuristic = Outcome(Status.UNKNOWN, schedule, bound * numbered.tick)
        self.floor, self.ceiling = max(bound, shortest_delay(numbered)), best.ticks

    def _next_reduction(self) -> Reduction:
        """Go on to a graph that lists more legs."""
        graph, prices = next(self._listings)
        self._listed_below = self.shared.best.ticks if graph.horizon is None else graph.horizon
        self._reduction = Reduction(self.shared.relaxation, graph, prices, self.limits)
        return self._reduction

    def _reduction_for(self, horizon: int, ceiling: int) -> Reduction | None:
        """One that holds the schedules within the horizon, unless they take `ceiling` or longer."""
        if self.failure is not None:
            raise self.failure
        try:
            while self._reduction is not None and self._listed_below < min(horizon + 1, ceiling):
                self._next_reduction()
        except LimitReached as failure:
            self.failure = failure
            raise
        return self._reduction

    def scale_after(self, tried: Scale | None, best: Schedule | None) -> Scale:
        self.limits.check_time()
        ceiling = self.ceiling if best is None else self._ticks(best)
        floor = self.floor if tried is None else tried.horizon
        reduction = self._reduction_for(floor + 1, ceiling)
        if reduction is None:
            return self.whole_scale()
        horizon = min(ceiling, floor * self.span)
        if self._listed_below < ceiling:
            horizon = min(horizon, self._listed_below - 1)
        trial = self.floor + max(int(self.floor * _FIRST_MARGIN), (floor - self.floor) * _GROWTH) + 1
        if trial < horizon and reduction.size(horizon) > max(_SMALL, 3 * reduction.size(trial)):
            horizon = trial
        return Scale(floor, horizon, horizon == ceiling)

    def _ticks(self, schedule: Schedule) -> int:
        ticks = self.shared.areas.duration(from_schedule(self.numbered, schedule))
        assert ticks is not None  # it has passed the checker
        return ticks

    def whole_scale(self) -> Scale:
        return Scale(self.floor, self.ceiling, complete=True)

    def build(self, scale: Scale, best: Schedule | None) -> Warm:
        ceiling = self.ceiling if best is None else self._ticks(best)
        reduction = self._reduction_for(scale.horizon, ceiling)
        if reduction is None:
            return self.model(self.numbered, FlowNetwork([], timed=False, needs_range_rows=False), scale, self.limits)
        reach = scale.horizon if reduction.timed else max(scale.horizon, scale.floor * self.span)
        start = best if ceiling <= reach else None
        network = reduction.network(scale.horizon, [] if start is None else from_schedule(self.numbered, start))
        model = self.model(self.numbered, network, scale, self.limits)
        if start is not None:
            model.warm_start(start)
        return model


def _exact_listings(pricing: Pricing) -> Iterator[tuple[LayeredGraph, Prices]]:
    """Graphs in which no leg is out of range, with ever more legs, and good prices for each."""
    ranges = pricing.shared.relaxation.ranges
    graph = pricing.graph
    ranged = {group for group, agents in enumerate(graph.groups) if ranges[agents[0]] is not None}
    if graph.listed == ranged:
        yield graph, pricing.prices
    chooser = LegChooser(pricing.shared, pricing.paths_in_areas(), ranged)
    while True:
        listing = chooser.listing(pricing.best.ticks)
        fits = not pricing.is_preliminary and pricing.prices.units is listing.units
        yield listing, pricing.prices if fits else chooser.first_prices(listing)
        chooser.allow_more_legs()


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
    if shared.numbered.may_wait:
        slots.append(Slot("beam search", beam_search, needs=SETTLED_PRICES))
    run_portfolio(shared, [Tier(0, lambda: slots)])
    shared.limits = limits
    return pricing
