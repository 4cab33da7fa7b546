"""The intersection graph: a node for each agent, and an edge for each vertex that two agents share.

Two agents can hand the package over just where they have an edge. The *simple* intersection graph has one edge in place
of each bundle of parallel ones. The running times of the paper's algorithms depend on the parameters of these graphs.
"""

from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING

from ddt.core.instance import Instance
from ddt.core.numbered import Numbered
from ddt.structure.decomposition import eliminate

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class Parameters:
    """The parameters on which the paper's algorithms depend.

    Attributes:
        thickness: The most agents on one vertex.
        degree: The most agents that one agent meets.
        multi_degree: The maximum degree with parallel edges counted.
        treewidth_bound: The width of a heuristic decomposition. It is the treewidth for a forest and for a line.

    >>> from ddt import Agent
    >>> parameters(Instance(0, 1, [Agent(name, 1, interval=(0, 1)) for name in "abc"])).thickness
    3
    """

    thickness: int
    degree: int
    multi_degree: int
    treewidth_bound: int


def parameters(instance: Instance) -> Parameters:
    """Measure the intersection graph, without building its parallel edges.

    Args:
        instance: The instance.

    Returns:
        Its thickness, its two degrees and a bound on its treewidth.

    >>> from ddt import Agent
    >>> parameters(Instance(0, 3, [Agent("a", 1, interval=(0, 2)), Agent("b", 2, interval=(1, 3))]))
    Parameters(thickness=2, degree=1, multi_degree=2, treewidth_bound=1)
    """
    numbered = instance.numbered
    present = agents_at(numbered)
    neighbours = meetings(numbered, present)
    multi_degrees = [sum(len(present[vertex]) - 1 for vertex in area) for area in numbered.areas]
    bag_widths = [len(rest_of_bag) for _, rest_of_bag in eliminate(neighbours)]
    return Parameters(
        thickness=max(map(len, present)),
        degree=max(map(len, neighbours.values()), default=0),
        multi_degree=max(multi_degrees, default=0),
        treewidth_bound=max(bag_widths, default=0),
    )


def intersection_graph(instance: Instance, *, simple: bool = False) -> "nx.Graph[str]":
    """Which agents share a vertex, and so can hand the package over.

    Args:
        instance: The instance.
        simple: Whether two agents get one edge, however many vertices they share.

    Returns:
        A `MultiGraph` on the agents' names, whose edge keys are the shared vertices; or a `Graph`, if `simple`. Each
        node has its agent's `speed`.

    >>> from ddt import Agent
    >>> line = Instance(0, 3, [Agent("a", 1, interval=(0, 2)), Agent("b", 2, interval=(1, 3))])
    >>> list(intersection_graph(line).edges)
    [('a', 'b', '1'), ('a', 'b', '2')]
    """
    import networkx as nx

    numbered = instance.numbered
    names = numbered.agent_names
    present = agents_at(numbered)
    nodes = [(agent.name, {"speed": agent.speed}) for agent in instance.agents]
    if simple:
        graph: nx.Graph[str] = nx.Graph()
        graph.add_nodes_from(nodes)
        for agent, met in meetings(numbered, present).items():
            graph.add_edges_from((names[agent], names[other]) for other in met)
        return graph
    multigraph: nx.MultiGraph[str] = nx.MultiGraph()
    multigraph.add_nodes_from(nodes)
    for vertex, agents in zip(numbered.names, present, strict=True):
        for a, b in combinations(agents, 2):
            multigraph.add_edge(names[a], names[b], key=vertex)
    return multigraph


def agents_at(numbered: Numbered) -> list[list[int]]:
    """For each vertex, the agents that cover it."""
    present: list[list[int]] = [[] for _ in numbered.names]
    for agent, area in enumerate(numbered.areas):
        for vertex in area:
            present[vertex].append(agent)
    return present


def meetings(numbered: Numbered, present: list[list[int]]) -> dict[int, set[int]]:
    """The simple intersection graph: for each agent, the agents that it meets. `present` is from `agents_at`."""
    neighbours: dict[int, set[int]] = {agent: set() for agent in range(len(numbered.areas))}
    for together in set(map(tuple, present)):  # many vertices have the same agents, and one of them is enough
        for agent in together:
            neighbours[agent].update(together)
    for agent, met in neighbours.items():
        met.discard(agent)
    return neighbours
