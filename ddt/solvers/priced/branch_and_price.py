"""Branch and price (Barnhart and others, 1998): split the schedules into cases until each bound meets the incumbent.

Column generation gives each case prices of its own. The search plunges depth first, to find good schedules, and then
goes on from the open case with the lowest bound. Prices are rounded, so a case that ties with the incumbent is closed
in another way: by labels, by exact prices, or in finer steps. It takes any number of rivals, but sees no waiting.
"""

from collections.abc import Generator
from dataclasses import dataclass
from functools import partial
from heapq import heappop, heappush
from typing import NamedTuple

from ddt.solvers.portfolio.technique import SharedState, Slices
from ddt.solvers.priced.branching.cases import Subproblem, by_cases
from ddt.solvers.priced.branching.rules import Option, PseudoCosts
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.labels.labelling import PricedLabelling
from ddt.solvers.priced.prices.exact_prices import exact_bound
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
from ddt.solvers.priced.prices.master import RestrictedMaster
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.prices.refinement import refine
from ddt.solvers.priced.products import SETTLED_PRICES

_BYTES_PER_ARC = 60


@dataclass(frozen=True)
class BranchingParameters:
    extra_paths: int = 8
    """Fewer than at the root, as most of the legs are known by now."""
    rounds_before_branching: int = 9
    """Once the master's value is below the incumbent, more rounds cannot close the case."""
    tie: float = 1e-7
    """Relative: far above the rounding of a path, and the master's tolerance."""
    most_unclosed_ties: int = 3
    """More mean differences that the master cannot see, so that no split helps."""
    quick_width: int = 8
    """Of the labels that try a tie before exact prices do, which cost more."""
    last_width: int = 1000
    waiting_matters: float = 0.002
    """Where waiting has raised the bound by this share, cases that ignore it cannot be closed."""


def branch_and_price(shared: SharedState) -> Slices:
    yield from _Tree(shared.needed(SETTLED_PRICES), shared.parameters(BranchingParameters)).run()


class _Task(NamedTuple):
    """An open case, and the branch that leads to it."""

    case: Subproblem
    parent_graph: LayeredGraph
    master: RestrictedMaster
    """The cases in one gauge share it."""
    parent: Subproblem | None = None
    holds: bool = True
    option: Option | None = None
    parent_value: float = 0


class _Tree:
    def __init__(self, pricing: Pricing, parameters: BranchingParameters) -> None:
        self.pricing, self.parameters = pricing, parameters
        self.best, self.limits = pricing.best, pricing.shared.limits
        self.master = pricing.new_master(pricing.graph)
        self.pseudo_costs = PseudoCosts(pricing.shared)
        self.root = Subproblem(0)
        self.plunge: _Task | None = _Task(self.root, pricing.graph, self.master)
        self.open: list[tuple[int, int, _Task]] = []
        self.cases = self.open_arcs = self.unclosed_ties = 0
        self.work = 0.0

    def run(self) -> Slices:
        """A case that can be neither closed nor split ends it."""
        while (self.plunge or self.open) and not self._is_outdone_by_waiting():
            task, self.plunge, self.work = self.plunge or self._lowest_open(), None, 0
            if not (yield from self._examine(task)):
                return
            waiting = [each.case.bound for each in (self.plunge, *(entry[2] for entry in self.open[:1])) if each]
            bound = min([*waiting, self.best.ticks])
            self.pricing.claim(self.pricing.graph, bound, partial(by_cases, self.pricing.proofs, self.root))
            yield self.work

    def _is_outdone_by_waiting(self) -> bool:
        gain = self.best.bound - self.pricing.bound_without_waiting
        is_large = gain * round(1 / self.parameters.waiting_matters) > self.pricing.bound_without_waiting
        return is_large and self.pricing.graph.has_waiting

    def _lowest_open(self) -> _Task:
        task = heappop(self.open)[2]
        self.open_arcs -= len(task.parent_graph.costs)
        return task

    def _cutoff(self) -> int:
        """In steps: a case with a higher bound is closed."""
        return self.master.graph.steps(self.best.ticks - 1)

    def _examine(self, task: _Task) -> Generator[float, None, bool]:
        """Close the case or split it, and say whether either worked."""
        case, graph, self.master = task.case, task.parent_graph, task.master
        if task.parent is not None and task.parent.split is not None:
            graph = task.parent.split.side(graph, task.holds)
        self.cases += 1
        self.master.keep_to(graph)
        paths, options = self._generate_columns(graph)
        if task.option is not None:
            self.pseudo_costs.learn(task.option, task.holds, min(self.master.value, self._cutoff()) - task.parent_value)
        case.origins, case.prices = graph.origins, paths.prices
        case.priced_bound = graph.units.proved_ticks(paths.bound, self.best.ticks)
        case.bound = max(case.bound, case.priced_bound)
        if paths.bound > self._cutoff():
            return True
        smaller = self.pricing.reduced(paths)
        case.drops_arcs = smaller is not graph
        if self._is_tie() or not options:
            if (yield from self._settle_without_splitting(case, smaller, paths.prices)):
                return True
            self.unclosed_ties += 1
        if can_split := bool(options) and self.unclosed_ties < self.parameters.most_unclosed_ties:
            self._split(case, smaller, options)
        return can_split

    def _is_tie(self) -> bool:
        return self.master.value >= self._cutoff() * (1 - self.parameters.tie)

    def _generate_columns(self, graph: LayeredGraph) -> tuple[PricedPaths, list[Option]]:
        """The best bound that is worth finding, and the splits that would cut off the master's flow."""
        master, strongest, rounds = self.master, None, 0
        while master.solve(self.limits):
            rounds += 1
            self.work += 2 * graph.work + master.work
            self.pricing.offer_flow(master)
            paths, options = (
                PricedPaths(graph, master.prices(graph)),
                self.pseudo_costs.options(graph, master.carried()),
            )
            if strongest is None or paths.bound > strongest.bound:
                strongest = paths
            must_split = options and not self._is_tie() and rounds >= self.parameters.rounds_before_branching
            if strongest.bound > self._cutoff() or must_split:
                master.forget_poor_legs()
                return strongest, options
            if not master.add([*paths.best_legs(), *paths.legs_below(master.value, self.parameters.extra_paths)]):
                return strongest, options
        return strongest or PricedPaths(graph, Prices.none(graph)), []

    def _settle_without_splitting(
        self, case: Subproblem, graph: LayeredGraph, prices: Prices
    ) -> Generator[float, None, bool]:
        """Close the case, or go on with it in finer steps, and say whether either worked. The cheapest way is first."""
        case.closed_by = yield from self._closing_labels(graph, prices, self.parameters.quick_width)
        if case.closed_by is None and self._is_tie():
            to_beat = self.best.ticks
            exact = exact_bound(graph, self.master, prices, to_beat, self.limits)
            if exact.closes(to_beat):
                case.closed_by = exact.prices
            elif finer := refine(exact, self.master, to_beat, to_beat):
                case.refined = Subproblem(case.bound)
                master = RestrictedMaster(finer.graph)
                master.add(finer.legs)
                self.plunge = _Task(case.refined, finer.graph, master)
                self.work += 100 * graph.work
                return True
        case.closed_by = case.closed_by or (yield from self._closing_labels(graph, prices, self.parameters.last_width))
        return case.closed_by is not None

    def _closing_labels(
        self, graph: LayeredGraph, prices: Prices, width: int
    ) -> Generator[float, None, PricedLabelling | None]:
        if graph.units.on_arrival:  # labels know no required handovers, and these costs hold only with them
            return None
        labelling = PricedLabelling(self.pricing, graph.uncut(), Prices.whole(graph, prices.of_groups))
        self.work += 4 * graph.work
        for work in labelling.search(width):
            yield work
            if self._is_outdone_by_waiting():
                return None
        return labelling if labelling.bound >= self.best.ticks else None

    def _split(self, case: Subproblem, graph: LayeredGraph, options: list[Option]) -> None:
        option, case.split, cheaper_first = self.pseudo_costs.choose(graph, options)
        case.sides = {holds: Subproblem(case.bound) for holds in cheaper_first}
        self.plunge, other = (
            _Task(side, graph, self.master, case, holds, option, self.master.value)
            for holds, side in case.sides.items()
        )
        heappush(self.open, (case.bound, -self.cases, other))
        self.open_arcs += len(graph.costs)
        self.pricing.shared.memory.hold(self.open_arcs * _BYTES_PER_ARC, "too many agents compete: the open cases")
