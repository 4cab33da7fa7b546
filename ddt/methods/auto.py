"""The default method: the cheapest thing first, and something heavier only when that stalls.

The stages share one incumbent. A stage stalls after an amount of work, not of time, so the choice does not depend on
the machine.
"""

from contextlib import suppress
from dataclasses import replace
from math import ceil

from ddt.core.errors import MethodError
from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.result import Result, Status
from ddt.methods.table import METHODS
from ddt.routing.coverage import Coverage
from ddt.routing.relay import from_schedule
from ddt.solvers.incumbent import Incumbent
from ddt.solvers.paper import tree
from ddt.solvers.search import Search
from ddt.structure.line import as_line

LATER_STAGES = ("priced", "cpsat")
_FIRST_WORK = 4000
_TIMED_WORK = 200_000
_PATH_CELLS = 2 * 10**7
_NODES = 3000


def preload() -> None:
    """Import what a later stage may need, so that a comparison does not time the imports."""
    for name in ("path", "priced", "cpsat"):
        METHODS[name].load()


def solve_auto(instance: Instance, limits: Limits, first_stage: str = "search") -> Result:
    coverage = Coverage(instance.numbered)
    if coverage.relaxed_bound is None:
        return _credit(Result(Status.INFEASIBLE), "search")
    best = Incumbent(coverage, limits)
    search = Search(best)
    try:
        return _escalate(instance, search, first_stage)
    except LimitReached as stop:
        return _credit(best.result(str(stop)), "search")


def _escalate(instance: Instance, search: Search, first_stage: str) -> Result:
    best, limits, vertices = search.best, search.limits, len(instance.vertices)
    if first_stage == "search":
        _search_for(search, _FIRST_WORK)
        if not best.is_proved and (method := _by_structure(instance)):
            with suppress(LimitReached):
                return _merge(best, METHODS[method].load()(instance, limits), method)
        # A wide corridor takes a few labels for each vertex. Many more mean that agents compete.
        _search_for(search, min(25 * vertices, 50_000 + 3 * vertices) + _TIMED_WORK * instance.has_fixed_starts)
    if best.is_proved:
        return _credit(best.result(), "search")

    from ddt.solvers.priced import branch_on_prices, improve_by_prices

    pricing = improve_by_prices(best)
    # When rounding the LP gives nothing near its bound, the trouble is logic, which is what CP-SAT is for.
    if first_stage != "cpsat" and not instance.has_fixed_starts and best.ticks <= 2 * best.bound:
        branch_on_prices(best, pricing, _NODES)
    if best.is_proved:
        return _credit(best.result(), "priced")
    limits.check_time()

    from ddt.models.cpsat.flow import ReducedCpSatFlow
    from ddt.models.driver import solve_plan
    from ddt.models.tuned import TunedPlan

    pricing = replace(pricing, bound=best.bound, relay=best.relay, ticks=best.ticks)
    return _merge(best, solve_plan(instance, limits, TunedPlan(instance, limits, ReducedCpSatFlow, pricing)), "cpsat")


def _search_for(search: Search, work: int) -> None:
    try:
        search.run(work)
    except LimitReached:
        search.limits.check_time()  # at the memory limit, the next stage may still do


def _by_structure(instance: Instance) -> str | None:
    """One of the paper's algorithms, where it is sure to be quick."""
    if tree.obstacle(instance) is None:
        return "tree"
    if METHODS["path"].obstacle(instance) is None:
        from ddt.solvers.paper.path.events import plan_events, table_cells

        events = plan_events(as_line(instance.numbered)) or []
        if sum(table_cells(event.bag) for event in events) <= _PATH_CELLS:
            return "path"
    return None


def _merge(best: Incumbent, result: Result, method: str) -> Result:
    """The method's result, with the incumbent's schedule and bound wherever those are better."""
    numbered = best.numbered
    if result.status is Status.INFEASIBLE:
        raise MethodError(f"{method} says infeasible, but search has a schedule")
    if result.schedule is not None:
        best.offer(from_schedule(numbered, result.schedule))
    best.raise_bound(ceil((result.lower_bound or 0) / numbered.tick))
    merged = best.result(result.detail)
    if result.status is Status.OPTIMAL and not best.is_proved:  # CP-SAT had to round
        merged = replace(merged, status=Status.OPTIMAL, exact=result.exact)
    return _credit(merged, method)


def _credit(result: Result, method: str) -> Result:
    return replace(result, stats={"proved_by": method}) if result.proved else result
