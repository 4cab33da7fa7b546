"""Lagrangian relaxation (Fisher, 1981): the bound that given prices prove, for the whole graph and for each arc.

A schedule boards no agent twice, so its priced length less the sum of all prices is at most its time. Required
handovers cut it into stretches, one from each origin and one into each sink. Give each origin any head start: the
stretches together are no shorter than the distances of the sinks, less the head starts.
A range is priced in the same way where its legs are not listed: each arc pays for the share of it that it takes.
A limit of K legs adds one price to every boarding. It needs no field of its own, as only the K highest are refunded.

Costs, prices and head starts are whole steps, and every sum that matters stays below 2^53, where floats are exact.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ddt.core.concurrency import computed_once
from ddt.solvers.priced.graph.arrays import Floats, Integers
from ddt.solvers.priced.graph.cost_units import CostUnits
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph

_BUDGET = 2.0**50  # for the sum of each kind of prices, and for that of the head starts


@dataclass(frozen=True, eq=False)
class Prices:
    """Lagrange multipliers, in steps."""

    of_groups: Floats
    """For each boarding."""
    of_ranges: Floats
    """For each group, that of using up a whole range. They are 0 unless the graph has `range_shares`."""
    head_starts: Floats
    """For leaving each origin."""
    units: CostUnits
    """They come on top of its base prices and its potential."""

    @classmethod
    def whole(
        cls, graph: LayeredGraph, of_groups: Floats, head_starts: Floats | None = None, of_ranges: Floats | None = None
    ) -> "Prices":
        """Any numbers at all become prices with which the bound is true."""
        starts = np.zeros(1) if head_starts is None else np.nan_to_num(head_starts)
        highest = _BUDGET / graph.counts.sum()
        return cls(
            _whole_steps(of_groups, highest),
            np.zeros(len(of_groups)) if of_ranges is None else _whole_steps(of_ranges, highest),
            _whole_steps(starts - starts.min(), _BUDGET / len(starts)),
            graph.units,
        )

    @classmethod
    def none(cls, graph: LayeredGraph) -> "Prices":
        zeros = np.zeros(len(graph.groups))
        return cls(zeros, zeros, np.zeros(len(graph.origins)), graph.units)

    def moved_toward(self, other: "Prices", weight: float, graph: LayeredGraph) -> "Prices":
        """A mean of the two, in which the other has that weight. It has no head starts."""
        of_groups = (1 - weight) * self.of_groups + weight * other.of_groups
        of_ranges = (1 - weight) * self.of_ranges + weight * other.of_ranges
        return Prices.whole(graph, of_groups, of_ranges=of_ranges)

    def in_full(self, origins: Sequence[int]) -> tuple[list[int], list[int]]:
        """The prices and the head starts, with what the gauge has taken out of them."""
        units = self.units
        return (
            [base + int(price) for base, price in zip(units.base_prices, self.of_groups.tolist(), strict=True)],
            [
                units.potential.get((GROUND, origin), 0) + int(start)
                for origin, start in zip(origins, self.head_starts.tolist(), strict=True)
            ],
        )


def _whole_steps(numbers: Floats, highest: float) -> Floats:
    return np.floor(np.clip(np.nan_to_num(numbers), 0, highest))


def _refund(graph: LayeredGraph, prices: Prices) -> float:
    """With a limit of K legs, at most K ranges are paid for. The verifier does not know that, and refunds them all."""
    if graph.range_shares is not None and graph.range_shares.is_certifiable:
        return float(graph.most_paid(prices.of_groups.tolist()) + (graph.counts * prices.of_ranges).sum())
    return float(graph.most_paid((prices.of_groups + prices.of_ranges).tolist()))


class PricedLeg(NamedTuple):
    group: int
    pickup: int
    dropoff: int
    steps: float
    """The cost of its arcs from the ground to the ground, without any price."""


class _Tree:
    """Shortest paths from some nodes, along the arcs or against them."""

    def __init__(self, graph: LayeredGraph, arcs: tuple[Floats, Integers, Integers], seeds: dict[int, float]) -> None:
        weights, heads, first_arc = arcs
        root = len(graph.node_vertex)  # one more node, with an arc to each seed
        columns = np.concatenate([heads, list(seeds)], dtype=np.int32)
        rows = np.concatenate([first_arc, [len(columns)]], dtype=np.int32)
        matrix = csr_array((np.concatenate([weights, list(seeds.values())]), columns, rows), shape=(root + 1,) * 2)
        distance, parent, _ = dijkstra(matrix, True, [root], True, min_only=True)
        self.distance: Floats = distance[:root]
        self._parent: Integers = parent[:root].astype(np.intp)
        self._graph = graph

    @computed_once
    def _entry(self) -> Integers:
        """For each node of a layer, the node at which its path entered that layer."""
        on_ground = self._graph.node_group == GROUND
        is_inner = ~on_ground & (self._parent >= 0)
        is_inner[is_inner] = ~on_ground[self._parent[is_inner]]
        entry: Integers = np.where(is_inner, self._parent, np.arange(len(on_ground)))
        while not np.array_equal(further := entry[entry], entry):
            entry = further
        return entry

    def entered_from(self, node: int) -> int:
        """For a node of a layer: the node on the ground from which its path came."""
        return int(self._parent[self._entry[node]])

    def between(self, earlier: int, later: int) -> float:
        return float(self.distance[later] - self.distance[earlier])

    def left_from(self, ground: int) -> int | None:
        """The node of a layer from which the path came to the ground here. None at a seed."""
        parent = int(self._parent[ground])
        return parent if 0 <= parent < len(self._parent) else None


class PricedPaths:
    """The cheapest paths in a layered graph at given prices. Each Dijkstra is run when it is first needed."""

    def __init__(self, graph: LayeredGraph, prices: Prices) -> None:
        assert prices.units is graph.units
        self.graph, self.prices = graph, prices
        self.weights = graph.costs.copy()
        self.weights[: len(graph.boarded)] += prices.of_groups[graph.boarded]
        if graph.range_shares is not None:
            groups = graph.group_of_arcs()
            self.weights += np.floor(graph.range_shares.of_arcs(groups, graph.lengths) * prices.of_ranges[groups])
        self.refund = _refund(graph, prices)
        """The most that a schedule can pay."""

    @computed_once
    def bound(self) -> float:
        """In steps. It is infinite if no route is left."""
        return float(self._at_sinks.sum() - self.prices.head_starts.sum() - self.refund)

    @property
    def from_source(self) -> Floats:
        """The priced distance to each node, in a graph with no required handover."""
        return self._forward.distance

    @computed_once
    def to_target(self) -> Floats:
        """The priced distance from each node, in a graph with no required handover."""
        return self._tree_into({self.graph.numbered.target: 0}).distance

    @computed_once
    def _forward(self) -> _Tree:
        graph = self.graph
        seeds = dict(zip(graph.origins, self.prices.head_starts.tolist(), strict=True))
        return _Tree(graph, (self.weights, graph.heads, graph.first_arc), seeds)

    @computed_once
    def _at_sinks(self) -> Floats:
        return self._forward.distance[self.graph.sinks]

    @computed_once
    def _backward(self) -> _Tree:
        lags = self._at_sinks.max() - self._at_sinks if self.bound < inf else np.zeros(len(self._at_sinks))
        return self._tree_into(dict(zip(self.graph.sinks, lags.tolist(), strict=True)))

    def _tree_into(self, seeds: dict[int, float]) -> _Tree:
        order, first_arc = self.graph.by_head()
        return _Tree(self.graph, (self.weights[order], self.graph.tails[order], first_arc), seeds)

    @computed_once
    def arc_bounds(self) -> Floats:
        """For each arc, a lower bound on every schedule that uses it."""
        graph = self.graph
        if self.bound == inf:
            return np.full(len(graph.costs), inf)
        before = self._forward.distance[graph.tails]
        if len(graph.origins) == 1:  # only then does a distance count from the time 0
            before = np.maximum(before, graph.ready)
        bounds: Floats = before + self.weights + self._backward.distance[graph.heads]
        return bounds + (self.bound - float(self._at_sinks.max()))

    def best_legs(self) -> list[PricedLeg]:
        """Those of the shortest path into each sink, each from its end to its beginning."""
        legs: list[PricedLeg] = []
        seen: set[int] = set()
        for sink in self.graph.sinks:
            legs += self._legs_back_from(sink, seen)
        return legs

    def legs_below(self, steps: float, most: int) -> list[PricedLeg]:
        """Those of each group's best path, for the `most` best groups whose bound is below that."""
        graph = self.graph
        arcs = np.flatnonzero((graph.node_group[graph.heads] == GROUND) & (self.arc_bounds < steps))
        arcs = arcs[np.argsort(self.arc_bounds[arcs], kind="stable")]
        firsts = np.sort(np.unique(graph.node_group[graph.tails[arcs]], return_index=True)[1])
        legs: list[PricedLeg] = []
        behind: set[int] = set()
        ahead: set[int] = set()
        for arc in arcs[firsts[-most:]]:
            riding, ground = int(graph.tails[arc]), int(graph.heads[arc])
            pickup = self._forward.entered_from(riding)
            if pickup != ground:
                steps = self._forward.between(pickup, riding) + float(self.weights[arc])
                legs.append(self._leg(riding, pickup, ground, steps))
            legs += self._legs_back_from(pickup, behind)
            while ground not in ahead and (boarding := self._backward.left_from(ground)) is not None:
                ahead.add(ground)
                dropoff = self._backward.entered_from(boarding)
                legs.append(self._leg(boarding, ground, dropoff, self._backward.between(dropoff, ground)))
                ground = dropoff
        return legs

    def _legs_back_from(self, ground: int, seen: set[int]) -> list[PricedLeg]:
        legs = []
        while ground not in seen and (riding := self._forward.left_from(ground)) is not None:
            seen.add(ground)
            pickup = self._forward.entered_from(riding)
            legs.append(self._leg(riding, pickup, ground, self._forward.between(pickup, ground)))
            ground = pickup
        return legs

    def _leg(self, riding: int, pickup: int, dropoff: int, priced_steps: float) -> PricedLeg:
        group, vertex = int(self.graph.node_group[riding]), self.graph.node_vertex
        steps = priced_steps - self.prices.of_groups.item(group)
        ends = int(vertex[pickup]), int(vertex[dropoff])
        if self.graph.range_shares is not None and (price := self.prices.of_ranges.item(group)):
            steps = self.graph.range_shares.without_price(group, *ends, steps, price)
        return PricedLeg(group, *ends, steps)
