"""The graph with a layer for each group of twins, as arrays.

Between two carriers the package lies on the ground, at a node numbered like its vertex. An arc boards, rides or
alights. Times are rounded down to whole steps, and a step is a power of two ticks, so that any instance has short
numbers here and every bound stays true.

A layer stands for its group's legs, in one of two forms. A copy of the area holds them all in few arcs, but only while
every path in it is a leg. Where a range says otherwise, the layer *lists* its legs: it has a node for each pickup, and
from there one arc to the ground for each drop-off, which rides and alights.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from graphlib import TopologicalSorter
from itertools import groupby, pairwise
from typing import NamedTuple, Self, TypeVar

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ddt.solvers.priced.graph.arrays import Flags, Floats, Integers
from ddt.solvers.priced.graph.cost_units import CostUnits
from ddt.solvers.priced.graph.directed_edges import DirectedEdges
from ddt.solvers.priced.graph.range_shares import RangeShares
from ddt.solvers.routing.legs import Areas

Price = TypeVar("Price", int, float)

GROUND = -1
"""In place of a group, for a node on the ground."""


class ArcArrays(NamedTuple):
    """Each field is as in `LayeredGraph`."""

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
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def at(self, chosen: Integers | Flags) -> "ArcArrays":
        return ArcArrays._make(field[chosen] for field in self)


class ListedLegs(NamedTuple):
    """Legs in the copies of areas, each with the arcs by which it begins and ends, and with its ride between them."""

    boardings: Integers
    alightings: Integers
    costs: Floats
    lengths: Floats

    @classmethod
    def none(cls) -> "ListedLegs":
        return cls(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0), np.zeros(0))

    @classmethod
    def joined(cls, parts: Iterable["ListedLegs"]) -> "ListedLegs":
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def at(self, chosen: Flags) -> "ListedLegs":
        return ListedLegs._make(field[chosen] for field in self)


class LayeredGraph:
    """It never changes; its methods make new graphs. `building.py` makes the first."""

    def __init__(
        self,
        areas: Areas,
        groups: Sequence[Sequence[int]],
        ways: DirectedEdges,
        units: CostUnits,
        node_vertex: Integers,
        node_group: Integers,
        arcs: ArcArrays,
    ) -> None:
        self.areas = areas
        self.numbered = areas.numbered
        self.edges = ways
        self.units = units
        self.groups = groups
        self.counts = np.array([len(group) for group in groups], float)
        self.listed: frozenset[int] = frozenset()
        """The groups whose layers list their legs."""
        self.horizon: int | None = None
        """In ticks, where only some legs are listed: it holds an optimal schedule if that is faster than this."""
        self.range_shares: RangeShares | None = None
        """Only in a graph whose ranges are priced. That is a first step, before any legs are listed."""
        self.origins = [self.numbered.source]
        self.sinks = [self.numbered.target]
        """Where a stretch of the route begins, and where one ends. Each required handover adds one of both."""
        self.node_vertex: Integers = node_vertex
        self.node_group: Integers = node_group
        self._set_arcs(arcs)

    @property
    def has_waiting(self) -> bool:
        return bool(self.ready.any())

    @property
    def work(self) -> float:
        """The work of one Dijkstra in this graph."""
        return 200 + len(self.costs) / 10

    def price_of_a_leg(self, prices: Sequence[Price]) -> Price | int:
        return price_of_a_leg(prices, self.groups, self.numbered.most_legs)

    def most_paid(self, prices: Sequence[Price]) -> Price | int:
        """The most that a schedule pays at these prices for boarding each group: all, or the K highest."""
        of_a_leg = self.price_of_a_leg(prices)
        beyond = sum(max(0, price - of_a_leg) * len(group) for price, group in zip(prices, self.groups, strict=True))
        return beyond + of_a_leg * (self.numbered.most_legs or 0)

    def dear_groups(self, prices: Sequence[Price]) -> list[int]:
        """Those whose price is more than that of any leg. A search must keep track of how often it boards them."""
        of_a_leg = self.price_of_a_leg(prices)
        return [group for group, price in enumerate(prices) if price > of_a_leg]

    def group_of_arcs(self) -> Integers:
        return np.maximum(self.node_group[self.tails], self.node_group[self.heads])

    def exact_times(self, arc: int) -> tuple[int, int]:
        """In ticks and not rounded: the first moment at which the arc can be passed, and how long that takes."""
        tail, head = self.tails.item(arc), self.heads.item(arc)
        u, v = self.node_vertex.item(tail), self.node_vertex.item(head)
        group = self.node_group.item(tail)
        if group == GROUND:
            agent = self.groups[self.node_group.item(head)][0]
            return self.areas.ready(agent, u), self.numbered.loadings[agent]
        if u == v:
            return 0, 0
        agent = self.groups[group][0]
        if self.edges.adds_exactly:
            length = int(self.lengths.item(arc) * self.edges.length_unit)
        elif group in self.listed:
            length = self.areas.distance(agent, u, v)
        else:
            length = self.areas.length((u, v))
        return 0, length * self.numbered.paces[agent]

    def legs_along(self, nodes: Sequence[int]) -> list[tuple[int, list[int]]]:
        """The group and the route of each leg of a path from the ground to the ground."""
        runs = [(group, self.node_vertex[list(run)].tolist()) for group, run in groupby(nodes, self.node_group.item)]
        legs = []
        for (group, vertices), (_, next_vertices) in pairwise(runs):
            if group in self.listed:
                legs.append((group, self.areas.route(self.groups[group][0], vertices[0], next_vertices[0])))
            elif group != GROUND:
                legs.append((group, vertices))
        return legs

    def steps(self, ticks: int) -> int:
        return self.units.steps(ticks)

    def regauged(self, units: CostUnits, costs: Floats, ready: Floats) -> Self:
        """The same arcs with other numbers, but for those whose cost is infinite."""
        finer = copy(self)
        finer.units, finer.costs, finer.ready = units, costs, ready
        return finer.only(np.isfinite(costs))

    def with_priced_ranges(self, shares: RangeShares) -> Self:
        priced = copy(self)
        priced.range_shares = shares
        return priced

    def with_legs(self, groups: Sequence[int], legs: ListedLegs, is_kept: Flags, horizon: int) -> Self:
        """These groups list these legs in place of their areas. The other groups have the arcs that are kept."""
        is_kept = is_kept & ~np.isin(self.group_of_arcs(), groups)
        is_kept[legs.boardings] = True
        pickups, dropoffs = self.heads[legs.boardings], self.heads[legs.alightings]
        leg_arcs = ArcArrays(pickups, dropoffs, legs.costs, self.ready[legs.boardings], legs.lengths)
        arcs = ArcArrays.joined([self._arcs().at(is_kept), leg_arcs])
        listing = copy(self)
        listing.listed = frozenset(groups)
        listing.horizon = horizon
        listing.range_shares = None
        listing._set_arcs(arcs.at(np.argsort(arcs.tails, kind="stable")))
        return listing

    def stops(self, group: int, boards: bool) -> tuple[Integers, Integers]:
        """The arcs by which the group boards, or alights, and their vertices on the ground."""
        on_ground, in_layer = (self.tails, self.heads) if boards else (self.heads, self.tails)
        arcs = np.flatnonzero((self.node_group[in_layer] == group) & (self.node_group[on_ground] == GROUND))
        return arcs, self.node_vertex[on_ground[arcs]]

    def allows(self, groups: Integers, pickups: Integers, dropoffs: Integers) -> Flags:
        """For each of these legs, whether its boarding and its alighting are there, or it is listed."""
        size = len(self.numbered.names)
        is_listed = np.zeros(len(self.groups), bool)
        is_listed[list(self.listed)] = True

        def name(group: Integers, pickup: Integers, dropoff: Integers) -> Integers:
            """An alighting from the copy of an area does not depend on the pickup."""
            return (group * size + pickup * is_listed[group]) * size + dropoff

        boardings = self.boarded * size + self.tails[: len(self.boarded)]
        arcs = np.flatnonzero(self.node_group[self.heads] == GROUND)
        tails = self.tails[arcs]
        alightings = name(self.node_group[tails], self.node_vertex[tails], self.node_vertex[self.heads[arcs]])
        return _are_among(groups * size + pickups, boardings) & _are_among(name(groups, pickups, dropoffs), alightings)

    def only(self, kept: Flags) -> Self:
        smaller = copy(self)
        smaller._select(np.flatnonzero(kept))
        return smaller

    def without_handover(self, vertex: int) -> Self:
        return self.only((self.tails != vertex) & (self.heads != vertex))

    def with_handover(self, vertex: int) -> Self:
        """The route is cut in two there. Each node at the vertex gets a double, at which the package only arrives.

        Some optimal route comes only once to each vertex at which it may change hands, even with handover places.
        """
        cut, here = copy(self), np.flatnonzero(self.node_vertex == vertex)
        double = np.arange(len(self.node_vertex))
        double[here] = len(double) + np.arange(len(here))
        cut.node_vertex, cut.node_group = (
            np.append(nodes, nodes[here]) for nodes in (self.node_vertex, self.node_group)
        )
        cut.origins, cut.sinks = [*self.origins, vertex], [*self.sinks, int(double[vertex])]
        cut.heads = np.where(self.tails == vertex, self.heads, double[self.heads])
        cut.tails = np.where(self.heads == vertex, double[self.tails], self.tails)
        cut._select(np.argsort(cut.tails, kind="stable"))
        return cut

    def uncut(self) -> Self:
        """The same arcs, with no handover required. The gauge must be from before any was."""
        whole, names = copy(self), (self.node_group - GROUND) * len(self.numbered.names) + self.node_vertex
        _, originals, merged = np.unique(names, return_index=True, return_inverse=True)
        whole.node_vertex, whole.node_group = self.node_vertex[originals], self.node_group[originals]
        whole.tails, whole.heads = merged[self.tails], merged[self.heads]
        whole.origins, whole.sinks = self.origins[:1], self.sinks[:1]
        whole._select(np.argsort(whole.tails, kind="stable"))
        return whole

    def _arcs(self) -> ArcArrays:
        return ArcArrays(self.tails, self.heads, self.costs, self.ready, self.lengths)

    def _select(self, arcs: Integers) -> None:
        self._set_arcs(self._arcs().at(arcs))

    def _set_arcs(self, arcs: ArcArrays) -> None:
        """They must be in the order of their tails. Nodes of a layer that have no arc go."""
        self.costs: Floats = arcs.costs
        self.ready: Floats = arcs.ready
        """The arc's agent cannot be at its tail before this."""
        self.lengths: Floats = arcs.lengths
        """In the unit of `ways`. Where an agent with a range boards or alights, it is that of the empty run."""
        is_kept = self.node_group == GROUND
        is_kept[arcs.tails] = is_kept[arcs.heads] = True
        number = np.cumsum(is_kept) - 1
        self.tails: Integers = number[arcs.tails]
        self.heads: Integers = number[arcs.heads]
        self.sinks = number[self.sinks].tolist()
        self.node_vertex, self.node_group = self.node_vertex[is_kept], self.node_group[is_kept]
        self.first_arc: Integers = np.searchsorted(self.tails, np.arange(len(self.node_vertex) + 1))
        self.boarded: Integers = self.node_group[self.heads[: self.first_arc[len(self.numbered.names)]]]
        """The first arcs are those from the ground, and this is the group that each of them boards."""
        self._by_head: tuple[Integers, Integers] | None = None
        self._strong_parts: tuple[Integers, list[tuple[int, int]]] | None = None

    def by_head(self) -> tuple[Integers, Integers]:
        """The arcs in the order of their heads, and where each node's begin in it."""
        if self._by_head is None:
            order = np.argsort(self.heads, kind="stable")
            self._by_head = order, np.searchsorted(self.heads[order], np.arange(len(self.node_vertex) + 1))
        return self._by_head

    def strong_parts(self) -> tuple[Integers, list[tuple[int, int]]]:
        """Each node's strongly connected part; and the steps between parts, those out of a part before any into it."""
        if self._strong_parts is None:
            ones = np.ones(len(self.heads))
            arcs: csr_array[np.float64] = csr_array(
                (ones, self.heads, self.first_arc), shape=(len(self.node_vertex),) * 2
            )
            part = connected_components(arcs, connection="strong")[1].astype(np.intp)
            crosses = part[self.tails] != part[self.heads]
            successors: dict[int, set[int]] = {}
            for own, following in zip(
                part[self.tails[crosses]].tolist(), part[self.heads[crosses]].tolist(), strict=True
            ):
                successors.setdefault(own, set()).add(following)
            order = TopologicalSorter(successors).static_order()
            self._strong_parts = part, [(own, following) for own in order for following in successors.get(own, ())]
        return self._strong_parts


def price_of_a_leg(prices: Sequence[Price], groups: Sequence[Sequence[int]], most_legs: int | None) -> Price | int:
    """With a limit of K legs, the part of each group's price that stands for that limit: the K-th highest price."""
    if most_legs is None:
        return 0
    by_agent = sorted((price for price, group in zip(prices, groups, strict=True) for _ in group), reverse=True)
    return by_agent[most_legs - 1] if len(by_agent) > most_legs else 0


def _are_among(few: Integers, many: Integers) -> Flags:
    """As `np.isin`, which would sort the many."""
    distinct, place = np.unique(few, return_inverse=True)
    nearest = distinct.searchsorted(many)
    is_found = np.zeros(len(distinct) + 1, bool)
    is_found[nearest[np.append(distinct, -1)[nearest] == many]] = True
    return is_found[place]
