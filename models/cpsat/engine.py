"""What all CP-SAT models share: integer time, the parameters, and the meaning of each status."""

import math
import os
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, ClassVar

from ortools.sat.python import cp_model

from ddt.core.errors import MethodError
from ddt.core.limits import LimitReached, Limits
from ddt.core.numbered import Numbered
from ddt.core.result import Status
from ddt.core.schedule import Schedule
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

    def __call__(self, ticks: int) -> int:
        return ticks // self.step


class CpSatModel(ABC):
    parameters: ClassVar[Mapping[str, Any]] = {}

    def __init__(self, numbered: Numbered, time: IntegerTime) -> None:
        self.numbered = numbered
        self.names = Names(numbered)
        self.time = time
        self.native = cp_model.CpModel()

    @abstractmethod
    def schedule(self, solver: cp_model.CpSolver) -> Schedule | None:
        """The legs of the solver's solution."""

    def run(self, limits: Limits) -> Outcome:
        solver = self._solver(limits)
        code = solver.solve(self.native)
        if code not in _STATUSES:
            raise MethodError(f"CP-SAT answered {solver.status_name(code)}: {self.native.validate()}")
        status = _STATUSES[code]
        solved = status in (Status.OPTIMAL, Status.FEASIBLE)
        stats = {"solve_seconds": solver.wall_time, "conflicts": solver.num_conflicts}
        exact = self.time.exact or status is Status.INFEASIBLE  # rounding down loses no schedule
        return Outcome(status, self.schedule(solver) if solved else None, self._bound(solver), exact, stats)

    def _bound(self, solver: cp_model.CpSolver) -> Fraction:
        # best_objective_bound is a float, which cannot hold 61 bits.
        steps = int(solver.response_proto.inner_objective_lower_bound)
        return max(0, steps) * self.time.step * self.numbered.tick

    def _solver(self, limits: Limits) -> cp_model.CpSolver:
        if limits.remaining() <= 0:
            raise LimitReached("the time limit was reached before the engine started")
        solver = cp_model.CpSolver()
        settings = {
            "num_workers": os.cpu_count() or 1,
            **self.parameters,
            "max_time_in_seconds": limits.remaining(),
            "max_memory_in_mb": limits.memory_limit,
            "random_seed": limits.seed,
            "absolute_gap_limit": 0.0,
            "relative_gap_limit": 0.0 if self.time.exact else _ROUNDED_GAP,
            "log_search_progress": limits.verbose,
            "log_to_stdout": False,
        }
        if limits.threads is not None:
            settings["num_workers"] = limits.threads
        for name, value in settings.items():
            setattr(solver.parameters, name, value)
        if limits.verbose:
            solver.log_callback = lambda line: print(line, file=sys.stderr)
        return solver
