"""Cost scaling: minimising exactly an objective whose costs are too large for CP-SAT, a few digits at a time.

Costs are in *ticks*, a unit in which every time is a whole number, which may have any number of digits. CP-SAT has 64
bits. So it gets the costs in *steps* of many ticks, rounded down. Each *stage* of the method goes like this:

1. `minimise(step)` splits each cost as `step * q + r`, and makes the sum of `q * x` the objective.
2. The caller runs CP-SAT, which proves that this sum is at least some number, `least`.
3. `carry(step, least)` adds the row `sum(q * x) == least + excess`, with a new variable `excess`. The delivery time is
   then a constant `step * least`, plus `step * excess + sum(r * x)`. The constant goes into `offset`, and the rest is
   the new objective. It has far smaller numbers, so the next stage can take a finer step.

The last stage is the first in which `exact_step` has a step, so that nothing is rounded.

No cost is ever negative, so `offset` is a lower bound, and a solution whose time equals it is optimal. Between stages,
`keep_within` rules out what is worse than the best solution so far, which keeps `excess` small.

`CpSatModel`, in `model.py`, runs the stages. They work only where the delivery time is a sum of costs, that is, where
the package never has to wait for an agent.
"""

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from ddt.core.limits import Limits
from ddt.models.data.travel import distance_shifts

CAPACITY = 2**61
"""The sum of a model's costs must stay below this. CP-SAT rejects a model whose terms or domains could sum to 2^62."""
LP_CAPACITY = 2**63
"""CP-SAT ignores each bound of its LP whose dual multipliers sum to more than this, and may then never end.

We estimate that sum as the number of rows times the largest objective value of interest.
"""


class TimedArc(NamedTuple):
    """A binary variable that takes the package from `tail` to `head` in `ticks`. For a loading, the two are equal."""

    variable: IntVar
    ticks: int
    tail: int
    head: int


class Cost(NamedTuple):
    """A term of the objective: `ticks` times a variable."""

    column: int
    """The variable's index in the model, and so in a solution."""
    ticks: int
    most: int
    """The variable is from 0 to this."""


class ScaledObjective:
    """A copy of a model, in which the delivery time is exactly `offset` plus the sum of the `costs`.

    `moves` are the terms of the original objective. In every solution, the chosen moves must form a path from the
    source to the target, and perhaps cycles. Delivery times past `horizon` are of no interest.
    """

    def __init__(
        self, model: cp_model.CpModel, moves: Sequence[TimedArc], source: int, target: int, horizon: int, limits: Limits
    ) -> None:
        self.model = model.clone()
        self._limits = limits

        # A vertex's shift is its distance from the source, but at most the target's. Each move is charged its
        # time less the rise in shift along it, which is never negative. The rises add up to the target's shift
        # along any path to it, and to zero around a cycle. So the shortest path's time goes into `offset`, and
        # CP-SAT never sees it.
        arcs = ((tail, head, ticks) for _, ticks, tail, head in limits.paced(moves))
        shift = distance_shifts(arcs, source, target)
        self.offset = shift[target]
        """The ticks that every solution takes at least."""
        self.costs: list[Cost] = []
        """The terms that are added to `offset`. None of them is negative."""
        for variable, ticks, tail, head in limits.paced(moves):
            reduced_ticks = ticks + shift[tail] - shift[head]
            if reduced_ticks:
                self.costs.append(Cost(variable.index, reduced_ticks, 1))
        self.room = max(0, horizon - self.offset)
        """The largest sum of costs that is of interest. After `carry`, it is out of date until `keep_within`."""

    def value(self, solution: Sequence[int]) -> int:
        """The exact delivery time, in ticks, of a solution that has a value for each of the model's variables."""
        return self.offset + sum(cost.ticks * solution[cost.column] for cost in self.costs)

    def finest_step(self) -> int:
        """The smallest step in which CP-SAT accepts the costs, and its LP still gives bounds."""
        largest_sum = sum(cost.ticks * cost.most for cost in self.costs)
        multipliers = len(self.model.proto.constraints) * self.room
        return max(largest_sum // CAPACITY, multipliers // LP_CAPACITY) + 1

    def exact_step(self) -> int | None:
        """A step that divides every cost, so that nothing is rounded, or None if that step is too fine for CP-SAT."""
        if not self.costs:
            return 1
        divisor = gcd(*(cost.ticks for cost in self.costs))
        return divisor if divisor >= self.finest_step() else None

    def minimise(self, step: int) -> None:
        """Make the model's objective the sum of the costs in whole steps, each rounded down."""
        large_costs = sorted(self._costs_of_at_least(step))
        # The terms go straight into the proto: `minimize` takes seconds for a large model, and cannot be interrupted.
        self.model.minimize(0)
        self.model.proto.objective.vars.extend([cost.column for cost in large_costs])
        self.model.proto.objective.coeffs.extend([cost.ticks // step for cost in large_costs])

    def keep_within(self, ticks: int) -> None:
        """Rule out each value of a variable whose cost alone would make the delivery later than `ticks`.

        No other cost can make up for it, as none is negative. A variable that is left with only 0 loses its cost.
        `ticks` is the time of a known solution, and so at least `offset`.
        """
        self.room = ticks - self.offset
        kept = []
        for cost in self.costs:
            affordable = self.room // cost.ticks
            if affordable < cost.most:
                self.model.proto.variables[cost.column].domain[1] = affordable  # the variable's upper bound
            if affordable > 0:
                kept.append(cost._replace(most=min(cost.most, affordable)))
        self.costs = kept

    def carry(self, step: int, least: int) -> None:
        """Move `least` whole steps from the costs into `offset`, once CP-SAT has proved that every solution has them.

        From now on, the costs are the steps in excess of `least`, and the remainders that were rounded away. No
        solution's delivery time changes. Call `keep_within` next, before asking for another step.
        """
        most_excess = self.room // step - least
        excess = self.model.new_int_var(0, most_excess, "excess")
        self.model.add(self._sum_in_steps(step) == least + excess)
        remainders = [cost._replace(ticks=cost.ticks % step) for cost in self.costs if cost.ticks % step]
        self.costs = [*remainders, Cost(excess.index, step, most_excess)]
        self.offset += least * step

    def hint(self, solution: Sequence[int]) -> None:
        """Let the next run start from this solution. Variables that were added since it was found get no hint."""
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        self.model.proto.solution_hint.vars.extend(range(len(solution)))
        self.model.proto.solution_hint.values.extend(solution)

    def _costs_of_at_least(self, step: int) -> list[Cost]:
        """The costs that do not vanish when they are rounded down to whole steps."""
        return [cost for cost in self.costs if cost.ticks >= step]

    def _sum_in_steps(self, step: int) -> LinearExpr:
        """The objective that `minimise(step)` sets, as an expression for a row."""
        large_costs = self._costs_of_at_least(step)
        variables = [self.model.get_int_var_from_proto_index(cost.column) for cost in self._limits.paced(large_costs)]
        return LinearExpr.weighted_sum(variables, [cost.ticks // step for cost in large_costs])
