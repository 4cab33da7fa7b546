"""Dynamic programming along a line, for a graph that is a path (section 3.2 of the paper).

A forward pass fills the tables in floating point, and marks every choice within rounding error of the best. An exact
pass then repeats the recurrence in integers over the marked choices alone. With free starts these passes are in
`sweep` and `settle`; with waiting or places, both are in `waiting`. `tables` defines the states that they share.
"""

from functools import partial
from math import inf

from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.result import Result, Status
from ddt.solvers.paper.path.events import plan_events
from ddt.solvers.paper.path.settle import settle
from ddt.solvers.paper.path.sweep import Sweep
from ddt.solvers.paper.path.tables import LinePlan, table_cells
from ddt.solvers.paper.path.waiting import WaitingSweep, edge_bags
from ddt.solvers.paper.states import StateCount, with_state_count
from ddt.solvers.routing.schedules import optimum
from ddt.structure.line import Line, as_line

_BYTES_PER_CELL = 20  # a float in the old table, one in the new, and scratch space
_MOST_CELLS_PER_SECOND = 2e9


def solve_path(instance: Instance, limits: Limits, most_states: float = inf) -> Result:
    """It raises `ManyTiesError` if the exact pass needs more states than that."""
    return with_state_count(partial(_solve, instance, limits, most_states))


def _solve(instance: Instance, limits: Limits, most_states: float, count: StateCount) -> Result:
    numbered = instance.numbered
    if numbered.source == numbered.target:
        return optimum(numbered, [], 0)
    line = as_line(numbered)
    if not all(bags := edge_bags(line)):
        return Result(Status.INFEASIBLE)
    thickness = max(sum(len(stretch.agents) for stretch in bag) for bag in bags)
    if line.handovers_slide:  # the paper has two events for each agent, and a state for each carrier and subset
        count.set_bound(2 * len(instance.agents) * thickness * 2**thickness)
    try:
        _require_room(line, limits)
        if line.handovers_slide:
            plan: LinePlan | None = settle(Sweep(line, limits, count), limits, most_states)
        else:
            plan = WaitingSweep(line, limits, count).settle(most_states)
    except LimitReached as stop:
        raise LimitReached(f"the thickness {thickness} is too large: {stop}") from None
    return Result(Status.INFEASIBLE) if plan is None else optimum(numbered, plan.relay(line), plan.ticks)


def count_cells(instance: Instance) -> int:
    """The work of a sweep, in table cells."""
    line = as_line(instance.numbered)
    return sum(_cells_by_step(line)) if all(edge_bags(line)) else 0


def _cells_by_step(line: Line) -> list[int]:
    bags = [event.bag for event in plan_events(line)] if line.handovers_slide else edge_bags(line)
    return [table_cells(bag) for bag in bags]


def _require_room(line: Line, limits: Limits) -> None:
    cells = _cells_by_step(line)
    mark_bits = sum(cells) * (1 if line.handovers_slide else 3)
    if max(cells) * _BYTES_PER_CELL + mark_bits // 8 > limits.memory_limit * 2**20:
        raise LimitReached(f"the tables would outgrow {limits.memory_limit} MB")
    if sum(cells) / _MOST_CELLS_PER_SECOND > limits.remaining():
        raise LimitReached("the tables cannot be filled within the time limit")
