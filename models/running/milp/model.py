"""The base of our MILP formulations: their unit of time, and how they add variables and rows.

A formulation has its exact times in *ticks*, a unit in which each is a whole number. The model gets them as floats, in
a unit that is chosen by the *floor*, a lower bound on a positive optimum. Schedules past a *horizon* are left out,
which limits how far apart its numbers lie. A model has a *clock*, variables for the times at which legs begin and end,
if the package may have to wait for an agent.
"""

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

_CLEAR_FLOOR = 100
"""With a floor of at least this, a solver's absolute tolerances are small beside the optimum."""
_CLEAR_DIFFERENCE = Fraction(1, 10**4)
"""Solvers tell apart times that differ by this much. The coarsest is CBC: a solution must beat the last by 1e-5."""
_HIGHEST_FLOOR = 10**7
"""A saved model keeps the instance's own unit only if its floor is below this."""
_NEGLIGIBLE_RATIO = 10**7
"""In a model with a clock, a time that is this many times below the floor is taken for 0."""
_DEADLINE_FACTOR = 1.001
_DEADLINE_MARGIN = 0.01


def total(variables: Iterable[Variable], factor: float = 1) -> Sum:
    """The sum of the variables, times a factor."""
    return [(variable, factor) for variable in variables]


def term(variable: Variable, factor: float = 1) -> Sum:
    """One variable times a factor, as a sum."""
    return [(variable, factor)]


def _time_unit(numbered: Numbered, scale: Scale) -> Fraction:
    """The time for one unit of a model: a power of ten that puts the floor far above the solvers' absolute tolerances.

    A model that is to be saved keeps the instance's own unit if that will do, so that its objective reads as the time.
    """
    floor = scale.floor * numbered.tick
    # A ride takes its edge's length times its agent's pace, so every ride and loading is a multiple of this time.
    divisor_of_rides = gcd(*numbered.lengths) * gcd(*numbered.paces)
    least_difference = gcd(divisor_of_rides, *numbered.loadings, *numbered.ready_times) * numbered.tick
    is_clear_of_tolerances = floor >= _CLEAR_FLOOR or (floor >= 1 and least_difference >= _CLEAR_DIFFERENCE)
    if scale.for_export and is_clear_of_tolerances and floor < _HIGHEST_FLOOR:
        return Fraction(1)
    return working_unit(floor)


class MilpModel(MilpProblem):
    """A MILP of ours. A formulation is a subclass that adds its variables and rows through these methods.

    Each new variable and row checks the time limit, so a formulation need not.
    """

    def __init__(self, numbered: Numbered, scale: Scale, limits: Limits, backend: Backend) -> None:
        native = pulp.LpProblem("ddt", pulp.LpMinimize)
        super().__init__(native, _time_unit(numbered, scale), scale.floor * numbered.tick, backend)
        self.numbered = numbered
        self.names = Names(numbered)
        self.check_time = limits.check_time
        # A tick in the model's unit. Two integers are faster to compute with than a `Fraction`.
        self._tick_numerator, self._tick_denominator = (numbered.tick / self.unit).as_integer_ratio()
        self._negligible_ticks = scale.floor // _NEGLIGIBLE_RATIO if numbered.may_wait else 0
        # Our own variables and rows are counted as they are added. Any other rows of the model are a user's.
        self._own_size = {"variables": 0, "constraints": 0, "nonzeros": 0}
        self._own_rows: set[str] = set()
        self._costs: Sum = []

    # Stating the model.

    def time(self, ticks: int) -> float:
        """A time in the model's unit.

        With a clock, times stand in rows, where a tiny one misleads presolve. Taking it for 0 keeps bounds true.
        """
        if ticks < self._negligible_ticks:
            return 0.0
        try:
            return ticks * self._tick_numerator / self._tick_denominator
        except OverflowError:
            raise NotApplicableError("the times in this model span more than floats can hold") from None

    def time_with_margin(self, ticks: int) -> float:
        """A deadline, with room to spare so that rounding cannot cut off a schedule that just meets it."""
        return self.time(ticks) * _DEADLINE_FACTOR + _DEADLINE_MARGIN

    def binary(self, name: str) -> Variable:
        return self._variable(name, 1, pulp.LpInteger)

    def continuous(self, name: str, high: float | None = 1) -> Variable:
        """A new variable from 0 to `high`, or without an upper bound if that is None."""
        return self._variable(name, high, pulp.LpContinuous)

    def _variable(self, name: str, high: float | None, kind: str) -> Variable:
        self.check_time()
        self._own_size["variables"] += 1
        return self.native.add_variable(name, 0, high, kind)

    def require(self, name: str, left: Sum, sense: str, right: Sum | float, plus: float = 0) -> None:
        """Add the row `left sense right + plus`, where `sense` is "<=", "==" or ">=". No variable may come twice."""
        self.check_time()
        if isinstance(right, list):
            terms = left + [(variable, -factor) for variable, factor in right]
            constant = plus
        else:
            terms = left
            constant = plus + right
        row = [(variable, factor) for variable, factor in terms if factor]
        if not row:  # some solvers and file formats cannot take a row without a variable, so it gets one that is 0
            row = term(self.continuous(f"none_{name}", 0))
        self._own_rows.add(name)
        self._own_size["constraints"] += 1
        self._own_size["nonzeros"] += len(row)
        linear = expression(row)
        compare_with = {"<=": linear.__le__, "==": linear.__eq__, ">=": linear.__ge__}[sense]
        self.native.addConstraint(compare_with(constant), name)

    def minimise(self, terms: Sum) -> None:
        """Make this sum, the delivery time, the objective."""
        self._costs = [(variable, cost) for variable, cost in terms if cost]
        if not self._costs:  # like a row, the objective needs a variable
            self._costs = term(self.continuous("no_time", 0))
        self.native.setObjective(self.delivery_time())

    # For a user who extends the model.

    def delivery_time(self) -> Any:
        """The delivery time as a PuLP expression. It is a new one each time, as PuLP's `+=` changes one in place."""
        return expression(self._costs)

    def or_zero(self, variable: Variable | None) -> Any:
        """The variable as a PuLP expression, or the expression 0 if the model leaves the variable out."""
        return expression([] if variable is None else term(variable))

    def size(self) -> dict[str, int]:
        return super().size() if self._has_users_rows() else self._own_size

    def doubt(self) -> str | None:
        """Why a solver's answer may be wrong, judged only by a user's rows. The horizon keeps our own in range."""
        if not self._has_users_rows():
            return None
        users_rows = [row for row in self.native.constraints() if row.name not in self._own_rows]
        return span_doubt([], users_rows, as_float(self.floor / self.unit))

    def _has_users_rows(self) -> bool:
        return bool(self.native.numConstraints() != len(self._own_rows))

    def objective_fingerprint(self) -> int:
        """A hash of the objective, which shows whether a user has changed it."""
        objective = self.native.objective
        if objective is None:
            raise InputError("the model has no objective; to ask for any schedule, give it a constant one")
        costs = frozenset((hash(variable), cost) for variable, cost in objective.items() if cost)
        return hash((self.native.sense, objective.constant, costs))

    def save_with_other_objective(self, path: Path) -> None:
        """Save a model whose objective a user has replaced, with a note that says so."""
        self._write(self.native, path, OTHER_OBJECTIVE_NOTE)
