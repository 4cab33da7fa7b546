"""A run of a back end on any MILP, ours or a user's, and the reading of its answer."""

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
from ddt.models.running.milp.span import highest, lowest, span_doubt
from ddt.models.running.outcome import Outcome
from ddt.models.running.scale import as_float

_BOUND_MARGIN = Fraction(2, 10**7)  # a bound in floating point may be a little too high
_NOISE = 1e-3  # far below the floor, so a bound this small stands for zero
_CLEAR_COST = 100  # far above the solvers' absolute tolerances


class MilpProblem(ABC):
    """A model as a back end sees it.

    `unit` is the time for one unit of its objective, and `floor` a time that no positive optimum lies below.
    """

    engine = "milp"
    caveat: str | None = None
    """What a second run makes up for, and a saved model cannot."""

    def __init__(self, native: Any, unit: Fraction, floor: Fraction, backend: Backend) -> None:
        self.native, self.floor, self.backend = native, floor, backend
        self.unit = self.file_unit = unit
        self._last_solution: list[float] = []

    @abstractmethod
    def schedule(self) -> Schedule | None:
        """The legs of the solution that the variables hold."""

    def doubt(self) -> str | None:
        """Why a solver's answer may be wrong, if it may."""
        costs = [cost for _, cost in self.native.objective.items()]
        return span_doubt(costs, self.native.constraints(), as_float(self.floor / self.unit))

    def size(self) -> dict[str, int]:
        rows = self.native.constraints()
        nonzeros = sum(len(list(row.items())) for row in rows)
        return {"variables": len(self.native.variables()), "constraints": len(rows), "nonzeros": nonzeros}

    def forbid_overlong_legs(self, schedule: Schedule | None) -> bool:
        return False

    def save(self, path: Path) -> None:
        self._write(self.native, path, unit_note(self.unit))

    def run(self, limits: Limits, build_seconds: float, feed: Feed | None) -> Outcome:
        """A model in doubt may still give a schedule for the checker, but neither a bound nor a verdict."""
        limits.check_time()
        doubt = self.doubt()
        try:
            return self._run(limits, build_seconds, feed, doubt)
        except (LimitReached, InputError):
            raise
        except Exception:  # solvers fail in many ways on such numbers
            if doubt is None:
                raise
            return Outcome(Status.UNKNOWN, detail=doubt)

    def run_other_objective(self, limits: Limits) -> Outcome:
        """For an objective that is not the delivery time. It may be a maximum."""
        goal = self.native.objective
        largest = max((abs(cost) for _, cost in goal.items()), default=0) or _CLEAR_COST
        factor = max(1, _CLEAR_COST / largest) * (1 if self.native.sense == pulp.LpMinimize else -1)
        began = limits.elapsed()
        with objective_scaled(self.native, factor):
            answer = self._believed_answer(limits, 0, None, self.doubt())
        outcome = replace(self._outcome(answer, limits.elapsed() - began), bound=Fraction(0))
        if answer.has_values:
            value = sum(cost * (variable.varValue or 0) for variable, cost in goal.items())
            outcome = replace(outcome, objective=value + goal.constant)
        if isfinite(answer.bound) and answer.status is not Status.INFEASIBLE:
            outcome = replace(outcome, objective_bound=answer.bound / factor + goal.constant)
        return outcome

    def relaxed_bound(self, limits: Limits) -> Fraction | None:
        """The value of the linear relaxation, if it has one."""
        value = solve_relaxation(Job(self.native, limits))
        return None if value is None else self._bound(value)

    def _write(self, problem: Any, path: Path, note: str) -> None:
        """As MPS or LP, by the name's ending, after a comment with the note on the objective."""
        is_mps = path.suffix.lower() == ".mps"
        (problem.writeMPS if is_mps else problem.writeLP)(str(path))
        comment = f"{'*' if is_mps else chr(92)} {note}\n"
        path.write_text(comment + path.read_text(encoding="latin-1"), encoding="latin-1")

    def _run(self, limits: Limits, build_seconds: float, feed: Feed | None, doubt: str | None) -> Outcome:
        began = limits.elapsed()
        answer = self._believed_answer(limits, build_seconds, feed, doubt)
        return self._outcome(answer, limits.elapsed() - began)

    def _believed_answer(self, limits: Limits, build_seconds: float, feed: Feed | None, doubt: str | None) -> Answer:
        listener = None
        if feed is not None:
            listener = Listener(feed, self.schedule, lambda bound: Fraction(0) if doubt else self._bound(bound))
        # Only values that somebody has set are a start. With those of the last run, two runs would not be alike.
        is_warm = values_of(self.native) not in ([], self._last_solution)
        with logs_to_stderr(limits.verbose):
            answer = self._answer(Job(self.native, limits, build_seconds, is_warm, listener))
        self._last_solution = values_of(self.native)
        if doubt:
            return Answer(Status.FEASIBLE if answer.has_values else Status.UNKNOWN, nodes=answer.nodes, detail=doubt)
        return answer

    def _outcome(self, answer: Answer, seconds: float) -> Outcome:
        stats = {"solve_seconds": seconds} | ({} if answer.nodes is None else {"nodes": answer.nodes})
        schedule = self._solution(answer.status)
        return Outcome(answer.status, schedule, self._bound(answer.bound), False, stats, answer.detail)

    def _answer(self, job: Job) -> Answer:
        """Solvers do not always tell an infeasible model from an unbounded one. Without its objective, they do."""
        answer = self.backend(job)
        if answer.status is not Status.INFEASIBLE or _is_bounded_below(job.problem.objective):
            return answer
        with objective_scaled(job.problem, 0):
            answer = self.backend(replace(job, listener=None))
        if answer.status is Status.OPTIMAL:
            raise UnboundedError
        return answer if answer.status is Status.INFEASIBLE else Answer(Status.UNKNOWN, detail=answer.detail)

    def _bound(self, value: float) -> Fraction:
        return Fraction(value) * self.unit * (1 - _BOUND_MARGIN) if _NOISE < value < 1e20 else Fraction(0)

    def _solution(self, status: Status) -> Schedule | None:
        return self.schedule() if status in (Status.OPTIMAL, Status.FEASIBLE) else None


def _is_bounded_below(objective: Any) -> bool:
    """By the bounds of its variables alone, as in all our own models."""
    return all(isfinite(lowest(x) if cost > 0 else highest(x)) for x, cost in objective.items() if cost)
