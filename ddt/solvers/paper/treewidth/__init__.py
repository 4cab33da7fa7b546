"""The dynamic program over a nice tree decomposition of the intersection graph (section 4.2 of the paper)."""

from collections.abc import Callable
from functools import partial
from math import log10
from typing import Any

from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.result import Result, Status
from ddt.core.schedule import Schedule
from ddt.solvers.paper.states import StateCount, with_state_count
from ddt.solvers.paper.treewidth.lean import LeanRules
from ddt.solvers.paper.treewidth.matching import MatchingRules
from ddt.solvers.paper.treewidth.skeleton import Rules, run_program
from ddt.solvers.paper.treewidth.tour import TourGraph
from ddt.structure.decomposition import eliminate
from ddt.structure.intersection import agents_at, meetings

_HOPELESS_DIGITS = 10  # far fewer states are reachable than the bound allows, so it is trusted only when huge


def solve_treewidth(instance: Instance, limits: Limits) -> Result:
    return with_state_count(partial(_solve, instance, limits, LeanRules))


def solve_matching(instance: Instance, limits: Limits) -> Result:
    return with_state_count(partial(_solve, instance, limits, MatchingRules))


def _solve(instance: Instance, limits: Limits, rules: Callable[[TourGraph], Rules[Any]], count: StateCount) -> Result:
    if instance.source == instance.target:
        return Result(Status.OPTIMAL, Schedule(), lower_bound=0 * instance.numbered.tick)
    _refuse_hopeless(instance, limits)
    graph = TourGraph(instance)
    width = max(len(node.bag) for node in graph.nodes) - 1
    degree = max(map(len, graph.meeting.values()))
    count.set_bound(len(graph.nodes) * _papers_table_bound(width, degree))
    try:
        best, joins = run_program(graph, rules(graph), limits, count)
    except LimitReached as stop:
        shape = f"after the transformation to unique intersections, the treewidth {width} with degree {degree}"
        raise LimitReached(f"{shape} is too large: {stop}", {"width": width}) from None
    stats = {"width": width, "two_sided_joins": joins}
    if best is None or best[0] >= graph.forbidden:
        return Result(Status.INFEASIBLE, stats=stats)
    ticks, edges = best
    return Result(Status.OPTIMAL, graph.schedule(edges), lower_bound=ticks * graph.numbered.tick, stats=stats)


def _papers_table_bound(width: int, degree: int) -> int:
    """The paper's count of the entries at one node. Its bags also hold a_s and a_t."""
    bag = width + 3
    return int(3**bag * bag ** (bag + 2 * degree))


def _refuse_hopeless(instance: Instance, limits: Limits) -> None:
    """From the instance as it is given, without the cost of transforming it."""
    numbered = instance.numbered
    present = agents_at(numbered)
    shared_vertices = [sum(len(present[vertex]) > 1 for vertex in area) for area in numbered.areas]
    for agent, later in limits.paced(eliminate(meetings(numbered, present))):
        bag = [shared_vertices[member] for member in (agent, *later)]
        if (digits := sum(log10(vertices + 2) for vertices in bag)) > _HOPELESS_DIGITS:
            raise LimitReached(
                f"the treewidth and degree are too large: the instance has a bag of {len(bag)} agents, "
                f"which share up to {max(bag)} vertices each, and it may have 1e{digits:.0f} states"
            )
