"""Branch and price (Barnhart and others, 1998): split the schedules into cases until no case can beat the incumbent.

A *case* is a set of schedules, given as a part of the *layered graph*, whose arcs board, ride and alight. Column
generation finds *prices* for it: charges for boarding each agent, at which a cheapest path gives a lower bound. They
are the duals of the *master*, a linear program that mixes legs into one unit of flow. A case is closed if its bound
meets the incumbent, the best schedule known. Otherwise it is split in two where the master's flow is fractional.

A *split* is a statement that holds on one side and not on the other. It says either that the package changes hands at
a vertex, which makes that a *required handover*, or that an agent boards, or alights, only at certain vertices.

The search *plunges*: it goes on with one side of each split, as depth is where schedules are found. When a plunge ends,
it takes up the open case with the lowest bound. That lowest bound holds for the whole instance.

Schedules are timed in exact *ticks*, but prices and their bounds are rounded down to *steps*, of a power of two ticks.
So the bound of a case that *ties* with the incumbent may stay a hair too low, however often the case is split. Such a
case is closed by a label search (A* in exact times) or by unrounded prices, or else *refined*: examined again in finer
steps.

This technique copes with any number of competing agents, but its bounds do not see the package wait for an agent.
"""

from collections.abc import Generator
from dataclasses import dataclass
from functools import partial
from heapq import heappop, heappush
from typing import NamedTuple

from ddt.solvers.portfolio.technique import SharedState, Slices
from ddt.solvers.priced.branching.cases import Subproblem, by_cases
from ddt.solvers.priced.branching.pseudo_costs import Option, PseudoCosts
from ddt.solvers.priced.branching.splits import Split
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.labels.labelling import PricedLabelling
from ddt.solvers.priced.prices.exact_bounds import exact_bound
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
from ddt.solvers.priced.prices.master import RestrictedMaster
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.prices.refinement import Refined, refine
from ddt.solvers.priced.products import SETTLED_PRICES

_BYTES_PER_ARC = 60

# Estimates of work, each as a number of Dijkstras in the graph of the case.
_DIJKSTRAS_PER_ROUND = 2
_DIJKSTRAS_TO_START_LABELS = 4
_DIJKSTRAS_TO_REFINE = 100


@dataclass(frozen=True)
class BranchingParameters:
    """The settings of branch and price."""

    extra_paths: int = 8
    """The paths, besides the cheapest, whose legs a round adds. Few are needed, as most legs are known by now."""
    rounds_before_branching: int = 9
    """After this many rounds, a case is split if the master's value is below the incumbent.

    No bound can pass the master's value, so more rounds could not close the case.
    """
    tie: float = 1e-7
    """A case ties if the master's value is within this share of the incumbent's time.

    The share is far above both the rounding error of a path and the master's tolerance.
    """
    most_unclosed_ties: int = 3
    """The search gives up at this many ties that it could not close.

    They point to differences that are too small for the master to see, so that no split helps.
    """
    quick_width: int = 8
    """The beam width of the label search that tries a tie first, since unrounded prices cost more."""
    last_width: int = 1000
    """The beam width of the label search that tries a tie when all else has failed."""
    waiting_matters: float = 0.002
    """The search gives up once waiting has raised the bound by this share, since its own bounds ignore waiting."""


def branch_and_price(shared: SharedState) -> Slices:
    """The technique. It starts from the graph and the legs with which column generation has ended."""
    search = _TreeSearch(shared.needed(SETTLED_PRICES), shared.parameters(BranchingParameters))
    yield from search.run()


class _Branch(NamedTuple):
    """The side of a split that leads from a parent to its child."""

    split: Split
    holds: bool
    option: Option
    """The candidate from which the split was made. Splits are chosen by *pseudo-costs*, which record how much like
    splits have raised the master's value, and the child's rise is credited to this candidate."""
    parent_value: float
    """The master's value in the parent, in steps."""


class _OpenCase(NamedTuple):
    """A case that is still to be examined."""

    case: Subproblem
    graph: LayeredGraph
    """The graph before `branch` is applied. So the two sides of a split share one graph while they wait."""
    master: RestrictedMaster
    """All cases that count in the same steps share one master."""
    branch: _Branch | None = None
    """None for the root, and for a case that repeats its parent in finer steps."""


class _Queued(NamedTuple):
    """An entry of the heap of open cases. The lowest bound goes first, and of equal bounds the newest."""

    bound: int
    negated_serial: int
    open_case: _OpenCase


class _TreeSearch:
    """One run of branch and price."""

    def __init__(self, pricing: Pricing, parameters: BranchingParameters) -> None:
        self._pricing = pricing
        self._parameters = parameters
        self._best = pricing.best
        self._limits = pricing.shared.limits
        self._master = pricing.new_master(pricing.graph)
        """The master of the case that is being examined."""
        self._pseudo_costs = PseudoCosts(pricing.shared)
        self._root = Subproblem(0)
        self._plunge: _OpenCase | None = _OpenCase(self._root, pricing.graph, self._master)
        """The case to examine next, if a plunge is under way. All other open cases are in the queue."""
        self._queue: list[_Queued] = []
        self._queued_arcs = 0
        """The size of the graphs that the queue keeps in memory."""
        self._cases_examined = 0
        self._unclosed_ties = 0
        self._work = 0.0
        """The work on the present case that is still to be reported."""

    def run(self) -> Slices:
        """Examine one case in each slice. Give up at a case that can be neither closed nor split."""
        while self._has_open_cases() and not self._is_outdone_by_waiting():
            self._work = 0
            is_dealt_with = yield from self._examine(self._take_next_case())
            if not is_dealt_with:
                return
            self._claim_lowest_bound()
            yield self._work

    def _has_open_cases(self) -> bool:
        return self._plunge is not None or bool(self._queue)

    def _is_outdone_by_waiting(self) -> bool:
        """Whether other techniques, which see waiting, have raised the bound notably above that of the prices."""
        without_waiting = self._pricing.bound_without_waiting
        gain = self._best.bound - without_waiting
        # The share is compared in whole numbers, since ticks may be too large for floats.
        is_notable = gain * round(1 / self._parameters.waiting_matters) > without_waiting
        return is_notable and self._pricing.graph.has_waiting

    def _take_next_case(self) -> _OpenCase:
        if self._plunge is not None:
            open_case = self._plunge
            self._plunge = None
        else:
            open_case = heappop(self._queue).open_case
            self._queued_arcs -= len(open_case.graph.costs)
        return open_case

    def _claim_lowest_bound(self) -> None:
        """A schedule that beats the incumbent lies in an open case. With none open, the incumbent is optimal."""
        bound = self._best.ticks
        if self._plunge is not None:
            bound = min(bound, self._plunge.case.bound)
        if self._queue:
            bound = min(bound, self._queue[0].bound)
        self._pricing.claim(self._pricing.graph, bound, partial(by_cases, self._pricing.proofs, self._root))

    def _cutoff(self) -> int:
        """The longest time that still beats the incumbent, in steps. A case with a higher bound is closed."""
        return self._master.graph.steps(self._best.ticks - 1)

    def _is_tie(self) -> bool:
        return self._master.value >= self._cutoff() * (1 - self._parameters.tie)

    def _examine(self, open_case: _OpenCase) -> Generator[float, None, bool]:
        """Close the case, or replace it by its children. Return whether either could be done."""
        case = open_case.case
        paths, options = self._find_bound(open_case)
        if paths.bound > self._cutoff():
            return True

        smaller = self._pricing.without_hopeless_arcs(paths)
        case.drops_arcs = smaller is not paths.graph
        if self._is_tie() or not options:
            is_settled = yield from self._settle_without_splitting(case, smaller, paths.prices)
            if is_settled:
                return True
            self._unclosed_ties += 1

        if not options or self._unclosed_ties >= self._parameters.most_unclosed_ties:
            return False
        self._split(case, smaller, options)
        return True

    def _find_bound(self, open_case: _OpenCase) -> tuple[PricedPaths, list[Option]]:
        """Price the case, and record its bound in the tree. Return what `_generate_columns` has found."""
        case, graph, master, branch = open_case
        if branch is not None:
            graph = branch.split.side(graph, branch.holds)
        self._cases_examined += 1
        self._master = master
        master.keep_to(graph)
        paths, options = self._generate_columns(graph)
        if branch is not None:
            rise = min(master.value, self._cutoff()) - branch.parent_value
            self._pseudo_costs.learn(branch.option, branch.holds, rise)

        case.origins = graph.origins
        case.prices = paths.prices
        case.priced_bound = graph.units.proved_ticks(paths.bound, self._best.ticks)
        case.bound = max(case.bound, case.priced_bound)
        return paths, options

    def _generate_columns(self, graph: LayeredGraph) -> tuple[PricedPaths, list[Option]]:
        """Add legs to the master until the case is closed, is due to be split, or has no better leg.

        Return the cheapest paths at the prices with the best bound, and the splits that would forbid the last flow.
        """
        master = self._master
        strongest: PricedPaths | None = None
        rounds = 0
        while master.solve(self._limits):
            rounds += 1
            self._work += _DIJKSTRAS_PER_ROUND * graph.work + master.work
            self._pricing.offer_flow(master)
            paths = PricedPaths(graph, master.prices(graph))
            options = self._pseudo_costs.options(graph, master.carried())
            if strongest is None or paths.bound > strongest.bound:
                strongest = paths

            is_closed = strongest.bound > self._cutoff()
            is_due_to_split = rounds >= self._parameters.rounds_before_branching and not self._is_tie()
            if is_closed or (is_due_to_split and options):
                master.forget_poor_legs()
                return strongest, options
            if not master.add_legs_of(paths, self._parameters.extra_paths):
                return strongest, options

        # The master has failed, so there is no flow to split on. Any prices still give a true bound.
        if strongest is None:
            strongest = PricedPaths(graph, Prices.none(graph))
        return strongest, []

    def _settle_without_splitting(
        self, case: Subproblem, graph: LayeredGraph, prices: Prices
    ) -> Generator[float, None, bool]:
        """Close the case, or go on with it in finer steps, by the cheapest means first. Return whether any worked."""
        case.closed_by = yield from self._closing_labels(graph, prices, self._parameters.quick_width)
        if case.closed_by is not None:
            return True

        if self._is_tie():
            to_beat = self._best.ticks
            exact = exact_bound(graph, self._master, prices, to_beat, self._limits)
            if exact.closes(to_beat):
                case.closed_by = exact.prices
                return True
            finer = refine(exact, self._master, to_beat, to_beat)
            if finer is not None:
                self._plunge_in_finer_steps(case, finer)
                self._work += _DIJKSTRAS_TO_REFINE * graph.work
                return True

        case.closed_by = yield from self._closing_labels(graph, prices, self._parameters.last_width)
        return case.closed_by is not None

    def _closing_labels(
        self, graph: LayeredGraph, prices: Prices, width: int
    ) -> Generator[float, None, PricedLabelling | None]:
        """Run a label search of this beam width, and return the search if it closes the case.

        Labels know nothing of required handovers, so they search the same arcs without any. That only adds schedules.
        """
        if graph.units.arrival_shift:  # these costs were refined under required handovers, and are wrong without them
            return None
        labelling = PricedLabelling(self._pricing, graph.uncut(), Prices.rounded(graph, prices.of_groups))
        self._work += _DIJKSTRAS_TO_START_LABELS * graph.work
        for work in labelling.search(width):
            yield work
            if self._is_outdone_by_waiting():
                return None
        return labelling if labelling.bound >= self._best.ticks else None

    def _plunge_in_finer_steps(self, case: Subproblem, finer: Refined) -> None:
        """Give the case one child with the same schedules. Its costs are new, so it needs a master of its own."""
        case.refined = Subproblem(case.bound)
        master = RestrictedMaster(finer.graph)
        master.add(finer.legs)
        self._plunge = _OpenCase(case.refined, finer.graph, master)

    def _split(self, case: Subproblem, graph: LayeredGraph, options: list[Option]) -> None:
        """Give the case two children. Plunge into the one that should be cheaper, and queue the other."""
        option, split, holds_first = self._pseudo_costs.choose(graph, options)
        case.split = split
        case.sides = {True: Subproblem(case.bound), False: Subproblem(case.bound)}

        def child(holds: bool) -> _OpenCase:
            return _OpenCase(case.sides[holds], graph, self._master, _Branch(split, holds, option, self._master.value))

        self._plunge = child(holds_first)
        heappush(self._queue, _Queued(case.bound, -self._cases_examined, child(not holds_first)))
        self._queued_arcs += len(graph.costs)
        queued_bytes = self._queued_arcs * _BYTES_PER_ARC
        self._pricing.shared.memory_budget.hold(queued_bytes, "too many agents compete: the open cases")
