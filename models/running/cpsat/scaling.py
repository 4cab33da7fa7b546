"""Cost scaling: an objective whose costs are too large for CP-SAT, taken a few digits at a time."""

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from ddt.core.limits import Limits
from ddt.models.data.travel import potentials

CAPACITY = 2**61  # CP-SAT rejects a model whose terms or domains could sum to 2^62
LP_CAPACITY = 2**63  # it ignores each bound of its LP whose multipliers sum to more, and may then never end


class TimedArc(NamedTuple):
    """A variable that takes the package from `tail` to `head`. A loading leaves it where it is."""

    variable: IntVar
    ticks: int
    tail: int
    head: int


class Cost(NamedTuple):
    """A term of the objective. Its variable is from 0 to `most`."""

    column: int
    ticks: int
    most: int


class ScaledObjective:
    """A copy of a model whose delivery time is exactly `offset` and the sum of the `costs`, of which none is negative.

    The moves of every solution must be a way from the source to the target, and perhaps cycles.
    """

    def __init__(
        self, model: cp_model.CpModel, moves: Sequence[TimedArc], source: int, target: int, horizon: int, limits: Limits
    ) -> None:
        self.model = model.clone()
        self._limits = limits
        potential = potentials(((u, v, ticks) for _, ticks, u, v in limits.paced(moves)), source, target)
        self.offset = potential[target]
        reduced = (Cost(x.index, ticks + potential[u] - potential[v], 1) for x, ticks, u, v in limits.paced(moves))
        self.costs = [cost for cost in reduced if cost.ticks]
        self.room = max(0, horizon - self.offset)
        """The largest sum of costs that is of interest."""

    def value(self, solution: Sequence[int]) -> int:
        return self.offset + sum(cost.ticks * solution[cost.column] for cost in self.costs)

    def finest_step(self) -> int:
        """The least unit in which CP-SAT takes the costs, and its LP still gives bounds."""
        total = sum(cost.ticks * cost.most for cost in self.costs)
        return max(total // CAPACITY, len(self.model.proto.constraints) * self.room // LP_CAPACITY) + 1

    def exact_step(self) -> int | None:
        """A unit that needs no rounding, if CP-SAT can take it."""
        divisor = gcd(*(cost.ticks for cost in self.costs))
        return divisor if divisor >= self.finest_step() else None if self.costs else 1

    def minimise(self, step: int) -> None:
        """It writes to the proto, as `minimize` takes seconds for a large model, and cannot be interrupted."""
        whole = sorted(cost for cost in self.costs if cost.ticks >= step)
        self.model.minimize(0)
        self.model.proto.objective.vars.extend([cost.column for cost in whole])
        self.model.proto.objective.coeffs.extend([cost.ticks // step for cost in whole])

    def keep_within(self, ticks: int) -> None:
        """Rule out each variable whose cost alone would make the delivery later than this."""
        self.room = ticks - self.offset
        for cost in self.costs:
            if cost.ticks * cost.most > self.room:
                self.model.proto.variables[cost.column].domain[1] = self.room // cost.ticks
        self.costs = [
            cost._replace(most=min(cost.most, self.room // cost.ticks))
            for cost in self.costs
            if cost.ticks <= self.room
        ]

    def carry(self, step: int, least: int) -> None:
        """The whole steps sum to at least `least`. From now on, only their excess and the remainders are costs."""
        most = self.room // step - least
        excess = self.model.new_int_var(0, most, "excess")
        self.model.add(self._in_steps(step) == least + excess)
        remainders = [cost._replace(ticks=cost.ticks % step) for cost in self.costs if cost.ticks % step]
        self.costs = [*remainders, Cost(excess.index, step, most)]
        self.offset += least * step

    def hint(self, solution: Sequence[int]) -> None:
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        self.model.proto.solution_hint.vars.extend(range(len(solution)))
        self.model.proto.solution_hint.values.extend(solution)

    def _in_steps(self, step: int) -> LinearExpr:
        whole = [cost for cost in self.costs if cost.ticks >= step]
        variables = [self.model.get_int_var_from_proto_index(cost.column) for cost in self._limits.paced(whole)]
        return LinearExpr.weighted_sum(variables, [cost.ticks // step for cost in whole])
