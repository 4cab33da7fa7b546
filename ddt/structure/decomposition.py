"""Tree decompositions, and nice ones.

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

_COUNT_FILL_UP_TO = 12  # counting is quadratic in the degree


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


def eliminate(adjacency: Mapping[Node, Iterable[Node]]) -> Iterator[tuple[Node, set[Node]]]:
    """Remove the vertices by least fill-in, each with the neighbours that it has by then: together, its bag."""
    nodes = list(adjacency)
    position = {node: index for index, node in enumerate(nodes)}
    graph = [{position[other] for other in adjacency[node]} - {index} for index, node in enumerate(nodes)]

    def priority(vertex: int) -> tuple[int, int, int]:
        around = graph[vertex]
        degree = len(around)
        if degree <= _COUNT_FILL_UP_TO:
            return sum(len(around - graph[other]) - 1 for other in around), degree, vertex
        is_clique = all(len(graph[other]) >= degree and len(around - graph[other]) == 1 for other in around)
        return 0 if is_clique else degree**2, degree, vertex

    current = {vertex: priority(vertex) for vertex in range(len(nodes))}
    queue = list(current.values())
    heapify(queue)
    while current:
        entry = heappop(queue)
        if current.get(vertex := entry[2]) != entry:
            continue
        del current[vertex]
        around = graph[vertex]
        changed = set(around)
        if len(around) <= _COUNT_FILL_UP_TO:  # a new edge lowers the fill-in of whatever is next to both its ends
            changed.update(*(graph[u] & graph[v] for u, v in combinations(around, 2) if v not in graph[u]))
        for other in around:
            graph[other] |= around
            graph[other] -= {other, vertex}
        for other in changed - {vertex}:
            current[other] = priority(other)
            heappush(queue, current[other])
        yield nodes[vertex], {nodes[other] for other in graph[vertex]}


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
    tree.add_node(len(order), bag=frozenset())
    for index, parent in enumerate(_parents(order)):
        tree.add_node(index, bag=frozenset({order[index][0], *order[index][1]}))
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
    order = list(eliminate(adjacency))
    rank = {vertex: index for index, (vertex, _) in enumerate(order)}
    nodes: list[NiceNode[Node]] = []
    branches: list[list[int]] = [[] for _ in range(len(order) + 1)]

    def add(kind: Kind, bag: frozenset[Node], subject: tuple[Node, ...], *children: int) -> int:
        nodes.append(NiceNode(kind, bag, subject, children))
        return len(nodes) - 1

    def grow(top: int, bag: frozenset[Node]) -> int:
        for vertex in sorted(bag - nodes[top].bag, key=rank.__getitem__):
            top = add("introduce", nodes[top].bag | {vertex}, (vertex,), top)
        return top

    def join(tops: list[int], bag: frozenset[Node]) -> int:
        # The latest branch tends to be the largest, and takes the others in one by one.
        top = grow(tops.pop() if tops else add("leaf", frozenset(), ()), bag)
        for other in reversed(tops):
            top = add("join", bag, (), top, grow(other, bag))
        return top

    for index, parent in enumerate(_parents(order)):
        vertex, later = order[index]
        bag = frozenset({vertex, *later})
        top = join(branches[index], bag)
        for other in sorted(later.intersection(adjacency[vertex]), key=rank.__getitem__):
            top = add("introduce-edge", bag, (vertex, other), top)
        branches[parent].append(add("forget", frozenset(later), (vertex,), top))
    join(branches[-1], frozenset())
    return nodes


def _parents(order: list[tuple[Node, set[Node]]]) -> list[int]:
    """A bag hangs under that of its first neighbour to go, or under an empty root."""
    rank = {vertex: index for index, (vertex, _) in enumerate(order)}
    return [min(map(rank.__getitem__, later), default=len(order)) for _, later in order]
