"""A run of CP-SAT on any model, ours or a user's: the parameters, the progress, and the meaning of each status.

`CpSatProblem` is the base of `CpSatModel`, for our formulations, and of `UsersCpSat`. A run gives an `Outcome`, in
which the bound on the objective has become a bound on the delivery time. `Evidence` decides whether that is a proof.
"""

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
"""What holds the values of the variables: the solver after its run, or its callback during the run."""

UNSAFE_PRESOLVE = "with numbers past 31 bits or float costs, presolve may lose the optimum: turn cp_model_presolve off"
"""The warning for a saved model, which others will run with CP-SAT's presolve on by default."""
ROUNDED_GAP = 2e-7
"""The relative gap at which CP-SAT may stop if the model's times are rounded."""

_STATUSES = {
    cp_model.OPTIMAL: Status.OPTIMAL,  # CP-SAT also says this when a gap limit is met, so the bound is read as well
    cp_model.FEASIBLE: Status.FEASIBLE,
    cp_model.INFEASIBLE: Status.INFEASIBLE,
    cp_model.UNKNOWN: Status.UNKNOWN,
}
_FLOAT_MARGIN = Fraction(1, 10**12)
"""A bound that comes as a float is lowered by this share, as it may have been rounded up."""
_COPY_RESERVE = 0.3
"""The time to keep for copying a model into CP-SAT, as a multiple of the time that the model took to build."""
_MOST_THREADS = 10_000


class CpSatProblem(ABC):
    """A `CpModel` that minimises the delivery time, and the means to run it."""

    engine = "cpsat"
    caveat: str | None = None
    """A warning for the saved model, of a flaw that we make up for by running it again, such as rounded ranges."""

    def __init__(self, native: cp_model.CpModel, unit: Fraction, is_exact: bool, options: Options) -> None:
        self.native = native
        self.unit = unit
        """The time that one unit of the objective stands for."""
        self.is_exact = is_exact
        """Whether the model's times are known not to be rounded."""
        self.options = options

    @abstractmethod
    def schedule(self, solution: Solution) -> Schedule | None:
        """The legs of a solution."""

    @abstractmethod
    def nonzeros(self) -> int:
        """The number of entries in all constraints."""

    @abstractmethod
    def is_safe_to_presolve(self) -> bool:
        """Whether the numbers are small enough for CP-SAT's presolve, which may lose the optimum with large ones."""

    @abstractmethod
    def doubt(self) -> str | None:
        """Why an answer that CP-SAT gives for the saved model, with its own settings, may be wrong."""

    @property
    def file_unit(self) -> Fraction:
        """The time that one unit of the objective stands for in a saved model."""
        return self.unit

    def parameters(self, threads: int | None) -> dict[str, Any]:
        """The settings of CP-SAT's search, which a subclass or the user's options may change.

        The linear relaxation is nearly tight, so one worker that solves it in full beats the default portfolio.
        """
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
        """Add a row against each leg that is out of range, and say if there was one. Only a flow model needs to."""
        return False

    def run(self, limits: Limits, build_seconds: float, feed: Feed | None) -> Outcome:
        """Minimise the delivery time, and put the schedules and bounds that are found on the way into `feed`."""
        model = self._model_to_solve()
        solver = self._new_solver(limits, build_seconds)
        return self._run_solver(model, solver, limits, feed, self.time_of)

    def run_other_objective(self, limits: Limits) -> Outcome:
        """Optimise an objective that a user has put in the place of the delivery time. It may be a maximum."""
        solver = self._new_solver(limits, build_seconds=0, relative_gap_limit=0, cp_model_presolve=False)
        outcome = self._run_solver(self.native, solver, limits, feed=None, time_of=self.time_of)
        outcome = replace(outcome, bound=Fraction(0))  # a bound on this objective says nothing of the time
        if outcome.status not in (Status.OPTIMAL, Status.FEASIBLE):
            return outcome
        return replace(outcome, objective=solver.objective_value, objective_bound=solver.best_objective_bound)

    def _model_to_solve(self) -> cp_model.CpModel:
        """The model that `run` gives to CP-SAT. A subclass may give it a rescaled copy."""
        return self.native

    def time_of(self, objective: Fraction) -> Fraction:
        """The delivery time that a value of the objective stands for."""
        return objective * self.unit

    def _time_bound(self, solver: cp_model.CpSolver) -> Fraction:
        """The lower bound on the delivery time with which the solver has ended."""
        return self.time_of(Fraction(integer_bound(solver)))

    def _export(self, model: cp_model.CpModel, path: Path, note: str) -> None:
        """Save the model: as text if the path ends in `txt`, and otherwise in binary.

        `note` says what the objective stands for, and becomes the model's name.
        """
        model.name = note
        if not model.export_to_file(str(path)):
            raise OSError("CP-SAT could not write the file")

    def _new_solver(self, limits: Limits, build_seconds: float, **overrides: float) -> cp_model.CpSolver:
        """A solver with our settings, then the user's options, and last the `overrides`, which no option can undo."""
        limits.check_time()
        solver = cp_model.CpSolver()
        settings = {
            **self.parameters(engine_threads(limits, "CP-SAT", _MOST_THREADS)),
            "max_time_in_seconds": engine_seconds(limits, _COPY_RESERVE * build_seconds),
            "max_memory_in_mb": engine_megabytes(limits),  # only CP-SAT's clause learning reads this
            "catch_sigint_signal": False,  # CP-SAT would keep Ctrl-C from Python for good
            "random_seed": int(limits.seed),
            "absolute_gap_limit": 0.0,
            "relative_gap_limit": 0.0 if self.is_exact else ROUNDED_GAP,
            "log_search_progress": limits.verbose,
            "log_to_stdout": False,
        }
        _set_parameters(solver, settings)
        apply_options(solver, self.options)
        if solver.parameters.cp_model_presolve and not self.is_safe_to_presolve():
            raise NotApplicableError("with numbers past 31 bits or float costs, CP-SAT's presolve may lose the optimum")
        _set_parameters(solver, overrides)
        if limits.verbose:
            solver.log_callback = lambda line: print(line, file=sys.stderr)
        return solver

    def _run_solver(
        self,
        model: cp_model.CpModel,
        solver: cp_model.CpSolver,
        limits: Limits,
        feed: Feed | None,
        time_of: Callable[[Fraction], Fraction],
    ) -> Outcome:
        """Solve in a watched thread, and read the answer. `time_of` turns the bounds for `feed` into times."""
        watch: Watch[cp_model.CpSolverStatus] = Watch(limits, feed)
        watch.interrupt = solver.stop_search
        reporter = None
        if feed is not None:
            reporter = _Reporter(feed, self.schedule, time_of)
            solver.best_bound_callback = reporter.on_bound

        code = watch.run(lambda: solver.solve(model, reporter))
        if code is None:
            # CP-SAT did not stop when told, and was left behind. An outcome that claims nothing is exact.
            return Outcome(Status.UNKNOWN, exact=True, detail=watch.why_stopped())
        if code not in _STATUSES:
            cause = in_brief(model.validate() or solver.solution_info())
            raise MethodError(f"CP-SAT answered {solver.status_name(code)}: {cause}")

        status = _STATUSES[code]
        has_solution = status in (Status.OPTIMAL, Status.FEASIBLE)
        return Outcome(
            status,
            schedule=self.schedule(solver) if has_solution else None,
            bound=self._time_bound(solver),
            exact=self.is_exact or status is Status.INFEASIBLE,  # rounding times down loses no schedule
            stats={"solve_seconds": solver.wall_time, "conflicts": solver.num_conflicts},
            detail=self._why_stopped(solver, watch),
        )

    def _why_stopped(self, solver: cp_model.CpSolver, watch: Watch[Any]) -> str:
        """The reason to give if the run has no proof. CP-SAT's status does not say which of its limits was reached."""
        is_well_before_time_limit = solver.wall_time < 0.5 * solver.parameters.max_time_in_seconds - 1
        if watch.reason is not None or not is_well_before_time_limit:
            return watch.why_stopped()
        out_of_memory = f"the memory limit of {watch.limits.memory_limit} MB was reached"
        return f"a limit among its options, or {out_of_memory}" if self.options else out_of_memory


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


def _set_parameters(solver: cp_model.CpSolver, settings: dict[str, Any]) -> None:
    for name, value in settings.items():
        if isinstance(value, list):  # a repeated field of a proto cannot be assigned
            getattr(solver.parameters, name).extend(value)
        else:
            setattr(solver.parameters, name, value)


def integer_bound(solver: cp_model.CpSolver) -> int:
    """The exact lower bound on an objective that is never negative, and has no constant and no scaling factor.

    The usual `best_objective_bound` is a float, which cannot hold 61 bits.
    """
    return max(0, int(solver.response_proto.inner_objective_lower_bound))


def safely_below(bound: float) -> Fraction:
    """A bound that comes as a float, lowered so that it is surely true. It is 0 unless it is positive and finite."""
    if not 0 < bound < inf:
        return Fraction(0)
    return Fraction(bound) * (1 - _FLOAT_MARGIN)
