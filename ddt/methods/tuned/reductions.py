"""A smaller flow network that still holds an optimal schedule, if the optimum is within a horizon.

Identical agents are counted, handovers are kept only where they can help, and an arc goes when its bound from both
ends passes the horizon.
"""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ddt.core.limits import Limits
from ddt.methods.tuned.windows import least_time_to_go, soonest
from ddt.models.data.layers import FlowNetwork, Layer
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.schedules import Relay

Arc = tuple[int, int, int, int]
"""The group and vertex that it leaves, and the group and vertex that it enters."""


class Reduction:
    """The bound of each arc of a layered graph, from which the network for any horizon follows."""

    def __init__(self, relaxation: Relaxation, graph: LayeredGraph, prices: Prices, limits: Limits) -> None:
        self.relaxation, self.graph, self.limits = relaxation, graph, limits
        self.timed = relaxation.numbered.has_starts
        self.soonest = soonest(relaxation, limits) if self.timed else {}
        self._bounds = np.zeros(len(graph.costs))
        for tried in (Prices.none(graph), prices):
            limits.check_time()
            np.maximum(self._bounds, PricedPaths(graph, tried).arc_bounds, out=self._bounds)

    def size(self, horizon: int) -> int:
        return len(self._arcs(horizon)) if self.timed else int((self._bounds <= self.graph.steps(horizon)).sum())

    def network(self, horizon: int, known: Relay) -> FlowNetwork:
        """With a known relay, the network holds that one, to start from, and otherwise only what could beat it."""
        graph = self.graph
        cutoff = (
            min(horizon, ticks - 1)
            if known and (ticks := self.relaxation.areas.duration(known)) is not None
            else horizon
        )
        arcs = dict.fromkeys(self.limits.paced(self._arcs(cutoff)))
        group_of = {agent: index for index, group in enumerate(graph.groups) for agent in group}
        for agent, route in known:
            nodes = [(GROUND, route[0]), *((group_of[agent], vertex) for vertex in route), (GROUND, route[-1])]
            arcs |= dict.fromkeys((*tail, *head) for tail, head in pairwise(nodes))
        layers: list[Layer] = []
        twins: list[int] = []
        for group, parts in self._by_group(arcs).items():
            # A clock belongs to one agent, so with waiting, twins keep their own layers and are used in order.
            for index, agents in enumerate([[a] for a in graph.groups[group]] if self.timed else [graph.groups[group]]):
                twins += [len(layers)] if index else []
                layers.append(Layer(agents, *parts, graph.numbered.loadings[agents[0]]))
        ahead = least_time_to_go(self.relaxation, horizon, self.limits) if self.timed else {}
        return FlowNetwork(layers, self.timed, ahead, twins)

    def _arcs(self, horizon: int) -> list[Arc]:
        graph = self.graph
        kept = self._bounds <= graph.steps(horizon)
        tails, heads = graph.tails[kept], graph.heads[kept]
        columns = graph.node_group[tails], graph.node_vertex[tails], graph.node_group[heads], graph.node_vertex[heads]
        arcs: Iterable[Arc] = self.limits.paced(zip(*(column.tolist() for column in columns), strict=True))
        if not self.timed:  # the rounded bounds miss a slow ride when some other edge is over 1e300 times as long
            return [arc for arc in arcs if arc[2] == GROUND or self._end_of(arc) <= horizon]
        ahead = least_time_to_go(self.relaxation, horizon, self.limits)
        return [arc for arc in arcs if self._end_of(arc) + ahead.get(arc[3], horizon + 1) <= horizon]

    def _end_of(self, arc: Arc) -> int:
        """The earliest time at which the package can have passed the arc."""
        leaves, u, enters, v = arc
        agent = self.graph.groups[max(leaves, enters)][0]
        areas, there = self.relaxation.areas, self.soonest.get(u, 0)
        if leaves == GROUND:
            return areas.departure(agent, u, there)
        return max(there, areas.departure(agent, u)) + self._ride(agent, u, v)  # it may have loaded earlier on

    def _ride(self, agent: int, u: int, v: int) -> int:
        return 0 if u == v else self.relaxation.areas.ride(agent, (u, v))

    def _by_group(self, arcs: Iterable[Arc]) -> dict[int, tuple[dict[tuple[int, int], int], dict[int, int], list[int]]]:
        numbered = self.graph.numbered
        parts: dict[int, tuple[dict[tuple[int, int], int], dict[int, int], list[int]]] = {}
        for arc in self.limits.paced(arcs):
            leaves, u, enters, v = arc
            rides, boardings, alightings = parts.setdefault(max(leaves, enters), ({}, {}, []))
            if leaves == enters:
                rides[u, v] = self._ride(self.graph.groups[leaves][0], u, v)
            elif leaves == GROUND and v != numbered.target:
                boardings[v] = self._end_of(arc) - numbered.loadings[self.graph.groups[enters][0]]
            elif enters == GROUND and v != numbered.source:
                alightings.append(v)
        return parts
