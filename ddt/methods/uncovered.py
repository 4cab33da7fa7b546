"""Where the package gets stuck if the agents' areas do not join the source to the target.

This is the first reason that `solve` looks for when there is no schedule. It finds all vertices to which the areas lead
from the source, and the shortest path from any of them to the target in the whole graph. The first edge of that path is
a gap that no agent covers, and the message describes it.

An instance with a `time_unit` is in metres and seconds, as an imported map is. Its messages speak of places and
distances, and not of vertices and edges.
"""

from collections.abc import Collection
from fractions import Fraction
from itertools import pairwise

from ddt.core.features import Feature
from ddt.core.instance import Instance
from ddt.io.display import quoted_place, show_distance
from ddt.io.spacers import is_spacer
from ddt.solvers.routing.paths import dijkstra, route_to, whole_graph
from ddt.solvers.routing.relaxation import Relaxation


def why_areas_fail(instance: Instance) -> str | None:
    """Say how far the package can get, and where the cover ends. None if the areas join the source to the target."""
    numbered = instance.numbered
    relaxation = Relaxation(numbered)
    # Directions can be ignored here: an area of arcs is strongly connected, so its agent gets to all its vertices.
    times = relaxation.dijkstra({numbered.source: 0}, relaxation.on_edge.fastest()).times
    reached = [vertex for vertex, time in enumerate(times) if time is not None]
    if numbered.target in reached:
        return None
    extent = _describe_extent(instance, {numbered.names[vertex] for vertex in reached})
    distance, parent = dijkstra(whole_graph(numbered), dict.fromkeys(reached, 0))
    if numbered.target not in distance:
        return f"{extent}; {_describe_split_graph(instance)}{longest_range(instance)}"
    path = route_to(numbered.target, parent)
    is_covered = [bool(relaxation.on_edge[numbered.incident[u][v]]) for u, v in pairwise(path)]
    last_reached = numbered.names[path[0]]
    if len(reached) == 1:
        stuck = f"the package cannot leave the source {quoted_place(instance, instance.source)}"
    else:
        nearest = "nearest to the target at" if _only_areas_matter(instance) else "no nearer to the target than"
        stuck = f"{extent}, and gets {nearest} {quoted_place(instance, last_reached)}"
    return f"{stuck}; {_describe_gap(instance, path, is_covered)}{longest_range(instance, last_reached)}"


def longest_range(instance: Instance, vertex: str | None = None) -> str:
    """A clause to append to a reason, which names the longest range among the agents at a vertex, or among all.

    The clause is empty unless each of those agents has a range.
    """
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
    if best.start is not None:
        clause += f" from {quoted_place(instance, best.start)}"
        if best.returns:
            clause += " and back"
    return clause


def _only_areas_matter(instance: Instance) -> bool:
    """Whether the package can get to every vertex that the areas join to the source. Ranges or rules may stop it."""
    return not instance.features & {Feature.RANGE, Feature.PLACES, Feature.MAX_HANDOVERS}


def _describe_extent(instance: Instance, reached: Collection[str]) -> str:
    """Say how many of the named sites are reached, or how many of all vertices if none has a name."""
    places = instance.names or instance.vertices
    if instance.names:
        noun = "sites"
    elif instance.time_unit:
        noun = "places"
    else:
        noun = "vertices"
    count = sum(1 for place in places if place in reached)
    at_most = "" if _only_areas_matter(instance) else "at most "
    return f"the package can reach {at_most}{count:,} of {len(places):,} {noun}"


def _describe_split_graph(instance: Instance) -> str:
    source = quoted_place(instance, instance.source)
    target = quoted_place(instance, instance.target)
    if instance.time_unit:
        return f"no flights or streets join {source} to {target}"
    return f"the graph itself has no way from {source} to {target}"


def _describe_gap(instance: Instance, path: list[int], is_covered: list[bool]) -> str:
    """Describe the path's first edge, which no agent covers, and say where the cover begins again.

    `is_covered` tells for each edge of the path whether some agent covers it.
    """
    numbered = instance.numbered
    names = [numbered.names[vertex] for vertex in path]
    # A spacer is a vertex that the importer has put on top of a site. It means nothing to people, so look past it.
    skips_spacer = len(path) > 2 and is_spacer(instance, names[1]) and not is_covered[1]
    gap_end = 2 if skips_spacer else 1
    if instance.time_unit:
        length = sum(numbered.lengths[numbered.incident[u][v]] for u, v in pairwise(path[: gap_end + 1]))
        stretch = show_distance(instance, Fraction(length, numbered.unit))
    else:
        stretch = "edge"
    gap = f"no agent covers the {stretch} from there to {quoted_place(instance, names[gap_end])}"

    if not any(is_covered):
        if instance.time_unit and gap_end == len(path) - 1:
            return gap
        return f"{gap}, and none covers the rest of the way"
    cover_resumes = is_covered.index(True)
    if instance.time_unit and cover_resumes == gap_end:
        return f"{gap}, where the areas of other agents begin"
    return f"{gap}, and cover resumes at {quoted_place(instance, names[cover_resumes])}"
