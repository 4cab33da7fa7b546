"""Whole methods as techniques: `tree`, `path` and `cpsat` lend their answers to `auto`."""

from dataclasses import dataclass, replace
from functools import partial
from math import ceil

from ddt.core.errors import MethodError
from ddt.core.result import Result, Status
from ddt.solvers.paper.tree import solve_tree
from ddt.solvers.portfolio.technique import Expected, SharedState, Slices
from ddt.solvers.priced.products import SETTLED_PRICES
from ddt.solvers.routing.schedules import from_schedule


@dataclass(frozen=True)
class PathParameters:
    work_per_cell: float = 0.006
    """NumPy fills a table far faster than Python makes labels."""
    work_per_vertex: float = 100
    work_per_exact_state: float = 30
    least_exact_work: float = 100_000
    growth: int = 8
    """Where floats cannot tell the choices apart, the exact pass is slow. It gives way then, and tries again later."""


@dataclass(frozen=True)
class ClauseLearningParameters:
    logic: int = 2
    """An incumbent this many times the priced bound means that the trouble is logic, which is what CP-SAT is for."""
    first_work: float = 8e6
    """CP-SAT cannot be paused, so each slice starts it anew, with more work than the last."""
    work_per_effort: float = 1e6
    """Effort is in CP-SAT's deterministic seconds, which count its work and are the same on any machine."""
    growth: int = 4
    head_start_on_logic: float = 100
    """Where the trouble is logic, its wait for a turn is divided by this number."""


def tree_algorithm(shared: SharedState) -> Slices:
    _take(shared, "tree", solve_tree(shared.instance, shared.limits))
    yield 0


def path_algorithm(shared: SharedState) -> Slices:
    """It takes no notice of ranges. The incumbent refuses its schedule if that breaks one, but the bound stands."""
    from ddt.solvers.paper.path import count_cells, solve_path
    from ddt.solvers.paper.path.tables import ManyTiesError

    parameters = shared.parameters(PathParameters)
    cells = min(count_cells(shared.instance), 10**30)
    work = cells * parameters.work_per_cell + len(shared.numbered.names) * parameters.work_per_vertex
    yield Expected(work)
    exact_work = parameters.least_exact_work + 2 * work
    while True:
        limits = replace(shared.limits, memory_limit=shared.memory.spare_megabytes())
        try:
            result = solve_path(shared.instance, limits, exact_work / parameters.work_per_exact_state)
        except ManyTiesError:
            yield exact_work
            exact_work *= parameters.growth
            yield Expected(work + exact_work)
        else:
            return _take(shared, "path", result)


def clause_learning(shared: SharedState) -> Slices:
    """CP-SAT on the flow model of the reduced graph. It is the one technique that may have to round."""
    parameters = shared.parameters(ClauseLearningParameters)
    best = shared.best
    work = parameters.first_work
    counts_legs = shared.numbered.most_legs is not None  # then a poor incumbent only shows that repairs have failed
    while not best.is_answered:
        is_logic = best.ticks > parameters.logic * best.bound and not counts_legs
        yield Expected(work / parameters.head_start_on_logic if is_logic else work)
        _run_cpsat(shared, work / parameters.work_per_effort)
        yield work if is_logic else 0
        work *= parameters.growth


def _run_cpsat(shared: SharedState, effort: float) -> None:
    from ddt.methods.tuned.cpsat import ReducedCpSatFlow
    from ddt.methods.tuned.strategy import TunedStrategy
    from ddt.models.running.driver import solve_by_strategy

    limits = replace(shared.limits, memory_limit=shared.memory.spare_megabytes(), on_progress=None)
    strategy = TunedStrategy(
        shared.instance, limits, partial(ReducedCpSatFlow, effort=effort), shared.needed(SETTLED_PRICES)
    )
    _take(shared, "cpsat", solve_by_strategy(shared.instance, limits, strategy))
    if strategy.failure is not None:  # more effort would not help
        raise strategy.failure


def _take(shared: SharedState, method: str, result: Result) -> None:
    best = shared.best
    if result.schedule is not None:
        best.offer(from_schedule(shared.numbered, result.schedule))
    if result.status is Status.INFEASIBLE and best.relay is not None:
        raise MethodError(f"{method} says infeasible, but there is a schedule")
    is_infeasible = result.status is Status.INFEASIBLE
    best.raise_bound(best.ticks if is_infeasible else ceil((result.lower_bound or 0) / shared.numbered.tick), method)
    if result.proved and not result.exact and not best.is_proved:
        best.accept_within_tolerance(method)
