"""The layered graph, as arrays. A schedule is a path in it from the source to the target.

Twins (agents that can be swapped) form a *group*, and each group has a *layer* of nodes, in which it carries the
package. Between two carriers the package lies on the *ground*, at a node that is numbered like its vertex. An arc
boards (from the ground into a layer), rides (within a layer) or alights (back to the ground). Nothing here stops a path
from boarding an agent twice: the priced techniques see to that, by charging a *price* for each boarding.

A layer stands for its group's legs, in one of two forms:

- A copy of the area holds them all in few arcs. But with a range, some of its paths are too long to be legs.
- A layer that *lists* its legs has a node for each pickup, and from there one arc to the ground for each drop-off in
  range. That arc both rides and alights.

Exact times are whole *ticks*, which may have any number of digits. Costs are rounded down to whole *steps* of a power
of two ticks, so that floats can hold them for any instance, and every lower bound stays true. A *refined* graph has
finer steps, and its costs are no longer times: they include a base price for each boarding, and are reduced by node
potentials, the *shifts*. `units` records what turns its bounds back into times.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from itertools import groupby, pairwise
from typing import NamedTuple, Self, TypeVar

import numpy as np

from ddt.solvers.priced.graph.arrays import Flags, Floats, Integers
from ddt.solvers.priced.graph.components import StrongComponents, strong_components
from ddt.solvers.priced.graph.cost_units import CostUnits
from ddt.solvers.priced.graph.directed_edges import DirectedEdges
from ddt.solvers.priced.graph.range_shares import RangeShares
from ddt.solvers.routing.legs import Areas

Price = TypeVar("Price", int, float)

GROUND = -1
"""In place of a group, for a node on the ground."""

# The work of one Dijkstra, in rough microseconds.
_WORK_TO_START = 200
_ARCS_PER_MICROSECOND = 10


class ArcArrays(NamedTuple):
    """Some arcs, with an entry for each in every field. `LayeredGraph` describes the fields."""

    tails: Integers
    heads: Integers
    costs: Floats
    ready: Floats
    lengths: Floats

    @classmethod
    def none(cls) -> "ArcArrays":
        return cls(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0), np.zeros(0), np.zeros(0))

    @classmethod
    def joined(cls, parts: Iterable["ArcArrays"]) -> "ArcArrays":
        """The arcs of all the parts, one part after another."""
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def at(self, chosen: Integers | Flags) -> "ArcArrays":
        """The arcs that these positions or flags choose."""
        return ArcArrays._make(field[chosen] for field in self)


class ListedLegs(NamedTuple):
    """Some legs in a graph whose layers are copies of areas, with an entry for each in every field."""

    boardings: Integers
    """The arc by which the leg begins."""
    alightings: Integers
    """The arc by which the leg ends."""
    costs: Floats
    """The time of the ride between those two arcs, in steps."""
    lengths: Floats
    """The length of that ride."""

    @classmethod
    def none(cls) -> "ListedLegs":
        return cls(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0), np.zeros(0))

    @classmethod
    def joined(cls, parts: Iterable["ListedLegs"]) -> "ListedLegs":
        """The legs of all the parts, one part after another."""
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def at(self, chosen: Flags) -> "ListedLegs":
        """The legs that these flags choose."""
        return ListedLegs._make(field[chosen] for field in self)


class LayeredGraph:
    """A layered graph. It never changes; its methods make new graphs, and `building.py` makes the first.

    Nodes and arcs are known by their positions in the arrays, which differ from one graph to the next. Only the nodes
    of the ground keep their numbers. The arcs are sorted by their tails, so the boardings come first.
    """

    tails: Integers
    heads: Integers
    costs: Floats
    """For each arc, its time in steps, unless the graph is refined. The time of a boarding is the loading time."""
    ready: Floats
    """For each arc, the time in steps before which its agent cannot be at its tail."""
    lengths: Floats
    """For each arc, how far its agent travels, in the unit of `edges.lengths`. An agent with a range travels empty too:
    its boarding has the length of the approach from its start, and its alighting that of the way home."""
    first_arc: Integers
    """The arcs that leave the node v are those from `first_arc[v]` up to `first_arc[v + 1]`."""
    boarded: Integers
    """For each boarding arc, the group that it boards. So an arc boards just if it is below `len(boarded)`."""
    _by_head: tuple[Integers, Integers] | None
    _components: StrongComponents | None

    def __init__(
        self,
        areas: Areas,
        groups: Sequence[Sequence[int]],
        edges: DirectedEdges,
        units: CostUnits,
        node_vertex: Integers,
        node_group: Integers,
        arcs: ArcArrays,
    ) -> None:
        self.areas = areas
        self.numbered = areas.numbered
        self.edges = edges
        self.units = units
        self.groups = groups
        """For each group, its agents. The first stands for them all."""
        self.counts = np.array([len(group) for group in groups], float)
        """For each group, the number of its agents."""
        self.listed: frozenset[int] = frozenset()
        """The groups whose layers list their legs."""
        self.horizon: int | None = None
        """If only some legs are listed, the graph is sure to hold an optimal schedule only if the optimum is below
        this many ticks. So no bound from the graph counts past the horizon."""
        self.range_shares: RangeShares | None = None
        """How much of its range each arc takes. Only the graph that prices the ranges, before any listing, has this."""
        self.origins = [self.numbered.source]
        """The nodes at which a stretch of the route begins: the source, and one for each required handover."""
        self.sinks = [self.numbered.target]
        """The nodes at which a stretch of the route ends: the target, and one for each required handover."""
        self.node_vertex: Integers = node_vertex
        """For each node, its vertex in the instance."""
        self.node_group: Integers = node_group
        """For each node, the group of its layer, or `GROUND`."""
        self._set_arcs(arcs)

    # Facts about the graph

    @property
    def has_waiting(self) -> bool:
        """Whether the package may have to wait for some agent."""
        return bool(self.ready.any())

    @property
    def work(self) -> float:
        """The work of one Dijkstra in this graph, in rough microseconds."""
        return _WORK_TO_START + len(self.costs) / _ARCS_PER_MICROSECOND

    def steps(self, ticks: int) -> int:
        """A time of delivery in steps, rounded down, to compare with the bounds of this graph."""
        return self.units.steps(ticks)

    def group_of_arcs(self) -> Integers:
        """For each arc, the group that boards, rides or alights."""
        return np.maximum(self.node_group[self.tails], self.node_group[self.heads])  # `GROUND` is below every group

    def by_head(self) -> tuple[Integers, Integers]:
        """The arcs sorted by their heads, and for each node the position in that order at which its arcs begin."""
        if self._by_head is None:
            order = np.argsort(self.heads, kind="stable")
            first_into = np.searchsorted(self.heads[order], np.arange(len(self.node_vertex) + 1))
            self._by_head = (order, first_into)
        return self._by_head

    def components(self) -> StrongComponents:
        """The strongly connected components."""
        if self._components is None:
            self._components = strong_components(self.tails, self.heads, self.first_arc)
        return self._components

    def stops(self, group: int, boards: bool) -> tuple[Integers, Integers]:
        """The arcs by which the group boards, or else those by which it alights; and their vertices on the ground."""
        ground_ends = self.tails if boards else self.heads
        layer_ends = self.heads if boards else self.tails
        arcs = np.flatnonzero((self.node_group[layer_ends] == group) & (self.node_group[ground_ends] == GROUND))
        return arcs, self.node_vertex[ground_ends[arcs]]

    def allows(self, groups: Integers, pickups: Integers, dropoffs: Integers) -> Flags:
        """For each of these legs, whether the graph has its boarding, and its alighting or its listed arc.

        In the copy of an area, the rides between the two are not checked.
        """
        vertex_count = len(self.numbered.names)
        is_listed = np.zeros(len(self.groups), bool)
        is_listed[list(self.listed)] = True

        # Each boarding and each arc to the ground gets one integer as its code, so that NumPy can look it up.
        def boarding_code(group: Integers, pickup: Integers) -> Integers:
            return group * vertex_count + pickup

        def alighting_code(group: Integers, pickup: Integers, dropoff: Integers) -> Integers:
            pickup_if_listed = np.where(is_listed[group], pickup, 0)  # in the copy of an area, any pickup will do
            return (group * vertex_count + pickup_if_listed) * vertex_count + dropoff

        boardings = boarding_code(self.boarded, self.tails[: len(self.boarded)])
        to_ground = np.flatnonzero(self.node_group[self.heads] == GROUND)
        tails = self.tails[to_ground]
        heads = self.heads[to_ground]
        alightings = alighting_code(self.node_group[tails], self.node_vertex[tails], self.node_vertex[heads])
        can_board = _are_among(boarding_code(groups, pickups), boardings)
        can_alight = _are_among(alighting_code(groups, pickups, dropoffs), alightings)
        return can_board & can_alight

    # From arcs and nodes back to the instance

    def exact_times(self, arc: int) -> tuple[int, int]:
        """When the arc can first be entered, and how long it takes, both in ticks and not rounded.

        Only a boarding has to wait. After it, the agent is wherever the package is.
        """
        tail = self.tails.item(arc)
        head = self.heads.item(arc)
        u = self.node_vertex.item(tail)
        v = self.node_vertex.item(head)
        group = self.node_group.item(tail)
        if group == GROUND:  # the arc boards
            agent = self.groups[self.node_group.item(head)][0]
            return self.areas.ready(agent, u), self.numbered.loadings[agent]
        if u == v:  # the arc only alights
            return 0, 0
        agent = self.groups[group][0]
        if self.edges.adds_exactly:  # the lengths are short enough for the float to be exact
            length = int(self.lengths.item(arc) * self.edges.length_unit)
        elif group in self.listed:
            length = self.areas.distance(agent, u, v)
        else:
            length = self.areas.length((u, v))
        return 0, length * self.numbered.paces[agent]

    def legs_along(self, nodes: Sequence[int]) -> list[tuple[int, list[int]]]:
        """The legs of a path that begins and ends on the ground, each as its group and the vertices of its route."""
        runs = [(group, self.node_vertex[list(run)].tolist()) for group, run in groupby(nodes, self.node_group.item)]
        legs = []
        for (group, vertices), (_, next_vertices) in pairwise(runs):
            if group in self.listed:  # the path has only the two ends of such a leg
                route = self.areas.route(self.groups[group][0], vertices[0], next_vertices[0])
                legs.append((group, route))
            elif group != GROUND:
                legs.append((group, vertices))
        return legs

    # What a schedule can be charged, given a price for boarding each group

    def price_of_a_leg(self, prices: Sequence[Price]) -> Price | int:
        """The part of every price that stands for the limit on handovers, or 0 without a limit."""
        return price_of_a_leg(prices, self.groups, self.numbered.most_legs)

    def most_paid(self, prices: Sequence[Price]) -> Price | int:
        """The most that a schedule can pay: the prices of all agents, or with a limit of K legs, the K highest.

        The K highest add up to K times the price of a leg, plus all that any agent's price exceeds it by.
        """
        of_a_leg = self.price_of_a_leg(prices)
        excess = sum(max(0, price - of_a_leg) * len(group) for price, group in zip(prices, self.groups, strict=True))
        return excess + of_a_leg * (self.numbered.most_legs or 0)

    def groups_to_track(self, prices: Sequence[Price]) -> list[int]:
        """The groups whose price exceeds the price of a leg. A search must keep track of how often it boards them."""
        of_a_leg = self.price_of_a_leg(prices)
        return [group for group, price in enumerate(prices) if price > of_a_leg]

    # New graphs from this one

    def only(self, kept: Flags) -> Self:
        """The graph with only the arcs that are flagged."""
        smaller = copy(self)
        smaller._set_arcs(self._arcs().at(np.flatnonzero(kept)))
        return smaller

    def in_units(self, units: CostUnits, costs: Floats, ready: Floats) -> Self:
        """The graph in other units, with these new numbers for its arcs. An arc with an infinite cost is left out."""
        converted = copy(self)
        converted.units = units
        converted.costs = costs
        converted.ready = ready
        return converted.only(np.isfinite(costs))

    def with_priced_ranges(self, shares: RangeShares) -> Self:
        """The graph in which each arc also pays for its share of its agent's range."""
        priced = copy(self)
        priced.range_shares = shares
        return priced

    def with_legs(self, groups: Sequence[int], legs: ListedLegs, is_kept: Flags, horizon: int) -> Self:
        """The graph in which these groups list these legs in place of their areas.

        Of the other groups' arcs, those that `is_kept` flags stay. `horizon` is that of the new graph.
        """
        is_kept = is_kept & ~np.isin(self.group_of_arcs(), groups)
        is_kept[legs.boardings] = True
        pickups = self.heads[legs.boardings]  # in the layer
        dropoffs = self.heads[legs.alightings]  # on the ground
        leg_arcs = ArcArrays(pickups, dropoffs, legs.costs, self.ready[legs.boardings], legs.lengths)
        listing = copy(self)
        listing.listed = frozenset(groups)
        listing.horizon = horizon
        listing.range_shares = None
        listing._set_unsorted_arcs(ArcArrays.joined([self._arcs().at(is_kept), leg_arcs]))
        return listing

    def without_handover(self, vertex: int) -> Self:
        """The graph in which nobody boards or alights at the vertex."""
        return self.only((self.tails != vertex) & (self.heads != vertex))

    def with_handover(self, vertex: int) -> Self:
        """The graph in which the package must change hands at the vertex, which cuts the route in two there.

        Each node at the vertex gets a *double*. The package arrives at the doubles, and can only alight there, to a new
        sink. It leaves from the old nodes, of which the one on the ground is a new origin. So no path passes through
        the vertex. That loses nothing: some optimal route comes only once to each vertex at which it may change hands,
        as the package could wait there instead of going round.
        """
        node_count = len(self.node_vertex)
        at_vertex = np.flatnonzero(self.node_vertex == vertex)
        arrival_node = np.arange(node_count)  # for each node, its double if it has one, and otherwise itself
        arrival_node[at_vertex] = node_count + np.arange(len(at_vertex))
        boards_here = self.tails == vertex
        alights_here = self.heads == vertex

        cut = copy(self)
        cut.node_vertex = np.append(self.node_vertex, self.node_vertex[at_vertex])
        cut.node_group = np.append(self.node_group, self.node_group[at_vertex])
        cut.origins = [*self.origins, vertex]
        cut.sinks = [*self.sinks, int(arrival_node[vertex])]
        tails = np.where(alights_here, arrival_node[self.tails], self.tails)
        heads = np.where(boards_here, self.heads, arrival_node[self.heads])
        cut._set_unsorted_arcs(self._arcs()._replace(tails=tails, heads=heads))
        return cut

    def uncut(self) -> Self:
        """The same arcs with no handover required: each double of `with_handover` is merged with its node again.

        The graph must not have been refined since the first cut, as a node and its double then differ in their shifts.
        """
        # A node and its double have the same code. The codes of the ground are the lowest, so it keeps its numbers.
        codes = (self.node_group - GROUND) * len(self.numbered.names) + self.node_vertex
        _, originals, merged_node = np.unique(codes, return_index=True, return_inverse=True)
        whole = copy(self)
        whole.node_vertex = self.node_vertex[originals]
        whole.node_group = self.node_group[originals]
        whole.origins = self.origins[:1]
        whole.sinks = self.sinks[:1]
        whole._set_unsorted_arcs(self._arcs()._replace(tails=merged_node[self.tails], heads=merged_node[self.heads]))
        return whole

    def _arcs(self) -> ArcArrays:
        return ArcArrays(self.tails, self.heads, self.costs, self.ready, self.lengths)

    def _set_unsorted_arcs(self, arcs: ArcArrays) -> None:
        self._set_arcs(arcs.at(np.argsort(arcs.tails, kind="stable")))

    def _set_arcs(self, arcs: ArcArrays) -> None:
        """Give a new graph its arcs, which must be sorted by their tails. Nodes of a layer that have no arc go."""
        is_kept = self.node_group == GROUND
        is_kept[arcs.tails] = True
        is_kept[arcs.heads] = True
        new_number = np.cumsum(is_kept) - 1
        self.node_vertex = self.node_vertex[is_kept]
        self.node_group = self.node_group[is_kept]
        self.sinks = new_number[self.sinks].tolist()  # a sink may be a double, whose number can change

        self.tails = new_number[arcs.tails]
        self.heads = new_number[arcs.heads]
        self.costs = arcs.costs
        self.ready = arcs.ready
        self.lengths = arcs.lengths
        self.first_arc = np.searchsorted(self.tails, np.arange(len(self.node_vertex) + 1))
        boarding_count = self.first_arc[len(self.numbered.names)]
        self.boarded = self.node_group[self.heads[:boarding_count]]

        # These are worked out when they are first asked for.
        self._by_head = None
        self._components = None


def price_of_a_leg(prices: Sequence[Price], groups: Sequence[Sequence[int]], most_legs: int | None) -> Price | int:
    """With a limit of K legs, the part of every price that stands for that limit: the K-th highest price of an agent.

    It is 0 if there is no limit, or if the groups have too few agents to pass it.
    """
    if most_legs is None:
        return 0
    agent_prices: list[Price] = []
    for price, group in zip(prices, groups, strict=True):
        agent_prices += [price] * len(group)
    if len(agent_prices) <= most_legs:
        return 0
    return sorted(agent_prices, reverse=True)[most_legs - 1]


def _are_among(few: Integers, many: Integers) -> Flags:
    """For each of the few, whether it is among the many. None may be negative.

    This is `np.isin`, but it sorts only the few, and looks each of the many up in them.
    """
    distinct, position_of_few = np.unique(few, return_inverse=True)
    candidates = distinct.searchsorted(many)
    padded = np.append(distinct, -1)  # a number above all of the few has its candidate past their end
    is_match = padded[candidates] == many
    is_found = np.zeros(len(padded), bool)
    is_found[candidates[is_match]] = True
    return is_found[position_of_few]
