"""Tree decompositions, and nice ones. The method `treewidth` runs its dynamic program over a nice one.

Both come from an *elimination order*. To eliminate a vertex is to remove it, and to join all its neighbours to each
other. The edges that this adds are its *fill-in*, and the heuristic always takes a vertex with the least. A vertex and
the neighbours that it has at that moment form a *bag*. The width is the size of the largest bag, less one.

networkx has the same kind of heuristic, but it searches all bags for each new one, which takes quadratic time.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from itertools import combinations
from typing import TYPE_CHECKING, Generic, Literal, TypeVar

if TYPE_CHECKING:
    import networkx as nx

Node = TypeVar("Node", bound=Hashable)
Kind = Literal["leaf", "introduce", "introduce-edge", "forget", "join"]

Elimination = tuple[Node, set[Node]]
"""A vertex, and the neighbours that it has when it is eliminated. All of those are eliminated later."""

_MOST_DEGREE_TO_COUNT = 12  # counting the fill-in is quadratic in the degree


@dataclass(frozen=True, slots=True)
class NiceNode(Generic[Node]):
    """A node of a nice tree decomposition.

    Attributes:
        kind: `leaf`, `introduce`, `introduce-edge`, `forget` or `join`.
        bag: The vertices in the bag, after the node's own step.
        subject: The vertex that is introduced or forgotten, or the two ends of the edge; otherwise empty.
        children: Positions in the list of nodes.

    >>> import networkx as nx
    >>> nice_decomposition(nx.Graph([("a", "b")]))[1]
    NiceNode(kind='introduce', bag=frozenset({'a'}), subject=('a',), children=(0,))
    """

    kind: Kind
    bag: frozenset[Node]
    subject: tuple[Node, ...]
    children: tuple[int, ...]


def eliminate(adjacency: Mapping[Node, Iterable[Node]]) -> Iterator[Elimination[Node]]:
    """Eliminate all vertices of a graph, each time one with the least fill-in."""
    nodes = list(adjacency)
    position = {node: index for index, node in enumerate(nodes)}
    graph = [{position[other] for other in adjacency[node]} - {index} for index, node in enumerate(nodes)]
    priorities = {vertex: _priority(graph, vertex) for vertex in range(len(nodes))}  # of the vertices that are left
    queue = list(priorities.values())
    heapify(queue)
    while priorities:
        entry = heappop(queue)
        _, _, vertex = entry
        if priorities.get(vertex) != entry:  # the vertex is gone, or has a newer entry
            continue
        del priorities[vertex]
        around = graph[vertex]
        changed = set(around)
        if len(around) <= _MOST_DEGREE_TO_COUNT:
            for u, v in combinations(around, 2):
                if v not in graph[u]:  # this new edge lowers the fill-in of whatever is next to both its ends
                    changed |= graph[u] & graph[v]
        for other in around:
            graph[other] |= around
            graph[other] -= {other, vertex}
        for other in changed - {vertex}:
            priorities[other] = _priority(graph, other)
            heappush(queue, priorities[other])
        yield nodes[vertex], {nodes[other] for other in around}


def _priority(graph: list[set[int]], vertex: int) -> tuple[int, int, int]:
    """The key by which the next vertex is chosen: twice its fill-in, then its degree, then its number.

    At a high degree, we only test whether the fill-in is zero, and otherwise assume the worst.
    """
    around = graph[vertex]
    degree = len(around)
    # For a neighbour, `around - graph[other]` holds the neighbours that it is not joined to, and itself.
    if degree <= _MOST_DEGREE_TO_COUNT:
        twice_fill_in = sum(len(around - graph[other]) - 1 for other in around)
    else:
        is_clique = all(len(graph[other]) >= degree and len(around - graph[other]) == 1 for other in around)
        twice_fill_in = 0 if is_clique else degree**2
    return twice_fill_in, degree, vertex


def tree_decomposition(graph: "nx.Graph[Node]") -> "nx.Graph[int]":
    """Decompose a graph by the heuristic of least fill-in.

    Args:
        graph: An undirected networkx graph, such as an `intersection_graph`.

    Returns:
        A tree whose nodes have the attribute `bag`. Its width is an upper bound on the treewidth.

    >>> import networkx as nx
    >>> max(len(bag) for _, bag in tree_decomposition(nx.cycle_graph(5)).nodes(data="bag")) - 1
    2
    """
    import networkx as nx

    order = list(eliminate(graph.adj))
    tree: nx.Graph[int] = nx.Graph()
    root = len(order)
    tree.add_node(root, bag=frozenset())
    for index, parent in enumerate(_parents(order)):
        vertex, neighbours = order[index]
        tree.add_node(index, bag=frozenset({vertex, *neighbours}))
        tree.add_edge(index, parent)
    return tree


def nice_decomposition(graph: "nx.Graph[Node]") -> list[NiceNode[Node]]:
    """A nice tree decomposition with introduce-edge nodes, as wide as that of `tree_decomposition`.

    Args:
        graph: An undirected networkx graph, such as an `intersection_graph`.

    Returns:
        The nodes. Children come before parents, and the root, whose bag is empty, is last.

    >>> import networkx as nx
    >>> [node.kind for node in nice_decomposition(nx.path_graph(2))]
    ['leaf', 'introduce', 'introduce', 'introduce-edge', 'forget', 'forget']
    """
    return nice_nodes(graph.adj)


def nice_nodes(adjacency: Mapping[Node, Iterable[Node]]) -> list[NiceNode[Node]]:
    """`nice_decomposition` for a graph that is given as a plain mapping, so that networkx need not be imported.

    Each bag of the elimination order becomes a chain of nice nodes. The chain joins the branches below the bag,
    introduces the edges that the eliminated vertex still has, and forgets that vertex. A branch is known by its *top*,
    the position of its highest node so far.
    """
    order = list(eliminate(adjacency))
    rank = {vertex: index for index, (vertex, _) in enumerate(order)}
    nodes: list[NiceNode[Node]] = []
    tops_below: list[list[int]] = [[] for _ in range(len(order) + 1)]  # for each bag, and last for the root

    def add(kind: Kind, bag: frozenset[Node], subject: tuple[Node, ...], *children: int) -> int:
        nodes.append(NiceNode(kind, bag, subject, children))
        return len(nodes) - 1

    def grow(top: int, bag: frozenset[Node]) -> int:
        """Introduce vertices above a branch until it has the whole bag, and return its new top."""
        for vertex in sorted(bag - nodes[top].bag, key=rank.__getitem__):
            top = add("introduce", nodes[top].bag | {vertex}, (vertex,), top)
        return top

    def join(tops: list[int], bag: frozenset[Node]) -> int:
        """Unite the branches into one with this bag, or start one at a new leaf, and return its top."""
        # The latest branch tends to be the largest, and takes the others in one by one.
        top = tops.pop() if tops else add("leaf", frozenset(), ())
        top = grow(top, bag)
        for other in reversed(tops):
            top = add("join", bag, (), top, grow(other, bag))
        return top

    for index, parent in enumerate(_parents(order)):
        vertex, neighbours = order[index]
        bag = frozenset({vertex, *neighbours})
        top = join(tops_below[index], bag)
        real_neighbours = neighbours.intersection(adjacency[vertex])  # without those that only fill-in has added
        for other in sorted(real_neighbours, key=rank.__getitem__):
            top = add("introduce-edge", bag, (vertex, other), top)
        top = add("forget", frozenset(neighbours), (vertex,), top)
        tops_below[parent].append(top)
    join(tops_below[-1], frozenset())
    return nodes


def _parents(order: list[Elimination[Node]]) -> list[int]:
    """For each bag, the position of its parent: the bag of the first of its neighbours to be eliminated.

    That bag holds all the other neighbours too. A bag with no neighbours hangs under an empty root, at `len(order)`.
    """
    rank = {vertex: index for index, (vertex, _) in enumerate(order)}
    return [min(map(rank.__getitem__, neighbours), default=len(order)) for _, neighbours in order]
