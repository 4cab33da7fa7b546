"""Where a handover can help. The layered graph lets an agent board and alight only at those vertices, its *stops*.

Rank the agents by speed, and equals by their place in the instance. Call an agent *tied down* if it has a fixed start,
a ready time or a range. Now take any handover. If the higher of its two agents is not tied down, and may also ride the
lower one's edge next to the handover, it can take that edge over at no loss. The lower one then travels no further than
before. Each such change moves an edge to a higher rank, so the changes come to an end.

So in some optimal schedule, the higher agent at each handover is tied down, or lacks an edge into or out of that vertex
that the lower one has. This holds with loading times, which are paid once for each leg, and with a limit on handovers,
as no leg is added. It does not hold with handover places, from which a handover cannot move away.

Twins (agents that can be swapped) form a *group*, which has the rank of its first agent. Twins need no handover among
themselves, as one can ride both legs, unless they have a range. Then they may hand over to each other anywhere.
"""

from collections.abc import Sequence

import numpy as np

from ddt.core.limits import Limits
from ddt.solvers.priced.graph.arrays import Flags
from ddt.solvers.priced.graph.directed_edges import AreaEdges, DirectedEdges


def useful_stops(
    edges: DirectedEdges,
    groups: Sequence[Sequence[int]],
    ranges: Sequence[int | None],
    areas: Sequence[AreaEdges],
    limits: Limits,
) -> list[Flags]:
    """For each group, whether it may need to board or alight at each vertex of its area.

    `ranges` has an entry for each agent, and `areas` one for each group. The instance must have no handover places.
    """
    numbered = edges.numbered
    agents = [group[0] for group in groups]
    highest_first = sorted(range(len(groups)), key=lambda index: (numbered.paces[agents[index]], agents[index]))
    lowest_first = highest_first[::-1]
    is_tied_down = [numbered.may_be_late(agent) or ranges[agent] is not None for agent in agents]

    stops = [(area.vertices == numbered.source) | (area.vertices == numbered.target) for area in areas]
    for group, own_stops in zip(groups, stops, strict=True):
        if len(group) > 1 and ranges[group[0]] is not None:
            own_stops[:] = True

    def add_stops(order: Sequence[int], own: Sequence[Flags], earlier: Sequence[Flags]) -> None:
        """Give a group a stop at the tail of each directed edge that both it and a group before it in the order flag.

        The group's flag is read from `own`, and the other's from `earlier`. Both have, for each group, a flag for each
        directed edge that leaves a vertex of its area.
        """
        is_flagged_earlier = np.zeros(len(edges.tails), bool)
        for index in limits.paced(order):
            area = areas[index]
            is_reason_to_stop = own[index] & is_flagged_earlier[area.edges]
            stops[index][area.tail_positions[is_reason_to_stop]] = True
            is_flagged_earlier[area.edges[earlier[index]]] = True

    # The edges out of each vertex are compared first. Those into it differ only if some agent has one-way arcs.
    directions = [[area.is_open for area in areas]]
    if numbered.one_way:
        directions.append([area.is_open_back for area in areas])
    for may_ride in directions:
        cannot_take_over = [~is_open | is_tied for is_open, is_tied in zip(may_ride, is_tied_down, strict=True)]
        # A group stops where it may ride an edge that some higher group cannot take over.
        add_stops(highest_first, own=may_ride, earlier=cannot_take_over)
        # That higher group stops there too.
        add_stops(lowest_first, own=cannot_take_over, earlier=may_ride)
    return stops
