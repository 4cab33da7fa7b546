"""Where a handover can help.

Rank the agents by speed, and equals by their place in the instance. If the higher of two successive carriers has a free
start and no range, and also covers the other's edge next to their handover, it can take that edge over at no loss. The
other then travels no further than before. This moves an edge to a higher rank, so it cannot go on for ever. In the end,
at each handover, the higher agent has a fixed start or a range, or lacks an arc there, in or out, that the lower one
has. An agent that is ready late counts as one with a start. It holds with loading times, which are paid once for each
leg, and with a limit on handovers, as no leg is added. It does not hold with handover places.

Twins stand together, in the place of the first. One can do the legs of two in a row, unless they have a range. Then
they may hand over to each other anywhere.
"""

from collections.abc import Sequence

import numpy as np

from ddt.core.limits import Limits
from ddt.solvers.priced.graph.arrays import Flags
from ddt.solvers.priced.graph.directed_edges import AreaEdges, DirectedEdges


def useful_stops(
    ways: DirectedEdges,
    groups: Sequence[Sequence[int]],
    ranges: Sequence[int | None],
    areas: Sequence[AreaEdges],
    limits: Limits,
) -> list[Flags]:
    """For each of the groups, whether it may need to board or alight at each vertex of its area."""
    numbered = ways.numbered
    agents = [group[0] for group in groups]
    highest_first = sorted(range(len(agents)), key=lambda index: (numbered.paces[agents[index]], agents[index]))
    stops = [(area.vertices == numbered.source) | (area.vertices == numbered.target) for area in areas]
    for group, own_stops in zip(groups, stops, strict=True):
        if len(group) > 1 and ranges[group[0]] is not None:
            own_stops[:] = True
    is_tied_down = [numbered.may_be_late(agent) or ranges[agent] is not None for agent in agents]
    for direction in ("is_open", "is_open_back") if numbered.one_way else ("is_open",):
        rides = [getattr(area, direction) for area in areas]
        cannot_take_over = [~own | is_tied for own, is_tied in zip(rides, is_tied_down, strict=True)]
        # An agent stops where it rides a way that a higher one cannot take over; and so does that higher one.
        for order, own, others in (
            (highest_first, rides, cannot_take_over),
            (highest_first[::-1], cannot_take_over, rides),
        ):
            is_marked = np.zeros(len(ways.tails), bool)
            for index in limits.paced(order):
                area = areas[index]
                stops[index][area.tails[own[index] & is_marked[area.edges]]] = True
                is_marked[area.edges[others[index]]] = True
    return stops
