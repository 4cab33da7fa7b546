"""Why an instance has no schedule."""

from itertools import pairwise

from ddt.core.instance import Instance
from ddt.solvers.routing.paths import dijkstra, route_to, whole_graph
from ddt.solvers.routing.relaxation import Relaxation


def why_infeasible(instance: Instance) -> str | None:
    """How far the package can get, and where the cover ends. None if the areas join the source to the target."""
    numbered = instance.numbered
    relaxation, names = Relaxation(numbered), numbered.names
    # An area of arcs is strongly connected, so their directions keep the package from nowhere.
    times = relaxation.dijkstra({numbered.source: 0}, relaxation.on_edge.fastest()).times
    reached = [vertex for vertex, time in enumerate(times) if time is not None]
    if numbered.target in reached:
        return None
    distance, parent = dijkstra(whole_graph(numbered), dict.fromkeys(reached, 0))
    extent = f"the package can reach {len(reached):,} of {len(names):,} vertices"
    if numbered.target not in distance:
        return f"{extent}; the graph itself has no way from {instance.source!r} to {instance.target!r}"
    way = route_to(numbered.target, parent)
    is_covered = [bool(relaxation.on_edge[numbered.incident[u][v]]) for u, v in pairwise(way)]
    last, after = names[way[0]], names[way[1]]
    resumes = (
        f"cover resumes at {names[way[is_covered.index(True)]]!r}"
        if any(is_covered)
        else "none covers the rest of the way"
    )
    stuck = (
        "the package cannot leave the source" if len(reached) == 1 else f"{extent}, and gets nearest to the target at"
    )
    return f"{stuck} {last!r}; no agent covers the edge from there to {after!r}, and {resumes}"
