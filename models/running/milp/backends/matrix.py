"""A PuLP problem as plain lists, for the solvers that we call without PuLP."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import pulp

from ddt.models.running.milp.span import highest, lowest


class MatrixRow(NamedTuple):
    columns: list[int]
    factors: list[float]
    sense: int
    """As in PuLP: -1 for at most, 0 for equal, and 1 for at least."""
    right_side: float


@dataclass(frozen=True)
class Matrix:
    """A problem that minimises. Each list but `rows` has an entry for each variable."""

    variables: list[Any]
    costs: list[float]
    lows: list[float]
    highs: list[float]
    is_integer: list[bool]
    rows: list[MatrixRow]

    @classmethod
    def of(cls, problem: Any) -> "Matrix":
        variables = list(problem.variables())
        column_of = {hash(variable): column for column, variable in enumerate(variables)}  # == builds a constraint
        costs = [0.0] * len(variables)
        for variable, cost in problem.objective.items():
            costs[column_of[hash(variable)]] = float(cost)
        rows = []
        for row in problem.constraints():
            terms = list(row.items())
            columns = [column_of[hash(variable)] for variable, _ in terms]
            rows.append(MatrixRow(columns, [float(factor) for _, factor in terms], row.sense, -float(row.constant)))
        is_integer = [variable.cat != pulp.LpContinuous for variable in variables]
        return cls(variables, costs, list(map(lowest, variables)), list(map(highest, variables)), is_integer, rows)

    def initial_values(self) -> dict[int, float]:
        values = (variable.varValue for variable in self.variables)
        return {column: float(value) for column, value in enumerate(values) if value is not None}
