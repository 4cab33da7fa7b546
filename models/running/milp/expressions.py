"""PuLP's expressions and objectives, in the same way under PuLP 3 and 4."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import pulp

Variable = Any


def expression(terms: Iterable[tuple[Variable, float]]) -> Any:
    """No variable may come twice."""
    build = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)  # PuLP 4, PuLP 3
    return build(list(terms))


@contextmanager
def objective_scaled(problem: Any, factor: float) -> Iterator[None]:
    """For a while, the problem minimises its costs times the factor, without the constant.

    Every variable gets a cost, if only zero: PuLP 3 writes a broken file for one that is in no row either.
    """
    original = problem.objective
    sense = problem.sense
    costs = {hash(variable): cost * factor for variable, cost in original.items()}  # in PuLP, == builds a constraint
    problem.setObjective(expression((variable, costs.get(hash(variable), 0.0)) for variable in problem.variables()))
    problem.sense = pulp.LpMinimize
    try:
        yield
    finally:
        problem.setObjective(original)
        problem.sense = sense


def values_of(problem: Any) -> list[float]:
    """Of those variables that have one."""
    return [variable.varValue for variable in problem.variables() if variable.varValue is not None]
