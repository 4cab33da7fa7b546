"""The moves that a label of `PricedLabelling` can make from each node of the layered graph, in exact times.

The layered graph has a layer for each group of twins (agents that can be swapped), and the ground, where nobody carries
the package. Its arcs board, ride or alight, and their costs are rounded. A move is such an arc with its exact time,
except that a boarding and the first ride after it are one move, which saves the label between them.

Each boarding is charged a Lagrangian *price*, which the caller adds. A node's *priced distance* is the least sum of
time and prices from there to the target.

Times are whole ticks, and prices are whole steps. A step is a power of two ticks, and may be less than one. To keep
both exact, all times and prices here are in *fine units*: ticks or steps, whichever are shorter.
"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from ddt.solvers.priced.graph.cost_units import EXACT_STEPS
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices

NO_BOARDING = -1
"""In place of a group, for a move that boards nobody."""


class RangeUse(NamedTuple):
    """What a move takes from its carrier's range."""

    length: int
    """The length of the ride. If the move boards, it includes the agent's approach from its start."""
    way_home: int
    """The length that must be left after the move, for the agent to return."""
    whole_range: int
    price: int
    """The price of using up the whole range."""


class Move(NamedTuple):
    """A ride, an alighting, or a boarding together with its first ride."""

    boards: int
    """The group that is boarded, or `NO_BOARDING`."""
    ready: int
    """The move cannot begin before this time."""
    duration: int
    head: int
    """The node at which the move ends."""
    nodes: tuple[int, ...]
    """The nodes that the move enters, of which the head is the last."""
    range_use: RangeUse | None
    """None if no range can forbid the move."""


class MoveTable:
    """The moves from each node, which are made when the node is first asked for, and then kept.

    `ranges` has the range of each agent, or None if it has none that can bind.
    """

    def __init__(self, graph: LayeredGraph, prices: Prices, ranges: Sequence[int | None]) -> None:
        self._graph = graph
        self._ranges = ranges
        self._per_step, self._per_tick = graph.units.step.as_integer_ratio()
        self._steps_to_target = PricedPaths(graph, prices).to_target.tolist()
        self._moves: dict[int, list[Move]] = {}
        self.range_prices = [int(price) * self._per_step for price in prices.of_ranges.tolist()]
        """For each group, the price of using up a whole range."""
        self.to_target: dict[int, int] = {}
        """For the head of each move that has been made, its priced distance to the target."""
        self.size = 0
        """The number of moves that have been made."""

    def moves_from(self, node: int) -> list[Move]:
        """The moves from the node after which the target can still be reached."""
        moves = self._moves.get(node)
        if moves is None:
            moves = self._make_moves(node)
            self._moves[node] = moves
            self.size += len(moves)
        return moves

    def _make_moves(self, node: int) -> list[Move]:
        graph = self._graph
        moves: list[Move] = []
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            head = int(graph.heads[arc])
            if self._steps_to_target[head] == inf:
                continue
            self.to_target[head] = self._full_steps_to_target(head) * self._per_step
            ready_ticks, duration_ticks = graph.exact_times(arc)
            ready = ready_ticks * self._per_tick
            duration = duration_ticks * self._per_tick
            if graph.node_group[node] == GROUND:
                moves += self._boarding_moves(node, head, ready, duration)
            else:
                moves.append(Move(NO_BOARDING, ready, duration, head, (head,), self._range_use(node, head)))
        return moves

    def _boarding_moves(self, ground: int, boarded: int, ready: int, loading: int) -> Iterator[Move]:
        """The boarding from the node `ground` to the node `boarded`, joined with each ride that can follow it."""
        graph = self._graph
        group = graph.node_group.item(boarded)
        for ride in self.moves_from(boarded):
            if ride.head == ground:  # to alight again at once gains nothing
                continue
            range_use = ride.range_use
            if range_use is not None:
                approach = graph.areas.approach(graph.groups[group][0], graph.node_vertex.item(ground))
                range_use = range_use._replace(length=approach + range_use.length)
            yield Move(group, ready, loading + ride.duration, ride.head, (boarded, ride.head), range_use)

    def _range_use(self, tail: int, head: int) -> RangeUse | None:
        """What an arc out of a layer takes from the range, or None if no range can forbid the arc.

        An arc to the ground needs no check. It is either an alighting, and the ride before it has left enough for the
        way home, or a whole leg. Some groups have one arc for each of their legs, and only for those in range.
        """
        graph = self._graph
        group = graph.node_group.item(head)
        if group == GROUND:
            return None
        agent = graph.groups[group][0]
        whole_range = self._ranges[agent]
        if whole_range is None:
            return None
        u = graph.node_vertex.item(tail)
        v = graph.node_vertex.item(head)
        way_home = graph.areas.way_home(agent, v)
        return RangeUse(graph.areas.length((u, v)), way_home, whole_range, self.range_prices[group])

    def _full_steps_to_target(self, node: int) -> int:
        """The true priced distance from the node to the target, in steps.

        To keep its numbers small, a graph may give each node a *shift*, and store each arc with the reduced cost
        `cost + shift(tail) - shift(head)`. Along a path, all shifts cancel but the first and the last, which are
        undone here.
        """
        graph = self._graph
        shift = graph.units.node_shift
        at_node = shift.get((graph.node_group.item(node), graph.node_vertex.item(node)), 0)
        at_target = shift.get((GROUND, graph.numbered.target), 0)
        # A float above `EXACT_STEPS` may have been rounded up. The cap keeps it a lower bound.
        reduced_distance = int(min(self._steps_to_target[node], EXACT_STEPS))
        return reduced_distance + at_target - at_node
