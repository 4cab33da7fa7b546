"""Why places have no schedule at all."""

from collections.abc import Collection
from dataclasses import replace

from ddt.core.features import Feature
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.io.display import counted
from ddt.solvers.routing.paths import dijkstra
from ddt.solvers.search.reach.arrivals import BestArrivals
from ddt.solvers.search.reach.sharing import SharingParameters, search_outward

_MOST_SECONDS = 5
_RANGES = "the areas join up, but the ranges are too short"
_RULES = "the areas join up, but no relay keeps to the handover rules"


def why_no_schedule(instance: Instance, places: Collection[int], limits: Limits) -> dict[int, str]:
    """The reason for each of these places, of which it is proved that they have none."""
    if not places:
        return {}
    numbered = instance.numbered
    covered = {vertex for area in numbered.areas for vertex in area}
    joined = _joined_to_the_source(instance)
    reasons = {}
    for place in set(places) - joined:
        is_covered = place in covered
        reasons[place] = "no chain of areas leads there from the source" if is_covered else "no agent covers it"
    return reasons | _blame_terms(instance, joined.intersection(places), limits)


def _joined_to_the_source(instance: Instance) -> set[int]:
    """An area is connected, so each agent is one more node, with an edge to each of its vertices."""
    numbered = instance.numbered
    graph: list[list[tuple[int, int]]] = [[] for _ in numbered.names]
    for area in numbered.areas:
        for vertex in area:
            graph[vertex].append((len(graph), 0))
        graph.append([(vertex, 0) for vertex in area])
    return {node for node in dijkstra(graph, {numbered.source: 0})[0] if node < len(numbered.names)}


def _blame_terms(instance: Instance, places: set[int], limits: Limits) -> dict[int, str]:
    """Lift the handover rules, and see which places then have a schedule. At a limit, the reason is less precise."""
    if instance.max_handovers is None and instance.handover_places is None:
        return dict.fromkeys(places, _RANGES)
    limits = replace(limits, time_limit=limits.elapsed() + min(_MOST_SECONDS, limits.remaining()))
    reasons = {}
    if instance.max_handovers is not None:
        for place, handovers in _fewest_handovers(instance, places, limits).items():
            reasons[place] = (
                f"there is no schedule with at most {counted(instance.max_handovers, 'handover')}, "
                f"but there is one with {counted(handovers, 'handover')}"
            )
    left = places - reasons.keys()
    anywhere = instance.vertices if instance.is_line else None  # a line would lose the vertices that the places name
    if instance.handover_places is not None:
        found = _search(replace(instance, handover_places=anywhere), left, limits).schedules
        reasons |= dict.fromkeys(found, "there is no schedule by the handover places, but there is one without them")
        left -= found.keys()
    if left:
        free = _search(replace(instance, handover_places=anywhere, max_handovers=None), left, limits)
        may_be_ranges = Feature.RANGE in instance.features
        for place in left:
            if place in free.schedules or not may_be_ranges:
                reasons[place] = _RULES
            else:
                reasons[place] = f"{_RULES} and the ranges" if place in free.open else _RANGES
    return reasons


def _fewest_handovers(instance: Instance, places: set[int], limits: Limits) -> dict[int, int]:
    """For the places that have a schedule without the limit: the fewest handovers with which one was found."""
    unlimited = _search(replace(instance, max_handovers=None), places, limits)
    fewest = {place: len(schedule.legs) - 1 for place, schedule in unlimited.schedules.items()}
    most = (instance.max_handovers or 0) + 1
    while limits.remaining() and (may_need_fewer := {place for place in fewest if fewest[place] > most}):
        for place, schedule in _search(replace(instance, max_handovers=most), may_need_fewer, limits).schedules.items():
            fewest[place] = len(schedule.legs) - 1
        most += 1
    return fewest


def _search(instance: Instance, places: set[int], limits: Limits) -> BestArrivals:
    best = BestArrivals(instance, [instance.numbered.names[place] for place in places])
    if places:
        search_outward(best, limits, SharingParameters(share_of_the_time=1))
    return best
