"""The methods `treewidth` and `treewidth-matching`: dynamic programming over a tree decomposition (section 4.2).

The intersection graph has a node for each agent, and an edge for each vertex that two agents share. The paper first
transforms the instance so that two agents share at most one vertex, and adds an agent a_s at the source and an agent
a_t at the target. A schedule is then a *tour*: a path from a_s to a_t in the intersection graph. Each agent on it costs
its travel from the vertex that it shares with its predecessor to the one that it shares with its successor.

`tour.py` builds that graph and its nice tree decomposition, and `program.py` finds the cheapest tour. The two methods
differ only in their states: `matching.py` has those of the paper, and `lean.py` has smaller ones.
"""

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
from ddt.solvers.paper.treewidth.program import Rules, cheapest_tour
from ddt.solvers.paper.treewidth.tour import TourGraph
from ddt.structure.decomposition import eliminate
from ddt.structure.intersection import agents_at, meetings

# A bag is hopeless if the bound on its states has more digits than this. Far fewer states are reachable than the bound
# allows, so it is trusted only when it is huge.
_HOPELESS_DIGITS = 10


def solve_treewidth(instance: Instance, limits: Limits) -> Result:
    """Solve with the lean states."""
    return with_state_count(partial(_solve, instance, limits, LeanRules))


def solve_matching(instance: Instance, limits: Limits) -> Result:
    """Solve with the paper's states."""
    return with_state_count(partial(_solve, instance, limits, MatchingRules))


def _solve(instance: Instance, limits: Limits, rules: Callable[[TourGraph], Rules[Any]], count: StateCount) -> Result:
    if instance.source == instance.target:
        return Result(Status.OPTIMAL, Schedule(), lower_bound=0 * instance.numbered.tick)
    _refuse_hopeless(instance, limits)
    graph = TourGraph(instance)
    width = max(len(node.bag) for node in graph.nodes) - 1
    degree = max(map(len, graph.shared_vertex.values()))
    count.set_bound(len(graph.nodes) * _papers_table_bound(width, degree))
    try:
        tour = cheapest_tour(graph, rules(graph), limits, count)
    except LimitReached as stop:
        cause = f"after the transformation to unique intersections, the treewidth {width} with degree {degree}"
        raise LimitReached(f"{cause} is too large: {stop}", {"width": width}) from None

    stats = {"width": width, "two_sided_joins": 0 if tour is None else tour.two_sided_joins}
    # A leg that breaks its agent's range is charged `out_of_range`, which is more than a best tour without one takes.
    if tour is None or tour.ticks >= graph.out_of_range:
        return Result(Status.INFEASIBLE, stats=stats)
    lower_bound = tour.ticks * graph.numbered.tick
    return Result(Status.OPTIMAL, graph.schedule(tour.edges), lower_bound=lower_bound, stats=stats)


def _papers_table_bound(width: int, degree: int) -> int:
    """The paper's bound on the states at one node of the decomposition."""
    bag_size = width + 3  # a bag has width + 1 agents, and the paper adds a_s and a_t to each
    return int(3**bag_size * bag_size ** (bag_size + 2 * degree))


def _refuse_hopeless(instance: Instance, limits: Limits) -> None:
    """Refuse an instance with a far too large bag, judged as it is given, which saves the cost of transforming it.

    An agent that shares d vertices gets d edges. A lean state says that the tour so far has none of them, or two, or
    else which single one it has. That makes d + 2 values, whose product over a bag's agents bounds the bag's states.
    """
    numbered = instance.numbered
    present = agents_at(numbered)
    shared_vertices = [len([vertex for vertex in area if len(present[vertex]) > 1]) for area in numbered.areas]
    for agent, neighbours in limits.paced(eliminate(meetings(numbered, present))):
        degrees = [shared_vertices[member] for member in (agent, *neighbours)]  # these agents form a bag
        digits = sum(log10(degree + 2) for degree in degrees)
        if digits > _HOPELESS_DIGITS:
            raise LimitReached(
                f"the treewidth and degree are too large: the instance has a bag of {len(degrees)} agents, "
                f"which share up to {max(degrees)} vertices each, and it may have 1e{digits:.0f} states"
            )
