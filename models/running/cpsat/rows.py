"""The rows of a `CpModel`, read back from its proto: to count their entries, and to solve their linear relaxation.

Comparisons of models show both figures. For the relaxation, the rows are copied into PuLP and solved by HiGHS.
"""

import re
from collections.abc import Iterable
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from ddt.core.formulation import Formulation
from ddt.core.limits import Limits

_UNBOUNDED = 2**62
"""An end of a row's domain that is larger than this, either way, stands for no limit."""
_ENTRY = re.compile(
    r"^ *(?:vars|\w*literals?|intervals|[xy]_intervals|values|transition_label|f_direct|f_inverse): ", re.MULTILINE
)
"""In the text of a constraint of any kind, a line that names a variable, an interval or an entry of a table."""
_CLAUSES = {"bool_or": (1, inf), "at_most_one": (-inf, 1), "exactly_one": (1, 1)}
"""For each kind of clause, the least and the most of its literals that may be true."""


class _LinearRow(NamedTuple):
    """The row `low <= sum(factor * variable) <= high`, with each factor under its variable's index."""

    factors: dict[int, float]
    low: float
    high: float


def relaxed_bound(model: cp_model.CpModel, unit: Fraction, floor: Fraction, limits: Limits) -> Fraction | None:
    """The value of the linear relaxation, as a time. It is None unless every constraint is linear, or a clause.

    `unit` is the time for one unit of the objective, and `floor` a time that no positive optimum lies below.
    """
    import pulp

    from ddt.models.running.milp.backends import find_backend
    from ddt.models.running.milp.users import UsersMilp

    rows = []
    for constraint in model.proto.constraints:
        row = _as_linear(constraint)
        if row is None:
            return None
        rows.append(row)

    problem = pulp.LpProblem("relaxed", pulp.LpMinimize)
    domains = (list(variable.domain) for variable in model.proto.variables)
    variables = [problem.add_variable(f"x{index}", domain[0], domain[-1]) for index, domain in enumerate(domains)]
    for factors, low, high in rows:
        total = pulp.lpSum(factor * variables[index] for index, factor in factors.items())
        if low > -inf:
            problem.addConstraint(total >= low)
        if high < inf:
            problem.addConstraint(total <= high)
    objective = objective_of(model)
    costs = zip(objective.vars, objective.coeffs, strict=True)
    problem.setObjective(pulp.lpSum(cost * variables[index] for index, cost in costs) + objective.offset)

    formulation = Formulation(problem, read=list)  # no schedule is read from a relaxation
    return UsersMilp(formulation, unit, floor, find_backend("highs")).relaxed_bound(limits)


def objective_of(model: cp_model.CpModel) -> Any:
    """The model's integer or float objective, or None. Merely reading the one that is not there would create it."""
    proto = model.proto
    if proto.has_floating_point_objective():
        return proto.floating_point_objective
    return proto.objective if proto.has_objective() else None


def count_nonzeros(constraint: Any) -> int:
    """The entries of a constraint: each mention of a variable or an interval, and each entry of a table."""
    row = _as_linear(constraint)
    if row is not None:
        return len(row.factors)
    return len(_ENTRY.findall(str(constraint)))


def _as_linear(constraint: Any) -> _LinearRow | None:
    """A linear constraint or a clause as a row. Any other kind, or one that holds only under a condition, is None."""
    if len(constraint.enforcement_literal):
        return None
    if constraint.has_linear():
        domain = list(constraint.linear.domain)  # the ends of one or more intervals, whose gaps are relaxed away
        if len(domain) >= 2:
            factors = dict(zip(constraint.linear.vars, map(float, constraint.linear.coeffs), strict=True))
            low = -inf if domain[0] < -_UNBOUNDED else domain[0]
            high = inf if domain[-1] > _UNBOUNDED else domain[-1]
            return _LinearRow(factors, low, high)
    for kind, (least_true, most_true) in _CLAUSES.items():
        if getattr(constraint, f"has_{kind}")():
            return _clause_as_linear(getattr(constraint, kind).literals, least_true, most_true)
    return None


def _clause_as_linear(literals: Iterable[int], least_true: float, most_true: float) -> _LinearRow:
    """The row that counts the true literals. A negated variable counts as `1 - x`, and its 1 moves into the limits."""
    factors: dict[int, float] = {}
    negations = 0
    for literal in literals:
        if literal >= 0:
            factors[literal] = factors.get(literal, 0) + 1
        else:
            index = -literal - 1  # CP-SAT writes the negation of variable i as -i - 1
            factors[index] = factors.get(index, 0) - 1
            negations += 1
    return _LinearRow(factors, least_true - negations, most_true - negations)
