"""One of our models in a user's hands, who may have added constraints to it, or replaced its objective."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from ddt.checking.checker import check
from ddt.core.errors import NotApplicableError
from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.result import Result, Status
from ddt.models.running.driver import run_until_in_range
from ddt.models.running.evidence import Evidence
from ddt.models.running.milp.span import BIG_M_DIGITS, COST_DIGITS
from ddt.models.running.outcome import Outcome
from ddt.models.running.scale import Scale
from ddt.models.running.users import require_consistent

_NEGLIGIBLE = 1e-9  # a gap between a user's objective and its bound, which may both be zero


class ExtendedModel:
    """`problem` is the formulation's object. Its scale is complete, so it runs only once."""

    def __init__(self, instance: Instance, problem: Any, scale: Scale, build_seconds: float) -> None:
        self.instance = instance
        self.problem = problem
        self.is_a_method = False
        """Whether it claims to state the problem itself, so that a bound above its own schedule is a fault."""
        self._scale = scale
        self._build_seconds = build_seconds
        self._time_objective = problem.objective_fingerprint()

    @property
    def has_other_objective(self) -> bool:
        return bool(self.problem.objective_fingerprint() != self._time_objective)

    def solve(self, limits: Limits) -> Result:
        if doubt := self._doubt_of_span():
            raise NotApplicableError(doubt)
        if self.has_other_objective:
            outcome = run_until_in_range(self.problem, partial(self.problem.run_other_objective, limits))
            result = self._without_claim_on_time(outcome, limits.tolerance)
        else:
            result = self._fastest_delivery(limits)
        return replace(result, stats={**self.problem.size(), **result.stats})

    def relaxed_bound(self, limits: Limits) -> Fraction | None:
        if self.has_other_objective or self._doubt_of_span():
            return None
        bound: Fraction | None = self.problem.relaxed_bound(limits)
        return bound

    def doubts(self) -> list[str]:
        """Why an engine's answer for the saved model may be wrong."""
        return [doubt for doubt in (self._doubt_of_span() or self.problem.doubt(), self.problem.caveat) if doubt]

    def save(self, path: Path) -> None:
        if self.has_other_objective:
            self.problem.save_with_other_objective(path)
        else:
            self.problem.save(path)

    def _fastest_delivery(self, limits: Limits) -> Result:
        evidence = Evidence(self.instance, tolerance=limits.tolerance)
        run = partial(self.problem.run, limits, self._build_seconds, evidence.feed(limits, self._scale))
        try:
            outcome = run_until_in_range(self.problem, run)
        except LimitReached as stop:
            return evidence.unproved(str(stop))
        if self.is_a_method:
            require_consistent(self.instance, outcome, limits.tolerance)
        result = evidence.conclude(outcome, self._scale)
        assert result is not None  # a complete scale needs no second run
        evidence.report(limits)
        return result

    def _without_claim_on_time(self, outcome: Outcome, tolerance: Fraction) -> Result:
        """The schedule is at best `feasible`, as the engine has not looked for a fast one."""
        if outcome.status is Status.INFEASIBLE:
            return Result(Status.INFEASIBLE, exact=outcome.exact, stats=outcome.stats)
        value, bound = outcome.objective, outcome.objective_bound
        stats: dict[str, float | str] = dict(outcome.stats)
        if bound is not None:
            stats["objective_bound"] = bound
        if value is None or not check(self.instance, outcome.schedule):
            stats["objective_status"] = Status.UNKNOWN.value
            return Result(Status.UNKNOWN, exact=False, detail=outcome.detail, stats=stats)
        is_finished = outcome.status is Status.OPTIMAL
        is_proved = is_finished and bound is not None and abs(value - bound) <= tolerance * abs(value) + _NEGLIGIBLE
        stats |= {"objective": value, "objective_status": (Status.OPTIMAL if is_proved else Status.FEASIBLE).value}
        verdict = "which the engine proved optimal" if is_proved else "which the engine did not prove optimal"
        cause = "" if is_finished else f": {outcome.detail}"
        detail = f"the objective is not the delivery time; its value is {value:.9g}, {verdict}{cause}"
        return Result(Status.FEASIBLE, outcome.schedule, exact=False, detail=detail, stats=stats)

    def _doubt_of_span(self) -> str | None:
        """This model must hold every schedule, so it cannot keep to a horizon as `ddt.solve` does."""
        digits = BIG_M_DIGITS if self.instance.numbered.may_wait else COST_DIGITS
        if self.problem.engine == "cpsat" or self._scale.horizon <= self._scale.floor * 10**digits:
            return None
        return (
            f"the times in this model span over {digits} orders of magnitude, so a MILP solver's answer may be wrong; "
            "use a CP-SAT model, or solve the instance without a Model"
        )
