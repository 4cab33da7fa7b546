"""A user's own `CpModel`, wrapped so that it runs like one of ours. `UsersModel` makes a result of the run."""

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
"""In the text of a model, a coefficient or a constant. The group is its absolute value."""


class UsersCpSat(CpSatProblem):
    """A user's CP-SAT model, with integer or float costs. They may have been rounded, so it never counts as exact.

    `unit` is the time for one unit of its objective, and `floor` a time that no positive optimum lies below.
    """

    def __init__(self, formulation: Formulation, unit: Fraction, floor: Fraction, options: Options) -> None:
        super().__init__(formulation.native, unit, is_exact=False, options=options)
        self._read = formulation.read
        self._floor = floor
        if not self._minimises():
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
        """The value of the linear relaxation, as a time, if the model has one."""
        return relaxed_bound(self.native, self.unit, self._floor, limits)

    def is_safe_to_presolve(self) -> bool:
        """Whether no sum in the model can pass 31 bits. With larger numbers, presolve may lose the optimum."""
        if self._has_float_costs:  # CP-SAT turns them into large integers
            return False
        proto = self.native.proto
        largest_value = max((abs(end) for variable in proto.variables for end in variable.domain), default=0)
        # Searching the model's text finds the factors of every kind of constraint.
        sum_of_factors = sum(map(int, _FACTOR.findall(str(proto))))
        return max(largest_value, 1) * sum_of_factors < SAFE_TO_PRESOLVE

    def _minimises(self) -> bool:
        objective = objective_of(self.native)
        if objective is None:
            return False
        # CP-SAT stores an integer maximum as a minimum with a negative scaling factor.
        maximises = objective.maximize if self._has_float_costs else objective.scaling_factor < 0
        return not maximises

    @property
    def _has_float_costs(self) -> bool:
        return bool(self.native.proto.has_floating_point_objective())

    @property
    def _solved_unit(self) -> Fraction:
        """The time for one unit of the objective that CP-SAT gets.

        CP-SAT rounds float costs to an absolute precision, so they are given in a unit that is small beside the floor.
        """
        return working_unit(self._floor) if self._has_float_costs else self.unit

    def _model_to_solve(self) -> cp_model.CpModel:
        """The user's model itself, or a copy with its float costs in `_solved_unit`."""
        if not self._has_float_costs:
            return self.native
        model = self.native.clone()
        factor = as_float(self.unit / self._solved_unit)
        objective = objective_of(model)
        for index, cost in enumerate(list(objective.coeffs)):
            objective.coeffs[index] = cost * factor
        objective.offset *= factor
        return model

    def time_of(self, objective: Fraction) -> Fraction:
        return objective * self._solved_unit

    def _time_bound(self, solver: cp_model.CpSolver) -> Fraction:
        """The bound from CP-SAT's float, which includes the objective's constant and scaling, unlike its integer."""
        return self.time_of(safely_below(solver.best_objective_bound))
