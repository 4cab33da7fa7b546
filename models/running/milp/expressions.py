"""Helpers for PuLP's expressions and objectives, which work alike under PuLP 3 and PuLP 4."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import pulp

Variable = Any
"""A `pulp.LpVariable`. The annotations of PuLP 3 and 4 differ, so neither is used."""


def expression(terms: Iterable[tuple[Variable, float]]) -> Any:
    """The linear expression of these variables, each with its factor. No variable may come twice."""
    # PuLP 4 has `from_list`. In PuLP 3, the constructor takes the list.
    build = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    return build(list(terms))


@contextmanager
def objective_scaled(problem: Any, factor: float) -> Iterator[None]:
    """Within this block, the problem minimises its costs times the factor, without the objective's constant.

    Every variable gets a cost, if only zero: PuLP 3 writes a broken file for one that has no cost and is in no row.
    """
    original = problem.objective
    sense = problem.sense
    # A variable cannot be a key itself: in PuLP, == builds a constraint.
    costs = {hash(variable): cost * factor for variable, cost in original.items()}
    problem.setObjective(expression((variable, costs.get(hash(variable), 0.0)) for variable in problem.variables()))
    problem.sense = pulp.LpMinimize
    try:
        yield
    finally:
        problem.setObjective(original)
        problem.sense = sense


def values_of(problem: Any) -> list[float]:
    """The values of those of the problem's variables that have one, from a solver or as a start."""
    return [variable.varValue for variable in problem.variables() if variable.varValue is not None]
