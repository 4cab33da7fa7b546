"""`solve`: running a method, and holding its result to the checker.

A result passes through three stages, which other entry points also use on their own. `run` calls the solver and times
it. `checked` has the independent checker confirm the schedule and the claims about it. `explained` adds the reason to
a claim that there is no schedule.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from time import perf_counter

from ddt.checking.checker import check
from ddt.core.collector import collector_paused
from ddt.core.errors import InputError, MethodError
from ddt.core.features import Feature
from ddt.core.fields import labels
from ddt.core.instance import Instance, require_instance
from ddt.core.limits import DEFAULT_MEMORY_MB, LimitReached, Limits, Progress
from ddt.core.loading import loading_time
from ddt.core.numbers import TOLERANCE, Number, exact
from ddt.core.result import Result, Status
from ddt.methods.loaders import Solver
from ddt.methods.table import find_method
from ddt.methods.uncovered import why_areas_fail
from ddt.methods.zones import ends_in_zones
from ddt.solvers.paper.order import solve_order


def solve(
    instance: Instance,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    order: Sequence[str | int] | None = None,
    memory_limit: int = DEFAULT_MEMORY_MB,
    threads: int | None = None,
    seed: int = 0,
    verbose: bool = False,
    on_progress: Callable[[Progress], None] | None = None,
    tolerance: Number = TOLERANCE,
) -> Result:
    """Find the fastest schedule.

    Args:
        instance: The instance.
        method: The name of a method, as in docs/commands.md; `auto` picks among the others.
        time_limit: Seconds of wall time, after which the best so far is returned; None for no limit.
        order: Agents' names, in place of a method. The result is the best schedule in that order. Its status is then
            `feasible`, or `unknown` if the order has no schedule, because it proves nothing about other orders.
        memory_limit: Megabytes.
        threads: For the engines; None leaves the number to the method.
        seed: For the engines' random choices.
        verbose: Whether to show which technique improved what, and the engines' logs, on standard error.
        on_progress: Called with a `Progress` as the best time or the bound improves; an exception from it ends the run.
        tolerance: The relative error that a result may have if it is not exact, as with a model that rounds its costs.

    Returns:
        A result that has passed the checker; one that fails it raises `MethodError`.

    >>> from ddt import Agent
    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
    >>> result = solve(line)
    >>> print(result.status, result.time, [leg.agent for leg in result.schedule.legs])
    optimal 3 ['van', 'drone']
    >>> solve(line, order=["van"]).time
    Fraction(6, 1)
    """
    require_instance(instance)
    limits = Limits(
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        seed=seed,
        verbose=verbose,
        on_progress=on_progress,
        tolerance=exact(tolerance, "tolerance"),
    )
    return solve_within(instance, method, order, limits)


def solve_within(instance: Instance, method: str, order: Sequence[str | int] | None, limits: Limits) -> Result:
    """`solve`, with ready-made limits."""
    if order is not None:
        if method != "auto":
            raise InputError("a given order is solved by its own algorithm, so it takes no method")
        solver = partial(solve_order, order=labels(order, "order"))
        return checked(instance, run("order", solver, instance, limits))
    chosen = find_method(method)
    chosen.require_applicable(instance)
    result = run(chosen.label or chosen.name, chosen.load(), instance, limits)
    result = checked(instance, result, limits.tolerance)
    # The search for a reason gets the time that the method has left over, with imports again not counted.
    return explained(instance, result, replace(limits, started=perf_counter() - result.seconds))


def run(name: str, solver: Solver, instance: Instance, limits: Limits) -> Result:
    """Call a solver on a fresh clock. The result is unchecked, and has the name and the wall time, less our imports."""
    limits = replace(limits, started=perf_counter())
    loaded_before = loading_time().seconds
    try:
        result = solver(instance, limits)
    except LimitReached as stop:
        result = Result(Status.UNKNOWN, lower_bound=Fraction(0), detail=str(stop), stats=stop.stats)
    if limits.stop.reason is not None and not result.proved:
        result = replace(result, detail=limits.stop.reason)
    import_seconds = loading_time().seconds - loaded_before
    return replace(result, method=name, seconds=limits.elapsed() - import_seconds)


def checked(instance: Instance, result: Result, tolerance: Fraction = TOLERANCE) -> Result:
    """The result with the checker's times in it. Raises `MethodError` if the audit finds a fault."""
    began = perf_counter()
    result, faults = audit(instance, result, tolerance)
    if faults:
        raise MethodError(f"{result.method} gave a wrong result, which is a fault in that method: {'; '.join(faults)}")
    return replace(result, seconds=result.seconds + perf_counter() - began)


def explained(instance: Instance, result: Result, limits: Limits) -> Result:
    """The result, with the reason in its `detail` if it says that there is no schedule.

    This is also a check. If nothing in the instance could be the reason, the claim is false, and `MethodError` is
    raised.
    """
    if result.status is not Status.INFEASIBLE:
        return result
    reason = _why_no_schedule(instance, limits)
    if reason is None:
        raise MethodError(f"{result.method} says infeasible, but the agents' areas join the source to the target")
    return replace(result, detail=reason + ends_in_zones(instance))


def _why_no_schedule(instance: Instance, limits: Limits) -> str | None:
    """Look at the areas, then the handover rules, then the ranges. Nothing else can leave an instance unsolvable."""
    gap_in_areas = why_areas_fail(instance)
    if gap_in_areas is not None:
        return gap_in_areas
    # The other two reasons take runs of `auto`, which is imported only now.
    if instance.features & {Feature.PLACES, Feature.MAX_HANDOVERS}:
        from ddt.methods.blame import why_rules_fail

        return why_rules_fail(instance, limits)
    if Feature.RANGE in instance.features:
        from ddt.methods.stuck import where_ranges_end

        return where_ranges_end(instance, limits)
    return None


@collector_paused()
def audit(instance: Instance, result: Result, tolerance: Fraction = TOLERANCE) -> tuple[Result, list[str]]:
    """The result with the checker's times in it, and the faults that show without a second result to compare with.

    An inexact result is held to the caller's tolerance, whatever it states itself. An exact one gets no slack from the
    checker, so its tolerance is only reset to the default.
    """
    result = replace(result, tolerance=TOLERANCE if result.exact else tolerance)
    if result.schedule is None:
        if result.status in (Status.OPTIMAL, Status.FEASIBLE):
            return replace(result, time=None), [f"it says {result.status}, but gives no schedule"]
        return replace(result, time=None), []
    report = check(instance, result)
    faults = [str(violation) for violation in report.violations]
    if report.time is None:
        return replace(result, time=None), faults
    return replace(result, schedule=report.schedule, time=report.time), faults
