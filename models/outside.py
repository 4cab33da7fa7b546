"""A user's formulation, under the same engines, limits and rules of proof as ours."""

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from ddt.checking.checker import check
from ddt.core.errors import InputError, MethodError
from ddt.core.formulation import Formulation
from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.numbers import TOLERANCE, tell_apart
from ddt.core.result import Result, Status
from ddt.models.driver import Evidence, Outcome

if TYPE_CHECKING:
    from ddt.models.cpsat.outside import OutsideCpSat
    from ddt.models.milp.outside import OutsideMilp


def engine_model(formulation: Formulation, backend: str | None) -> "OutsideMilp | OutsideCpSat":
    libraries = {kind.__module__.partition(".")[0] for kind in type(formulation.native).__mro__}
    if "pulp" in libraries:
        from ddt.models.milp.outside import OutsideMilp

        return OutsideMilp(formulation, backend or "highs")
    if "ortools" not in libraries:
        raise InputError(f"a formulation is a pulp.LpProblem or a CpModel, not a {type(formulation.native).__name__}")
    if backend is not None:
        raise InputError(f"only a MILP takes a back end such as {backend}")
    from ddt.models.cpsat.outside import OutsideCpSat

    return OutsideCpSat(formulation)


def solve_formulation(instance: Instance, model: "OutsideMilp | OutsideCpSat", limits: Limits) -> Result:
    """All the time that the limits have counted so far went into building the model."""
    evidence, build_seconds = Evidence(instance), limits.elapsed()
    evidence.stats |= {**model.size(), "build_seconds": build_seconds}
    try:
        outcome = model.run_on(instance.numbered, limits)
    except LimitReached as stop:
        return evidence.unproved(str(stop))
    _require_consistent(instance, outcome)
    result = evidence.conclude(outcome, scale=None)
    assert result is not None
    if outcome.status is Status.OPTIMAL and not result.proved:
        return replace(result, detail="the model's optimum is below the time of the schedule that is read from it")
    return result


def _require_consistent(instance: Instance, outcome: Outcome) -> None:
    report = check(instance, outcome.schedule)
    if outcome.status is Status.OPTIMAL and not report:
        raise MethodError(f"the model's solution is no feasible schedule: {report.violations[0]}")
    if report.time is not None and outcome.bound > report.time * (1 + TOLERANCE):
        bound, time = tell_apart(Fraction(outcome.bound), report.time)
        raise MethodError(f"the model's bound is {bound}, but its own schedule takes only {time}")
