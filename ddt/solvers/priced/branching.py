"""Branch and price: split the schedules into cases until each has a bound that meets the incumbent.

Each case gets prices of its own. The search dives, to find good schedules, and then goes on from the case with the
lowest bound. A case that its rounded prices cannot close is settled by exact prices, or by exact labels.
"""

from dataclasses import dataclass, field
from heapq import heappop, heappush
from math import inf

import numpy as np

from ddt.bounds.distances import Distances, Prices
from ddt.bounds.labels import LabelSearch
from ddt.bounds.priced_graph import PricedGraph
from ddt.bounds.prices import MOST_LEGS, Pricing, offer_flow, proved_ticks, without_hopeless_arcs
from ddt.core.limits import LimitReached
from ddt.solvers.priced.exact_prices import ExactPrices, exact_bound, exact_prices
from ddt.solvers.priced.splits import Chooser, Option, Split

_EXTRA_PATHS = 8
_ROUNDS_BEFORE_BRANCHING = 9
_MOST_UNSETTLED_TIES = 3  # more mean differences that the program cannot see, so that no split helps
_BYTES_PER_ARC = 60
_TIE = 1e-7  # relative; far above the rounding of a path, and the program's tolerance
_QUICK_WIDTH, _LABEL_WIDTH = 8, 1000


@dataclass(eq=False)
class Subproblem:
    """Some of the schedules, and once it is closed, why none of them beats the incumbent."""

    bound: float
    """In steps."""
    origins: list[int] = field(default_factory=list)
    prices: Prices | None = None
    priced_bound: float = -inf
    """That of its own prices. A case above it may have had a higher one."""
    drops_arcs: bool = False
    closed_by: ExactPrices | LabelSearch | None = None
    split: Split | None = None
    sides: "dict[bool, Subproblem]" = field(default_factory=dict)
    """The case in which the split holds, and that in which it does not."""


@dataclass(frozen=True)
class _Task:
    case: Subproblem
    graph: PricedGraph
    """That of the parent."""
    origin: tuple[Option, Split, bool] | None = None
    parent_value: float = 0


class Branching:
    def __init__(self, pricing: Pricing) -> None:
        self.best, self.program = pricing.best, pricing.program
        self.root = Subproblem(-inf)
        self.cases = self._open_arcs = self._unsettled_ties = 0
        self._open: list[tuple[float, int, _Task]] = []
        self._next: _Task | None = _Task(self.root, pricing.graph)
        self._is_stuck = False
        self.bound = 0
        """In ticks: what the tree proves."""
        times, whole = self.best.coverage.to_target.times, self.best.coverage.clock.cutoff(self.best.ticks)
        self._chooser = Chooser(np.array([min(time or 0, whole) / whole for time in times]))

    def run(self, until_cases: float) -> bool:
        """Say whether it can go on. A case that it cannot close ends it, with the bound that it has."""
        while not self._is_stuck and self.cases < until_cases and (task := self._next or self._lowest_open()):
            self._next, self._is_stuck = None, True  # also if a limit stops it halfway
            self.cases += 1
            if not self._examine(task):
                break
            self._is_stuck = False
            waiting = [*(bound for bound, _, _ in self._open[:1]), *([self._next.case.bound] if self._next else [])]
            self.bound = proved_ticks(task.graph, min(waiting, default=inf), self.best)
            self.best.raise_bound(self.bound)
        return not self._is_stuck and bool(self._next or self._open)

    def _lowest_open(self) -> _Task | None:
        if not self._open:
            return None
        task = heappop(self._open)[2]
        self._open_arcs -= len(task.graph.costs)
        return task

    def _examine(self, task: _Task) -> bool:
        """Close the case or split it, and say whether either worked."""
        case, graph = task.case, task.graph
        if task.origin is not None:
            option, split, holds = task.origin
            graph = split.side(graph, holds)
        self.program.keep_to(graph)
        distances, options = self._price(graph)
        case.bound, cutoff = max(case.bound, distances.bound), self._cutoff(graph)
        if task.origin is not None:
            self._chooser.learn(option, holds, min(self.program.value, cutoff) - task.parent_value)
        case.origins, case.prices, case.priced_bound = graph.origins, distances.prices, distances.bound
        if distances.bound > cutoff:
            return True
        smaller = without_hopeless_arcs(distances, self.best)
        case.drops_arcs = smaller is not graph
        is_tie = self.program.value >= cutoff * (1 - _TIE)
        if (is_tie or not options) and self._settle(case, smaller, distances.prices, is_tie):
            return True
        if can_split := bool(options) and self._unsettled_ties < _MOST_UNSETTLED_TIES:
            self._branch(case, smaller, options)
        return can_split

    def _settle(self, case: Subproblem, graph: PricedGraph, prices: Prices, is_tie: bool) -> bool:
        labels = LabelSearch(graph.uncut(), Prices.whole(graph, prices.of_groups), self.best)
        is_closed = (
            self._close_by_labels(case, labels, _QUICK_WIDTH)
            or (is_tie and self._close_tie(case, graph))
            or self._close_by_labels(case, labels, _LABEL_WIDTH)
        )
        self._unsettled_ties += not is_closed
        return is_closed

    def _close_by_labels(self, case: Subproblem, labels: LabelSearch, width: int) -> bool:
        if is_closed := labels.run(width) >= self.best.ticks:
            case.closed_by = labels
        return is_closed

    def _cutoff(self, graph: PricedGraph) -> int:
        return graph.steps(self.best.ticks - 1)

    def _price(self, graph: PricedGraph) -> tuple[Distances, list[Option]]:
        """The best bound that is worth finding, and the splits that would cut off the flow."""
        program, strongest, rounds = self.program, None, 0
        while program.solve(self.best.limits):
            rounds += 1
            offer_flow(program, self.best)
            distances, value, options = (
                Distances(graph, program.prices(graph)),
                program.value,
                self._chooser.options(graph, program.carried()),
            )
            if strongest is None or distances.bound > strongest.bound:
                strongest = distances
            must_branch = options and value < self._cutoff(graph) * (1 - _TIE)  # more legs only lower the value
            if strongest.bound > self._cutoff(graph) or (must_branch and rounds >= _ROUNDS_BEFORE_BRANCHING):
                program.forget_poor_legs(MOST_LEGS)
                return strongest, options
            if not program.add([*distances.best_legs(), *distances.legs_below(value, _EXTRA_PATHS)]):
                return strongest, options
        return strongest or Distances(graph, Prices.none(graph)), []

    def _branch(self, case: Subproblem, graph: PricedGraph, options: list[Option]) -> None:
        option, split, order = self._chooser.choose(graph, options)
        case.split, case.sides = split, {holds: Subproblem(case.bound) for holds in order}
        self._next, other = (
            _Task(case.sides[holds], graph, (option, split, holds), self.program.value) for holds in order
        )
        heappush(self._open, (case.bound, -self.cases, other))
        self._open_arcs += len(graph.costs)
        if self._open_arcs * _BYTES_PER_ARC > (megabytes := self.best.limits.memory_limit) * 2**20:
            raise LimitReached(f"too many agents compete: the open cases would outgrow {megabytes} MB")

    def _close_tie(self, case: Subproblem, graph: PricedGraph) -> bool:
        prices = exact_prices(self.program, graph, self.best.limits)
        bound = exact_bound(graph, prices)
        if is_closed := bound is None or bound > self.best.ticks - 1:
            case.closed_by = prices
        return is_closed
