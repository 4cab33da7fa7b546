"""The sweep over interval ends, for a graph that is a path (section 3.2 of the paper).

The tables are filled in floating point, and every choice within rounding error of the best is marked. The marked
choices are then followed back from the target in exact integers, so the answer is exact.
"""

from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.result import Result, Status
from ddt.routing.relay import optimum
from ddt.solvers.paper.path.events import plan_events, table_cells
from ddt.solvers.paper.path.settle import settle
from ddt.solvers.paper.path.sweep import Sweep
from ddt.structure.line import as_line

_BYTES_PER_CELL = 20  # a float in the old table, one in the new, and scratch space
_MOST_CELLS_PER_SECOND = 2e9


def solve_path(instance: Instance, limits: Limits) -> Result:
    numbered = instance.numbered
    if numbered.source == numbered.target:
        return optimum(numbered, [], 0)
    line = as_line(numbered)
    events = plan_events(line)
    if events is None:
        return Result(Status.INFEASIBLE)
    cells = [table_cells(event.bag) for event in events]
    thickness = max(sum(len(stretch.agents) for stretch in event.bag) for event in events)
    try:
        if max(cells) * _BYTES_PER_CELL + sum(cells) // 8 > limits.memory_limit * 2**20:
            raise LimitReached(f"the tables would outgrow {limits.memory_limit} MB")
        if sum(cells) / _MOST_CELLS_PER_SECOND > limits.remaining():
            raise LimitReached("the tables cannot be filled within the time limit")
        ticks, legs = settle(line, Sweep(line, events, limits), limits)
    except LimitReached as stop:
        raise LimitReached(f"the thickness {thickness} is too large: {stop}") from None
    unused = {stretch: list(stretch.agents) for stretch in line.stretches}
    return optimum(numbered, [(unused[stretch].pop(0), line.stops[a : b + 1]) for stretch, a, b in legs], ticks)
