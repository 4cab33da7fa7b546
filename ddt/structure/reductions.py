"""A smaller flow network that still holds an optimal schedule, if the optimum is within a horizon.

Identical agents are counted, handovers are kept only where they can help, and an arc goes when its bound from both
ends passes the horizon.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ddt.structure.layers import Layer, Network
from ddt.structure.paths import Areas
from ddt.structure.priced_graph import GROUND, Floats, PricedGraph
from ddt.structure.relay import Relay


class Reduction:
    def __init__(self, graph: PricedGraph, prices: Floats) -> None:
        self.graph = graph
        self.areas = Areas(graph.numbered)
        self.timed = any(start is not None for start in graph.numbered.starts)
        before, self._after = graph.distances(np.zeros_like(prices))
        if self.timed:  # the package is with an agent no sooner than the agent is there
            nodes = zip(graph.node_group.tolist(), graph.node_vertex.tolist(), strict=True)
            ready = [0 if group == GROUND else self.areas.ready(graph.groups[group][0], at) for group, at in nodes]
            before = np.maximum(before, [min(ticks // graph.step, 2**50) for ticks in ready])
        unpriced = np.maximum(before[graph.tails] + graph.costs, before[graph.heads]) + self._after[graph.heads]
        self._bounds = np.maximum(unpriced, graph.arc_bounds(prices))

    def size(self, horizon: int) -> int:
        return int(self._kept(horizon).sum())

    def _kept(self, horizon: int) -> NDArray[np.bool_]:
        return self._bounds <= horizon // self.graph.step

    def network(self, horizon: int, also: Relay) -> Network:
        """The arcs of the relay `also` are kept in any case, so that it can serve as a warm start."""
        graph, numbered = self.graph, self.graph.numbered
        kept = self._kept(horizon)
        tails, heads = graph.tails[kept], graph.heads[kept]
        columns = graph.node_group[tails], graph.node_vertex[tails], graph.node_group[heads], graph.node_vertex[heads]
        arcs = set(zip(*(column.tolist() for column in columns), strict=True))
        group_of = {agent: index for index, group in enumerate(graph.groups) for agent in group}
        for agent, route in also:
            nodes = [(GROUND, route[0]), *((group_of[agent], vertex) for vertex in route), (GROUND, route[-1])]
            arcs.update((*tail, *head) for tail, head in pairwise(nodes))

        parts: dict[int, tuple[dict[tuple[int, int], int], dict[int, int], list[int]]] = {}
        for leaves, u, enters, v in sorted(arcs):
            agent = graph.groups[max(leaves, enters)][0]
            rides, boardings, alightings = parts.setdefault(max(leaves, enters), ({}, {}, []))
            if leaves == enters:
                rides[u, v] = numbered.lengths[numbered.incident[u][v]] * numbered.paces[agent]
            elif leaves == GROUND and v != numbered.target:
                boardings[v] = self.areas.ready(agent, v)
            elif enters == GROUND and v != numbered.source:
                alightings.append(v)
        layers: list[Layer] = []
        twins: list[int] = []
        for group, part in parts.items():
            # A clock belongs to one agent, so with waiting, twins keep their own layers and are used in order.
            for index, agents in enumerate([[a] for a in graph.groups[group]] if self.timed else [graph.groups[group]]):
                twins += [len(layers)] if index else []
                layers.append(Layer(agents, *part))
        stops = {vertex for layer in layers for vertex in (*layer.boardings, *layer.alightings)} if self.timed else ()
        to_go = {v: min(horizon, int(int(min(self._after[v], 2**50)) * graph.step)) for v in stops}
        return Network(layers, self.timed, to_go, twins)
