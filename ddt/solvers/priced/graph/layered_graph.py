"""The graph with a layer for each group of twins, as arrays.

Between two carriers the package lies on the ground, at a node numbered like its vertex. An arc boards, rides or
alights. Times are rounded down to whole steps, and a step is a power of two ticks, so that any instance has short
numbers here and every bound stays true.
"""

from collections.abc import Sequence
from copy import copy
from graphlib import TopologicalSorter
from itertools import groupby
from typing import Self

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ddt.core.limits import Limits
from ddt.solvers.priced.graph.bridges import backward_crossings
from ddt.solvers.priced.graph.gauge import STEP_BITS, Gauge
from ddt.solvers.priced.graph.handovers import useful_stops
from ddt.solvers.priced.graph.ways import AreaWays, Flags, Floats, Integers, Ways
from ddt.solvers.routing.legs import Areas

GROUND = -1
"""In place of a group, for a node on the ground; and in place of an edge, for an arc that boards or alights."""


class LayeredGraph:
    """The arcs of the schedules that take at most `ceiling` ticks. It never changes; its methods make new graphs."""

    def __init__(
        self, areas: Areas, groups: Sequence[Sequence[int]], ceiling: int, limits: Limits, all_stops: bool = False
    ) -> None:
        self.areas, self.numbered, self.groups = areas, areas.numbered, groups
        numbered, agents = self.numbered, [group[0] for group in groups]
        self.counts = np.array([len(group) for group in groups], float)
        self.gauge = Gauge(Gauge.step_for(ceiling), [0] * len(groups))
        self.loadings = [min(self.steps(numbered.loadings[agent]), 2 ** (STEP_BITS + 1)) for agent in agents]
        """For each group, in the steps of this first gauge."""
        self.origins, self.sinks = [numbered.source], [numbered.target]
        """Where a stretch of the route begins, and where one ends. Each required handover adds one of both."""
        ways = Ways(numbered)
        layers = [ways.around(agent) for agent in limits.paced(agents)]
        places, count = [layer.vertices for layer in layers], len(numbered.names)
        stops = [np.ones(len(own), bool) for own in places] if all_stops else useful_stops(ways, agents, layers, limits)
        self.node_vertex: Integers = np.concatenate([np.arange(count), *places])
        self.node_group: Integers = np.repeat(np.arange(GROUND, len(groups)), [count, *map(len, places)])
        self._lay_arcs(ways, layers, stops, limits)

    def _lay_arcs(self, ways: Ways, layers: Sequence[AreaWays], stops: Sequence[Flags], limits: Limits) -> None:
        numbered = self.numbered
        node_of, first = np.zeros(len(numbered.names), np.intp), len(numbered.names)
        node_ready = np.zeros(len(self.node_vertex))
        parts: list[tuple[Integers, Integers, Floats, Integers]] = []
        for (agent, *_), layer, is_stop, loading in zip(self.groups, layers, stops, self.loadings, strict=True):
            limits.check_time()
            nodes = node_of[layer.vertices] = np.arange(first, first := first + len(layer.vertices))
            ridden, ground = layer.ways[layer.is_open], layer.vertices[is_stop]
            costs = np.floor(ways.times(agent, ridden, self.gauge.step))
            parts.append((nodes[layer.tails[layer.is_open]], node_of[ways.heads[ridden]], costs, ways.edges[ridden]))
            free, no_edge = np.zeros(len(ground)), np.full(len(ground), GROUND)
            parts += (ground, nodes[is_stop], free + loading, no_edge), (nodes[is_stop], ground, free, no_edge)
            node_ready[nodes] = ways.from_start(agent, ridden, costs)[layer.vertices]
        self.tails, self.heads, self.costs, self.edges = map(np.concatenate, zip(*parts, strict=True))
        del parts
        self.ready: Floats = node_ready[np.where(self.edges == GROUND, self.heads, self.tails)]
        """The arc's agent cannot be at its tail before this."""
        is_useful = (self.tails != numbered.target) & (self.heads != numbered.source)
        order = np.argsort(self.tails, kind="stable")
        self._select(order[(is_useful & (self.costs + self.ready <= 2.0**STEP_BITS))[order]])

    @property
    def has_waiting(self) -> bool:
        return bool(self.ready.any())

    @property
    def work(self) -> float:
        """That of one Dijkstra."""
        return 200 + len(self.costs) / 10

    def exact_times(self, arc: int) -> tuple[int, int]:
        """In ticks and not rounded: the first moment at which the arc can be passed, and how long that takes."""
        tail, head = self.tails.item(arc), self.heads.item(arc)
        if (group := self.node_group.item(head)) == GROUND:
            return 0, 0
        agent, u, v = self.groups[group][0], self.node_vertex.item(tail), self.node_vertex.item(head)
        if u == v:
            return self.areas.ready(agent, u), self.numbered.loadings[agent]
        return 0, self.areas.ride(agent, (u, v))

    def legs_along(self, nodes: Sequence[int]) -> list[tuple[int, list[int]]]:
        """The group and the route of each leg of a path. It may leave out the node at which a leg boards."""
        legs, lay_at = [], 0
        for group, run in groupby(nodes, key=self.node_group.item):
            vertices = self.node_vertex[list(run)].tolist()
            if group != GROUND:
                legs.append((group, vertices if vertices[0] == lay_at else [lay_at, *vertices]))
            lay_at = vertices[-1]
        return legs

    def steps(self, ticks: int) -> int:
        return self.gauge.steps(ticks)

    def regauged(self, gauge: Gauge, costs: Floats, ready: Floats) -> Self:
        """The same arcs with other numbers, but for those whose cost is infinite."""
        finer = copy(self)
        finer.gauge, finer.costs, finer.ready = gauge, costs, ready
        return finer.only(np.isfinite(costs))

    def without_backward_crossings(self, route: list[int]) -> Self:
        far_end = np.full(len(self.numbered.ends) + 1, GROUND)  # the last entry is for arcs that have no edge
        for edge, vertex in backward_crossings(self.numbered, route).items():
            far_end[edge] = vertex
        return self.only(self.node_vertex[self.tails] != far_end[self.edges])

    def stops(self, group: int, boards: bool) -> tuple[Integers, Integers]:
        """The arcs by which the group boards, or alights, and their vertices."""
        arcs = np.flatnonzero((self.edges == GROUND) & (self.node_group[self.heads if boards else self.tails] == group))
        return arcs, self.node_vertex[self.tails[arcs]]

    def allows(self, groups: Integers, pickups: Integers, dropoffs: Integers) -> Flags:
        """For each of these legs, whether its boarding and its alighting are still there."""
        size, arcs = len(self.numbered.names), np.flatnonzero(self.edges == GROUND)
        vertex = self.node_vertex[self.tails[arcs]]
        boardings, alightings = (self.node_group[ends[arcs]] * size + vertex for ends in (self.heads, self.tails))
        return np.isin(groups * size + pickups, boardings) & np.isin(groups * size + dropoffs, alightings)

    def only(self, kept: Flags) -> Self:
        smaller = copy(self)
        smaller._select(np.flatnonzero(kept))
        return smaller

    def without_handover(self, vertex: int) -> Self:
        return self.only((self.tails != vertex) & (self.heads != vertex))

    def with_handover(self, vertex: int) -> Self:
        """The route is cut in two there. Each node at the vertex gets a double, at which the package only arrives."""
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

    def _select(self, arcs: Integers) -> None:
        """The arcs stay in the order of their tails. Nodes of a layer that have no arc left go too."""
        tails, heads = self.tails[arcs], self.heads[arcs]
        self.costs, self.edges, self.ready = self.costs[arcs], self.edges[arcs], self.ready[arcs]
        is_kept = self.node_group == GROUND
        is_kept[tails] = is_kept[heads] = True
        number = np.cumsum(is_kept) - 1
        self.tails, self.heads, self.sinks = number[tails], number[heads], number[self.sinks].tolist()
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
            arcs = csr_array((np.ones(len(self.heads)), self.heads, self.first_arc), shape=(len(self.node_vertex),) * 2)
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
