"""What all CP-SAT models share: integer time, the parameters, and the meaning of each status."""

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

from ddt.core.errors import MethodError, in_brief
from ddt.core.limits import LimitReached, Limits
from ddt.core.numbered import Numbered
from ddt.core.numbers import TOLERANCE, to_float
from ddt.core.result import Status
from ddt.core.schedule import Schedule
from ddt.models.budget import engine_megabytes, engine_seconds, engine_threads
from ddt.models.cpsat.scaling import CAPACITY, LP_CAPACITY, ScaledObjective, TimedArc
from ddt.models.driver import Outcome
from ddt.models.names import Names, unit_note
from ddt.models.scale import Scale
from ddt.models.watch import Watch

_STATUSES = {
    cp_model.OPTIMAL: Status.OPTIMAL,  # also when a gap limit is met, so the bound is read as well
    cp_model.FEASIBLE: Status.FEASIBLE,
    cp_model.INFEASIBLE: Status.INFEASIBLE,
    cp_model.UNKNOWN: Status.UNKNOWN,
}
SAFE_TO_PRESOLVE = 2**31
UNSAFE_PRESOLVE = "with numbers past 31 bits or float costs, presolve may lose the optimum: turn cp_model_presolve off"
_STEPS_PER_FLOOR = 10**10
_ROUNDED_GAP = 2e-7
_STEPS_PER_STAGE = 2**30
_LEAST_EFFORT, _EFFORT_FACTOR = 10, 5  # for an exact proof: in CP-SAT's deterministic seconds, and in rounded runs
_COPY = 0.3  # in build times
_MOST_THREADS = 10_000
_DEFAULT_GAP = Fraction(1, 10**4)  # at which CP-SAT stops, in the unit of the scaled objective


class IntegerTime:
    """Times as integers: exact where they fit, and otherwise rounded down, so that every bound stays true."""

    def __init__(self, times: Iterable[int], clocks: int, scale: Scale, rows: int = 0) -> None:
        """`times` are all the constants of the model, and `clocks` counts the terms as large as the horizon.

        `rows` counts the rows whose multipliers in the LP may be that large, where cost scaling cannot help.
        """
        listed = list(times)
        total = sum(listed) + (clocks + 1) * scale.horizon
        self.floor, self.horizon = scale.floor, scale.horizon
        self.step = math.gcd(*listed) or 1
        self.exact = total // self.step < CAPACITY and rows * scale.horizon // self.step < LP_CAPACITY
        if not self.exact:
            self.step = max(scale.floor // _STEPS_PER_FLOOR, total // CAPACITY + 1)
        # With larger numbers, the presolve of OR-Tools 9.15 cuts off optimal solutions (see google/or-tools 5293).
        self.is_safe_to_presolve = total // self.step < SAFE_TO_PRESOLVE

    def __call__(self, ticks: int) -> int:
        return ticks // self.step


class CpSatProblem(ABC):
    """A model as the engine sees it. `unit` is the time for one unit of its objective."""

    caveat: str | None = None
    """What `run` makes up for, and a saved model cannot."""

    def __init__(self, native: cp_model.CpModel, unit: Fraction, is_exact: bool) -> None:
        self.native, self.unit, self.is_exact = native, unit, is_exact
        self.nonzeros = 0

    @abstractmethod
    def schedule(self, solver: cp_model.CpSolver) -> Schedule | None:
        """The legs of the solver's solution."""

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

    def require(self, relation: cp_model.BoundedLinearExpression | bool) -> cp_model.Constraint:
        self.nonzeros += 0 if isinstance(relation, bool) else len(relation.vars)
        return self.native.add(relation)

    def size(self) -> dict[str, int]:
        proto = self.native.proto
        return {"variables": len(proto.variables), "constraints": len(proto.constraints), "nonzeros": self.nonzeros}

    @abstractmethod
    def doubt(self) -> str | None:
        """Why an answer that CP-SAT gives for the saved model, with its own settings, may be wrong."""

    def _to_solve(self) -> cp_model.CpModel:
        return self.native

    def _export(self, model: cp_model.CpModel, path: Path) -> None:
        """As text if the name ends in `txt`, and otherwise in binary. The model's name gives the unit of time."""
        model.name = unit_note(self.file_unit)
        if not model.export_to_file(str(path)):
            raise OSError("CP-SAT could not write the file")

    def run(self, limits: Limits, build_seconds: float) -> Outcome:
        return self._run(self._to_solve(), self._solver(limits, build_seconds), limits)

    def _run(self, model: cp_model.CpModel, solver: cp_model.CpSolver, limits: Limits) -> Outcome:
        watch: Watch[cp_model.CpSolverStatus] = Watch(limits)
        watch.interrupt = solver.stop_search
        code = watch.run(lambda: solver.solve(model))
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
        detail = f"the memory limit of {limits.memory_limit} MB was reached" if is_early else watch.why_stopped()
        return Outcome(status, schedule, self._bound(solver), exact, stats, detail)

    def _bound(self, solver: cp_model.CpSolver) -> Fraction:
        return _least_steps(solver) * self.unit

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
            "relative_gap_limit": 0.0 if self.is_exact else _ROUNDED_GAP,
            "log_search_progress": limits.verbose,
            "log_to_stdout": False,
            **overrides,
        }
        for name, value in settings.items():
            if isinstance(value, list):
                getattr(solver.parameters, name).extend(value)
            else:
                setattr(solver.parameters, name, value)
        if limits.verbose:
            solver.log_callback = lambda line: print(line, file=sys.stderr)
        return solver


def _least_steps(solver: cp_model.CpSolver) -> int:
    """The bound on the objective. `best_objective_bound` is a float, which cannot hold 61 bits."""
    return max(0, int(solver.response_proto.inner_objective_lower_bound))


class CpSatModel(CpSatProblem):
    def __init__(self, numbered: Numbered, time: IntegerTime) -> None:
        super().__init__(cp_model.CpModel(), time.step * numbered.tick, time.exact)
        self.numbered, self.names, self.time = numbered, Names(numbered), time

    @abstractmethod
    def uses(self, agent: int) -> cp_model.LinearExprT:
        """1 if the agent carries, and 0 if not."""

    @abstractmethod
    def moves(self) -> list[TimedArc] | None:
        """The terms of the objective with their exact times, or None if the model has a clock."""

    def run(self, limits: Limits, build_seconds: float) -> Outcome:
        limits.check_time()
        multipliers = len(self.native.proto.constraints) * self.time(self.time.horizon)
        if (self.time.exact and multipliers < LP_CAPACITY) or (moves := self.moves()) is None:
            return super().run(limits, build_seconds)
        objective = ScaledObjective(
            self.native, moves, self.numbered.source, self.numbered.target, self.time.horizon, limits
        )
        step = max(objective.finest_step(), self.time.floor // _STEPS_PER_FLOOR)
        gap = int(self.time.floor * Fraction(_ROUNDED_GAP))
        rounded, solver = self._run_in_steps(objective, step, limits, build_seconds, absolute_gap_limit=gap // step)
        if rounded.status is not Status.OPTIMAL:
            return rounded
        if rounded.bound > (self.time.horizon + gap) * self.numbered.tick:
            return replace(rounded, exact=True)  # it says only that nothing is within the horizon
        with suppress(LimitReached):
            return self._made_exact(rounded, objective, solver, limits, build_seconds)
        return rounded

    def _made_exact(
        self, best: Outcome, objective: ScaledObjective, solver: cp_model.CpSolver, limits: Limits, build_seconds: float
    ) -> Outcome:
        """Go on from a rounded optimum, in ever finer steps. If that takes too long, the outcome stays rounded."""
        solution = list(solver.response_proto.solution)
        ticks = objective.value(solution)
        effort = max(_LEAST_EFFORT, _EFFORT_FACTOR * solver.deterministic_time)
        while ticks > objective.offset:
            objective.keep_within(ticks)
            objective.hint(solution)
            step = objective.exact_step() or max(objective.finest_step(), objective.room // _STEPS_PER_STAGE)
            finer, solver = self._run_in_steps(objective, step, limits, build_seconds, max_deterministic_time=effort)
            best = replace(best, stats={key: value + finer.stats.get(key, 0) for key, value in best.stats.items()})
            if finer.status is not Status.OPTIMAL:
                return best
            if (found := objective.value(values := list(solver.response_proto.solution))) < ticks:
                best, solution, ticks = replace(best, schedule=finer.schedule), values, found
            objective.carry(step, _least_steps(solver))
        return replace(best, bound=ticks * self.numbered.tick, exact=True)

    def _run_in_steps(
        self, objective: ScaledObjective, step: int, limits: Limits, build_seconds: float, **overrides: float
    ) -> tuple[Outcome, cp_model.CpSolver]:
        objective.minimise(step)
        solver = self._solver(limits, build_seconds, cp_model_presolve=False, relative_gap_limit=0, **overrides)
        outcome = self._run(objective.model, solver, limits)
        steps = _least_steps(solver) if outcome.stats else 0  # an engine that was left behind has no response
        bound = (objective.offset + steps * step) * self.numbered.tick
        return replace(outcome, bound=bound, exact=outcome.status is Status.INFEASIBLE), solver

    @property
    def file_unit(self) -> Fraction:
        """The time for one unit of the saved objective: 1, unless CP-SAT's default gap would then hide too much."""
        floor = self.time.floor * self.numbered.tick
        is_resolved = self.unit > 2 * _DEFAULT_GAP or floor * TOLERANCE > 10 * _DEFAULT_GAP
        return Fraction(1) if is_resolved and to_float(self.unit) and to_float(self.unit * CAPACITY) else self.unit

    def doubt(self) -> str | None:
        lost_by_rounding = 0 if self.time.exact else self.time.step * len(self.numbered.names)
        if lost_by_rounding > TOLERANCE * self.time.floor:
            return "the times in this model span more than 64 bits can hold, so its optimum may be off by over 1e-6"
        return None if self.time.is_safe_to_presolve else UNSAFE_PRESOLVE

    def save(self, path: Path) -> None:
        model = self.native.clone()
        model.proto.objective.scaling_factor = float(self.unit / self.file_unit)
        self._export(model, path)
