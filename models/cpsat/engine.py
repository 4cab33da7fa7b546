"""What all CP-SAT models share: integer time, the parameters, and the meaning of each status."""

import math
import signal
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

from ddt.core.errors import MethodError
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.numbers import to_float
from ddt.core.result import Status
from ddt.core.schedule import Schedule
from ddt.models.budget import engine_seconds
from ddt.models.driver import Outcome
from ddt.models.names import Names
from ddt.models.scale import Scale

_STATUSES = {
    cp_model.OPTIMAL: Status.OPTIMAL,  # also when a gap limit is met, so the bound is read as well
    cp_model.FEASIBLE: Status.FEASIBLE,
    cp_model.INFEASIBLE: Status.INFEASIBLE,
    cp_model.UNKNOWN: Status.UNKNOWN,
}
_CAPACITY = 2**61  # CP-SAT rejects a model whose terms or domains could sum to 2^62
_STEPS_PER_FLOOR = 10**10
_ROUNDED_GAP = 2e-7
_COPY = 0.3  # in build times


def _restore_interrupts() -> None:
    """CP-SAT takes over Ctrl-C while it runs, and does not hand it back to Python."""
    if threading.current_thread() is threading.main_thread() and (handler := signal.getsignal(signal.SIGINT)):
        signal.signal(signal.SIGINT, handler)


class IntegerTime:
    """Times as integers: exact where they fit, and otherwise rounded down, so that every bound stays true."""

    def __init__(self, times: Iterable[int], clocks: int, scale: Scale) -> None:
        """`times` are all the constants of the model, and `clocks` counts the terms as large as the horizon."""
        listed = list(times)
        total = sum(listed) + (clocks + 1) * scale.horizon
        self.step = math.gcd(*listed) or 1
        self.exact = total // self.step < _CAPACITY
        if not self.exact:
            self.step = max(scale.floor // _STEPS_PER_FLOOR, total // _CAPACITY + 1)
        # With larger numbers, the presolve of OR-Tools 9.15 cuts off optimal solutions (see google/or-tools 5293).
        self.is_safe_to_presolve = total // self.step < 2**31

    def __call__(self, ticks: int) -> int:
        return ticks // self.step


class CpSatModel(ABC):
    def __init__(self, numbered: Numbered, time: IntegerTime) -> None:
        self.numbered = numbered
        self.names = Names(numbered)
        self.time = time
        self.native = cp_model.CpModel()
        self.unit = time.step * numbered.tick
        self.nonzeros = 0

    @abstractmethod
    def schedule(self, solver: cp_model.CpSolver) -> Schedule | None:
        """The legs of the solver's solution."""

    @abstractmethod
    def uses(self, agent: int) -> cp_model.LinearExprT:
        """1 if the agent carries, and 0 if not."""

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

    def save(self, path: Path) -> None:
        """As text if the name ends in `txt`, and otherwise in binary. The objective is scaled to read as the time."""
        model = self.native.clone()
        if unit := to_float(self.unit):
            model.proto.objective.scaling_factor = unit
        if not model.export_to_file(str(path)):
            raise OSError("CP-SAT could not write the file")

    def run(self, limits: Limits, build_seconds: float) -> Outcome:
        solver = self._solver(limits, build_seconds)
        code = solver.solve(self.native)
        _restore_interrupts()
        if code not in _STATUSES:
            raise MethodError(f"CP-SAT answered {solver.status_name(code)}: {self.native.validate()}")
        status = _STATUSES[code]
        solved = status in (Status.OPTIMAL, Status.FEASIBLE)
        stats = {"solve_seconds": solver.wall_time, "conflicts": solver.num_conflicts}
        exact = self.time.exact or status is Status.INFEASIBLE  # rounding down loses no schedule
        is_early = solver.wall_time < 0.5 * solver.parameters.max_time_in_seconds - 1
        detail = "CP-SAT was interrupted, or reached its memory limit" if is_early else "the time limit was reached"
        return Outcome(status, self.schedule(solver) if solved else None, self._bound(solver), exact, stats, detail)

    def _bound(self, solver: cp_model.CpSolver) -> Fraction:
        # best_objective_bound is a float, which cannot hold 61 bits.
        steps = int(solver.response_proto.inner_objective_lower_bound)
        return max(0, steps) * self.unit

    def _solver(self, limits: Limits, build_seconds: float) -> cp_model.CpSolver:
        limits.check_time()
        solver = cp_model.CpSolver()
        settings = {
            **self.parameters(limits.threads),
            "max_time_in_seconds": engine_seconds(limits, _COPY * build_seconds),
            "max_memory_in_mb": limits.memory_limit,
            "random_seed": limits.seed,
            "absolute_gap_limit": 0.0,
            "relative_gap_limit": 0.0 if self.time.exact else _ROUNDED_GAP,
            "log_search_progress": limits.verbose,
            "log_to_stdout": False,
        }
        for name, value in settings.items():
            if isinstance(value, list):
                getattr(solver.parameters, name).extend(value)
            else:
                setattr(solver.parameters, name, value)
        if limits.verbose:
            solver.log_callback = lambda line: print(line, file=sys.stderr)
        return solver
