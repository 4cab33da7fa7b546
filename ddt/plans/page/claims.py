"""What a result has proved, in words that say no more than that."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import ceil

from ddt.checking.checker import timed_schedule
from ddt.core.instance import Instance
from ddt.core.numbers import approximate
from ddt.core.result import WHAT_IF, Result, Status
from ddt.core.schedule import Schedule
from ddt.io.display import show_time


@dataclass(frozen=True)
class StatedClaim:
    """A claim as the top of the page shows it."""

    status: Status
    verdict: str
    explanation: str


def claim_of(instance: Instance, shown: Result | Schedule) -> StatedClaim:
    """The schedule is checked here. A proof is not, so it is ascribed to the method that reports it."""
    result = shown if isinstance(shown, Result) else Result(Status.FEASIBLE, shown)
    claim = _stated(instance, result)
    if changes := result.stats.get(WHAT_IF):
        caveat = f"This is for the instance as changed by {changes}."
        return replace(claim, verdict=f"{claim.verdict}, for a what-if", explanation=f"{caveat} {claim.explanation}")
    return claim


def _stated(instance: Instance, result: Result) -> StatedClaim:
    reporter = f"The method “{result.method}”" if result.method else "The result"
    if result.schedule is None:
        return _without_schedule(instance, result, reporter)
    legs = timed_schedule(instance, result).legs
    time = (legs[-1].dropoff if legs else None) or Fraction(0)
    delivery = f"Delivered {'after' if instance.time_unit else 'at time'} {show_time(instance, time)}"
    checked = f"{delivery}, by a schedule that passed the checker."
    if result.status is not Status.OPTIMAL:
        unproved = f"{checked} It is not proved to be the fastest."
        return StatedClaim(Status.FEASIBLE, "Feasible", unproved + _bound(instance, result, reporter, time))
    if result.exact:
        proof = f"{reporter} reports an exact proof that none is faster."
        return StatedClaim(Status.OPTIMAL, "Optimal", f"{checked} {proof}")
    tolerance = f"{Decimal(approximate(result.tolerance)):e}"
    proof = f"{reporter} reports that none is faster by more than a relative {tolerance}; that proof is not exact."
    return StatedClaim(Status.OPTIMAL, "Optimal within tolerance", f"{checked} {proof}")


def _without_schedule(instance: Instance, result: Result, reporter: str) -> StatedClaim:
    detail = result.detail and f" {result.detail[0].upper()}{result.detail[1:].removesuffix('.')}."
    if result.status is Status.INFEASIBLE:
        proof = "a proof" if result.exact else "an inexact proof"
        return StatedClaim(result.status, "Infeasible", f"{reporter} reports {proof} that no schedule exists.{detail}")
    nothing = "There is neither a schedule nor a proof that none exists."
    return StatedClaim(Status.UNKNOWN, "Unknown", nothing + _bound(instance, result, reporter, None) + detail)


def _bound(instance: Instance, result: Result, reporter: str, time: Fraction | None) -> str:
    if not result.lower_bound or result.lower_bound < 0:
        return ""
    kind = "a lower bound" if result.exact else "an inexact lower bound"
    sentence = f" {reporter} reports {kind} of {show_time(instance, result.lower_bound)}"
    if not time:
        return f"{sentence}."
    hundredths = max(0, ceil(10_000 * (1 - result.lower_bound / time)))  # upwards, so that no gap is shown as none
    return f"{sentence}, which leaves a gap of {hundredths / 10_000:.2%}."
