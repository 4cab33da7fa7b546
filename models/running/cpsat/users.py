"""A user's `CpModel`."""

import re
from fractions import Fraction
from pathlib import Path

from ortools.sat.python import cp_model

from ddt.core.errors import InputError
from ddt.core.formulation import Formulation
from ddt.core.limits import Limits
from ddt.core.schedule import Schedule
from ddt.models.data.names import unit_note
from ddt.models.running.cpsat.engine import UNSAFE_PRESOLVE, CpSatProblem, Solution, safely_below
from ddt.models.running.cpsat.integer_time import SAFE_TO_PRESOLVE
from ddt.models.running.cpsat.rows import count_nonzeros, objective_of, relaxed_bound
from ddt.models.running.options import Options
from ddt.models.running.outcome import read_legs
from ddt.models.running.scale import as_float, working_unit

_FACTOR = re.compile(r"^ *(?:coeffs|offset): -?(\d+)$", re.MULTILINE)


class UsersCpSat(CpSatProblem):
    """Its costs may have been rounded, so no claim of it is exact."""

    def __init__(self, formulation: Formulation, unit: Fraction, floor: Fraction, options: Options) -> None:
        super().__init__(formulation.native, unit, is_exact=False, options=options)
        self._read = formulation.read
        self._floor = floor
        goal = objective_of(self.native)
        if goal is None or (goal.maximize if self._has_float_costs else goal.scaling_factor < 0):
            raise InputError("the model must minimise the delivery time")

    def doubt(self) -> str | None:
        return None if self.is_safe_to_presolve() else UNSAFE_PRESOLVE

    def nonzeros(self) -> int:
        return sum(map(count_nonzeros, self.native.proto.constraints))

    def schedule(self, solution: Solution) -> Schedule | None:
        return read_legs(self._read, solution)

    def save(self, path: Path) -> None:
        self._export(self.native.clone(), path, unit_note(self.file_unit))

    def relaxed_bound(self, limits: Limits) -> Fraction | None:
        return relaxed_bound(self.native, self.unit, self._floor, limits)

    def is_safe_to_presolve(self) -> bool:
        """Float costs become large integers. The model's text has the factors of every kind of constraint."""
        if self._has_float_costs:
            return False
        proto = self.native.proto
        largest = max((abs(end) for variable in proto.variables for end in variable.domain), default=0)
        factors = sum(map(int, _FACTOR.findall(str(proto))))
        return max(largest, 1) * factors < SAFE_TO_PRESOLVE

    @property
    def _has_float_costs(self) -> bool:
        return bool(self.native.proto.has_floating_point_objective())

    @property
    def _solved_unit(self) -> Fraction:
        """CP-SAT rounds float costs to an absolute precision, so they get the unit of our MILP models."""
        return working_unit(self._floor) if self._has_float_costs else self.unit

    def _to_solve(self) -> cp_model.CpModel:
        if not self._has_float_costs:
            return self.native
        model, factor = self.native.clone(), as_float(self.unit / self._solved_unit)
        goal = objective_of(model)
        for index, cost in enumerate(list(goal.coeffs)):
            goal.coeffs[index] = cost * factor
        goal.offset *= factor
        return model

    def _time_of(self, objective: Fraction) -> Fraction:
        return objective * self._solved_unit

    def _bound(self, solver: cp_model.CpSolver) -> Fraction:
        return self._time_of(safely_below(solver.best_objective_bound))
