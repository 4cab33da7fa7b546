"""The rules of a leg, for our solvers: where an agent may go, when it can leave, and how long it takes. In ticks.

The models have their own in `models/travel.py`, and so has the checker.
"""

from collections.abc import Sequence
from itertools import pairwise

from ddt.core.numbered import Numbered
from ddt.solvers.routing.paths import dijkstra, route_to
from ddt.solvers.routing.schedules import Relay


class _AreaView:
    """An area as a graph that is never built: one route seldom needs all of a large area."""

    def __init__(self, numbered: Numbered, agent: int) -> None:
        self.incident, self.lengths = numbered.incident, numbered.lengths
        listed = numbered.listed_edges[agent]
        self.by_edges = listed is not None
        self.inside = set(numbered.areas[agent] if listed is None else listed)

    def __getitem__(self, vertex: int) -> list[tuple[int, int]]:
        inside, lengths, by_edges = self.inside, self.lengths, self.by_edges
        return [(v, lengths[edge]) for v, edge in self.incident[vertex].items() if (edge if by_edges else v) in inside]


class Areas:
    """The agents' areas, and their legs in them. What is needed of an area is built on first use."""

    def __init__(self, numbered: Numbered) -> None:
        self.numbered = numbered
        self._graphs: dict[int, dict[int, list[tuple[int, int]]]] = {}
        self._routes: dict[tuple[int, int, int], list[int]] = {}
        self._from_start: dict[int, dict[int, int]] = {}
        self._to_start: dict[int, dict[int, int]] = {}

    def graph(self, agent: int) -> dict[int, list[tuple[int, int]]]:
        if agent not in self._graphs:
            self._graphs[agent] = self.numbered.area_graph(agent)
        return self._graphs[agent]

    def route(self, agent: int, start: int, goal: int) -> list[int]:
        """A shortest one. They are kept, as a search asks for the same legs again and again."""
        if (key := (agent, start, goal)) not in self._routes:
            is_built = agent in self._graphs or agent in self.numbered.one_way
            area = self.graph(agent) if is_built else _AreaView(self.numbered, agent)
            self._routes[key] = route_to(goal, dijkstra(area, {start: 0}, goal=goal)[1])
        return self._routes[key].copy()

    def may_cross(self, agent: int, u: int, v: int) -> bool:
        """Whether an agent that has the edge may cross it in this direction."""
        return (arcs := self.numbered.one_way.get(agent)) is None or (u, v) in arcs

    def from_start(self, agent: int) -> dict[int, int] | None:
        """The length from the agent's start to each vertex of its area. None for a free start."""
        start = self.numbered.starts[agent]
        if start is not None and agent not in self._from_start:
            self._from_start[agent] = dijkstra(self.graph(agent), {start: 0})[0]
        return self._from_start.get(agent)

    def approach(self, agent: int, vertex: int) -> int:
        """The length that the agent must travel to be at a vertex of its area."""
        lengths = self._from_start.get(agent) or self.from_start(agent)
        return 0 if lengths is None else lengths[vertex]

    def way_home(self, agent: int, vertex: int) -> int:
        """The length that the agent must still travel after a drop-off there."""
        if not self.numbered.returns[agent] or (start := self.numbered.starts[agent]) is None:
            return 0
        if agent not in self._to_start:
            self._to_start[agent] = dijkstra(self.numbered.area_graph(agent, backward=True), {start: 0})[0]
        return self._to_start[agent][vertex]

    def is_in_range(self, agent: int, pickup: int, length: int, dropoff: int) -> bool:
        """Whether the agent can make a leg of that length."""
        most = self.numbered.ranges[agent]
        return most is None or self.approach(agent, pickup) + length + self.way_home(agent, dropoff) <= most

    def ready(self, agent: int, vertex: int) -> int:
        """When the agent can be at the vertex."""
        return self.approach(agent, vertex) * self.numbered.paces[agent]

    def departure(self, agent: int, vertex: int, now: int = 0) -> int:
        """When the agent can leave with a package that is at the vertex by `now`: once both are there, it loads."""
        return max(now, self.ready(agent, vertex)) + self.numbered.loadings[agent]

    def length(self, route: Sequence[int]) -> int:
        lengths, incident = self.numbered.lengths, self.numbered.incident
        return sum(lengths[incident[u][v]] for u, v in pairwise(route))

    def ride(self, agent: int, route: Sequence[int]) -> int:
        return self.length(route) * self.numbered.paces[agent]

    def duration(self, relay: Relay) -> int | None:
        """The delivery time of a relay in which no agent carries twice. None if a leg is out of range."""
        now = 0
        for agent, route in relay:
            if not self.is_in_range(agent, route[0], length := self.length(route), route[-1]):
                return None
            now = self.departure(agent, route[0], now) + length * self.numbered.paces[agent]
        return now

    def longest_schedule(self) -> int:
        """No optimum takes longer: it crosses no edge twice, and no wait ends later than crossing them all would."""
        return 2 * sum(self.numbered.lengths) * max(self.numbered.paces, default=0) + sum(self.numbered.loadings)
