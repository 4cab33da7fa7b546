"""The graph in which the treewidth methods look for a cheapest tour.

The transformation of Bartlmae, Hene, Könen and Röglin (2025) gives each agent its own copy of its area. For each shared
vertex it adds one *helper* agent, which takes no time and joins all copies of that vertex. Two agents then share at
most one vertex. So in the intersection graph, which joins the agents that share a vertex, each edge stands for one
place of handover.

A *tour* is a path in that graph from an artificial agent a_s at the source to an artificial agent a_t at the target.
The two edges of an agent on the tour fix its pickup and its drop-off, and so its time.

An agent numbers its edges from 0, and those numbers are its *ports*. Each agent also has a *slot*: its index in the
states of the dynamic program. The agents in one bag of the decomposition have different slots.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from ddt.core.agent import Agent
from ddt.core.instance import Instance
from ddt.core.numbered import Numbered
from ddt.core.schedule import Schedule
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.paths import dijkstra
from ddt.solvers.routing.schedules import to_schedule
from ddt.structure.decomposition import nice_nodes
from ddt.structure.intersection import agents_at
from ddt.structure.unique import unique_intersections, unused_prefix

SOURCE_AGENT = 0
TARGET_AGENT = 1
TERMINALS = (SOURCE_AGENT, TARGET_AGENT)
"""The paper's artificial agents a_s and a_t. Each has at most one neighbour: the helper at its vertex."""

Edge = tuple[int, int]
"""Two agents that share a vertex."""


class TourGraph:
    """The intersection graph of the transformed instance, with a nice tree decomposition of it."""

    def __init__(self, instance: Instance) -> None:
        self._transformation = unique_intersections(_with_terminals(instance))
        self.numbered = self._transformation.instance.numbered
        self._areas = Areas(self.numbered)
        self.shared_vertex = _shared_vertices(self.numbered)
        """For each agent and each of its neighbours, the one vertex that they share."""
        self.port = {agent: dict(zip(neighbours, count())) for agent, neighbours in self.shared_vertex.items()}
        """For each agent and each of its neighbours, the agent's number for the edge between them."""
        self.nodes = nice_nodes(self.shared_vertex)
        """The nodes of the decomposition. Children come before their parents, and the root is last."""
        self.slot = self._assign_slots()
        self.out_of_range = self._areas.longest_schedule() + 1
        """The time that is charged for a leg that breaks a range. A best tour without such a leg takes less."""
        self._travel: dict[tuple[int, int], list[int]] = {}

    def travel(self, agent: int, port: int) -> list[int]:
        """For each of the agent's ports, the time of its leg from the given port to that one, with its loading.

        These methods take no fixed starts and no one-way arcs, so a leg takes the same time in both directions.
        """
        if (agent, port) not in self._travel:
            self._travel[agent, port] = self._time_legs(agent, port)
        return self._travel[agent, port]

    def _time_legs(self, agent: int, port: int) -> list[int]:
        vertices = list(self.shared_vertex[agent].values())
        pickup = vertices[port]
        loading = self._areas.departure(agent, pickup)  # nobody is ever late, so only loading delays the departure
        pace = self.numbered.paces[agent]
        lengths, _ = dijkstra(self._areas.graph(agent), {pickup: 0})
        times = []
        for dropoff in vertices:
            if self._areas.is_in_range(agent, pickup, lengths[dropoff], dropoff):
                times.append(loading + lengths[dropoff] * pace)
            else:
                times.append(self.out_of_range)
        return times

    def schedule(self, edges: Iterable[Edge]) -> Schedule:
        """The schedule of a tour, for the original instance.

        The edges may also hold cycles that do not touch the tour. The walk from a_s to a_t never comes to those.
        """
        neighbours: dict[int, set[int]] = {}
        for u, v in edges:
            neighbours.setdefault(u, set()).add(v)
            neighbours.setdefault(v, set()).add(u)
        legs = []
        before = SOURCE_AGENT
        [agent] = neighbours[SOURCE_AGENT]
        while agent != TARGET_AGENT:
            [after] = neighbours[agent] - {before}
            pickup = self.shared_vertex[agent][before]
            dropoff = self.shared_vertex[agent][after]
            legs.append((agent, self._areas.route(agent, pickup, dropoff)))
            before = agent
            agent = after
        return self._transformation.map_back(to_schedule(self.numbered, legs))

    def _assign_slots(self) -> dict[int, int]:
        """A slot for each agent, different from the slots of all agents with which it shares a bag.

        The root's bag is empty, so seen from there down, an agent first appears below the node that forgets it. That
        node's bag has the other agents, who have their slots by then. It takes the lowest slot that they leave free.
        """
        slot: dict[int, int] = {}
        for node in reversed(self.nodes):
            if node.kind == "forget":
                [forgotten] = node.subject
                taken = {slot[agent] for agent in node.bag}
                slot[forgotten] = next(free for free in count() if free not in taken)
        return slot


def _with_terminals(instance: Instance) -> Instance:
    """The instance with a_s and a_t as its first two agents. They cover only the source and only the target."""
    prefix = unused_prefix("terminal", instance.numbered.agent_names)
    terminals = []
    for index, vertex in enumerate((instance.source, instance.target)):
        name = f"{prefix}{index}"
        if instance.is_line:
            terminals.append(Agent(name, 1, interval=(vertex, vertex)))
        else:
            terminals.append(Agent(name, 1, vertices=[vertex]))
    return replace(instance, agents=(*terminals, *instance.agents))


def _shared_vertices(numbered: Numbered) -> dict[int, dict[int, int]]:
    """The intersection graph. After the transformation, a vertex has at most two agents: its owner and a helper."""
    shared_vertex: dict[int, dict[int, int]] = {agent: {} for agent in range(len(numbered.areas))}
    for vertex, agents in enumerate(agents_at(numbered)):
        if len(agents) == 2:
            first, second = agents
            shared_vertex[first][second] = vertex
            shared_vertex[second][first] = vertex
    return shared_vertex
