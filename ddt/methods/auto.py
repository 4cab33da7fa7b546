"""The default method: the cheapest thing first, and something heavier only when that stalls.

The stages share one incumbent. Each is given an amount of work, not of time, so the choice does not depend on the
machine.
"""

from contextlib import suppress
from dataclasses import replace
from math import ceil

from ddt.core.errors import MethodError
from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.result import Result, Status
from ddt.methods.table import METHODS
from ddt.solvers import tree
from ddt.solvers.incumbent import Incumbent
from ddt.solvers.search import Search
from ddt.structure.coverage import Coverage
from ddt.structure.line import as_line, is_path
from ddt.structure.relay import from_schedule

_FIRST_LABELS = 4000
_LABELS_PER_VERTEX = 3
_TIMED_LABELS = 150_000
_PATH_CELLS = 2 * 10**7
_PRICED_LABELS = 150_000
_PRICING_SHARE, _MOST_PRICING_SECONDS = 0.3, 60


def solve_auto(instance: Instance, limits: Limits) -> Result:
    best = Incumbent(instance.numbered, limits)
    search = Search(best)
    if not search.is_feasible:
        return _credit(Result(Status.INFEASIBLE), "search")
    try:
        return _escalate(instance, search)
    except LimitReached as stop:
        return _credit(best.result(str(stop)), "search")


def _escalate(instance: Instance, search: Search) -> Result:
    best, limits = search.best, search.limits
    search.run(_FIRST_LABELS)
    if not best.is_proved and (method := _by_structure(instance)):
        result = METHODS[method].load()(instance, limits)
        return _merge(best, result, method)
    # On a line, more labels mean competing agents; in the plane, they may only mean a wide corridor.
    more = (
        _TIMED_LABELS
        if instance.has_fixed_starts
        else 0
        if instance.is_line
        else _LABELS_PER_VERTEX * len(search.memory)
    )
    with suppress(LimitReached):  # at the memory limit the next stage may still do, and at the time limit it stops too
        search.run(_FIRST_LABELS + more)
    if best.is_proved:
        return _credit(best.result(), "search")
    limits.check_time()
    if not instance.has_fixed_starts:
        _price(best, search.coverage)
        if best.is_proved:
            return _credit(best.result(), "priced-search")
    limits.check_time()
    return _merge(best, METHODS["cpsat"].load()(instance, limits), "cpsat")


def _by_structure(instance: Instance) -> str | None:
    """One of the paper's algorithms, where it is sure to be quick."""
    if tree.obstacle(instance) is None:
        return "tree"
    if is_path(instance.numbered) and not instance.has_fixed_starts:
        from ddt.solvers.path.events import plan_events, table_cells

        events = plan_events(as_line(instance.numbered)) or []
        if sum(table_cells(event.bag) for event in events) <= _PATH_CELLS:
            return "path"
    return None


def _price(best: Incumbent, coverage: Coverage) -> None:
    from ddt.solvers.priced import priced_search
    from ddt.structure.prices import find_prices

    seconds = min(_MOST_PRICING_SECONDS, _PRICING_SHARE * best.limits.remaining())
    pricing = find_prices(best.numbered, best.relay, best.limits, seconds)
    best.offer(pricing.relay)
    best.raise_bound(pricing.bound)
    priced_search(best, coverage, pricing, _PRICED_LABELS)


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
