"""The checker's own view of the graph and the areas."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import pairwise, starmap
from math import lcm

from ddt.core.agent import Agent
from ddt.core.concurrency import computed_once
from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.core.numbers import exact, tell_apart, to_text


class Terrain:
    """The places, edges and areas of an instance, in names and fractions, and the time that agents need there."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.agents = {agent.name: agent for agent in instance.agents}
        self._on_line = instance.is_line
        self._lengths = {} if instance.is_line else {(u, v): length for u, v, length in instance.edges}
        self._points = {vertex: exact(vertex) for vertex in instance.vertices} if instance.is_line else {}
        # With no waiting and no range, a handover between two vertices of a line gains nothing: it is allowed.
        self._vertices = frozenset(self._points)
        may_wait = instance.has_fixed_starts or any(agent.ready for agent in instance.agents)
        self._continuous = instance.is_line and not may_wait
        self._pickups = None if instance.handover_places is None else {instance.source, *instance.handover_places}
        self._areas: dict[str, tuple[set[str], set[tuple[str, str]] | None]] = {}

    def place(self, name: str) -> str:
        """The one spelling of a place: on a line, 2.5 and 5/2 are the same."""
        if not self._on_line or name in self._points:
            return name
        try:
            point = exact(name)
        except InputError:
            return name
        name = to_text(point)
        if self._continuous:
            self._points[name] = point
        return name

    def length(self, u: str, v: str) -> Fraction | None:
        """The length of an edge, or of any stretch of a line. None when there is no such edge."""
        if self._on_line:
            return abs(self._points[u] - self._points[v]) if u in self._points and v in self._points else None
        return self._lengths.get((u, v), self._lengths.get((v, u)))

    def distance(self, route: Sequence[str]) -> Fraction:
        """A step that is no edge has no length here; `obstacle` reports it."""
        return sum(filter(None, starmap(self.length, pairwise(route))), Fraction(0))

    def travel_time(self, agent: Agent, route: Sequence[str]) -> Fraction:
        """Loaded or not."""
        return self.distance(route) / agent.speed

    def covers(self, agent: Agent, vertex: str) -> bool:
        if agent.interval is not None:
            places = self._points if agent.range is None else self._vertices
            return vertex in places and agent.interval[0] <= self._points[vertex] <= agent.interval[1]
        return vertex in self._area(agent)[0]

    def obstacle(self, agent: Agent, u: str, v: str) -> str | None:
        """Why the agent cannot move from u to v, if it cannot."""
        if self.length(u, v) is None:
            if self._on_line:
                return f"{v if u in self._points else u!r} is not a vertex of the line"
            return "the graph has no such edge"
        if self._on_line and agent.range is not None and (between := {u, v} - self._vertices):
            return f"{min(between)!r} is not a vertex of the line, and an agent with a range stops only at vertices"
        edges = None if self._on_line else self._area(agent)[1]
        inside = self.covers(agent, u) and self.covers(agent, v) if edges is None else (u, v) in edges
        if not inside and edges is not None and (v, u) in edges:
            return f"the edge is one-way for this agent, from {v!r} to {u!r}"
        return None if inside else "the edge is outside the agent's area"

    def broken_rules(self, vertex: str, earlier_pickups: int) -> Iterator[str]:
        """The handover rules that a pickup breaks. Of all the pickups past the limit, only the first is named."""
        if self._pickups is not None and vertex not in self._pickups:
            yield f"it takes the package at {vertex!r}, which is neither a handover place nor the source"
        most = self.instance.max_handovers
        if most is not None and earlier_pickups == most + 1:
            yield f"it takes the package at {vertex!r} in handover {earlier_pickups}, but max_handovers is {most}"

    def overrun(self, agent: Agent, travelled: Fraction, end: str) -> str | None:
        """How an agent that travels so far, and ends there, exceeds its range, if it does."""
        total = travelled + self.distance(self.way_home(agent, end))
        if agent.range is None or total <= agent.range:
            return None
        needed, most = tell_apart(total, agent.range)
        way_back = f", with the way back to {agent.start!r}" if agent.returns else ""
        return f"it travels {needed} in all{way_back}, but its range is {most}"

    def way_home(self, agent: Agent, end: str) -> list[str]:
        """What the agent must still travel when its work ends there."""
        if agent.returns and agent.start is not None and self.covers(agent, end):
            return self.way(agent, end, agent.start)
        return [end]

    def steps(self, u: str, v: str) -> list[str]:
        """The vertices after u on a move to v: on a line, a move may pass several."""
        if not self._on_line:
            return [v]
        low, high = sorted((self._points[u], self._points[v]))
        between = list(self.instance.vertices[bisect_right(self._line, low) : bisect_left(self._line, high)])
        return [*(between if self._points[u] == low else reversed(between)), v]

    def way(self, agent: Agent, start: str, goal: str) -> list[str]:
        """The agent's shortest route between two vertices of its area."""
        if start == goal:
            return [start]
        if self._on_line:
            return [start, goal]
        vertices, edges = self._area(agent)
        previous: dict[str, str] = {}
        queue = [(0, start, start)]
        while goal not in previous:
            distance, u, before = heappop(queue)
            if u not in previous:
                previous[u] = before
                for v, length in self._neighbours[u]:
                    if v not in previous and (v in vertices if edges is None else (u, v) in edges):
                        heappush(queue, (distance + length, v, u))
        route = [goal]
        while route[-1] != start:
            route.append(previous[route[-1]])
        return route[::-1]

    @computed_once
    def _line(self) -> list[Fraction]:
        return [self._points[vertex] for vertex in self.instance.vertices]

    @computed_once
    def _neighbours(self) -> dict[str, list[tuple[str, int]]]:
        """With the lengths times their common denominator, as whole numbers add up far faster."""
        denominator = lcm(*{length.denominator for _, _, length in self.instance.edges})
        neighbours: dict[str, list[tuple[str, int]]] = {}
        for u, v, length in self.instance.edges:
            whole = length.numerator * (denominator // length.denominator)
            neighbours.setdefault(u, []).append((v, whole))
            neighbours.setdefault(v, []).append((u, whole))
        return neighbours

    def _area(self, agent: Agent) -> tuple[set[str], set[tuple[str, str]] | None]:
        """The agent's vertices, and the steps that it may take: None if every edge between them, both ways."""
        if agent.name not in self._areas:
            if agent.arcs is not None:
                self._areas[agent.name] = {end for arc in agent.arcs for end in arc}, set(agent.arcs)
            elif agent.edges is None:
                self._areas[agent.name] = set(agent.vertices or ()), None
            else:
                both_ways = {*agent.edges, *((v, u) for u, v in agent.edges)}
                self._areas[agent.name] = {u for u, _ in both_ways}, both_ways
        return self._areas[agent.name]
