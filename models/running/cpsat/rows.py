"""The rows of a `CpModel`, read back from its proto: to count them, and to solve their linear relaxation."""

import re
from collections.abc import Iterator
from fractions import Fraction
from math import inf
from typing import Any

from ortools.sat.python import cp_model

from ddt.core.formulation import Formulation
from ddt.core.limits import Limits

_UNBOUNDED = 2**62
_ENTRY = re.compile(
    r"^ *(?:vars|\w*literals?|intervals|[xy]_intervals|values|transition_label|f_direct|f_inverse): ", re.MULTILINE
)
_CLAUSES = {"bool_or": (1, inf), "at_most_one": (-inf, 1), "exactly_one": (1, 1)}

Linear = tuple[dict[int, float], float, float]
"""The factor of each variable, and the least and the most of their sum."""


def relaxed_bound(model: cp_model.CpModel, unit: Fraction, floor: Fraction, limits: Limits) -> Fraction | None:
    """None unless every constraint is linear, or a clause."""
    import pulp

    from ddt.models.running.milp.backends import find_backend
    from ddt.models.running.milp.users import UsersMilp

    rows = [_as_linear(constraint) for constraint in model.proto.constraints]
    if None in rows:
        return None
    problem = pulp.LpProblem("relaxed", pulp.LpMinimize)
    domains = (list(variable.domain) for variable in model.proto.variables)
    variables = [problem.add_variable(f"x{index}", ends[0], ends[-1]) for index, ends in enumerate(domains)]
    for factors, low, high in filter(None, rows):
        total = pulp.lpSum(factor * variables[index] for index, factor in factors.items())
        if low > -inf:
            problem.addConstraint(total >= low)
        if high < inf:
            problem.addConstraint(total <= high)
    goal = objective_of(model)
    problem.setObjective(
        pulp.lpSum(c * variables[v] for v, c in zip(goal.vars, goal.coeffs, strict=True)) + goal.offset
    )
    return UsersMilp(Formulation(problem, list), unit, floor, find_backend("highs")).relaxed_bound(limits)


def objective_of(model: cp_model.CpModel) -> Any:
    """The integer or the float objective, or None. Reading the one that is not there would create it."""
    proto = model.proto
    if proto.has_floating_point_objective():
        return proto.floating_point_objective
    return proto.objective if proto.has_objective() else None


def count_nonzeros(constraint: Any) -> int:
    """Each mention of a variable or an interval, and each entry of a table."""
    row = _as_linear(constraint)
    return len(row[0]) if row else len(_ENTRY.findall(str(constraint)))


def _as_linear(constraint: Any) -> Linear | None:
    if len(constraint.enforcement_literal):
        return None
    if constraint.has_linear() and len(ends := list(constraint.linear.domain)) >= 2:
        factors = dict(zip(constraint.linear.vars, map(float, constraint.linear.coeffs), strict=True))
        return factors, -inf if ends[0] < -_UNBOUNDED else ends[0], inf if ends[-1] > _UNBOUNDED else ends[-1]
    for kind, (low, high) in _CLAUSES.items():
        if getattr(constraint, f"has_{kind}")():
            factors, negated = {}, 0
            for index, sign in _signed(getattr(constraint, kind).literals):
                factors[index], negated = factors.get(index, 0) + sign, negated + (sign < 0)
            return factors, low - negated, high - negated
    return None


def _signed(literals: Any) -> Iterator[tuple[int, int]]:
    return ((literal, 1) if literal >= 0 else (-literal - 1, -1) for literal in literals)
