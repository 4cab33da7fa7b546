"""The strongly connected components of a directed graph, and the order in which they lead to each other.

All nodes of a component can reach the same nodes. So `seats.py` needs to work out only once for each component which
agents can still be boarded from it.
"""

from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ddt.solvers.priced.graph.arrays import Integers


class StrongComponents(NamedTuple):
    """The components of a graph, which are numbered from 0."""

    of_node: Integers
    """For each node, its component."""
    links: list[tuple[int, int]]
    """The pairs (component, successor) that an arc joins. All links out of a component come before any link into it, so
    one pass over them carries a fact back from each component to all that can reach it."""


def strong_components(tails: Integers, heads: Integers, first_arc: Integers) -> StrongComponents:
    """The components of a graph whose arcs are sorted by their tails.

    The arcs out of the node v run from `first_arc[v]` up to `first_arc[v + 1]`. No two arcs may have the same tail and
    the same head, since SciPy's search can then loop forever.
    """
    node_count = len(first_arc) - 1
    matrix: csr_array[np.float64] = csr_array((np.ones(len(heads)), heads, first_arc), shape=(node_count, node_count))
    _, labels = connected_components(matrix, connection="strong")
    of_node = labels.astype(np.intp)

    leaving = of_node[tails]
    entering = of_node[heads]
    is_link = leaving != entering
    successors: dict[int, set[int]] = {}
    for component, successor in zip(leaving[is_link].tolist(), entering[is_link].tolist(), strict=True):
        successors.setdefault(component, set()).add(successor)

    links = []
    for component in TopologicalSorter(successors).static_order():  # this puts each component after its successors
        for successor in successors.get(component, ()):
            links.append((component, successor))
    return StrongComponents(of_node, links)
