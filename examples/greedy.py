"""A heuristic: take the fastest agent on each edge, and let one that is needed again keep the package until then.

How bad can it be?  ddt fuzz --worst-case --methods search,examples/greedy.py:greedy
"""

from itertools import pairwise

import networkx as nx

import ddt


def greedy(instance: ddt.Instance) -> ddt.Result:
    areas = {agent.name: ddt.agent_graph(instance, agent) for agent in instance.agents}
    fastest: nx.Graph[str] = nx.Graph()
    fastest.add_nodes_from(instance.vertices)
    for agent in sorted(instance.agents, key=lambda agent: agent.speed):
        fastest.add_edges_from(areas[agent.name].edges(data=True), agent=agent.name)
    if not nx.has_path(fastest, instance.source, instance.target):
        return ddt.Result("unknown")
    route = nx.shortest_path(fastest, instance.source, instance.target, weight="time")
    carriers = [fastest.edges[edge]["agent"] for edge in pairwise(route)]
    legs, step = [], 0
    while step < len(carriers):
        name = carriers[step]
        end = len(carriers) - carriers[::-1].index(name)
        legs.append(ddt.Leg(name, nx.shortest_path(areas[name], route[step], route[end], weight="time")))
        step = end
    return ddt.Result("feasible", legs)
