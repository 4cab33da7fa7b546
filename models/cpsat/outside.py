"""A user's `CpModel`."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf, isfinite
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

from ddt.core.errors import InputError
from ddt.core.formulation import Formulation
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.numbers import exact
from ddt.core.schedule import Schedule
from ddt.models.cpsat.engine import SAFE_TO_PRESOLVE, CpSatProblem
from ddt.models.driver import Outcome, read_legs

_UNBOUNDED = 2**62
_CLAUSES = {"bool_or": (1, inf), "at_most_one": (-inf, 1), "exactly_one": (1, 1)}

Linear = tuple[dict[int, float], float, float]
"""The factor of each variable, and the least and the most of their sum."""


class OutsideCpSat(CpSatProblem):
    """Its costs may have been rounded, so no claim of it is exact."""

    def __init__(self, formulation: Formulation) -> None:
        super().__init__(formulation.native, exact(formulation.time_unit, "time_unit"), is_exact=False)
        self._read, proto = formulation.read, self.native.proto
        if not self.native.has_objective() or proto.objective.scaling_factor < 0 or self._float_objective("maximize"):
            raise InputError("the model must minimise the delivery time")
        self._rows = [_as_linear(constraint) for constraint in proto.constraints]
        self.nonzeros = sum(len(row[0]) for row in self._rows if row)

    def run_on(self, _: Numbered, limits: Limits) -> Outcome:
        return self.run(limits, 0)

    def parameters(self, threads: int | None) -> dict[str, Any]:
        proto = self.native.proto
        largest = max((abs(end) for variable in proto.variables for end in variable.domain), default=0)
        factors = [*proto.objective.coeffs, *(factor for row in self._rows if row for factor in row[0].values())]
        is_small = max(largest, 1) * sum(map(abs, factors)) < SAFE_TO_PRESOLVE and not self._float_objective("vars")
        return super().parameters(threads) | {"cp_model_presolve": is_small}

    def schedule(self, solver: cp_model.CpSolver) -> Schedule | None:
        return read_legs(self._read, solver)

    def save(self, path: Path) -> None:
        self._export(self.native.clone(), path)

    def relaxed_bound(self, limits: Limits) -> Fraction | None:
        """None unless every constraint is linear, or a clause."""
        import pulp

        from ddt.models.milp.outside import OutsideMilp

        if None in self._rows:
            return None
        problem, proto = pulp.LpProblem("relaxed", pulp.LpMinimize), self.native.proto
        domains = (list(variable.domain) for variable in proto.variables)
        variables = [problem.add_variable(f"x{index}", ends[0], ends[-1]) for index, ends in enumerate(domains)]
        for factors, low, high in filter(None, self._rows):
            total = pulp.lpSum(factor * variables[index] for index, factor in factors.items())
            for relation in ([total >= low] if low > -inf else []) + ([total <= high] if high < inf else []):
                problem.addConstraint(relation)
        goal = proto.floating_point_objective if proto.has_floating_point_objective() else proto.objective
        problem.setObjective(
            pulp.lpSum(c * variables[v] for v, c in zip(goal.vars, goal.coeffs, strict=True)) + goal.offset
        )
        return OutsideMilp(Formulation(problem, list, self.unit), "highs").relaxed_bound(limits)

    def _bound(self, solver: cp_model.CpSolver) -> Fraction:
        value = solver.best_objective_bound
        return (
            max(Fraction(0), Fraction(value) * (1 - Fraction(1, 10**12)) * self.unit)
            if isfinite(value)
            else Fraction(0)
        )

    def _float_objective(self, field: str) -> bool:
        proto = self.native.proto
        return proto.has_floating_point_objective() and bool(getattr(proto.floating_point_objective, field))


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
