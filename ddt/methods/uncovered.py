"""Where the package gets stuck if the agents' areas do not join the source to the target."""

from collections.abc import Collection
from fractions import Fraction
from itertools import pairwise

from ddt.core.features import Feature
from ddt.core.instance import Instance
from ddt.io.display import quoted_place, show_distance
from ddt.io.spacers import is_spacer
from ddt.solvers.routing.paths import dijkstra, route_to, whole_graph
from ddt.solvers.routing.relaxation import Relaxation


def why_infeasible(instance: Instance) -> str | None:
    """How far the package can get, and where the cover ends. None if the areas join the source to the target."""
    numbered = instance.numbered
    relaxation = Relaxation(numbered)
    # An area of arcs is strongly connected, so their directions keep the package from nowhere.
    times = relaxation.dijkstra({numbered.source: 0}, relaxation.on_edge.fastest()).times
    reached = [vertex for vertex, time in enumerate(times) if time is not None]
    if numbered.target in reached:
        return None
    extent = _extent(instance, {numbered.names[vertex] for vertex in reached})
    source = quoted_place(instance, instance.source)
    distance, parent = dijkstra(whole_graph(numbered), dict.fromkeys(reached, 0))
    if numbered.target not in distance:
        no_way = f"the graph itself has no way from {source} to {quoted_place(instance, instance.target)}"
        if instance.time_unit:
            no_way = f"no flights or streets join {source} to {quoted_place(instance, instance.target)}"
        return f"{extent}; {no_way}{longest_range(instance)}"
    way = route_to(numbered.target, parent)
    is_covered = [bool(relaxation.on_edge[numbered.incident[u][v]]) for u, v in pairwise(way)]
    last = numbered.names[way[0]]
    nearest = "nearest to the target at" if _only_areas_matter(instance) else "no nearer to the target than"
    stuck = f"{extent}, and gets {nearest} {quoted_place(instance, last)}"
    if len(reached) == 1:
        stuck = f"the package cannot leave the source {source}"
    return f"{stuck}; {_gap(instance, way, is_covered)}{longest_range(instance, last)}"


def longest_range(instance: Instance, vertex: str | None = None) -> str:
    """A clause on the agents whose areas have this vertex, or on all agents. It is empty unless each has a range."""
    numbered = instance.numbered
    agents = [
        agent
        for agent, area in zip(instance.agents, numbered.areas, strict=True)
        if vertex is None or numbered.number[vertex] in area
    ]
    if not agents or not all(agent.range for agent in agents):
        return ""
    best = max(agents, key=lambda agent: agent.range or 0)
    assert best.range is not None
    where = "" if vertex is None else f" at {quoted_place(instance, vertex)}"
    clause = f"; the longest range{where} is that of {best.name!r}, {show_distance(instance, best.range)}"
    if best.start is None:
        return clause
    return f"{clause} from {quoted_place(instance, best.start)}{' and back' if best.returns else ''}"


def _only_areas_matter(instance: Instance) -> bool:
    """With ranges or handover rules, the package may not get to every place that the areas join to the source."""
    return not instance.features & {Feature.RANGE, Feature.PLACES, Feature.MAX_HANDOVERS}


def _extent(instance: Instance, reached: Collection[str]) -> str:
    places = instance.names or instance.vertices
    word = "places" if instance.time_unit else "vertices"
    if instance.names:
        word = "sites"
    joined = sum(place in reached for place in places)
    at_most = "" if _only_areas_matter(instance) else "at most "
    return f"the package can reach {at_most}{joined:,} of {len(places):,} {word}"


def _gap(instance: Instance, way: list[int], is_covered: list[bool]) -> str:
    """The first step of the way to the target, which nobody covers, and where the cover begins again."""
    numbered = instance.numbered
    names = [numbered.names[vertex] for vertex in way]
    step = 2 if len(way) > 2 and is_spacer(instance, names[1]) and not is_covered[1] else 1
    gap = f"no agent covers the edge from there to {quoted_place(instance, names[step])}"
    if instance.time_unit:
        length = sum(numbered.lengths[numbered.incident[u][v]] for u, v in pairwise(way[: step + 1]))
        shown = show_distance(instance, Fraction(length, numbered.unit))
        gap = f"no agent covers the {shown} from there to {quoted_place(instance, names[step])}"
    if not any(is_covered):
        return gap if step == len(way) - 1 and instance.time_unit else f"{gap}, and none covers the rest of the way"
    resumes = is_covered.index(True)
    if resumes == step and instance.time_unit:
        return f"{gap}, where the areas of other agents begin"
    return f"{gap}, and cover resumes at {quoted_place(instance, names[resumes])}"
