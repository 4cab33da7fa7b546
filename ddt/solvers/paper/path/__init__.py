"""The method `path`: dynamic programming along a line, for a graph that is a path (section 3.2 of the paper).

On a line, the package only moves toward the target, and an agent whose interval is behind it no longer matters. So a
state need only say who carries the package, and which agents of the *bag* are used. The bag holds the agents that cover
the present point, and the *thickness* is the most agents in one bag. The tables grow exponentially with it.

A forward pass fills the tables in floating point, and marks every choice that is within rounding error of the best. An
exact pass then repeats the recurrence in integers, over the marked choices alone. There are two such programs:

- If no agent has a fixed start or a ready time, the package never waits. If any vertex also allows a handover, then a
  handover can *slide* toward the slower agent at no loss. So only the *events*, where an interval starts or ends, need
  a table. This is the paper's program, in `events.py`, `sweep.py` and `exact_pass.py`.
- Otherwise, every edge needs a table. Both passes are then in `waiting.py`.

Both use the states of `tables.py`, and build their answer with `partial_schedules.py`.
"""

from functools import partial
from math import inf

from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.result import Result, Status
from ddt.solvers.paper.path.events import list_events
from ddt.solvers.paper.path.exact_pass import exact_pass
from ddt.solvers.paper.path.partial_schedules import PartialSchedule
from ddt.solvers.paper.path.sweep import Sweep
from ddt.solvers.paper.path.tables import table_cells
from ddt.solvers.paper.path.waiting import WaitingSweep, edge_bags
from ddt.solvers.paper.states import StateCount, with_state_count
from ddt.solvers.routing.schedules import optimum
from ddt.structure.line import Line, as_line

_BYTES_PER_CELL = 20  # a float in the old table, one in the new, and scratch space
_MOST_CELLS_PER_SECOND = 2e9


def solve_path(instance: Instance, limits: Limits, most_states: float = inf) -> Result:
    """Solve an instance on a path. Raise `ManyTiesError` if the exact pass needs more than `most_states` states."""
    return with_state_count(partial(_solve, instance, limits, most_states))


def _solve(instance: Instance, limits: Limits, most_states: float, count: StateCount) -> Result:
    numbered = instance.numbered
    if numbered.source == numbered.target:
        return optimum(numbered, [], 0)
    line = as_line(numbered)
    bags = edge_bags(line)
    if not all(bags):  # nobody covers some edge
        return Result(Status.INFEASIBLE)
    thickness = max(sum(len(group.agents) for group in bag) for bag in bags)
    if line.handovers_slide:  # the paper has two events for each agent, and a state for each carrier and subset
        count.set_bound(2 * len(instance.agents) * thickness * 2**thickness)
    try:
        _require_room(line, limits)
        best = _best_schedule(line, limits, most_states, count)
    except LimitReached as stop:
        raise LimitReached(f"the thickness {thickness} is too large: {stop}") from None
    if best is None:
        return Result(Status.INFEASIBLE)
    return optimum(numbered, best.relay(line), best.ticks)


def _best_schedule(line: Line, limits: Limits, most_states: float, count: StateCount) -> PartialSchedule | None:
    """Run both passes of the program that suits the line."""
    if line.handovers_slide:
        return exact_pass(Sweep(line, limits, count), limits, most_states)
    return WaitingSweep(line, limits, count).exact_pass(most_states)


def count_cells(instance: Instance) -> int:
    """The work that `solve_path` would have to do, in table cells."""
    line = as_line(instance.numbered)
    if not all(edge_bags(line)):  # nobody covers some edge, so no table is filled
        return 0
    return sum(_table_sizes(line))


def _table_sizes(line: Line) -> list[int]:
    """The number of cells that the forward pass fills at each event, or else on each edge."""
    if line.handovers_slide:
        return [table_cells(event.bag) for event in list_events(line)]
    return [table_cells(bag) for bag in edge_bags(line)]


def _require_room(line: Line, limits: Limits) -> None:
    """Refuse at once if the forward pass cannot keep to the limits. It holds one table at a time, but all marks."""
    sizes = _table_sizes(line)
    mark_bits_per_cell = 1 if line.handovers_slide else 3
    mark_bytes = sum(sizes) * mark_bits_per_cell // 8
    limits.check_memory(max(sizes) * _BYTES_PER_CELL + mark_bytes, "the tables")
    if sum(sizes) / _MOST_CELLS_PER_SECOND > limits.remaining():
        raise LimitReached("the tables cannot be filled within the time limit")
