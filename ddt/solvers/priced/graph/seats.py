"""The agents that a label may still board, as bits."""

from collections.abc import Sequence

import numpy as np

from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.routing.bits import members


class Seats:
    """A seat is a bit for one agent of a tracked group. A group that is not tracked may be boarded at will.

    With a limit on handovers, there is also a seat for each leg, and every boarding takes one of those.
    """

    def __init__(self, graph: LayeredGraph, tracked: Sequence[int], prices: Sequence[int]) -> None:
        self.tracked = tracked
        self.of_group = [0] * len(graph.groups)
        self.price_of_a_leg = graph.price_of_a_leg(prices)
        self.price_of_group = [max(0, price - self.price_of_a_leg) for price in prices]
        most_legs = graph.numbered.most_legs or 0
        self.of_legs = (1 << most_legs) - 1
        self._price_of_seat = [self.price_of_a_leg] * most_legs
        for group in tracked:
            self.of_group[group] = (1 << len(graph.groups[group])) - 1 << len(self._price_of_seat)
            self._price_of_seat += [self.price_of_group[group]] * len(graph.groups[group])
        self.in_reach = self._in_reach(graph)
        """For each node, the seats that some way onward can take. At the target there are none, and so no refund."""

    def worth(self, seats: int) -> int:
        return sum(self._price_of_seat[position] for position in members(seats))

    def _in_reach(self, graph: LayeredGraph) -> list[int]:
        part, crossings = graph.strong_parts()
        seats = [0] * (int(part.max()) + 1)
        boardings = part[graph.tails[: len(graph.boarded)]] * len(graph.groups) + graph.boarded
        for boarding in np.unique(boardings).tolist():
            own, group = divmod(boarding, len(graph.groups))
            seats[own] |= self.of_group[group] | self.of_legs
        for own, following in crossings:
            seats[own] |= seats[following]
        return [seats[own] for own in part.tolist()]
