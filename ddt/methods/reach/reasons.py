"""Why places of `reach` have no schedule at all, in words for the user.

Either the agents' areas do not lead to a place, or they do, and the ranges or the handover rules are to blame. There
are two such rules: a limit on the number of handovers, and a list of the places where they may happen. To find the
culprit, the search runs again with the rules lifted. Places are given as the numbers of their vertices.
"""

from collections.abc import Collection
from dataclasses import replace

from ddt.core.features import Feature
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.io.display import counted
from ddt.solvers.routing.paths import dijkstra
from ddt.solvers.search.reach.arrivals import BestArrivals
from ddt.solvers.search.reach.sharing import SharingParameters, search_outward

_MOST_SECONDS = 5  # for all the searches together
_BLAME_RANGES = "the areas join up, but the ranges are too short"
_BLAME_RULES = "the areas join up, but no relay keeps to the handover rules"
_BLAME_BOTH = f"{_BLAME_RULES} and the ranges"
_BLAME_HANDOVER_PLACES = "there is no schedule by the handover places, but there is one without them"


def why_no_schedule(instance: Instance, places: Collection[int], limits: Limits) -> dict[int, str]:
    """The reason for each of these places. It must already be proved that they have no schedule."""
    if not places:
        return {}
    covered = {vertex for area in instance.numbered.areas for vertex in area}
    joined = _joined_to_the_source(instance)
    reasons = {}
    for place in set(places) - joined:
        reasons[place] = "no chain of areas leads there from the source" if place in covered else "no agent covers it"
    return reasons | _blame_ranges_or_rules(instance, joined.intersection(places), limits)


def _joined_to_the_source(instance: Instance) -> set[int]:
    """The vertices to which a chain of overlapping areas leads from the source.

    An area is connected, so its own edges do not matter. The graph that is searched has a node for each vertex, and
    after those a node for each agent, with an edge to each vertex of its area.
    """
    numbered = instance.numbered
    vertex_count = len(numbered.names)
    graph: list[list[tuple[int, int]]] = [[] for _ in range(vertex_count)]
    for agent_node, area in enumerate(numbered.areas, start=vertex_count):
        for vertex in area:
            graph[vertex].append((agent_node, 0))
        graph.append([(vertex, 0) for vertex in area])
    reached, _ = dijkstra(graph, {numbered.source: 0})
    return {node for node in reached if node < vertex_count}


def _blame_ranges_or_rules(instance: Instance, places: set[int], limits: Limits) -> dict[int, str]:
    """The reasons for places to which the areas do lead. If the time runs out, they are less precise.

    Each rule is lifted alone, and gets the blame for the places that then have a schedule. Then both are lifted.
    """
    if instance.max_handovers is None and instance.handover_places is None:
        return dict.fromkeys(places, _BLAME_RANGES)
    limits = replace(limits, time_limit=limits.elapsed() + min(_MOST_SECONDS, limits.remaining()))
    reasons = {}
    if instance.max_handovers is not None:
        for place, handovers in _fewest_handovers(instance, places, limits).items():
            reasons[place] = (
                f"there is no schedule with at most {counted(instance.max_handovers, 'handover')}, "
                f"but there is one with {counted(handovers, 'handover')}"
            )
    unexplained = places - reasons.keys()
    # With None for its handover places, a line would lose the vertices that only those name.
    anywhere = instance.vertices if instance.is_line else None
    if instance.handover_places is not None:
        found = _search(replace(instance, handover_places=anywhere), unexplained, limits).schedules
        reasons |= dict.fromkeys(found, _BLAME_HANDOVER_PLACES)
        unexplained -= found.keys()
    if unexplained:
        without_rules = _search(replace(instance, handover_places=anywhere, max_handovers=None), unexplained, limits)
        for place in unexplained:
            if place in without_rules.schedules or Feature.RANGE not in instance.features:
                reasons[place] = _BLAME_RULES
            elif place in without_rules.open:  # the search did not finish, so it has cleared neither
                reasons[place] = _BLAME_BOTH
            else:
                reasons[place] = _BLAME_RANGES
    return reasons


def _fewest_handovers(instance: Instance, places: set[int], limits: Limits) -> dict[int, int]:
    """For the places that have a schedule without the limit on handovers: the fewest with which one is found in time.

    The limit is raised one by one, from the instance's own, until no place's schedule has more handovers than that.
    """
    fewest = _handovers_by_place(_search(replace(instance, max_handovers=None), places, limits))
    allowed = (instance.max_handovers or 0) + 1
    while limits.remaining():
        may_need_fewer = {place for place, handovers in fewest.items() if handovers > allowed}
        if not may_need_fewer:
            break
        fewest |= _handovers_by_place(_search(replace(instance, max_handovers=allowed), may_need_fewer, limits))
        allowed += 1
    return fewest


def _handovers_by_place(best: BestArrivals) -> dict[int, int]:
    return {place: len(schedule.legs) - 1 for place, schedule in best.schedules.items()}


def _search(instance: Instance, places: set[int], limits: Limits) -> BestArrivals:
    """Search for schedules to these places, with all the time that the limits leave."""
    best = BestArrivals(instance, [instance.numbered.names[place] for place in places])
    if places:
        search_outward(best, limits, SharingParameters(share_of_the_time=1))
    return best
