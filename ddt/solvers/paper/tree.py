"""The polynomial algorithm for an intersection graph that is a forest (theorem 4 of the paper).

No vertex has three agents, so there are at most four choices of a first and a last agent, and each fixes the order.
"""

from functools import partial
from itertools import product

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


def obstacle(instance: Instance) -> str | None:
    cycle = _root_forest(instance.numbered, agents_at(instance.numbered))[1]
    if cycle is None:
        return None
    first, second = (instance.agents[agent].name for agent in cycle)
    return f"the intersection graph is not a forest: it has a cycle through {first!r} and {second!r}"


def solve_tree(instance: Instance, limits: Limits) -> Result:
    return with_state_count(partial(_solve, instance.numbered, limits))


def _solve(numbered: Numbered, limits: Limits, count: StateCount) -> Result:
    """A state is a vertex in one agent's layer."""
    if numbered.most_legs is None:
        count.set_bound(_MOST_ORDERS * len(numbered.areas) * len(numbered.names))
    if numbered.source == numbered.target:
        return optimum(numbered, [], 0)
    present, areas = agents_at(numbered), Areas(numbered)
    parent = _root_forest(numbered, present)[0]
    ends = product(present[numbered.source], present[numbered.target])
    orders = [_between(first, last, parent) for first, last in ends]
    stages = [follow(areas, order, limits, count) for order in orders if order]
    stages = [stage for stage in stages if numbered.target in stage.arrival]  # a range may fall short
    if not stages:
        return Result(Status.INFEASIBLE)
    best = min(stages, key=lambda stage: stage.arrival[numbered.target])
    return optimum(numbered, best.relay(numbered.target), best.arrival[numbered.target])


def _root_forest(numbered: Numbered, present: list[list[int]]) -> tuple[dict[int, int], tuple[int, int] | None]:
    """Each agent's parent, or else two agents on a cycle."""
    for group in present:
        if len(group) > 2:
            return {}, (group[0], group[1])
    neighbours = meetings(numbered, present)
    parent: dict[int, int] = {}
    seen: set[int] = set()
    for root in neighbours:
        stack = [] if root in seen else [root]
        seen.add(root)
        while stack:
            agent = stack.pop()
            for other in neighbours[agent] - {parent.get(agent)}:
                if other in seen:
                    return {}, (agent, other)
                seen.add(other)
                parent[other] = agent
                stack.append(other)
    return parent, None


def _between(first: int, last: int, parent: dict[int, int]) -> list[int]:
    """The one path between two agents; empty when they are in different trees."""
    to_first, to_last = route_to(first, parent), route_to(last, parent)
    common = len(set(to_first) & set(to_last))
    return to_first[common:][::-1] + to_last[common - 1 :] if common else []
