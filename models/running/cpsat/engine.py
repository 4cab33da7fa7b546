"""A run of CP-SAT on any model, ours or a user's: the parameters, the progress, and the meaning of each status."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import inf
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

from ddt.core.errors import MethodError, NotApplicableError, in_brief
from ddt.core.limits import Limits
from ddt.core.result import Status
from ddt.core.schedule import Schedule
from ddt.models.running.budget import engine_megabytes, engine_seconds, engine_threads
from ddt.models.running.cpsat.parameters import apply_options
from ddt.models.running.feed import Feed
from ddt.models.running.options import Options
from ddt.models.running.outcome import Outcome
from ddt.models.running.watch import Watch

Solution = cp_model.CpSolver | cp_model.CpSolverSolutionCallback
"""What holds the values: the solver after its run, or its callback during the run."""

_STATUSES = {
    cp_model.OPTIMAL: Status.OPTIMAL,  # also when a gap limit is met, so the bound is read as well
    cp_model.FEASIBLE: Status.FEASIBLE,
    cp_model.INFEASIBLE: Status.INFEASIBLE,
    cp_model.UNKNOWN: Status.UNKNOWN,
}
UNSAFE_PRESOLVE = "with numbers past 31 bits or float costs, presolve may lose the optimum: turn cp_model_presolve off"
ROUNDED_GAP = 2e-7
_FLOAT_MARGIN = Fraction(1, 10**12)  # for a bound that comes as a float
_COPY = 0.3  # in build times
_MOST_THREADS = 10_000


class CpSatProblem(ABC):
    """A model as the engine sees it. `unit` is the time for one unit of its objective."""

    engine = "cpsat"
    caveat: str | None = None
    """What a second run makes up for, and a saved model cannot."""

    def __init__(self, native: cp_model.CpModel, unit: Fraction, is_exact: bool, options: Options) -> None:
        self.native = native
        self.unit = unit
        self.is_exact = is_exact
        self.options = options

    @abstractmethod
    def schedule(self, solution: Solution) -> Schedule | None: ...

    @abstractmethod
    def nonzeros(self) -> int: ...

    @abstractmethod
    def is_safe_to_presolve(self) -> bool: ...

    @abstractmethod
    def doubt(self) -> str | None:
        """Why an answer that CP-SAT gives for the saved model, with its own settings, may be wrong."""

    @property
    def file_unit(self) -> Fraction:
        return self.unit

    def parameters(self, threads: int | None) -> dict[str, Any]:
        """The linear relaxation is nearly tight, so one worker that solves it in full beats the default portfolio."""
        return {
            "num_workers": threads or 1,
            "linearization_level": 2,
            "add_lp_constraints_lazily": False,
            "root_lp_iterations": 200_000,
            "cp_model_presolve": False,
            "cp_model_probing_level": 0,
            "symmetry_level": 0,
        }

    def size(self) -> dict[str, int]:
        proto = self.native.proto
        return {"variables": len(proto.variables), "constraints": len(proto.constraints), "nonzeros": self.nonzeros()}

    def forbid_overlong_legs(self, schedule: Schedule | None) -> bool:
        return False

    def run(self, limits: Limits, build_seconds: float, feed: Feed | None) -> Outcome:
        return self._run(self._to_solve(), self._solver(limits, build_seconds), limits, feed, self._time_of)

    def run_other_objective(self, limits: Limits) -> Outcome:
        """For an objective that is not the delivery time. It may be a maximum."""
        solver = self._solver(limits, 0, relative_gap_limit=0, cp_model_presolve=False)
        outcome = replace(self._run(self.native, solver, limits, None, self._time_of), bound=Fraction(0))
        if outcome.status not in (Status.OPTIMAL, Status.FEASIBLE):
            return outcome
        return replace(outcome, objective=solver.objective_value, objective_bound=solver.best_objective_bound)

    def _to_solve(self) -> cp_model.CpModel:
        return self.native

    def _time_of(self, objective: Fraction) -> Fraction:
        return objective * self.unit

    def _bound(self, solver: cp_model.CpSolver) -> Fraction:
        return self._time_of(Fraction(least_steps(solver)))

    def _export(self, model: cp_model.CpModel, path: Path, note: str) -> None:
        """As text if the name ends in `txt`, and otherwise in binary. The note on the objective is the model's name."""
        model.name = note
        if not model.export_to_file(str(path)):
            raise OSError("CP-SAT could not write the file")

    def _run(
        self,
        model: cp_model.CpModel,
        solver: cp_model.CpSolver,
        limits: Limits,
        feed: Feed | None,
        time_of: Callable[[Fraction], Fraction],
    ) -> Outcome:
        watch: Watch[cp_model.CpSolverStatus] = Watch(limits, feed)
        watch.interrupt = solver.stop_search
        reporter = None
        if feed is not None:
            reporter = _Reporter(feed, self.schedule, time_of)
            solver.best_bound_callback = reporter.on_bound
        code = watch.run(lambda: solver.solve(model, reporter))
        if code is None:
            return Outcome(Status.UNKNOWN, exact=True, detail=watch.why_stopped())
        if code not in _STATUSES:
            cause = in_brief(model.validate() or solver.solution_info())
            raise MethodError(f"CP-SAT answered {solver.status_name(code)}: {cause}")
        status = _STATUSES[code]
        schedule = self.schedule(solver) if status in (Status.OPTIMAL, Status.FEASIBLE) else None
        stats = {"solve_seconds": solver.wall_time, "conflicts": solver.num_conflicts}
        exact = self.is_exact or status is Status.INFEASIBLE  # rounding down loses no schedule
        is_early = watch.reason is None and solver.wall_time < 0.5 * solver.parameters.max_time_in_seconds - 1
        own_limit = "a limit among its options, or " if self.options else ""
        early = f"{own_limit}the memory limit of {limits.memory_limit} MB was reached"
        return Outcome(status, schedule, self._bound(solver), exact, stats, early if is_early else watch.why_stopped())

    def _solver(self, limits: Limits, build_seconds: float, **overrides: float) -> cp_model.CpSolver:
        limits.check_time()
        solver = cp_model.CpSolver()
        settings = {
            **self.parameters(engine_threads(limits, "CP-SAT", _MOST_THREADS)),
            "max_time_in_seconds": engine_seconds(limits, _COPY * build_seconds),
            "max_memory_in_mb": engine_megabytes(limits),  # only its clause learning reads this
            "catch_sigint_signal": False,  # it would keep Ctrl-C from Python for good
            "random_seed": int(limits.seed),
            "absolute_gap_limit": 0.0,
            "relative_gap_limit": 0.0 if self.is_exact else ROUNDED_GAP,
            "log_search_progress": limits.verbose,
            "log_to_stdout": False,
        }
        _set(solver, settings)
        apply_options(solver, self.options)
        if solver.parameters.cp_model_presolve and not self.is_safe_to_presolve():
            raise NotApplicableError("with numbers past 31 bits or float costs, CP-SAT's presolve may lose the optimum")
        _set(solver, overrides)
        if limits.verbose:
            solver.log_callback = lambda line: print(line, file=sys.stderr)
        return solver


class _Reporter(cp_model.CpSolverSolutionCallback):
    """Puts each solution and bound of a running solver into the feed."""

    def __init__(
        self, feed: Feed, read: Callable[[Solution], Schedule | None], time_of: Callable[[Fraction], Fraction]
    ) -> None:
        super().__init__()
        self._feed = feed
        self._read = read
        self._time_of = time_of

    def on_solution_callback(self) -> None:
        self._feed.add_schedule(lambda: self._read(self))

    def on_bound(self, bound: float) -> None:
        self._feed.raise_bound(self._time_of(safely_below(bound)))


def _set(solver: cp_model.CpSolver, settings: dict[str, Any]) -> None:
    for name, value in settings.items():
        if isinstance(value, list):
            getattr(solver.parameters, name).extend(value)
        else:
            setattr(solver.parameters, name, value)


def least_steps(solver: cp_model.CpSolver) -> int:
    """The bound on the objective. `best_objective_bound` is a float, which cannot hold 61 bits."""
    return max(0, int(solver.response_proto.inner_objective_lower_bound))


def safely_below(bound: float) -> Fraction:
    return Fraction(bound) * (1 - _FLOAT_MARGIN) if 0 < bound < inf else Fraction(0)
