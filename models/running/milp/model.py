"""What our MILP formulations share: the unit of time, and their variables and rows."""

from collections.abc import Iterable
from fractions import Fraction
from math import gcd
from pathlib import Path
from typing import Any

import pulp

from ddt.core.errors import InputError, NotApplicableError
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.models.data.names import OTHER_OBJECTIVE_NOTE, Names
from ddt.models.running.milp.backends import Backend
from ddt.models.running.milp.engine import MilpProblem
from ddt.models.running.milp.expressions import Variable, expression
from ddt.models.running.milp.span import span_doubt
from ddt.models.running.scale import Scale, as_float, working_unit

Sum = list[tuple[Variable, float]]
"""Variables, each with its factor. Two sums are added with `+`. PuLP's own expressions are far slower to build."""

_HIGHEST_FLOOR = 10**7  # that a saved model has in the unit of the instance
_NEGLIGIBLE = 10**7  # a time this many times below the floor
_WIDE_APART = Fraction(1, 10**4)


def total(variables: Iterable[Variable], factor: float = 1) -> Sum:
    return [(variable, factor) for variable in variables]


def term(variable: Variable, factor: float = 1) -> Sum:
    return [(variable, factor)]


def time_unit(numbered: Numbered, scale: Scale) -> Fraction:
    """A power of ten that puts the floor far above the solvers' absolute tolerances: in a file, 1 if that will do.

    The coarsest of those is the 1e-5 by which CBC wants each solution to beat the last.
    """
    floor = scale.floor * numbered.tick
    least_difference = gcd(gcd(*numbered.lengths) * gcd(*numbered.paces), *numbered.loadings) * numbered.tick
    is_resolved = floor >= 100 or (floor >= 1 and least_difference >= _WIDE_APART)
    return Fraction(1) if scale.for_export and is_resolved and floor < _HIGHEST_FLOOR else working_unit(floor)


class MilpModel(MilpProblem):
    """Each new variable and row looks at the clock, so a formulation need not."""

    def __init__(self, numbered: Numbered, scale: Scale, limits: Limits, backend: Backend) -> None:
        native = pulp.LpProblem("ddt", pulp.LpMinimize)
        super().__init__(native, time_unit(numbered, scale), scale.floor * numbered.tick, backend)
        self.numbered = numbered
        self.names = Names(numbered)
        self.check_time = limits.check_time
        self._tick = (numbered.tick / self.unit).as_integer_ratio()
        self._least_ticks = scale.floor // _NEGLIGIBLE if numbered.may_wait else 0
        self._size = dict.fromkeys(("variables", "constraints", "nonzeros"), 0)
        self._own_rows: set[str] = set()
        self._costs: Sum = []

    def time(self, ticks: int) -> float:
        """With a clock, times stand in rows, where a tiny one misleads presolve. Taking it for 0 keeps bounds true."""
        if ticks < self._least_ticks:
            return 0.0
        try:
            return ticks * self._tick[0] / self._tick[1]
        except OverflowError:
            raise NotApplicableError("the times in this model span more than floats can hold") from None

    def latest(self, ticks: int) -> float:
        """A deadline, with room to spare so that rounding cannot cut off a schedule that just meets it."""
        return self.time(ticks) * 1.001 + 0.01

    def binary(self, name: str) -> Variable:
        return self._variable(name, 1, pulp.LpInteger)

    def continuous(self, name: str, high: float | None = 1) -> Variable:
        return self._variable(name, high, pulp.LpContinuous)

    def _variable(self, name: str, high: float | None, kind: str) -> Variable:
        self.check_time()
        self._size["variables"] += 1
        return self.native.add_variable(name, 0, high, kind)

    def require(self, name: str, left: Sum, sense: str, right: Sum | float, plus: float = 0) -> None:
        """The row `left sense right + plus`, in which no variable may come twice."""
        self.check_time()
        if isinstance(right, list):
            left = left + [(variable, -factor) for variable, factor in right]
        else:
            plus += right
        # Some solvers and file formats cannot take a row without a variable.
        row = [entry for entry in left if entry[1]] or term(self.continuous(f"none_{name}", 0))
        self._own_rows.add(name)
        self._size["constraints"] += 1
        self._size["nonzeros"] += len(row)
        linear = expression(row)
        self.native.addConstraint({"<=": linear.__le__, "==": linear.__eq__, ">=": linear.__ge__}[sense](plus), name)

    def minimise(self, terms: Sum) -> None:
        costs = [(variable, cost) for variable, cost in terms if cost]
        self._costs = costs or term(self.continuous("no_time", 0))
        self.native.setObjective(self.delivery_time())

    def delivery_time(self) -> Any:
        """A new expression each time, as PuLP's `+=` changes one in place."""
        return expression(self._costs)

    def or_zero(self, variable: Variable | None) -> Any:
        """For a user's constraint, in which a variable that the model leaves out is 0."""
        return expression([] if variable is None else term(variable))

    def size(self) -> dict[str, int]:
        return super().size() if self._has_users_rows() else self._size

    def doubt(self) -> str | None:
        """Our own costs and rows are kept in range by the horizon, so only rows that a user added are in question."""
        if not self._has_users_rows():
            return None
        added = [row for row in self.native.constraints() if row.name not in self._own_rows]
        return span_doubt([], added, as_float(self.floor / self.unit))

    def _has_users_rows(self) -> bool:
        return bool(self.native.numConstraints() != len(self._own_rows))

    def objective_fingerprint(self) -> int:
        goal = self.native.objective
        if goal is None:
            raise InputError("the model has no objective; to ask for any schedule, give it a constant one")
        costs = frozenset((hash(variable), cost) for variable, cost in goal.items() if cost)
        return hash((self.native.sense, goal.constant, costs))

    def save_with_other_objective(self, path: Path) -> None:
        self._write(self.native, path, OTHER_OBJECTIVE_NOTE)
