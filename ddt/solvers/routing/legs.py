"""The rules of a leg, for our solvers: where an agent may go, when it can leave, and how long it takes.

A *leg* is one agent's unbroken ride with the package, from a *pickup* to a *drop-off*, within the agent's *area*. An
agent with a fixed start first travels empty to the pickup, which is its *approach*. If it has to return, it travels
empty from the drop-off back to its start, which is its *way home*. Its *range* limits the length of all three together.

Vertices, edges and agents are numbers, and lengths are integers. Times are in *ticks*: an agent's *pace* is its ticks
for one unit of length. A *relay* is a list of legs, each an agent and its route.

An area may be given by *arcs*, which are directed edges. `numbered.one_way` then has all directions in which the agent
may go. Every area is strongly connected, so there is a route between any two of its vertices.

The models have their own rules of a leg, in `models/data/travel.py`. So have the checker, which checks schedules, and
the verifier, which checks proofs of optimality. That is on purpose, so that one mistake cannot make them all agree.
"""

from collections.abc import Sequence
from itertools import pairwise

from ddt.core.numbered import Numbered
from ddt.solvers.routing.paths import Graph, dijkstra, route_to
from ddt.solvers.routing.schedules import Relay


class _AreaView:
    """An area as a graph whose adjacency lists are made on demand, since one route seldom needs all of a large area.

    It takes no notice of the direction of arcs.
    """

    def __init__(self, numbered: Numbered, agent: int) -> None:
        self._incident = numbered.incident
        self._lengths = numbered.lengths
        listed_edges = numbered.listed_edges[agent]
        self._is_given_by_edges = listed_edges is not None
        self._inside = set(numbered.areas[agent] if listed_edges is None else listed_edges)
        """The area's edges if it is given by edges, and otherwise its vertices."""

    def __getitem__(self, vertex: int) -> list[tuple[int, int]]:
        inside = self._inside
        lengths = self._lengths
        around = self._incident[vertex].items()
        if self._is_given_by_edges:
            return [(v, lengths[edge]) for v, edge in around if edge in inside]
        return [(v, lengths[edge]) for v, edge in around if v in inside]


class Areas:
    """The agents' areas, and their legs in them. What is needed of an area is built on first use, and then kept.

    Agents that have the same area share its graph, its routes and its distances.
    """

    def __init__(self, numbered: Numbered) -> None:
        self.numbered = numbered
        self._area_numbers: dict[int, int] = {}
        self._agents_by_outline: dict[tuple[int, int], list[int]] = {}
        """One agent for each distinct area, by the count and the sum of its vertices, which few areas share."""
        self._graphs: dict[tuple[int, bool], dict[int, list[tuple[int, int]]]] = {}
        """Graphs, by the number of the area and whether its arcs are reversed."""
        self._routes: dict[tuple[int, int, int], list[int]] = {}
        """Shortest routes, by the number of the area, the start and the goal."""
        self._distances: dict[tuple[int, int, bool], dict[int, int]] = {}
        """Lengths from one vertex to all, by the number of the area, that vertex, and whether the arcs are reversed."""
        self._from_start: dict[int, dict[int, int]] = {}
        """The lengths of the approaches, by agent."""
        self._to_start: dict[int, dict[int, int]] = {}
        """The lengths of the ways home, by agent."""

    # Where an agent may go

    def area_number(self, agent: int) -> int:
        """A number that agents share if they have the same area: the first of those agents that was asked about."""
        if agent not in self._area_numbers:
            vertices = self.numbered.areas[agent]
            candidates = self._agents_by_outline.setdefault((len(vertices), sum(vertices)), [])
            first = next((other for other in candidates if self._have_one_area(agent, other)), agent)
            if first == agent:
                candidates.append(agent)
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
        """For each vertex of the area, the neighbours that the agent can go to, or with `backward`, come from."""
        is_reversed = backward and agent in self.numbered.one_way  # without arcs, both directions share one graph
        key = (self.area_number(agent), is_reversed)
        if key not in self._graphs:
            self._graphs[key] = self.numbered.area_graph(agent, backward)
        return self._graphs[key]

    def view(self, agent: int, backward: bool = False) -> Graph:
        """The same graph, for a search that may need little of it. It is built in full only for an agent with arcs."""
        is_built = (self.area_number(agent), False) in self._graphs
        if is_built or agent in self.numbered.one_way:
            return self.graph(agent, backward)
        return _AreaView(self.numbered, agent)

    def may_cross(self, agent: int, u: int, v: int) -> bool:
        """Whether an agent that has the edge may cross it from `u` to `v`."""
        arcs = self.numbered.one_way.get(agent)
        return arcs is None or (u, v) in arcs

    def route(self, agent: int, start: int, goal: int) -> list[int]:
        """A shortest route within the agent's area. It is kept, as a search asks for the same legs again and again."""
        key = (self.area_number(agent), start, goal)
        if key not in self._routes:
            _, parent = dijkstra(self.view(agent), {start: 0}, goal=goal)
            self._routes[key] = route_to(goal, parent)
        return self._routes[key].copy()

    # How far it travels

    def length(self, route: Sequence[int]) -> int:
        """The sum of the lengths of the route's edges."""
        lengths = self.numbered.lengths
        incident = self.numbered.incident
        return sum(lengths[incident[u][v]] for u, v in pairwise(route))

    def distance(self, agent: int, start: int, goal: int) -> int:
        """The length of a shortest route within the agent's area. All lengths from one start are found together."""
        return self._all_distances(agent, start, backward=False)[goal]

    def _all_distances(self, agent: int, vertex: int, backward: bool) -> dict[int, int]:
        """The length from the vertex to each vertex of the area, or with `backward`, from each to the vertex."""
        is_reversed = backward and agent in self.numbered.one_way
        key = (self.area_number(agent), vertex, is_reversed)
        if key not in self._distances:
            self._distances[key], _ = dijkstra(self.graph(agent, backward), {vertex: 0})
        return self._distances[key]

    def from_start(self, agent: int) -> dict[int, int] | None:
        """The length from the agent's start to each vertex of its area. None for a free start."""
        start = self.numbered.starts[agent]
        if start is not None and agent not in self._from_start:
            self._from_start[agent] = self._all_distances(agent, start, backward=False)
        return self._from_start.get(agent)

    def approach(self, agent: int, vertex: int) -> int:
        """The length that the agent must travel to be at a vertex of its area. It is 0 for a free start."""
        lengths = self._from_start.get(agent)  # the searches ask very often, and this mostly saves them a call
        if lengths is None:
            lengths = self.from_start(agent)
        return 0 if lengths is None else lengths[vertex]

    def way_home(self, agent: int, vertex: int) -> int:
        """The length that the agent must still travel after a drop-off at the vertex. It is 0 unless it must return."""
        if not self.numbered.returns[agent]:
            return 0
        start = self.numbered.starts[agent]
        if start is None:
            return 0
        if agent not in self._to_start:
            self._to_start[agent] = self._all_distances(agent, start, backward=True)
        return self._to_start[agent][vertex]

    def is_in_range(self, agent: int, pickup: int, length: int, dropoff: int) -> bool:
        """Whether the agent's range lasts for a leg of that length, with its approach and its way home."""
        its_range = self.numbered.ranges[agent]
        return its_range is None or self.approach(agent, pickup) + length + self.way_home(agent, dropoff) <= its_range

    def can_make(self, agent: int, route: Sequence[int]) -> bool:
        """Whether a leg along this route is within the agent's range."""
        return self.numbered.ranges[agent] is None or self.is_in_range(agent, route[0], self.length(route), route[-1])

    # How long it takes

    def ready(self, agent: int, vertex: int) -> int:
        """When the agent can be at the vertex."""
        return self.numbered.ready_times[agent] + self.approach(agent, vertex) * self.numbered.paces[agent]

    def departure(self, agent: int, vertex: int, now: int = 0) -> int:
        """When the agent can leave with a package that is at the vertex by `now`: once both are there, it loads."""
        return max(now, self.ready(agent, vertex)) + self.numbered.loadings[agent]

    def ride(self, agent: int, route: Sequence[int]) -> int:
        """The time that the agent takes along the route, without waiting or loading."""
        return self.length(route) * self.numbered.paces[agent]

    # Whole schedules

    def has_too_many_legs(self, relay: Relay) -> bool:
        """Whether the relay breaks the limit on handovers."""
        return self.numbered.most_legs is not None and len(relay) > self.numbered.most_legs

    def duration(self, relay: Relay) -> int | None:
        """The delivery time of a relay, or None if it breaks a range or a handover rule.

        It trusts that no agent carries twice, and that the routes join up and keep to their areas.
        """
        if self.has_too_many_legs(relay):
            return None
        now = 0
        for agent, route in relay:
            if not self.numbered.may_pick_up(route[0]):
                return None
            length = self.length(route)
            if not self.is_in_range(agent, route[0], length, route[-1]):
                return None
            now = self.departure(agent, route[0], now) + length * self.numbered.paces[agent]
        return now

    def longest_schedule(self) -> int:
        """A time that no optimal schedule exceeds. So a lower bound above it proves that there is no schedule.

        A shortest route crosses no edge twice, so it takes no longer than the slowest agent would for all edges. That
        bounds each approach, and so the end of the last wait.

        Without handover places, it also bounds the package's whole route. Some optimal route visits no vertex twice,
        since a handover at that vertex would cut the loop out. With places, it bounds only each leg, and there is at
        most one leg for each agent, and for each place of pickup, of which the source is one.
        """
        numbered = self.numbered
        all_edges = sum(numbered.lengths) * max(numbered.paces, default=0)
        end_of_waiting = max(numbered.ready_times, default=0) + all_edges
        places = numbered.pickup_places
        routes_without_loops = 1 if places is None else min(len(places), len(numbered.areas))
        return end_of_waiting + routes_without_loops * all_edges + sum(numbered.loadings)

    def longest_for_the_verifier(self) -> int:
        """The time up to which a certificate must rule out all schedules, to prove that there is none.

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
