"""One agent's area as a networkx graph, for those who write a solver of their own."""

from fractions import Fraction
from typing import TYPE_CHECKING

from ddt.core.agent import Agent
from ddt.core.instance import Instance, require_instance

if TYPE_CHECKING:
    import networkx as nx


def agent_graph(instance: Instance, agent: Agent | str) -> "nx.Graph[str]":
    """The vertices and edges on which an agent may travel, whichever way its area was given.

    Args:
        instance: The instance.
        agent: One of its agents, or the name of one.

    Returns:
        A new networkx graph, which is a `DiGraph` for an agent with `arcs`. Each edge has its `length`, and the agent's
        `time` on it, as fractions. The agent's `loading` and `range` are not part of it.

    >>> import networkx as nx
    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(3, 6))])
    >>> nx.shortest_path_length(agent_graph(line, "drone"), "3", "6", weight="time")
    Fraction(3, 4)
    """
    import networkx as nx

    require_instance(instance)
    numbered = instance.numbered
    index = numbered.agent_index(agent.name if isinstance(agent, Agent) else agent)
    graph: nx.Graph[str]
    if index in numbered.one_way:
        graph = nx.DiGraph()
        edges = sorted(numbered.one_way[index])  # all its arcs, with both directions of a two-way edge
    else:
        graph = nx.Graph()
        edges = [numbered.ends[edge] for edge in numbered.area_edges(index)]
    graph.add_nodes_from(numbered.names[vertex] for vertex in numbered.areas[index])
    for u, v in edges:
        length = Fraction(numbered.lengths[numbered.incident[u][v]], numbered.unit)
        graph.add_edge(numbered.names[u], numbered.names[v], length=length, time=length / numbered.speeds[index])
    return graph
