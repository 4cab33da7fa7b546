"""Dijkstra's algorithm on a layered graph, and the reading of legs from its tree of shortest paths.

In a layered graph, the package lies on the *ground* while nobody carries it, and is in the *layer* of a group of agents
while one of them does. So a path alternates between the two, and each stay in a layer is a leg.

`PricedPaths` grows one tree along the arcs, from where routes begin, and one against them, from where routes end. Here
"before" always means nearer to where the tree was grown from. In the second tree, that is later in the route.
"""

from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ddt.core.concurrency import computed_once
from ddt.solvers.priced.graph.arrays import Floats, Integers
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph


class LayeredPathTree:
    """The shortest paths from some *seeds*: nodes on the ground, each with a distance that it starts from."""

    def __init__(
        self, graph: LayeredGraph, weights: Floats, heads: Integers, first_arc: Integers, seeds: Mapping[int, float]
    ) -> None:
        """The arcs out of node v are those from `first_arc[v]` up to `first_arc[v + 1]`, in `weights` and `heads`."""
        # SciPy starts from distance 0. So it starts at an extra node, the root, whose arcs lead to the seeds.
        root = len(graph.node_vertex)
        all_weights = np.concatenate([weights, list(seeds.values())])
        all_heads = np.concatenate([heads, list(seeds)], dtype=np.int32)
        all_first_arcs = np.concatenate([first_arc, [len(all_heads)]], dtype=np.int32)
        matrix = csr_array((all_weights, all_heads, all_first_arcs), shape=(root + 1, root + 1))
        distance, parent, _ = dijkstra(matrix, directed=True, indices=[root], return_predecessors=True, min_only=True)

        self.distance: Floats = distance[:root]
        """For each node. It is infinite where no path leads."""
        self._parent: Integers = parent[:root].astype(np.intp)
        """The node before each node. It is the root for a path's seed, and negative where no path leads."""
        self._root = root
        self._graph = graph

    @classmethod
    def along_arcs(cls, graph: LayeredGraph, weights: Floats, seeds: Mapping[int, float]) -> "LayeredPathTree":
        """The shortest paths from the seeds to every node."""
        return cls(graph, weights, graph.heads, graph.first_arc, seeds)

    @classmethod
    def against_arcs(cls, graph: LayeredGraph, weights: Floats, seeds: Mapping[int, float]) -> "LayeredPathTree":
        """The shortest paths from every node to the seeds."""
        order, first_arc = graph.by_head()
        return cls(graph, weights[order], graph.tails[order], first_arc, seeds)

    def length_between(self, earlier: int, later: int) -> float:
        """The length of the path between two nodes, of which `earlier` lies on the path to `later`."""
        return float(self.distance[later] - self.distance[earlier])

    def layer_node_before(self, ground_node: int) -> int | None:
        """The node of a layer from which the path comes to this node on the ground. None if no leg leads here."""
        parent = int(self._parent[ground_node])
        return parent if 0 <= parent < self._root else None

    def ground_node_before(self, layer_node: int) -> int:
        """The last node on the ground that the path to this node of a layer has passed."""
        return int(self._parent[self._entry[layer_node]])

    @computed_once
    def _entry(self) -> Integers:
        """For each node of a layer, the node at which its path entered that layer.

        This is pointer jumping. Each node points to its parent if that is in the layer too, and otherwise to itself.
        Every pass then doubles the reach of all pointers at once, until they rest at the entries.
        """
        is_in_layer = self._graph.node_group != GROUND
        reached = np.flatnonzero(is_in_layer & (self._parent >= 0))
        past_the_entry = reached[is_in_layer[self._parent[reached]]]
        entry: Integers = np.arange(len(is_in_layer))
        entry[past_the_entry] = self._parent[past_the_entry]
        while not np.array_equal(further := entry[entry], entry):
            entry = further
        return entry
