"""The checker's own view of the graph and the agents' areas, in the user's names and in fractions.

The solvers have a numbered view and a Dijkstra of their own. The duplication is on purpose: a fault there cannot hide
itself by recurring here. Plans for people are laid out on this view too.

An instance is a graph, or a *line*, whose vertices are named by their coordinates. On a line, one move may pass several
vertices, and may sometimes end between two. A *place* is a vertex, or such a point.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import pairwise
from math import lcm
from typing import NamedTuple

from ddt.core.agent import Agent
from ddt.core.concurrency import computed_once
from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.core.numbers import exact, tell_apart, to_text

_OUTSIDE_THE_AREA = "the edge is outside the agent's area"


class _Area(NamedTuple):
    """An agent's area in a graph."""

    vertices: set[str]
    directed_edges: set[tuple[str, str]] | None
    """The moves that the agent may make. None stands for every edge between its vertices, in both directions."""


class Terrain:
    """The places, edges and areas of an instance, and the lengths and times of the agents' routes there."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.agents = {agent.name: agent for agent in instance.agents}
        self._on_line = instance.is_line
        self._lengths = {} if instance.is_line else {(u, v): length for u, v, length in instance.edges}
        self._coordinates = {vertex: exact(vertex) for vertex in instance.vertices} if instance.is_line else {}
        """On a line, the coordinates of the vertices, and of the points between them that `place` has met so far."""
        self._line_vertices = frozenset(self._coordinates)
        # With no waiting and no range, a handover between two vertices of a line gains nothing, so it is allowed.
        # Waiting rules such points out for all agents here. A range does so for its own agent, in `covers`.
        may_wait = instance.has_fixed_starts or any(agent.ready for agent in instance.agents)
        self._allows_points_between = instance.is_line and not may_wait
        self._pickups = None if instance.handover_places is None else {instance.source, *instance.handover_places}
        self._areas: dict[str, _Area] = {}

    def place(self, name: str) -> str:
        """The one spelling of a place: on a line, 2.5 and 5/2 are the same.

        Pass each name of a schedule through here first. That is how a point between two vertices becomes known to the
        other methods, where such points are allowed.
        """
        if not self._on_line or name in self._coordinates:
            return name
        try:
            coordinate = exact(name)
        except InputError:  # `obstacle` will report that it is no vertex
            return name
        name = to_text(coordinate)
        if self._allows_points_between:
            self._coordinates[name] = coordinate
        return name

    def length(self, u: str, v: str) -> Fraction | None:
        """The length of an edge, or of any stretch of a line. None when there is no such edge."""
        if not self._on_line:
            return self._lengths.get((u, v), self._lengths.get((v, u)))
        if u in self._coordinates and v in self._coordinates:
            return abs(self._coordinates[u] - self._coordinates[v])
        return None

    def distance(self, route: Sequence[str]) -> Fraction:
        """The length of a route. A move that follows no edge adds nothing here; `obstacle` reports it."""
        total = Fraction(0)
        for u, v in pairwise(route):
            length = self.length(u, v)
            if length:
                total += length
        return total

    def travel_time(self, agent: Agent, route: Sequence[str]) -> Fraction:
        """The time that the agent needs for a route, which is the same with the package and without."""
        return self.distance(route) / agent.speed

    def covers(self, agent: Agent, vertex: str) -> bool:
        """Whether a place is in the agent's area. On a line, an agent with a range may stop only at vertices."""
        if agent.interval is None:
            return vertex in self._area(agent).vertices
        low, high = agent.interval
        stops = self._coordinates if agent.range is None else self._line_vertices
        return vertex in stops and low <= self._coordinates[vertex] <= high

    def obstacle(self, agent: Agent, u: str, v: str) -> str | None:
        """Why the agent cannot move from u to v, or None if it can."""
        if self._on_line:
            return self._obstacle_on_line(agent, u, v)
        if self.length(u, v) is None:
            return "the graph has no such edge"
        directed_edges = self._area(agent).directed_edges
        if directed_edges is None:
            return None if self.covers(agent, u) and self.covers(agent, v) else _OUTSIDE_THE_AREA
        if (u, v) in directed_edges:
            return None
        if (v, u) in directed_edges:
            return f"the edge is one-way for this agent, from {v!r} to {u!r}"
        return _OUTSIDE_THE_AREA

    def _obstacle_on_line(self, agent: Agent, u: str, v: str) -> str | None:
        for end in (u, v):
            if end not in self._coordinates:
                return f"{end!r} is not a vertex of the line"
        if agent.range is not None:
            between = {u, v} - self._line_vertices
            if between:
                return f"{min(between)!r} is not a vertex of the line, and an agent with a range stops only at vertices"
        return None if self.covers(agent, u) and self.covers(agent, v) else _OUTSIDE_THE_AREA

    def broken_rules(self, vertex: str, earlier_pickups: int) -> Iterator[str]:
        """The handover rules that a pickup breaks. Of all the pickups past the limit, only the first is named."""
        if self._pickups is not None and vertex not in self._pickups:
            yield f"it takes the package at {vertex!r}, which is neither a handover place nor the source"
        handover = earlier_pickups  # the first pickup is no handover, so the second is handover 1
        most = self.instance.max_handovers
        if most is not None and handover == most + 1:
            yield f"it takes the package at {vertex!r} in handover {handover}, but max_handovers is {most}"

    def overrun(self, agent: Agent, travelled: Fraction, end: str) -> str | None:
        """A message if the agent exceeds its range, when it has covered `travelled` and its work is over at `end`."""
        total = travelled + self.distance(self.way_home(agent, end))
        if agent.range is None or total <= agent.range:
            return None
        total_text, range_text = tell_apart(total, agent.range)
        with_return = f", with the way back to {agent.start!r}" if agent.returns else ""
        return f"it travels {total_text} in all{with_return}, but its range is {range_text}"

    def way_home(self, agent: Agent, end: str) -> list[str]:
        """The path from `end` back to the agent's start, if it must return. Otherwise, it stays at `end`."""
        if agent.returns and agent.start is not None and self.covers(agent, end):
            return self.way(agent, end, agent.start)
        return [end]

    def vertices_passed(self, u: str, v: str) -> list[str]:
        """The places after u on a move to v, in order and with v last. Only on a line can there be several."""
        if not self._on_line:
            return [v]
        low, high = sorted((self._coordinates[u], self._coordinates[v]))
        first = bisect_right(self._vertex_coordinates, low)
        end = bisect_left(self._vertex_coordinates, high)
        between = list(self.instance.vertices[first:end])
        if self._coordinates[u] > self._coordinates[v]:
            between.reverse()
        return [*between, v]

    def way(self, agent: Agent, start: str, goal: str) -> list[str]:
        """The agent's shortest path between two places of its area, by Dijkstra's algorithm.

        There always is one, since an instance is valid only if its areas are connected, and strongly so for arcs.
        """
        if start == goal:
            return [start]
        if self._on_line:
            return [start, goal]
        vertices, directed_edges = self._area(agent)
        previous: dict[str, str] = {}  # for each settled vertex, the one before it
        queue = [(0, start, start)]
        while goal not in previous:
            distance, u, before = heappop(queue)
            if u in previous:
                continue
            previous[u] = before
            for v, length in self._neighbours[u]:
                if v not in previous:
                    is_allowed = v in vertices if directed_edges is None else (u, v) in directed_edges
                    if is_allowed:
                        heappush(queue, (distance + length, v, u))
        path = [goal]
        while path[-1] != start:
            path.append(previous[path[-1]])
        return path[::-1]

    @computed_once
    def _vertex_coordinates(self) -> list[Fraction]:
        """On a line, the coordinates of `instance.vertices`, which are in increasing order."""
        return [self._coordinates[vertex] for vertex in self.instance.vertices]

    @computed_once
    def _neighbours(self) -> dict[str, list[tuple[str, int]]]:
        """For each vertex, its neighbours and the lengths to them, scaled to integers, which add up far faster."""
        denominator = lcm(*{length.denominator for _, _, length in self.instance.edges})
        neighbours: dict[str, list[tuple[str, int]]] = {}
        for u, v, length in self.instance.edges:
            scaled = length.numerator * (denominator // length.denominator)
            neighbours.setdefault(u, []).append((v, scaled))
            neighbours.setdefault(v, []).append((u, scaled))
        return neighbours

    def _area(self, agent: Agent) -> _Area:
        if agent.name not in self._areas:
            self._areas[agent.name] = _area_of(agent)
        return self._areas[agent.name]


def _area_of(agent: Agent) -> _Area:
    """An area in a graph is given by its arcs, by its edges, or by its vertices."""
    if agent.arcs is not None:
        return _Area({end for arc in agent.arcs for end in arc}, set(agent.arcs))
    if agent.edges is not None:
        directed_edges = {*agent.edges, *((v, u) for u, v in agent.edges)}
        return _Area({u for u, _ in directed_edges}, directed_edges)
    return _Area(set(agent.vertices or ()), None)
