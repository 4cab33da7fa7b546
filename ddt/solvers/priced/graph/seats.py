"""The agents that a partial schedule may still board, as the bits of an integer.

A *seat* is a bit that stands for one agent that is still free. Twins (agents that can be swapped) form a *group*, and a
boarding takes any one of its group's seats. Only the *tracked* groups have seats; the others may be boarded at will.
With a limit on handovers, there is also a seat for each leg that is allowed, and every boarding takes one of those too.

A *priced distance* is the least time to the target, with a Lagrangian price added for each boarding. Each seat has a
price too, and the rest of a schedule can be charged no more than the `worth` of its free seats. The searches subtract
that *refund* from a priced distance to get a lower bound.
"""

from collections.abc import Sequence

import numpy as np

from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.routing.bits import members


class Seats:
    """Which bit is which seat, and what it is worth. The seats of legs come first, then those of each tracked group.

    `prices` has the price of boarding each group. It is split into the price of a leg, which is the same for all
    groups, and the rest, which is the price of the group's own seat. `tracked` must include every group for which that
    rest is above zero, or else the refund is too small and the bound may be false.
    """

    def __init__(self, graph: LayeredGraph, tracked: Sequence[int], prices: Sequence[int]) -> None:
        assert set(graph.groups_to_track(prices)) <= set(tracked)
        self.tracked = tracked
        self.price_of_a_leg = graph.price_of_a_leg(prices)
        """It is 0 without a limit on handovers."""
        self.price_of_group = [max(0, price - self.price_of_a_leg) for price in prices]
        """For each group, the price of one of its seats."""

        most_legs = graph.numbered.most_legs or 0
        self.of_legs = _run_of_bits(0, most_legs)
        """The seats of the legs, or 0 without a limit on handovers."""
        self.of_group = [0] * len(graph.groups)
        """For each group, its seats, or 0 if it is not tracked."""
        self._price_of_seat = [self.price_of_a_leg] * most_legs
        for group in tracked:
            agent_count = len(graph.groups[group])
            self.of_group[group] = _run_of_bits(len(self._price_of_seat), agent_count)
            self._price_of_seat += [self.price_of_group[group]] * agent_count

        self.in_reach = self._in_reach(graph)
        """For each node, the seats that some path from it can take. The target has none, and so gets no refund."""

    def worth(self, seats: int) -> int:
        """The sum of the prices of these seats."""
        return sum(self._price_of_seat[position] for position in members(seats))

    def _in_reach(self, graph: LayeredGraph) -> list[int]:
        """The seats in reach of each node. All nodes of a strongly connected component have the same."""
        component_of_node, links = graph.components()
        in_reach = [0] * (int(component_of_node.max()) + 1)

        # A component has the seats of the boardings that begin in it. Each pair of a component and a group becomes one
        # integer, so that NumPy can drop the many repeats.
        group_count = len(graph.groups)
        boarding_tails = graph.tails[: len(graph.boarded)]  # the boardings come first; `boarded` has their groups
        pairs = component_of_node[boarding_tails] * group_count + graph.boarded
        for pair in np.unique(pairs).tolist():
            component, group = divmod(pair, group_count)
            in_reach[component] |= self.of_group[group] | self.of_legs

        # It also has those of its successors, which the order of the links has completed by then.
        for component, successor in links:
            in_reach[component] |= in_reach[successor]
        return [in_reach[component] for component in component_of_node.tolist()]


def _run_of_bits(first: int, count: int) -> int:
    """The integer in which `count` bits are set, from the position `first` up."""
    return ((1 << count) - 1) << first
