"""The method `enumerate`: find the best schedule of every order of agents, and keep the best of all.

Some optimal schedule uses each agent at most once. An agent that carries twice has to travel from its first leg to its
second, and could as well take the package along: that is no slower, and takes no more of its range.

Each agent of a schedule shares a vertex with the next. So the orders to try are the simple paths of the intersection
graph that begin with an agent at the source. They are searched depth first, so that orders with a common prefix share
its work. That work is a `Stage` for each agent: the earliest time at which the package can be at each vertex after that
agent, and the agent's `turn`, which links to the stage before so that the schedule can be traced back.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.numbered import Numbered
from ddt.core.result import Result, Status
from ddt.solvers.paper.order import Stage
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.schedules import optimum, to_schedule
from ddt.structure.intersection import agents_at, meetings

# With many agents, the orders are counted first, and the method refuses if there are too many. With few, it tries its
# luck whatever their number, as most orders are dropped after a short prefix.
_FEW_AGENTS = 14
_MOST_ORDERS = 100_000
_NOBODY = -1  # stands before the first agent of every order

Successors = Mapping[int, Sequence[int]]
"""For each agent, the agents that it meets. For `_NOBODY`, the agents at the source."""


class _Prefix(NamedTuple):
    """The beginning of an order, as the depth-first search holds it."""

    stage: Stage
    soonest: dict[int, int]
    """The earliest time at each vertex, over this prefix and all shorter ones."""
    untried: Iterator[int]
    """The successors of its last agent that are still to be tried."""


def solve_enumerate(instance: Instance, limits: Limits) -> Result:
    """Try all orders. At a limit, the result has the best schedule so far."""
    numbered = instance.numbered
    successors = _successors(numbered)
    count = len(numbered.areas)
    if count > _FEW_AGENTS and _has_too_many_orders(successors, numbered.most_legs, limits):
        raise LimitReached(f"the number of agents is too large: {count} agents have over {_MOST_ORDERS:,} orders")
    best = None
    try:
        for stage in _improvements(Areas(numbered), successors, limits):
            best = stage
    except LimitReached as stop:
        detail = f"{stop}: {count} agents are too many"
        if best is None:
            return Result(Status.UNKNOWN, lower_bound=Fraction(0), detail=detail)
        schedule = to_schedule(numbered, best.relay(numbered.target))
        return Result(Status.FEASIBLE, schedule, lower_bound=Fraction(0), detail=detail)
    if best is None:
        return Result(Status.INFEASIBLE)
    return optimum(numbered, best.relay(numbered.target), best.arrival[numbered.target])


def _successors(numbered: Numbered) -> Successors:
    present = agents_at(numbered)
    successors = {agent: sorted(met) for agent, met in meetings(numbered, present).items()}
    successors[_NOBODY] = present[numbered.source]
    return successors


def _has_too_many_orders(successors: Successors, most_legs: int | None, limits: Limits) -> bool:
    counted = enumerate(limits.paced(_last_agents(successors, most_legs)), start=1)
    return any(count > _MOST_ORDERS for count, _ in counted)


def _last_agents(successors: Successors, most_legs: int | None) -> Iterator[int]:
    """Go through all orders without timing them, and yield the last agent of each."""
    # The dictionary is the stack. Its keys are the present order, and its values their untried successors.
    order = {_NOBODY: iter(successors[_NOBODY])}
    while order:
        untried = next(reversed(order.values()))
        agent = next((agent for agent in untried if agent not in order), None)
        if agent is None:
            order.popitem()
            continue
        legs = len(order)  # the new agent counts in place of _NOBODY
        order[agent] = iter(() if legs == most_legs else successors[agent])
        yield agent


def _improvements(areas: Areas, successors: Successors, limits: Limits) -> Iterator[Stage]:
    """Search the orders, and yield the last stage of each that delivers sooner than all before it."""
    numbered = areas.numbered
    first = Stage({numbered.source: 0})
    if numbered.source == numbered.target:
        yield first
        return
    best_time = None
    # The dictionary is the stack. Its keys are the present order, and its values the prefixes that end with them.
    order = {_NOBODY: _Prefix(first, first.arrival, iter(successors[_NOBODY]))}
    while order:
        limits.check_time()
        prefix = next(reversed(order.values()))
        agent = next((agent for agent in prefix.untried if agent not in order), None)
        if agent is None:
            order.popitem()
            continue
        stage = prefix.stage.followed_by(areas, agent, limits)
        gains = _gains(stage, prefix.soonest, best_time)
        if numbered.target in gains:
            best_time = gains[numbered.target]
            yield stage
        legs = len(order)  # the new agent counts in place of _NOBODY
        if gains and legs != numbered.most_legs:
            only_the_gains = Stage(gains, stage.turn)
            order[agent] = _Prefix(only_the_gains, prefix.soonest | gains, iter(successors[agent]))


def _gains(stage: Stage, soonest: Mapping[int, int], best_time: int | None) -> dict[int, int]:
    """The arrivals of a stage from which it is worth going on.

    If a shorter prefix was at a vertex as soon, whatever follows can follow that prefix instead, in an order that is
    also tried. And an arrival that is no sooner than the best delivery so far cannot lead to a better one.
    """
    return {
        vertex: time
        for vertex, time in stage.arrival.items()
        if (vertex not in soonest or time < soonest[vertex]) and (best_time is None or time < best_time)
    }
