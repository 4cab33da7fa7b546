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
    total = _total_length(areas, agent, most)
    outward = _radius(areas, agent, hub, most, backward=False)
    inward = _radius(areas, agent, hub, most, backward=True) if agent in numbered.one_way else outward
    longest_ride = min(inward + outward, total)
    longest_approach = 0 if start is None else min(outward, total)
    longest_way_home = min(inward, total) if numbered.returns[agent] else 0
    return longest_approach + longest_ride + longest_way_home <= most


def _total_length(areas: Areas, agent: int, most: int) -> int:
    """That of all edges of the area. It gives up with any sum that is over `most`."""
    graph = areas.view(agent)
    counted = set()
    total = 0
    for u in areas.numbered.areas[agent]:
        for v, length in graph[u]:
            if (v, u) not in counted:
                counted.add((u, v))
                total += length
        if total > most:
            break
    return total


def _radius(areas: Areas, agent: int, hub: int, most: int, backward: bool) -> int:
    """The length from the hub to the farthest vertex of the area, or back.

    Past half of the range `most`, the way by the hub is too long anyway. It then gives up, with more than the range.
    """
    graph = areas.view(agent, backward)
    settled = set()
    queue = [(0, hub)]
    radius = 0
    while queue:
        length, vertex = heappop(queue)
        if vertex in settled:
            continue
        if 2 * length > most:
            return most + 1
        settled.add(vertex)
        radius = length
        for neighbour, edge_length in graph[vertex]:
            if neighbour not in settled:
                heappush(queue, (length + edge_length, neighbour))
    return radius
