"""Which ranges can bind.

An agent's *range* limits the length of its approach from its start, its ride with the package, and its way home. Ranges
make every solver's work much harder, so it pays to find those that no leg could exceed, and to treat them as no range.

The test may keep a range that cannot bind, which does no harm to the answer. It never drops one that can.
"""

from heapq import heappop, heappush

from ddt.solvers.routing.legs import Areas


def binding_ranges(areas: Areas) -> list[int | None]:
    """For each agent its range, or None if it has none, or if every leg that takes a shortest route is within it."""
    return [
        None if its_range is None or _cannot_bind(areas, agent, its_range) else its_range
        for agent, its_range in enumerate(areas.numbered.ranges)
    ]


def _cannot_bind(areas: Areas, agent: int, its_range: int) -> bool:
    """Whether the range surely lasts for the longest approach, the longest ride and the longest way home together.

    To find those lengths would take the distances between all pairs of vertices, so two cheap upper bounds stand in. No
    shortest route is longer than all edges of the area together. Nor is it longer than the route by way of one vertex,
    the *hub*, which is the agent's start if it has one. There is such a route, as areas are strongly connected.
    """
    numbered = areas.numbered
    start = numbered.starts[agent]
    hub = numbered.areas[agent][0] if start is None else start
    total = _total_length(areas, agent, its_range)
    outward = _radius(areas, agent, hub, its_range, backward=False)
    inward = _radius(areas, agent, hub, its_range, backward=True) if agent in numbered.one_way else outward
    longest_ride = min(inward + outward, total)
    longest_approach = 0 if start is None else min(outward, total)
    longest_way_home = min(inward, total) if numbered.returns[agent] else 0
    return longest_approach + longest_ride + longest_way_home <= its_range


def _total_length(areas: Areas, agent: int, its_range: int) -> int:
    """The length of all edges of the agent's area. Once the sum is over the range, that partial sum is returned."""
    graph = areas.view(agent)
    counted = set()
    total = 0
    for u in areas.numbered.areas[agent]:
        for v, length in graph[u]:
            if (v, u) not in counted:
                counted.add((u, v))
                total += length
        if total > its_range:
            break
    return total


def _radius(areas: Areas, agent: int, hub: int, its_range: int, backward: bool) -> int:
    """The length from the hub to the farthest vertex of the area, or with `backward`, from the farthest to the hub.

    This Dijkstra stops early at half of the range, beyond which a route to the hub and as far out again is too long. It
    then returns more than the range, so that the bound by the hub cannot drop the range.
    """
    graph = areas.view(agent, backward)
    settled = set()
    queue = [(0, hub)]
    radius = 0
    while queue:
        length, vertex = heappop(queue)
        if vertex in settled:
            continue
        if 2 * length > its_range:
            return its_range + 1
        settled.add(vertex)
        radius = length
        for neighbour, edge_length in graph[vertex]:
            if neighbour not in settled:
                heappush(queue, (length + edge_length, neighbour))
    return radius
