"""Rough relays, from which the generators learn where a handover rule would matter. They need not be feasible."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from ddt.core.instance import Instance
from ddt.core.numbered import Numbered
from ddt.solvers.routing.paths import dijkstra, route_to


@dataclass(frozen=True)
class FastestRelay:
    """The fastest agent takes each edge, however often it must be boarded. Nobody waits or loads."""

    arrivals: dict[int, Fraction]
    """The time at each vertex that the package can reach."""
    handovers: list[int]
    """On the way to the target, the vertices at which the carrier changes, or has used up its range."""
    time: Fraction
    """At the target, or else at the farthest vertex. It is 1 instead of 0, so that it can serve as a scale."""


def fastest_relay(instance: Instance) -> FastestRelay:
    numbered = instance.numbered
    fastest_on: dict[int, int] = {}
    for agent in sorted(range(len(instance.agents)), key=lambda agent: numbered.speeds[agent]):
        fastest_on |= dict.fromkeys(numbered.area_edges(agent), agent)
    graph: dict[int, list[tuple[int, int]]] = {vertex: [] for vertex in range(len(numbered.names))}
    edge_between: dict[tuple[int, int], int] = {}
    for edge, agent in sorted(fastest_on.items()):
        for u, v in (numbered.ends[edge], numbered.ends[edge][::-1]):
            graph[u].append((v, numbered.lengths[edge] * numbered.paces[agent]))
            edge_between[u, v] = edge
    ticks, parents = dijkstra(graph, {numbered.source: 0})
    route = route_to(numbered.target, parents) if numbered.target in ticks else []
    handovers, carrier, carried = [], None, 0
    for u, v in pairwise(route):
        edge = edge_between[u, v]
        agent, length = fastest_on[edge], numbered.lengths[edge]
        most = numbered.ranges[agent]
        if carrier is not None and (agent != carrier or (most is not None and carried + length > most)):
            handovers.append(u)
            carried = 0
        carrier = agent
        carried += length
    arrivals = {vertex: time * numbered.tick for vertex, time in ticks.items()}
    return FastestRelay(arrivals, handovers, arrivals.get(numbered.target) or max(arrivals.values()) or Fraction(1))


def fewest_handovers(instance: Instance) -> list[int]:
    """The vertices at which a relay with the fewest legs changes hands, or none if there is no relay.

    It keeps to the handover places. It does without the agents that have a range, if it can, and else ignores ranges.
    """
    numbered = instance.numbered
    everyone = list(range(len(instance.agents)))
    tireless = [agent for agent in everyone if numbered.ranges[agent] is None]
    for agents in (tireless, everyone):
        picked_up_at = _breadth_first(numbered, agents)
        if numbered.target in picked_up_at:
            handovers, vertex = [], picked_up_at[numbered.target]
            while vertex != numbered.source:
                handovers.append(vertex)
                vertex = picked_up_at[vertex]
            return handovers[::-1]
    return []


def _breadth_first(numbered: Numbered, agents: list[int]) -> dict[int, int]:
    """For each vertex that these agents can bring the package to, the pickup of the last leg."""
    agents_at = defaultdict(list)
    for agent in agents:
        for vertex in numbered.areas[agent]:
            agents_at[vertex].append(agent)
    picked_up_at, queue, boarded = {numbered.source: numbered.source}, [numbered.source], set()
    for pickup in filter(numbered.may_pick_up, queue):
        for agent in agents_at[pickup]:
            if agent not in boarded:
                boarded.add(agent)
                newly_reached = [vertex for vertex in numbered.areas[agent] if vertex not in picked_up_at]
                picked_up_at |= dict.fromkeys(newly_reached, pickup)
                queue += newly_reached
    return picked_up_at
