"""A run of a MILP solver on any model, ours or a user's, and how far its answer is believed.

`MilpProblem` is the base of `MilpModel`, for our formulations, and of `UsersMilp`. It hands a `Job` to a *back end*,
the function that calls one solver, and turns that back end's `Answer` into an `Outcome`, whose bound is a time.
`Evidence` decides whether the outcome is a proof.

The solvers work in floating point, so no outcome is exact, and each bound is lowered by a margin. If a model's
coefficients span too many digits, it is *in doubt*: only its schedule is used, as the checker can vouch for that.
"""

from abc import ABC, abstractmethod
from dataclasses import replace
from fractions import Fraction
from math import isfinite
from pathlib import Path
from typing import Any

import pulp

from ddt.core.errors import InputError
from ddt.core.limits import LimitReached, Limits
from ddt.core.result import Status
from ddt.core.schedule import Schedule
from ddt.models.data.names import unit_note
from ddt.models.running.feed import Feed
from ddt.models.running.logs import logs_to_stderr
from ddt.models.running.milp.backends import Backend
from ddt.models.running.milp.backends.answer import Answer, Job, Listener, UnboundedError
from ddt.models.running.milp.backends.highs import solve_relaxation
from ddt.models.running.milp.expressions import objective_scaled, values_of
from ddt.models.running.milp.span import INFINITE, highest, lowest, span_doubt
from ddt.models.running.outcome import Outcome
from ddt.models.running.scale import as_float

_BOUND_MARGIN = Fraction(2, 10**7)
"""A bound in floating point may be a little too high, so it is lowered by this share."""
_NOISE = 1e-3
"""In a model's unit, any positive optimum is far above this. So a bound this small stands for zero."""
_CLEAR_COST = 100
"""A cost of this size is far above the solvers' absolute tolerances."""


class MilpProblem(ABC):
    """A `pulp.LpProblem` that minimises the delivery time, and the means to run it."""

    engine = "milp"
    caveat: str | None = None
    """A warning for the saved model, of a flaw that we make up for by running it again, such as rounded ranges."""

    def __init__(self, native: Any, unit: Fraction, floor: Fraction, backend: Backend) -> None:
        self.native = native
        self.unit = unit
        """The time that one unit of the objective stands for."""
        self.file_unit = unit
        """The time that one unit of the objective stands for in a saved model."""
        self.floor = floor
        """A time that no positive optimum lies below."""
        self.backend = backend
        self._last_solution: list[float] = []

    @abstractmethod
    def schedule(self) -> Schedule | None:
        """The legs of the solution that the variables hold."""

    def doubt(self) -> str | None:
        """Why a solver's answer may be wrong, if the model is in doubt."""
        costs = [cost for _, cost in self.native.objective.items()]
        return span_doubt(costs, self.native.constraints(), as_float(self.floor / self.unit))

    def size(self) -> dict[str, int]:
        rows = self.native.constraints()
        nonzeros = sum(len(list(row.items())) for row in rows)
        return {"variables": len(self.native.variables()), "constraints": len(rows), "nonzeros": nonzeros}

    def forbid_overlong_legs(self, schedule: Schedule | None) -> bool:
        """Add a row against each leg that is out of range, and say if there was one. Only a flow model needs to."""
        return False

    def save(self, path: Path) -> None:
        self._write(self.native, path, unit_note(self.unit))

    def run(self, limits: Limits, build_seconds: float, feed: Feed | None) -> Outcome:
        """Minimise the delivery time, and put the schedules and bounds that are found on the way into `feed`."""
        limits.check_time()
        doubt = self.doubt()
        try:
            return self._run(limits, build_seconds, feed, doubt)
        except (LimitReached, InputError):
            raise
        except Exception:
            if doubt is None:
                raise
            # Solvers fail in many ways on a model in doubt, and the doubt tells the user more than their error does.
            return Outcome(Status.UNKNOWN, detail=doubt)

    def run_other_objective(self, limits: Limits) -> Outcome:
        """Optimise an objective that a user has put in the place of the delivery time. It may be a maximum."""
        objective = self.native.objective
        factor = self._factor_for_other_objective()
        began = limits.elapsed()
        with objective_scaled(self.native, factor):
            answer = self._believed_answer(limits, build_seconds=0, feed=None, doubt=self.doubt())
        outcome = self._outcome_of(answer, limits.elapsed() - began)
        outcome = replace(outcome, bound=Fraction(0))  # a bound on this objective says nothing of the time
        if answer.has_values:
            value = sum(cost * (variable.varValue or 0) for variable, cost in objective.items())
            outcome = replace(outcome, objective=value + objective.constant)
        if isfinite(answer.bound) and answer.status is not Status.INFEASIBLE:
            outcome = replace(outcome, objective_bound=answer.bound / factor + objective.constant)
        return outcome

    def relaxed_bound(self, limits: Limits) -> Fraction | None:
        """The value of the linear relaxation, as a time, if the model has one."""
        value = solve_relaxation(Job(self.native, limits))
        return None if value is None else self._time_bound(value)

    def _factor_for_other_objective(self) -> float:
        """The factor that makes a user's objective a minimum, whose largest cost is at least `_CLEAR_COST`."""
        largest_cost = max((abs(cost) for _, cost in self.native.objective.items()), default=0)
        factor = max(1, _CLEAR_COST / largest_cost) if largest_cost else 1
        return factor if self.native.sense == pulp.LpMinimize else -factor

    def _write(self, problem: Any, path: Path, note: str) -> None:
        """Save a problem as MPS or LP, by the path's ending. `note` says what the objective is, in a first comment."""
        if path.suffix.lower() == ".mps":
            problem.writeMPS(str(path))
            comment = f"* {note}\n"
        else:
            problem.writeLP(str(path))
            comment = f"\\ {note}\n"
        path.write_text(comment + path.read_text(encoding="latin-1"), encoding="latin-1")

    def _run(self, limits: Limits, build_seconds: float, feed: Feed | None, doubt: str | None) -> Outcome:
        began = limits.elapsed()
        answer = self._believed_answer(limits, build_seconds, feed, doubt)
        return self._outcome_of(answer, limits.elapsed() - began)

    def _believed_answer(self, limits: Limits, build_seconds: float, feed: Feed | None, doubt: str | None) -> Answer:
        """The back end's answer. For a model in doubt, it is stripped of its bound and its verdict."""

        def believed_bound(value: float) -> Fraction:
            return Fraction(0) if doubt else self._time_bound(value)

        listener = None if feed is None else Listener(feed, self.schedule, believed_bound)
        # Only values that somebody has set are a warm start. With those of the last run, two runs would not be alike.
        values = values_of(self.native)
        is_warm = bool(values) and values != self._last_solution
        with logs_to_stderr(limits.verbose):
            answer = self._call_backend(Job(self.native, limits, build_seconds, is_warm, listener))
        self._last_solution = values_of(self.native)
        if doubt:
            return Answer(Status.FEASIBLE if answer.has_values else Status.UNKNOWN, nodes=answer.nodes, detail=doubt)
        return answer

    def _call_backend(self, job: Job) -> Answer:
        """Run the back end, and make sure that its "infeasible" does not mean "unbounded".

        Solvers do not always tell the two apart. With an objective of 0 nothing is unbounded, so a second run does.
        """
        answer = self.backend(job)
        if answer.status is not Status.INFEASIBLE or _is_bounded_below(job.problem.objective):
            return answer
        with objective_scaled(job.problem, 0):
            without_objective = self.backend(replace(job, listener=None))
        if without_objective.status is Status.OPTIMAL:
            raise UnboundedError
        if without_objective.status is Status.INFEASIBLE:
            return without_objective
        return Answer(Status.UNKNOWN, detail=without_objective.detail)

    def _outcome_of(self, answer: Answer, seconds: float) -> Outcome:
        stats = {"solve_seconds": seconds}
        if answer.nodes is not None:
            stats["nodes"] = answer.nodes
        schedule = self._final_schedule(answer.status)
        bound = self._time_bound(answer.bound)
        return Outcome(answer.status, schedule, bound, exact=False, stats=stats, detail=answer.detail)

    def _time_bound(self, value: float) -> Fraction:
        """A solver's bound on the objective, as a safe lower bound on the delivery time."""
        if not _NOISE < value < INFINITE:
            return Fraction(0)
        return Fraction(value) * self.unit * (1 - _BOUND_MARGIN)

    def _final_schedule(self, status: Status) -> Schedule | None:
        """The schedule in the solver's last values, if a run with this status leaves any."""
        return self.schedule() if status in (Status.OPTIMAL, Status.FEASIBLE) else None


def _is_bounded_below(objective: Any) -> bool:
    """Whether the bounds of its variables alone keep the objective from falling for ever, as in all our own models."""
    for variable, cost in objective.items():
        if cost > 0 and not isfinite(lowest(variable)):
            return False
        if cost < 0 and not isfinite(highest(variable)):
            return False
    return True
