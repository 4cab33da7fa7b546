"""A user's own model, run under the same engines, limits and rules of proof as ours.

The user gives a `Formulation`: a PuLP or CP-SAT model that minimises the delivery time, and a function that reads the
legs from its solution. We cannot know how its numbers were rounded, so no result of it is exact. Where its bound and
the checked time of its schedule disagree, the messages here name the likely cause.
"""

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

_MOST_ROUNDING = Fraction(1, 20)
"""The largest relative error for which a wider tolerance is offered."""
_WRONG_UNIT_RATIO = Fraction(19, 10)
"""A bound and a time that differ by more than this factor may be in different units."""
_SHOWN_DIGITS = 11
"""A message shows this many digits of a bound. Later ones are noise from floating point."""


class UsersModel:
    """A user's formulation for one instance, ready to be solved or saved."""

    def __init__(self, instance: Instance, formulation: Formulation, backend: str | None, options: Options) -> None:
        self.instance = instance
        self.problem = _engine_problem(instance, formulation, backend, options)
        """The model as its engine, CP-SAT or a MILP solver, sees it."""

    def solve(self, limits: Limits) -> Result:
        """Run the engine once, check its schedule, and say what the run proves."""
        evidence = Evidence(self.instance, tolerance=limits.tolerance)
        evidence.exact = False  # any of the model's numbers may have been rounded, up or down
        evidence.stats |= self.problem.size()
        try:
            # How long the user's code took to build says nothing of how long a copy takes, so no time is reserved.
            outcome = self.problem.run(limits, build_seconds=0, feed=evidence.feed(limits, scale=None))
        except LimitReached as stop:
            return evidence.unproved(str(stop))
        require_consistent(self.instance, outcome, limits.tolerance)
        result = evidence.conclude(outcome, scale=None)
        assert result is not None  # a model without a horizon needs no second run
        evidence.report(limits)
        has_finished_without_proof = outcome.status is Status.OPTIMAL and not result.proved
        if has_finished_without_proof and evidence.time and outcome.bound < evidence.time:
            return replace(result, detail=self._explain_gap(outcome.bound, evidence.time))
        return result

    def relaxed_bound(self, limits: Limits) -> Fraction | None:
        """The value of the linear relaxation, as a time, if the model has one."""
        return self.problem.relaxed_bound(limits)

    def doubts(self) -> list[str]:
        """The reasons why an engine's answer for the saved model may be wrong."""
        doubt = self.problem.doubt()
        return [doubt] if doubt else []

    def save(self, path: Path) -> None:
        self.problem.save(path)

    def _explain_gap(self, optimum: Fraction, time: Fraction) -> str:
        """Why the model's optimum may be below the checked time of its own schedule."""
        optimum_text, time_text = tell_apart(_without_noise(optimum), time)
        gap = f"the model's optimum is below the time of its own schedule, {optimum_text} against {time_text}"
        if self.problem.engine == "milp":
            gap += ", which a big M can cause"
        advice = _rounding_advice(optimum, time) or "a constraint or a cost may be missing"
        return f"{gap}; {advice}"


def _engine_problem(
    instance: Instance, formulation: Formulation, backend: str | None, options: Options
) -> "UsersMilp | UsersCpSat":
    """Check the formulation and the options, and wrap the model for its engine. Only that engine is imported."""
    libraries = _libraries_of(formulation.native)
    if not libraries & {"pulp", "ortools"}:
        raise InputError(f"a formulation is a pulp.LpProblem or a CpModel, not a {type(formulation.native).__name__}")
    unit = exact(formulation.time_unit, "time_unit")
    if unit <= 0:
        raise InputError(f"time_unit must be above zero, not {approximate(unit)}")
    _require_terms_stated(instance, formulation)
    floor = survey(instance.numbered, Limits()).floor * instance.numbered.tick  # no positive optimum lies below it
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


def _libraries_of(native: object) -> set[str]:
    """The packages that define the object's class and its bases. Unlike `isinstance`, this imports no engine."""
    return {base.__module__.partition(".")[0] for base in type(native).__mro__}


def refuse_backend_for_cpsat(backend: str | None) -> None:
    """Raise an error if the user named a MILP solver for a CP-SAT model."""
    if backend is not None:
        raise NotApplicableError(f"only a MILP takes a back end such as {backend}, and this is a CP-SAT model")


def _require_terms_stated(instance: Instance, formulation: Formulation) -> None:
    """Refuse an instance that has a term which the formulation does not say it states.

    A *term* is a feature such as a loading time, a range or a limit on handovers. A model that ignores one solves
    another problem.
    """
    listed = [formulation.terms] if isinstance(formulation.terms, str) else formulation.terms
    stated = labels(listed, "terms")
    known = (*TERMS, *RULE_KEYS)
    for term in stated:
        if term not in known:
            raise InputError(f"terms: unknown term {term!r}; the terms are {', '.join(known)}")
    used = _terms_of(instance)
    missing = sorted(used.difference(stated))
    if missing:
        raise NotApplicableError(
            f"the formulation does not state {' or '.join(missing)}, which this instance has; "
            f"once it does, say so with Formulation(..., terms={sorted(used.union(stated))})"
        )


def _terms_of(instance: Instance) -> set[str]:
    """The names of the handover rules and of the agents' terms that the instance uses."""
    used = {key for key in RULE_KEYS if getattr(instance, key) is not None}
    for agent in instance.agents:
        used.update(term for term in agent.terms if getattr(agent, term))
    return used


def require_consistent(instance: Instance, outcome: Outcome, tolerance: Fraction) -> None:
    """Raise an error if a model contradicts itself: its optimum is no schedule, or its bound is above its schedule."""
    report = check(instance, outcome.schedule)
    if outcome.status is Status.OPTIMAL and not report:
        raise MethodError(f"the model's solution is no feasible schedule: {report.violations[0]}")
    if report.time is not None and outcome.bound > report.time * (1 + tolerance):
        bound_text, time_text = tell_apart(_without_noise(outcome.bound), report.time)
        cause = "a constraint may be invalid"
        advice = _rounding_advice(outcome.bound, report.time)
        if advice:
            cause += f", or else, {advice}"
        raise MethodError(f"the model's bound is {bound_text}, but its own schedule takes only {time_text}; {cause}")


def _without_noise(bound: Fraction) -> Fraction:
    """The bound without its last digits, which come from floating point. It is only for messages."""
    return exact(Context(prec=_SHOWN_DIGITS).divide(bound.numerator, bound.denominator))


def _rounding_advice(bound: Fraction, time: Fraction) -> str | None:
    """What to do about a bound and a time that differ, if a forgotten unit or rounding can explain the difference.

    Return None if the two are too far apart for rounding, and too close for a forgotten unit.
    """
    low, high = sorted((bound, time))
    if high > low * _WRONG_UNIT_RATIO:
        return (
            "if a unit of the objective is not a unit of time, give the Formulation its time_unit; or round more finely"
        )
    error = (high - low) / low
    if error > _MOST_ROUNDING:
        return None
    enough_tolerance = Context(prec=1, rounding=ROUND_UP).divide(error.numerator, error.denominator)
    return f"if rounding is the cause, round more finely or allow for it with --tolerance {enough_tolerance:.0e}"
