"""A PuLP problem as plain lists, for Gurobi and CPLEX, which we call without PuLP."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import pulp

from ddt.models.running.milp.span import highest, lowest


class MatrixRow(NamedTuple):
    """A constraint: the sum of the `factors` times the variables in the `columns`, compared with `right_side`."""

    columns: list[int]
    factors: list[float]
    sense: int
    """As in PuLP: -1 for at most, 0 for equal, and 1 for at least."""
    right_side: float


@dataclass(frozen=True)
class Matrix:
    """A problem that minimises. Each list but `rows` has an entry for each variable, at that variable's *column*."""

    variables: list[Any]
    """The PuLP variables, which are to get the values of a solution."""
    costs: list[float]
    lows: list[float]
    """The lower bounds, which may be minus infinity."""
    highs: list[float]
    """The upper bounds, which may be infinity."""
    is_integer: list[bool]
    rows: list[MatrixRow]

    @classmethod
    def of(cls, problem: Any) -> "Matrix":
        """The lists for a `pulp.LpProblem`, which the caller has made minimise. Its objective's constant is dropped."""
        variables = list(problem.variables())
        # A variable cannot be a key itself: in PuLP, == builds a constraint. Its hash is unique within the problem.
        column_of = {hash(variable): column for column, variable in enumerate(variables)}
        costs = [0.0] * len(variables)
        for variable, cost in problem.objective.items():
            costs[column_of[hash(variable)]] = float(cost)
        rows = []
        for row in problem.constraints():
            terms = list(row.items())
            columns = [column_of[hash(variable)] for variable, _ in terms]
            factors = [float(factor) for _, factor in terms]
            right_side = -float(row.constant)  # PuLP keeps a row's constant on the left
            rows.append(MatrixRow(columns, factors, row.sense, right_side))
        return cls(
            variables,
            costs,
            lows=[lowest(variable) for variable in variables],
            highs=[highest(variable) for variable in variables],
            is_integer=[variable.cat != pulp.LpContinuous for variable in variables],
            rows=rows,
        )

    def initial_values(self) -> dict[int, float]:
        """For a warm start: the value of each variable that has one, by its column."""
        values = (variable.varValue for variable in self.variables)
        return {column: float(value) for column, value in enumerate(values) if value is not None}
