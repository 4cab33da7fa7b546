"""The rules of a leg, for our solvers: where an agent may go, when it can leave, and how long it takes. In ticks.

The models have their own in `models/data/travel.py`, and so has the checker.
"""

from collections.abc import Sequence
from itertools import pairwise

from ddt.core.numbered import Numbered
from ddt.solvers.routing.paths import Graph, dijkstra, route_to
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
    """The agents' areas, and their legs in them. What is needed of an area is built on first use.

    Agents that have the same area share its graph, its routes and its distances.
    """

    def __init__(self, numbered: Numbered) -> None:
        self.numbered = numbered
        self._area_numbers: dict[int, int] = {}
        self._agents_by_outline: dict[tuple[int, int], list[int]] = {}
        """One agent for each distinct area, by a key that is quick to find and that few areas share."""
        self._graphs: dict[tuple[int, bool], dict[int, list[tuple[int, int]]]] = {}
        self._routes: dict[tuple[int, int, int], list[int]] = {}
        self._distances: dict[tuple[int, int, bool], dict[int, int]] = {}
        self._from_start: dict[int, dict[int, int]] = {}
        self._to_start: dict[int, dict[int, int]] = {}

    def area_number(self, agent: int) -> int:
        """Agents with one number have the same vertices and arcs."""
        if agent not in self._area_numbers:
            vertices = self.numbered.areas[agent]
            alike = self._agents_by_outline.setdefault((len(vertices), sum(vertices)), [])
            first = next((other for other in alike if self._have_one_area(agent, other)), agent)
            if first == agent:
                alike.append(agent)
            self._area_numbers[agent] = first
        return self._area_numbers[agent]

    def _have_one_area(self, agent: int, other: int) -> bool:
        numbered = self.numbered
        return (
            set(numbered.areas[agent]) == set(numbered.areas[other])
            and numbered.listed_edges[agent] == numbered.listed_edges[other]
            and numbered.one_way.get(agent) == numbered.one_way.get(other)
        )

    def graph(self, agent: int, backward: bool = False) -> dict[int, list[tuple[int, int]]]:
        key = self.area_number(agent), backward and agent in self.numbered.one_way
        if key not in self._graphs:
            self._graphs[key] = self.numbered.area_graph(agent, backward)
        return self._graphs[key]

    def view(self, agent: int, backward: bool = False) -> Graph:
        """The area, for a search that may need little of it."""
        is_built = (self.area_number(agent), False) in self._graphs or agent in self.numbered.one_way
        return self.graph(agent, backward) if is_built else _AreaView(self.numbered, agent)

    def route(self, agent: int, start: int, goal: int) -> list[int]:
        """A shortest one. They are kept, as a search asks for the same legs again and again."""
        key = self.area_number(agent), start, goal
        if key not in self._routes:
            self._routes[key] = route_to(goal, dijkstra(self.view(agent), {start: 0}, goal=goal)[1])
        return self._routes[key].copy()

    def distance(self, agent: int, start: int, goal: int) -> int:
        """The length of a shortest route. All from one start are found together."""
        return self._all_distances(agent, start, backward=False)[goal]

    def _all_distances(self, agent: int, vertex: int, backward: bool) -> dict[int, int]:
        key = self.area_number(agent), vertex, backward and agent in self.numbered.one_way
        if key not in self._distances:
            self._distances[key] = dijkstra(self.graph(agent, backward), {vertex: 0})[0]
        return self._distances[key]

    def may_cross(self, agent: int, u: int, v: int) -> bool:
        """Whether an agent that has the edge may cross it in this direction."""
        return (arcs := self.numbered.one_way.get(agent)) is None or (u, v) in arcs

    def from_start(self, agent: int) -> dict[int, int] | None:
        """The length from the agent's start to each vertex of its area. None for a free start."""
        start = self.numbered.starts[agent]
        if start is not None and agent not in self._from_start:
            self._from_start[agent] = self._all_distances(agent, start, backward=False)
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
            self._to_start[agent] = self._all_distances(agent, start, backward=True)
        return self._to_start[agent][vertex]

    def is_in_range(self, agent: int, pickup: int, length: int, dropoff: int) -> bool:
        """Whether the agent can make a leg of that length."""
        most = self.numbered.ranges[agent]
        return most is None or self.approach(agent, pickup) + length + self.way_home(agent, dropoff) <= most

    def can_make(self, agent: int, route: Sequence[int]) -> bool:
        """Whether a leg along this route is within the agent's range."""
        return self.numbered.ranges[agent] is None or self.is_in_range(agent, route[0], self.length(route), route[-1])

    def ready(self, agent: int, vertex: int) -> int:
        """When the agent can be at the vertex."""
        return self.numbered.ready_times[agent] + self.approach(agent, vertex) * self.numbered.paces[agent]

    def departure(self, agent: int, vertex: int, now: int = 0) -> int:
        """When the agent can leave with a package that is at the vertex by `now`: once both are there, it loads."""
        return max(now, self.ready(agent, vertex)) + self.numbered.loadings[agent]

    def length(self, route: Sequence[int]) -> int:
        lengths, incident = self.numbered.lengths, self.numbered.incident
        return sum(lengths[incident[u][v]] for u, v in pairwise(route))

    def ride(self, agent: int, route: Sequence[int]) -> int:
        return self.length(route) * self.numbered.paces[agent]

    def has_too_many_legs(self, relay: Relay) -> bool:
        return self.numbered.most_legs is not None and len(relay) > self.numbered.most_legs

    def duration(self, relay: Relay) -> int | None:
        """The delivery time of a relay in which no agent carries twice. None if it breaks a range or a rule."""
        if self.has_too_many_legs(relay):
            return None
        now = 0
        for agent, route in relay:
            if not self.numbered.may_pick_up(route[0]):
                return None
            if not self.is_in_range(agent, route[0], length := self.length(route), route[-1]):
                return None
            now = self.departure(agent, route[0], now) + length * self.numbered.paces[agent]
        return now

    def longest_schedule(self) -> int:
        """No optimum takes longer. No wait ends later than crossing all edges would, and no leg crosses one twice.

        Without handover places, neither does the whole route.
        """
        numbered = self.numbered
        crossings = 1 if numbered.pickups is None else min(len(numbered.pickups), len(numbered.areas))
        all_edges = sum(numbered.lengths) * max(numbered.paces, default=0)
        return max(numbered.ready_times, default=0) + (1 + crossings) * all_edges + sum(numbered.loadings)

    def longest_for_the_verifier(self) -> int:
        """A proof that there is no schedule must rule out all that take up to this long.

        The verifier allows for the longest wait, and for each agent to ride every edge of its area both ways.
        """
        numbered = self.numbered
        longest_wait = 0
        longest_legs = sum(numbered.loadings)
        for agent, pace in enumerate(numbered.paces):
            all_edges = pace * sum(numbered.lengths[edge] for edge in numbered.area_edges(agent))
            approach = 0 if numbered.starts[agent] is None else all_edges
            longest_wait = max(longest_wait, numbered.ready_times[agent] + approach)
            longest_legs += 2 * all_edges
        return longest_wait + longest_legs
