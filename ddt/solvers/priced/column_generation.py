"""Column generation for the best prices, with dual smoothing (Wentges, 1997) and reduced-cost fixing.

A schedule is a path in the *layered graph*, which has a layer for each group of identical agents. *Prices* are charges
for boarding each agent. A path may board an agent again and again, but a schedule pays each agent's price at most once.
So at any prices, the cost of a cheapest path, less the sum of all prices, is a lower bound.

The *master* is a linear program that mixes the legs seen so far into one unit of flow. Each round solves the master,
tries its duals as prices, and adds the legs of the cheapest paths at those prices to it.

No prices give a bound above the master's value. The master's *excess*, its value less the best bound, is therefore the
most that further rounds can gain. They end when it is nearly zero, or has stopped falling.

One `Pricing` object owns the graph and the best prices, and is shared with the other Lagrangian techniques. This one
*offers* it what it finds. `Pricing` keeps prices whose bound is the best so far, and a master's legs to start the next
master with. A flow that is one whole path goes on as a schedule. The others start when this one publishes a product:

- `ROUGH_PRICES` as soon as the rounds begin, for those that can work with prices that still improve.
- `SETTLED_PRICES` when the rounds have ended.
- `RANGE_PRICES` in place of both, for the preliminary graph of an instance with ranges.

This technique then stays in the run, and starts again whenever the layered graph has to be made anew. Like the others,
it is a generator that runs one *slice* at a time. It yields the work that it has done, the `Expected` work of a large
slice to come, or `IDLE`.
"""

from dataclasses import dataclass
from math import inf

from ddt.solvers.portfolio.technique import IDLE, Expected, SharedState, Slices
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.hints import Hint
from ddt.solvers.priced.prices.lagrangian import PricedPaths
from ddt.solvers.priced.prices.master import RestrictedMaster
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.products import HINT, RANGE_PRICES, ROUGH_PRICES, SETTLED_PRICES

_DIJKSTRAS_PER_ROUND = 3  # an estimate of a round's work in the graph


@dataclass(frozen=True)
class ColumnParameters:
    """The settings of column generation."""

    smoothing: float = 0.6
    """The weight of the best prices so far in the next ones. Duals jump about, and damping them saves rounds."""
    extra_paths: int = 30
    """The paths, besides the cheapest, whose legs a round adds. The same two Dijkstras give any number of them."""
    patience: int = 16
    """The number of rounds without a gain after which branching does more good."""
    notable_fall: float = 0.7
    """A better bound counts as a gain, and so does a fall of the master's excess to this share of what it was."""
    most_rounds: int = 400
    close_enough: float = 1e-6
    """The rounds end when the excess is this share of the bound. The master's value is no more accurate than that."""
    close_enough_to_list: float = 1e-3
    """Replaces `close_enough` while ranges are priced. Those prices only choose legs, which are then priced anew."""
    rounds_between_fixings: int = 4
    """How often reduced-cost fixing drops the arcs that cannot be part of a better schedule."""
    dijkstras_to_refine: int = 400
    """Refining the costs in exact integers, and starting all searches again, take about this many Dijkstras' work."""


def column_generation(shared: SharedState) -> Slices:
    """The technique. Each pass of its loop prices one layered graph.

    With ranges, the first graph is *preliminary*, as its paths may break a range. It puts prices on the ranges too, and
    those choose the legs in range that the next graph *lists*, each as one arc.
    """
    parameters = shared.parameters(ColumnParameters)
    pricing = shared.part(Pricing)
    while True:
        shared.withdraw(SETTLED_PRICES)
        shared.withdraw(ROUGH_PRICES)
        if not pricing.is_preliminary:
            shared.publish(ROUGH_PRICES, pricing)

        master = pricing.new_master(pricing.graph)
        yield from _Rounds(pricing, master, parameters).run()
        pricing.offer_last_master(master)

        if pricing.is_preliminary:
            # A beam search gets the cheapest paths at these prices, and the writer of certificates for this graph.
            shared.publish(RANGE_PRICES, (pricing.paths_in_areas(), pricing.proofs))
        else:
            shared.publish(SETTLED_PRICES, pricing)
        yield from _until_the_graph_is_new(pricing, master, parameters)


class _Rounds:
    """The rounds of column generation on one layered graph."""

    def __init__(self, pricing: Pricing, master: RestrictedMaster, parameters: ColumnParameters) -> None:
        self._pricing = pricing
        self._master = master
        self._parameters = parameters
        self._limits = pricing.shared.limits
        self._close_enough = parameters.close_enough_to_list if pricing.is_preliminary else parameters.close_enough
        self._round = 0
        self._round_of_last_gain = 0
        self._last_notable_excess = inf
        self._last_hint: Hint | None = None

    def run(self) -> Slices:
        """Do one round in each slice, until the prices are as good as they will get."""
        pricing = self._pricing
        master = self._master
        self._add_cheapest_path(pricing.paths())
        while self._round < self._parameters.most_rounds:
            yield _DIJKSTRAS_PER_ROUND * pricing.graph.work + master.work
            self._try_new_hint()
            if self._round > self._round_of_last_gain + self._parameters.patience:
                return
            if not master.solve(self._limits):
                return
            pricing.offer_master(master)

            excess = master.value - pricing.priced_bound
            if excess <= self._close_enough * pricing.priced_bound:
                return
            if excess < self._parameters.notable_fall * self._last_notable_excess:
                self._round_of_last_gain = self._round
                self._last_notable_excess = excess

            master.forget_poor_legs()
            is_time_to_fix = self._round % self._parameters.rounds_between_fixings == 0
            graph = pricing.tighten_graph() if is_time_to_fix else pricing.graph
            if not self._add_better_legs(graph):
                return
            self._round += 1

    def _try_new_hint(self) -> None:
        """If a heuristic has suggested legs and prices since the last round, add the legs and try the prices."""
        pricing = self._pricing
        hint = pricing.shared.latest(HINT)
        if hint is None or hint is self._last_hint:
            return
        self._last_hint = hint
        self._master.add(hint.legs(pricing.graph))
        if pricing.offer_prices(PricedPaths(pricing.graph, hint.prices(pricing.graph))):
            self._round_of_last_gain = self._round
            pricing.tighten_graph()

    def _add_better_legs(self, graph: LayeredGraph) -> bool:
        """Try the master's duals as prices, and add the legs of their cheapest paths. Return whether any was new.

        The duals are smoothed first. Smoothed prices may bring no new leg though the plain duals would, so those are
        tried second.
        """
        master = self._master
        self._limits.check_time()
        duals = master.prices(graph)
        for smoothing in (self._parameters.smoothing, 0):
            paths = PricedPaths(graph, duals.moved_toward(self._pricing.prices, smoothing, graph))
            if self._pricing.offer_prices(paths):
                self._round_of_last_gain = self._round
            self._limits.check_time()  # on a large graph, each Dijkstra takes long
            has_new_path = self._add_cheapest_path(paths)
            has_other_legs = master.add(paths.legs_below(master.value, self._parameters.extra_paths))
            if has_new_path or has_other_legs:
                return True
        return False

    def _add_cheapest_path(self, paths: PricedPaths) -> bool:
        """Add the legs of the cheapest path to the master, and return whether any was new."""
        legs = paths.best_legs()
        self._pricing.note_overdrawn(leg.group for leg in legs)  # tells the label searches which agents are contested
        return self._master.add(legs)


def _until_the_graph_is_new(pricing: Pricing, master: RestrictedMaster, parameters: ColumnParameters) -> Slices:
    """Wait until the other techniques show that a new layered graph is needed, and then make it.

    Either the graph must list other legs, or a new schedule has left a gap so small that it calls for finer costs.
    The graph's costs are times that are rounded down, and to *refine* it is to round them to a smaller unit. That is
    tried once after each new schedule, and `Pricing` declines unless the gap is that small.
    """
    ticks_at_last_try = None
    while True:
        work = pricing.work_of_new_graph()
        if work is not None:
            yield Expected(work)
            pricing.make_new_graph()
            return
        if pricing.best.ticks == ticks_at_last_try:
            yield IDLE
            continue
        if pricing.graph.has_waiting:
            # Where the package may wait for agents, beam searches have a large share of the work. Announcing ours lets
            # a narrow one go first, which often closes a small gap at less cost.
            yield Expected(parameters.dijkstras_to_refine * pricing.graph.work)
        ticks_at_last_try = pricing.best.ticks
        if pricing.refine(master):
            return
