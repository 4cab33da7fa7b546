"""A user's formulation, under the same engines, limits and rules of proof as ours."""

from dataclasses import replace
from decimal import ROUND_UP, Context
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

from ddt.checking.checker import check
from ddt.core.agent import TERMS
from ddt.core.errors import InputError, MethodError, NotApplicableError
from ddt.core.fields import labels
from ddt.core.formulation import Formulation
from ddt.core.instance import RULE_KEYS, Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.loading import loading
from ddt.core.numbers import approximate, exact, tell_apart
from ddt.core.result import Result, Status
from ddt.models.running.evidence import Evidence
from ddt.models.running.options import Options
from ddt.models.running.outcome import Outcome
from ddt.models.running.scale import survey

if TYPE_CHECKING:
    from ddt.models.running.cpsat.users import UsersCpSat
    from ddt.models.running.milp.users import UsersMilp

_MOST_ROUNDING = Fraction(1, 20)  # the largest relative error for which a wider tolerance is offered


class UsersModel:
    """`problem` is the user's model as the engine sees it."""

    def __init__(self, instance: Instance, formulation: Formulation, backend: str | None, options: Options) -> None:
        self.instance = instance
        self.problem = _engine_problem(instance, formulation, backend, options)

    def solve(self, limits: Limits) -> Result:
        evidence = Evidence(self.instance, tolerance=limits.tolerance)
        evidence.exact = False  # any of its numbers may have been rounded, either way
        evidence.stats |= self.problem.size()
        try:
            # The user's way of building says nothing of how long a copy takes, so no time is kept in reserve.
            outcome = self.problem.run(limits, 0, evidence.feed(limits, None))
        except LimitReached as stop:
            return evidence.unproved(str(stop))
        require_consistent(self.instance, outcome, limits.tolerance)
        result = evidence.conclude(outcome, scale=None)
        assert result is not None
        evidence.report(limits)
        if outcome.status is Status.OPTIMAL and not result.proved and evidence.time and outcome.bound < evidence.time:
            optimum, time = tell_apart(_short(outcome.bound), evidence.time)
            gap = f"the model's optimum is below the time of its own schedule, {optimum} against {time}"
            if self.problem.engine == "milp":
                gap += ", which a big M can cause"
            advice = _rounding_advice(outcome.bound, evidence.time) or "a constraint or a cost may be missing"
            return replace(result, detail=f"{gap}; {advice}")
        return result

    def relaxed_bound(self, limits: Limits) -> Fraction | None:
        return self.problem.relaxed_bound(limits)

    def doubts(self) -> list[str]:
        """Why an engine's answer for the saved model may be wrong."""
        doubt = self.problem.doubt()
        return [doubt] if doubt else []

    def save(self, path: Path) -> None:
        self.problem.save(path)


def _engine_problem(
    instance: Instance, formulation: Formulation, backend: str | None, options: Options
) -> "UsersMilp | UsersCpSat":
    libraries = {kind.__module__.partition(".")[0] for kind in type(formulation.native).__mro__}
    if not libraries & {"pulp", "ortools"}:
        raise InputError(f"a formulation is a pulp.LpProblem or a CpModel, not a {type(formulation.native).__name__}")
    if (unit := exact(formulation.time_unit, "time_unit")) <= 0:
        raise InputError(f"time_unit must be above zero, not {approximate(unit)}")
    _require_terms_stated(instance, formulation)
    floor = survey(instance.numbered, Limits()).floor * instance.numbered.tick
    if "pulp" in libraries:
        with loading():
            from ddt.models.running.milp.backends import find_backend
            from ddt.models.running.milp.users import UsersMilp

            solver = find_backend(backend, options)
        return UsersMilp(formulation, unit, floor, solver)
    refuse_backend_for_cpsat(backend)
    with loading():
        from ddt.models.running.cpsat.parameters import require_valid
        from ddt.models.running.cpsat.users import UsersCpSat

        require_valid(options)
    return UsersCpSat(formulation, unit, floor, options)


def refuse_backend_for_cpsat(backend: str | None) -> None:
    if backend is not None:
        raise NotApplicableError(f"only a MILP takes a back end such as {backend}, and this is a CP-SAT model")


def _require_terms_stated(instance: Instance, formulation: Formulation) -> None:
    """A model that ignores a term solves another problem."""
    stated = labels([formulation.terms] if isinstance(formulation.terms, str) else formulation.terms, "terms")
    if unknown := [term for term in stated if term not in (*TERMS, *RULE_KEYS)]:
        raise InputError(f"terms: unknown term {unknown[0]!r}; the terms are {', '.join((*TERMS, *RULE_KEYS))}")
    used = {term for agent in instance.agents for term in agent.terms if getattr(agent, term)}
    used |= {key for key in RULE_KEYS if getattr(instance, key) is not None}
    if missing := sorted(used.difference(stated)):
        raise NotApplicableError(
            f"the formulation does not state {' or '.join(missing)}, which this instance has; "
            f"once it does, say so with Formulation(..., terms={sorted(used.union(stated))})"
        )


def require_consistent(instance: Instance, outcome: Outcome, tolerance: Fraction) -> None:
    report = check(instance, outcome.schedule)
    if outcome.status is Status.OPTIMAL and not report:
        raise MethodError(f"the model's solution is no feasible schedule: {report.violations[0]}")
    if report.time is not None and outcome.bound > report.time * (1 + tolerance):
        bound, time = tell_apart(_short(outcome.bound), report.time)
        cause = "a constraint may be invalid"
        if advice := _rounding_advice(outcome.bound, report.time):
            cause += f", or else, {advice}"
        raise MethodError(f"the model's bound is {bound}, but its own schedule takes only {time}; {cause}")


def _short(bound: Fraction) -> Fraction:
    """Without the last digits, which come from floating point."""
    return exact(Context(prec=11).divide(bound.numerator, bound.denominator))


def _rounding_advice(bound: Fraction, time: Fraction) -> str | None:
    """None if the two are too far apart for rounding, and too close for a forgotten unit."""
    low, high = sorted((bound, time))
    if high > low * Fraction(19, 10):
        return (
            "if a unit of the objective is not a unit of time, give the Formulation its time_unit; or round more finely"
        )
    error = (high - low) / low
    if error > _MOST_ROUNDING:
        return None
    enough = Context(prec=1, rounding=ROUND_UP).divide(error.numerator, error.denominator)
    return f"if rounding is the cause, round more finely or allow for it with --tolerance {enough:.0e}"
