"""The agents that a label may still board, as bits."""

from collections.abc import Sequence

import numpy as np

from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.routing.bits import members


class Seats:
    """A seat is a bit for one agent of a tracked group. A group that is not tracked may be boarded at will."""

    def __init__(self, graph: LayeredGraph, tracked: Sequence[int], prices: Sequence[int]) -> None:
        self.tracked = tracked
        self.of_group = [0] * len(graph.groups)
        self._price_of_seat: list[int] = []
        for group in tracked:
            self.of_group[group] = (1 << len(graph.groups[group])) - 1 << len(self._price_of_seat)
            self._price_of_seat += [prices[group]] * len(graph.groups[group])
        self.in_reach = self._in_reach(graph)
        """For each node, the seats of the groups that some way onward can board."""

    def worth(self, seats: int) -> int:
        return sum(self._price_of_seat[position] for position in members(seats))

    def _in_reach(self, graph: LayeredGraph) -> list[int]:
        part, crossings = graph.strong_parts()
        seats = [0] * (int(part.max()) + 1)
        boardings = part[graph.tails[: len(graph.boarded)]] * len(graph.groups) + graph.boarded
        for boarding in np.unique(boardings).tolist():
            own, group = divmod(boarding, len(graph.groups))
            seats[own] |= self.of_group[group]
        for own, following in crossings:
            seats[own] |= seats[following]
        return [seats[own] for own in part.tolist()]
