"""The simple intersection graph on which the program looks for a tour from a_s to a_t."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from ddt.core.agent import Agent
from ddt.core.instance import Instance
from ddt.core.schedule import Schedule
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.paths import dijkstra
from ddt.solvers.routing.schedules import to_schedule
from ddt.structure.decomposition import nice_nodes
from ddt.structure.intersection import agents_at
from ddt.structure.unique import unique_intersections, unused_prefix

FIRST, LAST = 0, 1
"""The paper's artificial agents a_s and a_t. Each has at most one neighbour: the helper at its vertex."""


class TourGraph:
    """The intersection graph of the transformed instance, with a nice tree decomposition of it."""

    def __init__(self, instance: Instance) -> None:
        self.transformation = unique_intersections(_with_terminals(instance))
        self.numbered = numbered = self.transformation.instance.numbered
        self.areas = Areas(numbered)
        self.meeting: dict[int, dict[int, int]] = {agent: {} for agent in range(len(numbered.areas))}
        """For each agent, its neighbours and the one vertex that it shares with each."""
        for vertex, group in enumerate(agents_at(numbered)):
            if len(group) == 2:
                self.meeting[group[0]][group[1]] = self.meeting[group[1]][group[0]] = vertex
        self.port = {agent: dict(zip(met, count())) for agent, met in self.meeting.items()}
        """For each agent, a number for the edge to each neighbour."""
        self.nodes = nice_nodes(self.meeting)
        self.slot = self._assign_slots()
        self.forbidden = self.areas.longest_schedule() + 1
        """The time of a leg that is out of range. Any tour without such a leg takes less."""
        self._travel: dict[tuple[int, int], list[int]] = {}

    def travel(self, agent: int, port: int) -> list[int]:
        """The agent's time from the handover at one port to the handover at each port, with its loading."""
        if (agent, port) not in self._travel:
            vertices = list(self.meeting[agent].values())
            pickup, pace = vertices[port], self.numbered.paces[agent]
            departure, lengths = self.areas.departure(agent, pickup), dijkstra(self.areas.graph(agent), {pickup: 0})[0]
            self._travel[agent, port] = [
                departure + lengths[v] * pace
                if self.areas.is_in_range(agent, pickup, lengths[v], v)
                else self.forbidden
                for v in vertices
            ]
        return self._travel[agent, port]

    def schedule(self, edges: Iterable[tuple[int, ...]]) -> Schedule:
        """Walk the chosen edges from a_s to a_t, which passes by any cycle among them."""
        chosen: dict[int, set[int]] = {}
        for u, v in edges:
            chosen.setdefault(u, set()).add(v)
            chosen.setdefault(v, set()).add(u)
        before, [agent] = FIRST, chosen[FIRST]
        relay = []
        while agent != LAST:
            [after] = chosen[agent] - {before}
            relay.append((agent, self.areas.route(agent, self.meeting[agent][before], self.meeting[agent][after])))
            before, agent = agent, after
        return self.transformation.map_back(to_schedule(self.numbered, relay))

    def _assign_slots(self) -> dict[int, int]:
        """A place in the state for each agent, different from those of all agents with which it shares a bag."""
        slot: dict[int, int] = {}
        for node in reversed(self.nodes):
            if node.kind == "forget":
                taken = {slot[agent] for agent in node.bag}
                slot[node.subject[0]] = next(free for free in count() if free not in taken)
        return slot


def _with_terminals(instance: Instance) -> Instance:
    prefix = unused_prefix("terminal", instance.numbered.agent_names)
    terminals = [
        Agent(f"{prefix}{index}", 1, interval=(end, end))
        if instance.is_line
        else Agent(f"{prefix}{index}", 1, vertices=[end])
        for index, end in enumerate((instance.source, instance.target))
    ]
    return replace(instance, agents=(*terminals, *instance.agents))
