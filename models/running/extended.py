"""One of our models in the hands of a user, who may have added constraints to it, or replaced its objective.

This is what runs behind `ddt.Model`. `ddt.solve` leaves out schedules past a *horizon*, and builds a new model when it
has to widen that horizon. A new model would lack the user's changes, so this one holds every schedule from the start.
The price is that its times may span too many digits for a MILP solver, and it is then refused.
"""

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
from ddt.models.running.scale import Scale
from ddt.models.running.users import require_consistent

_NEGLIGIBLE_GAP = 1e-9
"""An absolute gap between a user's objective and its bound. A relative one is not enough, as both may be zero."""


class ExtendedModel:
    """Solves or saves one of our models with whatever the user has done to it since it was built.

    `problem` is a `CpSatModel` or a `MilpModel`, and `scale` the one that it was built on, which must be complete.
    """

    def __init__(self, instance: Instance, problem: Any, scale: Scale, build_seconds: float) -> None:
        self.instance = instance
        self.problem = problem
        self.states_the_problem = False
        """Whether the model claims to state the problem itself, so that a bound above its own schedule is a fault."""
        self._scale = scale
        self._build_seconds = build_seconds
        self._original_fingerprint = problem.objective_fingerprint()

    @property
    def has_other_objective(self) -> bool:
        """Whether the user has changed the objective, so that it is no longer the delivery time."""
        return bool(self.problem.objective_fingerprint() != self._original_fingerprint)

    def solve(self, limits: Limits) -> Result:
        """Run the engine. The result speaks of the model with the user's constraints."""
        span_doubt = self._span_doubt()
        if span_doubt:
            raise NotApplicableError(span_doubt)
        if self.has_other_objective:
            result = self._solve_for_other_objective(limits)
        else:
            result = self._solve_for_delivery_time(limits)
        return replace(result, stats={**self.problem.size(), **result.stats})

    def relaxed_bound(self, limits: Limits) -> Fraction | None:
        """The value of the linear relaxation, if there is one, and it can be trusted as a bound on the time."""
        if self.has_other_objective or self._span_doubt():
            return None
        bound: Fraction | None = self.problem.relaxed_bound(limits)
        return bound

    def doubts(self) -> list[str]:
        """The reasons why an engine's answer for the saved model may be wrong."""
        doubt_of_numbers = self._span_doubt() or self.problem.doubt()
        return [doubt for doubt in (doubt_of_numbers, self.problem.caveat) if doubt]

    def save(self, path: Path) -> None:
        if self.has_other_objective:
            self.problem.save_with_other_objective(path)
        else:
            self.problem.save(path)

    def _solve_for_delivery_time(self, limits: Limits) -> Result:
        """Minimise the delivery time, under the same rules of proof as `ddt.solve`."""
        evidence = Evidence(self.instance, tolerance=limits.tolerance)
        run = partial(self.problem.run, limits, self._build_seconds, evidence.feed(limits, self._scale))
        try:
            outcome = run_until_in_range(self.problem, run)
        except LimitReached as stop:
            return evidence.unproved(str(stop))
        if self.states_the_problem:
            require_consistent(self.instance, outcome, limits.tolerance)
        result = evidence.conclude(outcome, self._scale)
        assert result is not None  # a complete scale needs no second run
        evidence.report(limits)
        return result

    def _solve_for_other_objective(self, limits: Limits) -> Result:
        """Optimise the user's objective, whose value, bound and status go into the statistics.

        The result itself is at best `feasible`, as the engine has not looked for a fast schedule.
        """
        outcome = run_until_in_range(self.problem, partial(self.problem.run_other_objective, limits))
        if outcome.status is Status.INFEASIBLE:
            return Result(Status.INFEASIBLE, exact=outcome.exact, stats=outcome.stats)

        stats: dict[str, float | str] = dict(outcome.stats)
        if outcome.objective_bound is not None:
            stats["objective_bound"] = outcome.objective_bound
        if outcome.objective is None or not check(self.instance, outcome.schedule):
            stats["objective_status"] = Status.UNKNOWN.value
            return Result(Status.UNKNOWN, exact=False, detail=outcome.detail, stats=stats)

        stats["objective"] = outcome.objective
        has_finished = outcome.status is Status.OPTIMAL
        if has_finished and _meets_bound(outcome.objective, outcome.objective_bound, limits.tolerance):
            stats["objective_status"] = Status.OPTIMAL.value
            verdict = "which the engine proved optimal"
        else:
            stats["objective_status"] = Status.FEASIBLE.value
            verdict = "which the engine did not prove optimal"
        detail = f"the objective is not the delivery time; its value is {outcome.objective:.9g}, {verdict}"
        if not has_finished:
            detail += f": {outcome.detail}"
        return Result(Status.FEASIBLE, outcome.schedule, exact=False, detail=detail, stats=stats)

    def _span_doubt(self) -> str | None:
        """A warning if this is a MILP whose horizon is too far above its floor, a lower bound on the optimum."""
        if self.problem.engine == "cpsat":
            return None
        # If the package may have to wait for an agent, the horizon is a big M. Otherwise it only limits the costs.
        digits = BIG_M_DIGITS if self.instance.numbered.may_wait else COST_DIGITS
        if self._scale.horizon <= self._scale.floor * 10**digits:
            return None
        return (
            f"the times in this model span over {digits} orders of magnitude, so a MILP solver's answer may be wrong; "
            "use a CP-SAT model, or solve the instance without a Model"
        )


def _meets_bound(value: float, bound: float | None, tolerance: Fraction) -> bool:
    """Whether the value of a user's objective, which may be a maximum, is within the tolerance of its bound."""
    return bound is not None and abs(value - bound) <= tolerance * abs(value) + _NEGLIGIBLE_GAP
