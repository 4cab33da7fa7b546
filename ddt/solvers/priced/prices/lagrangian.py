"""Lagrangian relaxation (Fisher, 1981): the lower bound that given prices prove, for a graph and for each of its arcs.

A schedule is a path in the layered graph. The package lies on the *ground* between two carriers, and rides in the
*layer* of a *group* of twin agents. A path may board a group more often than it has agents, which a schedule may not.
So each boarding is charged the group's *price*. A schedule pays at most the *refund*, the sum of all agents' prices:

    the time of any schedule  >=  the length of the cheapest priced path - the refund

That holds at any prices of at least zero. Three things extend it:

- Required handovers cut a route into *stretches*. One begins at each *origin*, which is the source or such a handover,
  and one ends at each *sink*, which is the target or such a handover. Give each origin any *head start*, and measure
  the distance of each sink from the nearest origin, head start included. Together, the stretches are no shorter than
  the sum of those distances less the sum of the head starts.
- An agent's range can have a price too. Each arc then pays for the share of the range that it uses, and the price of
  the whole range is refunded.
- A limit of K legs adds one price to every boarding. It needs no field of its own: it is part of every group's price,
  and only the K highest prices are refunded.

Costs, prices and head starts are whole numbers of *steps*, each a power of two ticks. Every sum that matters stays
below 2^53, where floats are exact, so these bounds need no margin for rounding.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from ddt.core.concurrency import computed_once
from ddt.solvers.priced.graph.arrays import Floats, Integers
from ddt.solvers.priced.graph.cost_units import CostUnits
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph
from ddt.solvers.priced.prices.path_trees import LayeredPathTree

_LARGEST_SUM = 2.0**50
"""The cap on the sum of each kind of prices, and on the sum of the head starts. It keeps the floats exact."""


@dataclass(frozen=True, eq=False)
class Prices:
    """Lagrange multipliers for one layered graph, in whole steps."""

    of_groups: Floats
    """For each group, the price of one boarding."""
    of_ranges: Floats
    """For each group, the price of using up one agent's whole range. All are 0 unless the graph prices ranges."""
    head_starts: Floats
    """For each origin, the distance from which the paths out of it start."""
    units: CostUnits
    """The units of the graph. A graph that was refined, to finer steps, has a part of each group's price and of each
    head start built into its costs: the base price, and the origin's shift. The fields above hold only the rest."""

    @classmethod
    def rounded(
        cls, graph: LayeredGraph, of_groups: Floats, head_starts: Floats | None = None, of_ranges: Floats | None = None
    ) -> "Prices":
        """Turn any numbers at all into prices whose bound is true: whole, at least zero, and not too large.

        Without `head_starts`, the prices are for a graph whose only origin is the source.
        """
        starts = np.zeros(1) if head_starts is None else np.nan_to_num(head_starts)
        highest_price = _LARGEST_SUM / graph.counts.sum()
        return cls(
            of_groups=_whole_steps(of_groups, highest_price),
            of_ranges=np.zeros(len(of_groups)) if of_ranges is None else _whole_steps(of_ranges, highest_price),
            # Moving all head starts alike leaves the bound as it is, so the lowest is made zero.
            head_starts=_whole_steps(starts - starts.min(), _LARGEST_SUM / len(starts)),
            units=graph.units,
        )

    @classmethod
    def none(cls, graph: LayeredGraph) -> "Prices":
        """Prices that are all zero."""
        zeros = np.zeros(len(graph.groups))
        return cls(of_groups=zeros, of_ranges=zeros, head_starts=np.zeros(len(graph.origins)), units=graph.units)

    def moved_toward(self, other: "Prices", weight: float, graph: LayeredGraph) -> "Prices":
        """The weighted mean of these prices and `other`, which has this weight. The result has no head starts."""
        of_groups = (1 - weight) * self.of_groups + weight * other.of_groups
        of_ranges = (1 - weight) * self.of_ranges + weight * other.of_ranges
        return Prices.rounded(graph, of_groups, of_ranges=of_ranges)

    def in_full(self, origins: Sequence[int]) -> tuple[list[int], list[int]]:
        """The groups' prices and the head starts as they apply to true times, with the parts that `units` holds."""
        of_groups = [
            base_price + int(price)
            for base_price, price in zip(self.units.base_prices, self.of_groups.tolist(), strict=True)
        ]
        head_starts = [
            self.units.node_shift.get((GROUND, origin), 0) + int(start)
            for origin, start in zip(origins, self.head_starts.tolist(), strict=True)
        ]
        return of_groups, head_starts


def _whole_steps(numbers: Floats, highest: float) -> Floats:
    return np.floor(np.clip(np.nan_to_num(numbers), 0, highest))


def _refund(graph: LayeredGraph, prices: Prices) -> float:
    """The most that a schedule can pay: for each agent that it may board, the boarding and the whole range."""
    if graph.range_shares is not None and graph.range_shares.is_certifiable:
        # With a limit of K legs, at most K ranges are paid for. But the verifier refunds them all, and so must we.
        of_all_ranges = (graph.counts * prices.of_ranges).sum()
        return float(graph.most_paid(prices.of_groups.tolist()) + of_all_ranges)
    return float(graph.most_paid((prices.of_groups + prices.of_ranges).tolist()))


class PricedLeg(NamedTuple):
    """A leg of a cheapest path, as a column for the restricted master: the linear program whose duals are prices."""

    group: int
    pickup: int
    dropoff: int
    steps: float
    """The cost of its arcs from the ground to the ground, without any price."""


class PricedPaths:
    """The cheapest paths in a layered graph at given prices. Each Dijkstra is run when it is first needed."""

    def __init__(self, graph: LayeredGraph, prices: Prices) -> None:
        assert prices.units is graph.units
        self.graph = graph
        self.prices = prices
        self.weights = graph.costs.copy()
        """The cost of each arc, with the prices that it pays."""
        self.weights[: len(graph.boarded)] += prices.of_groups[graph.boarded]  # the boarding arcs come first
        if graph.range_shares is not None:
            groups = graph.group_of_arcs()
            shares = graph.range_shares.of_arcs(groups, graph.lengths)
            self.weights += np.floor(shares * prices.of_ranges[groups])
        self.refund = _refund(graph, prices)
        """The most that a schedule can pay."""

    # Distances and bounds

    @computed_once
    def bound(self) -> float:
        """A lower bound on every schedule in the graph, in steps. It is infinite if no route is left."""
        return float(self._sink_distances.sum() - self.prices.head_starts.sum() - self.refund)

    @computed_once
    def arc_bounds(self) -> Floats:
        """For each arc, a lower bound on every schedule that uses it.

        It is the graph's bound, plus the least amount by which a stretch through the arc exceeds its sink's distance.
        """
        graph = self.graph
        if self.bound == inf:
            return np.full(len(graph.costs), inf)
        before = self._forward.distance[graph.tails]
        if len(graph.origins) == 1:
            # Distances then count from the time 0, and no schedule is at an arc before its agent can be there.
            before = np.maximum(before, graph.ready)
        through_arc: Floats = before + self.weights + self._backward.distance[graph.heads]
        # With the lags of `_backward`, the cheapest stretch into any sink measures the distance of the farthest sink.
        # So what `through_arc` has beyond that distance is the arc's excess.
        return through_arc + (self.bound - float(self._sink_distances.max()))

    @property
    def from_source(self) -> Floats:
        """The priced distance to each node, in a graph with no required handover."""
        return self._forward.distance

    @computed_once
    def to_target(self) -> Floats:
        """The priced distance from each node, in a graph with no required handover."""
        return LayeredPathTree.against_arcs(self.graph, self.weights, {self.graph.numbered.target: 0}).distance

    @computed_once
    def _forward(self) -> LayeredPathTree:
        """The cheapest paths out of the origins, each of which begins with its head start."""
        seeds = dict(zip(self.graph.origins, self.prices.head_starts.tolist(), strict=True))
        return LayeredPathTree.along_arcs(self.graph, self.weights, seeds)

    @computed_once
    def _sink_distances(self) -> Floats:
        return self._forward.distance[self.graph.sinks]

    @computed_once
    def _backward(self) -> LayeredPathTree:
        """The cheapest paths into the sinks.

        Each sink starts with a *lag*: how much nearer it is than the farthest sink. That makes the cheapest stretches
        into all sinks equally long, so that one Dijkstra can compare stretches into different sinks.
        """
        distances = self._sink_distances
        lags = distances.max() - distances if self.bound < inf else np.zeros(len(distances))
        seeds = dict(zip(self.graph.sinks, lags.tolist(), strict=True))
        return LayeredPathTree.against_arcs(self.graph, self.weights, seeds)

    # Legs for the restricted master

    def best_legs(self) -> list[PricedLeg]:
        """The legs of the cheapest path into each sink, from the last leg of a path to its first."""
        legs: list[PricedLeg] = []
        visited: set[int] = set()
        for sink in self.graph.sinks:
            legs += self._legs_before(sink, visited)
        return legs

    def legs_below(self, steps: float, most: int) -> list[PricedLeg]:
        """The legs of up to `most` paths whose bound is below `steps`. Each is the cheapest that uses some group."""
        legs: list[PricedLeg] = []
        visited_before: set[int] = set()
        visited_after: set[int] = set()
        # Where more groups qualify than are wanted, this takes those with the highest bounds.
        for alighting in self._best_alightings(steps)[-most:]:
            layer_node = int(self.graph.tails[alighting])
            dropoff_node = int(self.graph.heads[alighting])
            pickup_node = self._forward.ground_node_before(layer_node)
            if pickup_node != dropoff_node:
                priced_steps = self._forward.length_between(pickup_node, layer_node) + float(self.weights[alighting])
                legs.append(self._leg(layer_node, pickup_node, dropoff_node, priced_steps))
            legs += self._legs_before(pickup_node, visited_before)
            legs += self._legs_after(dropoff_node, visited_after)
        return legs

    def _best_alightings(self, steps: float) -> Integers:
        """Each group's alighting arc with the lowest bound, if that is below `steps`. The lowest bound comes first."""
        graph = self.graph
        is_alighting = graph.node_group[graph.heads] == GROUND
        arcs = np.flatnonzero(is_alighting & (self.arc_bounds < steps))
        by_bound = arcs[np.argsort(self.arc_bounds[arcs], kind="stable")]
        _, first_of_each_group = np.unique(graph.node_group[graph.tails[by_bound]], return_index=True)
        return by_bound[np.sort(first_of_each_group)]

    def _legs_before(self, ground_node: int, visited: set[int]) -> list[PricedLeg]:
        """The legs of the cheapest path to a node on the ground, from there back to an origin or a visited node."""
        tree = self._forward
        legs = []
        while ground_node not in visited and (layer_node := tree.layer_node_before(ground_node)) is not None:
            visited.add(ground_node)
            pickup_node = tree.ground_node_before(layer_node)
            legs.append(self._leg(layer_node, pickup_node, ground_node, tree.length_between(pickup_node, ground_node)))
            ground_node = pickup_node
        return legs

    def _legs_after(self, ground_node: int, visited: set[int]) -> list[PricedLeg]:
        """The legs of the cheapest path from a node on the ground, up to a sink or a visited node."""
        tree = self._backward  # what comes before a node in this tree comes after it in the route
        legs = []
        while ground_node not in visited and (layer_node := tree.layer_node_before(ground_node)) is not None:
            visited.add(ground_node)
            dropoff_node = tree.ground_node_before(layer_node)
            priced_steps = tree.length_between(dropoff_node, ground_node)
            legs.append(self._leg(layer_node, ground_node, dropoff_node, priced_steps))
            ground_node = dropoff_node
        return legs

    def _leg(self, layer_node: int, pickup_node: int, dropoff_node: int, priced_steps: float) -> PricedLeg:
        """The leg through a node of a layer, with the prices taken out of its cost again."""
        graph = self.graph
        group = int(graph.node_group[layer_node])
        pickup = int(graph.node_vertex[pickup_node])
        dropoff = int(graph.node_vertex[dropoff_node])
        steps = priced_steps - self.prices.of_groups.item(group)
        if graph.range_shares is not None:
            range_price = self.prices.of_ranges.item(group)
            if range_price:
                steps = graph.range_shares.without_price(group, pickup, dropoff, steps, range_price)
        return PricedLeg(group, pickup, dropoff, steps)
