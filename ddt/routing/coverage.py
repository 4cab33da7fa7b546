"""Which agents cover each edge, and the relaxation in which an agent may be boarded again and again."""

from heapq import heappop, heappush

from ddt.core.concurrency import computed_once
from ddt.core.numbered import Numbered
from ddt.routing.paths import Areas
from ddt.routing.relay import Relay, from_steps, without_reuse
from ddt.routing.twins import twin_groups

UNREACHED = -1


class Coverage:
    """Sets of agents as bit masks in which a faster agent has a higher bit.

    So `mask.bit_length()` is the rank of the fastest agent of a set. Ranks count from 1; rank 0 is no agent.
    """

    def __init__(self, numbered: Numbered, areas: Areas | None = None) -> None:
        self.numbered = numbered
        self.areas = areas or Areas(numbered)
        paces = numbered.paces
        groups = sorted(twin_groups(numbered), key=lambda group: (-paces[group[0]], len(numbered.areas[group[0]])))
        by_speed = [agent for group in groups for agent in reversed(group)]
        self.agents = [-1, *by_speed]
        self.paces = [0, *(paces[agent] for agent in by_speed)]
        self.bits = [0, *(1 << index for index in range(len(by_speed)))]
        self.bit_of = dict(zip(self.agents, self.bits, strict=True))
        self.group_bits = {
            agent: 2 * self.bit_of[group[0]] - self.bit_of[group[-1]] for group in groups for agent in group
        }
        self.twins = sum(self.bit_of[agent] for group in groups for agent in group[1:])
        """The agents that are identical to the next in rank."""
        self.with_start = sum(self.bit_of[agent] for agent in by_speed if numbered.starts[agent] is not None)
        self.on_edge = self._edge_masks()

    def _edge_masks(self) -> list[int]:
        numbered = self.numbered
        at_vertex = [0] * len(numbered.names)
        for agent, listed in enumerate(numbered.listed_edges):
            if listed is None:
                bit = self.bit_of[agent]
                for vertex in numbered.areas[agent]:
                    at_vertex[vertex] |= bit
        on_edge = [at_vertex[u] & at_vertex[v] for u, v in numbered.ends]
        for agent, listed in enumerate(numbered.listed_edges):
            for edge in listed or ():
                on_edge[edge] |= self.bit_of[agent]
        return on_edge

    def potential(self, goal: int) -> tuple[list[int], list[int]]:
        """Ticks from each vertex to `goal` with the fastest agent on each edge, and the next vertex on that way."""
        return self.spread({goal: 0}, self.on_edge)

    def spread(self, seeds: dict[int, int], on_edge: list[int]) -> tuple[list[int], list[int]]:
        """Dijkstra from several vertices, each with its own time, with the fastest of the given agents on each edge."""
        incident, lengths, paces = self.numbered.incident, self.numbered.lengths, self.paces
        distance = [UNREACHED] * len(incident)
        toward = [UNREACHED] * len(incident)
        for vertex, time in seeds.items():
            distance[vertex] = time
        queue = sorted((time, vertex) for vertex, time in seeds.items())
        while queue:
            time, u = heappop(queue)
            if time == distance[u]:
                for v, edge in incident[u].items():
                    known = distance[v]
                    if (known > time or known == UNREACHED) and (mask := on_edge[edge]):
                        later = time + lengths[edge] * paces[mask.bit_length()]
                        if later < known or known == UNREACHED:
                            distance[v], toward[v] = later, u
                            heappush(queue, (later, v))
        return distance, toward

    @computed_once
    def to_target(self) -> tuple[list[int], list[int]]:
        return self.potential(self.numbered.target)

    @property
    def relaxed_bound(self) -> int:
        return self.to_target[0][self.numbered.source]

    def first_relay(self) -> Relay | None:
        """Some feasible relay, or None if there is none."""
        if self.relaxed_bound == UNREACHED:
            return None
        return without_reuse(self.areas, self.relaxed_relay())

    def relaxed_relay(self) -> Relay:
        """The relaxation's best way from the source to the target, which it must be able to reach."""
        numbered, toward = self.numbered, self.to_target[1]
        steps = []
        u = numbered.source
        while u != numbered.target:
            v = toward[u]
            steps.append((self.agents[self.on_edge[numbered.incident[u][v]].bit_length()], u, v))
            u = v
        return from_steps(steps)
