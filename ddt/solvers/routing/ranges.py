"""Which ranges can bind. One that exceeds its agent's longest leg, with the empty runs, is as good as none."""

from heapq import heappop, heappush

from ddt.solvers.routing.legs import Areas


def binding_ranges(areas: Areas) -> list[int | None]:
    """For each agent its range, or None if every leg that takes a shortest route is within it."""
    return [
        None if most is None or _is_spare(areas, agent, most) else most
        for agent, most in enumerate(areas.numbered.ranges)
    ]


def _is_spare(areas: Areas, agent: int, most: int) -> bool:
    """Every shortest route is no longer than the way by one hub, nor than all edges together."""
    numbered = areas.numbered
    start = numbered.starts[agent]
    hub = numbered.areas[agent][0] if start is None else start
    outward = _radius(areas, agent, hub, most, backward=False)
    if outward > most:
        return False
    inward = _radius(areas, agent, hub, most, backward=True) if agent in numbered.one_way else outward
    longest_ride = min(inward + outward, sum(numbered.lengths[edge] for edge in numbered.area_edges(agent)))
    longest_approach = 0 if start is None else outward
    longest_way_home = inward if numbered.returns[agent] else 0
    return longest_approach + longest_ride + longest_way_home <= most


def _radius(areas: Areas, agent: int, hub: int, most: int, backward: bool) -> int:
    """The length from the hub to the farthest vertex of the area, or back. It gives up with any length over `most`."""
    graph = areas.view(agent, backward)
    settled = set()
    queue = [(0, hub)]
    radius = 0
    while queue and radius <= most:
        length, vertex = heappop(queue)
        if vertex not in settled:
            settled.add(vertex)
            radius = length
            for neighbour, edge_length in graph[vertex]:
                if neighbour not in settled:
                    heappush(queue, (length + edge_length, neighbour))
    return radius
