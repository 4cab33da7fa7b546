"""Where a handover can help, when all starts are free.

Rank the agents by speed. If the higher of two successive carriers also covers the other's edge next to their
handover, it can take that edge over at no loss. This moves an edge to a higher rank, so it cannot go on for ever. In
the end, at each handover, the higher agent lacks an edge there that the lower one has.
"""

from collections.abc import Sequence

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered


def useful_stops(
    numbered: Numbered, edges: Sequence[Sequence[int]], paces: Sequence[int], limits: Limits
) -> list[list[int]]:
    """For agents given by their edges and paces, the vertices at which each may need to board or alight."""
    by_speed = sorted(range(len(paces)), key=lambda agent: -paces[agent])
    on_edge = [0] * len(numbered.ends)
    for rank, agent in enumerate(by_speed):
        limits.check_time()
        bit = 1 << rank
        for edge in edges[agent]:
            on_edge[edge] |= bit
    stops: list[list[int]] = [[] for _ in paces]
    for vertex, around in limits.paced(enumerate(numbered.incident)):
        masks = {on_edge[edge] for edge in around.values()} - {0}
        present = 0
        for mask in masks:
            present |= mask
        useful = present if vertex in (numbered.source, numbered.target) else 0
        for mask in masks:
            if lacking := present & ~mask:
                above_the_lowest, below_the_highest = -(mask & -mask), (1 << lacking.bit_length()) - 1
                useful |= lacking & above_the_lowest | mask & below_the_highest
        while useful:
            rank = useful.bit_length() - 1
            stops[by_speed[rank]].append(vertex)
            useful ^= 1 << rank
    return stops
