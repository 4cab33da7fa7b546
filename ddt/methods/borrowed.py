"""Whole methods as techniques of the portfolio `auto`: the algorithms for trees and for lines, and `cpsat`.

A *technique* is a generator that takes turns with others, and improves the best schedule and bound that they share. At
each `yield` it reports its *work*, in rough microseconds that are estimated and never timed, and then waits in
proportion. It can instead announce work in advance, with `Expected`, so that it waits first and cheaper techniques go
ahead. These methods cannot be paused, so each slice of work is a whole run.
"""

from dataclasses import dataclass, replace
from functools import partial
from math import ceil

from ddt.core.errors import MethodError
from ddt.core.result import Result, Status
from ddt.solvers.paper.tree import solve_tree
from ddt.solvers.portfolio.technique import Expected, SharedState, Slices
from ddt.solvers.priced.products import SETTLED_PRICES
from ddt.solvers.routing.schedules import from_schedule

_MOST_CELLS = 10**30  # the count of cells grows exponentially, and must still fit in a float


@dataclass(frozen=True)
class PathParameters:
    """The work of the algorithm for lines, which fills tables in floats, and then settles near ties exactly."""

    work_per_cell: float = 0.006
    """This is so small because NumPy fills the tables."""
    work_per_vertex: float = 100
    work_per_exact_state: float = 30
    least_exact_work: float = 100_000
    """At its first try, the exact pass may do this much work, and twice that of the tables besides."""
    growth: int = 8
    """With many near ties the exact pass is slow. It then gives up, and tries later with this many times the work."""


@dataclass(frozen=True)
class ClauseLearningParameters:
    """When CP-SAT gets a turn, and how long it may run."""

    puzzle_ratio: int = 2
    """If the best schedule takes over this many times the best bound, the instance is probably a logic puzzle."""
    head_start_on_puzzles: float = 100
    """CP-SAT solves logic puzzles best, so on a puzzle its wait for a turn is divided by this number."""
    first_work: float = 8e6
    """The work that the first run may do."""
    growth: int = 4
    """Each run starts anew, and may do this many times the work of the one before."""
    work_per_effort: float = 1e6
    """Effort is in CP-SAT's deterministic seconds, which count its work and are the same on any machine."""


def tree_algorithm(shared: SharedState) -> Slices:
    """The algorithm for agents whose intersection graph is a forest. It is fast, so it runs at once."""
    _adopt_result(shared, "tree", solve_tree(shared.instance, shared.limits))
    yield 0


def path_algorithm(shared: SharedState) -> Slices:
    """The algorithm for instances on a line.

    It takes no notice of ranges. If its schedule breaks one, that schedule is refused, but its time is still a bound.
    """
    from ddt.solvers.paper.path import count_cells, solve_path
    from ddt.solvers.paper.path.tables import ManyTiesError

    parameters = shared.parameters(PathParameters)
    cells = min(count_cells(shared.instance), _MOST_CELLS)
    table_work = cells * parameters.work_per_cell + len(shared.numbered.names) * parameters.work_per_vertex
    yield Expected(table_work)
    exact_work = parameters.least_exact_work + 2 * table_work
    while True:
        limits = replace(shared.limits, memory_limit=shared.memory_budget.spare_megabytes())
        most_exact_states = exact_work / parameters.work_per_exact_state
        try:
            result = solve_path(shared.instance, limits, most_exact_states)
        except ManyTiesError:
            yield exact_work
            exact_work *= parameters.growth
            yield Expected(table_work + exact_work)
        else:
            _adopt_result(shared, "path", result)
            return


def clause_learning(shared: SharedState) -> Slices:
    """CP-SAT on the flow model of the reduced graph. It is the one technique that may have to round."""
    parameters = shared.parameters(ClauseLearningParameters)
    work = parameters.first_work
    while not shared.best.is_answered:
        is_puzzle = _seems_a_puzzle(shared, parameters)
        yield Expected(work / parameters.head_start_on_puzzles if is_puzzle else work)
        _run_cpsat(shared, effort=work / parameters.work_per_effort)
        # A run that had a head start waits for its work afterwards. Any other has done so in advance.
        yield work if is_puzzle else 0
        work *= parameters.growth


def _seems_a_puzzle(shared: SharedState, parameters: ClauseLearningParameters) -> bool:
    """Whether the gap is so wide that the difficulty is probably to find agents that fit together at all."""
    if shared.numbered.most_legs is not None:
        return False  # with a limit on handovers, a poor schedule shows only that the heuristics' repairs have failed
    return shared.best.ticks > parameters.puzzle_ratio * shared.best.bound


def _run_cpsat(shared: SharedState, effort: float) -> None:
    """Run the method `cpsat` with a limit on its effort, from the prices and the schedule that the portfolio has."""
    from ddt.methods.tuned.cpsat import ReducedCpSatFlow
    from ddt.methods.tuned.strategy import TunedStrategy
    from ddt.models.running.driver import solve_by_strategy

    limits = replace(shared.limits, memory_limit=shared.memory_budget.spare_megabytes(), on_progress=None)
    model = partial(ReducedCpSatFlow, effort=effort)
    strategy = TunedStrategy(shared.instance, limits, model, pricing=shared.needed(SETTLED_PRICES))
    _adopt_result(shared, "cpsat", solve_by_strategy(shared.instance, limits, strategy))
    if strategy.failure is not None:  # a limit kept the model from being built, so more effort would not help
        raise strategy.failure


def _adopt_result(shared: SharedState, method: str, result: Result) -> None:
    """Offer a method's schedule and its bound to the portfolio."""
    best = shared.best
    if result.schedule is not None:
        best.offer(from_schedule(shared.numbered, result.schedule))

    if result.status is Status.INFEASIBLE:
        if best.relay is not None:
            raise MethodError(f"{method} says infeasible, but there is a schedule")
        bound_ticks = best.ticks  # without a schedule, this is more than an optimum could take
    elif result.lower_bound is None:
        bound_ticks = 0
    else:
        bound_ticks = ceil(result.lower_bound / shared.numbered.tick)  # every schedule takes a whole number of ticks
    best.raise_bound(bound_ticks, method)

    # An engine that had to round proves its optimum only within the tolerance, so its bound may fall just short.
    if result.proved and not result.exact and not best.is_proved:
        best.accept_within_tolerance(method)
