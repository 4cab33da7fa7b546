"""The method `tree`: a polynomial algorithm for an intersection graph that is a forest (theorem 4 of the paper).

The intersection graph has a node for each agent, and joins two agents that share a vertex. Some optimal schedule uses
no agent twice, so its agents form a path in that graph. In a forest, the first and the last agent fix that path.

Three agents on one vertex would form a cycle, so at most two cover the source, and at most two the target. That leaves
at most four orders of agents. `follow` finds the best schedule for each, in which any of its agents may stay idle.
"""

from functools import partial
from itertools import product
from typing import NamedTuple

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.result import Result, Status
from ddt.solvers.paper.order import follow
from ddt.solvers.paper.states import StateCount, with_state_count
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.paths import route_to
from ddt.solvers.routing.schedules import optimum
from ddt.structure.intersection import agents_at, meetings

_MOST_ORDERS = 4


class _Rooting(NamedTuple):
    """The outcome of giving each tree of the intersection graph a root."""

    parent: dict[int, int]
    """The parent of each agent that is not a root. It is empty if there is a cycle."""
    on_a_cycle: tuple[int, int] | None = None
    """Two agents on a cycle, if the graph is not a forest."""


def obstacle(instance: Instance) -> str | None:
    """Why this method cannot solve the instance, or None if it can."""
    on_a_cycle = _root_forest(instance.numbered, agents_at(instance.numbered)).on_a_cycle
    if on_a_cycle is None:
        return None
    first, second = (instance.agents[agent].name for agent in on_a_cycle)
    return f"the intersection graph is not a forest: it has a cycle through {first!r} and {second!r}"


def solve_tree(instance: Instance, limits: Limits) -> Result:
    """Solve an instance for which `obstacle` finds nothing."""
    return with_state_count(partial(_solve, instance.numbered, limits))


def _solve(numbered: Numbered, limits: Limits, count: StateCount) -> Result:
    # `count` is only for the result's statistics. It counts the states of `follow`: without a limit on legs, a state is
    # a vertex that the package can reach after one agent of one order.
    if numbered.most_legs is None:
        count.set_bound(_MOST_ORDERS * len(numbered.areas) * len(numbered.names))
    if numbered.source == numbered.target:
        return optimum(numbered, [], 0)
    present = agents_at(numbered)
    parent = _root_forest(numbered, present).parent
    areas = Areas(numbered)

    deliveries = []
    for first, last in product(present[numbered.source], present[numbered.target]):
        order = _path_between(first, last, parent)
        if order:
            stage = follow(areas, order, limits, count)  # it has the earliest arrival at each vertex after the order
            if numbered.target in stage.arrival:  # a range or a handover rule may keep the package from it
                deliveries.append(stage)
    if not deliveries:
        return Result(Status.INFEASIBLE)
    best = min(deliveries, key=lambda stage: stage.arrival[numbered.target])
    return optimum(numbered, best.relay(numbered.target), best.arrival[numbered.target])


def _root_forest(numbered: Numbered, present: list[list[int]]) -> _Rooting:
    """Root each tree by a depth-first search, or find a cycle. `present` has the agents at each vertex."""
    for agents in present:
        if len(agents) > 2:
            return _Rooting({}, on_a_cycle=(agents[0], agents[1]))
    neighbours = meetings(numbered, present)
    parent: dict[int, int] = {}
    seen: set[int] = set()
    for root in neighbours:
        if root in seen:
            continue
        seen.add(root)
        stack = [root]
        while stack:
            agent = stack.pop()
            for other in neighbours[agent] - {parent.get(agent)}:
                if other in seen:
                    return _Rooting({}, on_a_cycle=(agent, other))
                seen.add(other)
                parent[other] = agent
                stack.append(other)
    return _Rooting(parent)


def _path_between(first: int, last: int, parent: dict[int, int]) -> list[int]:
    """The one path from an agent to another, or an empty list if they are in different trees."""
    root_to_first = route_to(first, parent)
    root_to_last = route_to(last, parent)
    shared = len(set(root_to_first) & set(root_to_last))
    if shared == 0:
        return []
    lowest_common_ancestor = root_to_first[shared - 1]
    return [*reversed(root_to_first[shared:]), lowest_common_ancestor, *root_to_last[shared:]]
