"""The instance with numbers for names and integers for lengths and times. All solvers and models work on this view.

Integers keep the arithmetic both exact and fast. Lengths are multiplied by their common denominator. Times are counted
in *ticks*, a unit so small that every ride, loading time and ready time is a whole number of them. An agent's *pace* is
its ticks for one unit of the scaled length.

Building the view is also what validates an instance's graph and areas, with an `InputError` for the first fault. The
checker and the verifier never read the view, so a fault here cannot hide from them.
"""

from collections.abc import Collection, Sequence
from fractions import Fraction
from math import floor, lcm

from ddt.core.agent import Agent
from ddt.core.concurrency import computed_once
from ddt.core.errors import InputError, suggestion
from ddt.core.numbers import readable, to_text

Edge = tuple[str, str, Fraction]
"""An edge as the user gives it: its two ends and its length."""
Neighbours = Sequence[Collection[int]] | dict[int, list[int]]
"""For each vertex, the vertices that come next."""


class Numbered:
    """Vertices, edges and agents counted from zero. Loops are left out: no schedule gains by one.

    Agent `a` crosses edge `e` in `lengths[e] * paces[a]` ticks, and a tick lasts `tick` units of time.
    """

    def __init__(
        self,
        edges: Sequence[Edge],
        source: str,
        target: str,
        agents: Sequence[Agent],
        places: Sequence[str] | None,
        max_handovers: int | None,
    ) -> None:
        # The graph. Vertices are numbered as the edges first name them, so those of a line run from left to right.
        self.names = tuple(dict.fromkeys([end for edge in edges for end in edge[:2]])) or (source,)
        """For each vertex, its name. An instance with no edges has only its source."""
        self.number = {name: index for index, name in enumerate(self.names)}
        self.unit = lcm(*{length.denominator for _, _, length in edges})
        """The factor from the user's lengths to the whole `lengths` here."""
        self.ends: list[tuple[int, int]] = []
        """For each edge, its two vertices."""
        self.lengths: list[int] = []
        self.incident: list[dict[int, int]] = [{} for _ in self.names]
        """For each vertex, its neighbours and the edge to each."""
        self._add_edges(edges)
        self.source = self._vertex(source, "source")
        self.target = self._vertex(target, "target")

        # The agents. Each list has an entry for each agent.
        self.agent_names = [agent.name for agent in agents]
        self.speeds = [agent.speed for agent in agents]
        self.areas: list[Sequence[int]] = []
        """For each agent, its vertices."""
        self.listed_edges: list[list[int] | None] = []
        """For each agent, its edges, or None when it has every edge between its vertices."""
        self.one_way: dict[int, set[tuple[int, int]]] = {}
        """For each agent whose area is given by arcs, all directions in which it may cross its edges."""
        self.starts: list[int | None] = []
        """For each agent, its fixed start, or None if it may start anywhere."""
        self.ranges = [None if agent.range is None else floor(agent.range * self.unit) for agent in agents]
        """The ranges, scaled as `lengths` are. Every path has a whole length, so rounding down loses nothing."""
        self.stated_ranges = [agent.range for agent in agents]
        """The ranges as the user gave them."""
        self.returns = [agent.returns for agent in agents]
        self._loading_times = [agent.loading or Fraction(0) for agent in agents]
        self._ready_times = [agent.ready or Fraction(0) for agent in agents]
        for agent in agents:
            self._add_agent(agent)

        # The handover rules.
        self.pickup_places: frozenset[int] | None = None
        """The handover places and the source, or None if a leg may begin anywhere."""
        if places is not None:
            self.pickup_places = frozenset([self.source, *(self._vertex(name, "handover_places") for name in places)])
        self.most_legs: int | None = None
        """The limit on legs. None if there is none, or if all agents together could not pass it with one leg each."""
        if max_handovers is not None and max_handovers + 1 < len(agents):
            self.most_legs = max_handovers + 1
        self.has_rules = places is not None or max_handovers is not None or any(self._ready_times)
        """Whether there are handover places, a limit on handovers, or ready times."""

    def may_pick_up(self, vertex: int) -> bool:
        """Whether a leg may begin at the vertex."""
        return self.pickup_places is None or vertex in self.pickup_places

    def may_drop_off(self, vertex: int) -> bool:
        """Whether a leg may end at the vertex."""
        return vertex == self.target or self.may_pick_up(vertex)

    def may_be_late(self, agent: int) -> bool:
        """Whether the package may have to wait for the agent."""
        return self.starts[agent] is not None or bool(self._ready_times[agent])

    @computed_once
    def may_wait(self) -> bool:
        """Whether the package may have to wait for any agent."""
        return any(map(self.may_be_late, range(len(self.starts))))

    @computed_once
    def has_terms(self) -> bool:
        """Whether the instance has a loading time, a range, arcs or a handover rule."""
        has_ranges = any(most is not None for most in self.ranges)
        return self.has_rules or any(self._loading_times) or bool(self.one_way) or has_ranges

    def agent_index(self, name: str) -> int:
        if name not in self.agent_names:
            raise InputError(f"the instance has no agent {name!r}{suggestion(str(name), self.agent_names)}")
        return self.agent_names.index(name)

    def area_edges(self, agent: int) -> list[int]:
        """The edges that the agent may cross, in at least one direction."""
        listed = self.listed_edges[agent]
        if listed is not None:
            return listed
        area = self.areas[agent]
        inside = set(area)
        return [edge for u in area for v, edge in self.incident[u].items() if u < v and v in inside]

    def area_graph(self, agent: int, backward: bool = False) -> dict[int, list[tuple[int, int]]]:
        """For each vertex of the area, the pairs `(next vertex, length)`. With `backward`, every arc is reversed."""
        graph: dict[int, list[tuple[int, int]]] = {vertex: [] for vertex in self.areas[agent]}
        if agent in self.one_way:
            for u, v in sorted(self.one_way[agent]):
                length = self.lengths[self.incident[u][v]]
                if backward:
                    graph[v].append((u, length))
                else:
                    graph[u].append((v, length))
            return graph
        for edge in self.area_edges(agent):
            u, v = self.ends[edge]
            length = self.lengths[edge]
            graph[u].append((v, length))
            graph[v].append((u, length))
        return graph

    @computed_once
    def _pace_at_speed_one(self) -> int:
        """The pace of an agent of speed 1. It is a multiple of all that a time is ever divided by."""
        denominators = {time.denominator for time in (*self._loading_times, *self._ready_times)}
        return lcm(*{speed.numerator for speed in self.speeds}, *denominators)

    @computed_once
    def loadings(self) -> list[int]:
        """For each agent, the ticks that a pickup takes."""
        return [int(time / self.tick) if time else 0 for time in self._loading_times]

    @computed_once
    def ready_times(self) -> list[int]:
        """For each agent, the tick from which it may move or load."""
        return [int(time / self.tick) if time else 0 for time in self._ready_times]

    @computed_once
    def paces(self) -> list[int]:
        """For each agent, its ticks for one unit of `lengths`."""
        return [self._pace_at_speed_one // speed.numerator * speed.denominator for speed in self.speeds]

    @computed_once
    def tick(self) -> Fraction:
        """How long a tick lasts, in the user's unit of time."""
        return Fraction(1, self.unit * self._pace_at_speed_one)

    def _add_edges(self, edges: Sequence[Edge]) -> None:
        """Number the edges and scale their lengths. An edge may be given twice, but only with the same length."""
        # A map may have a great many edges, so the loop uses local names, and no arithmetic on fractions.
        number = self.number
        incident = self.incident
        ends = self.ends
        lengths = self.lengths
        unit = self.unit
        for first, second, length in edges:
            u = number[first]
            v = number[second]
            numerator, denominator = length.as_integer_ratio()
            scaled = numerator * (unit // denominator)
            if scaled < 0:
                raise InputError(f"edge {first!r}-{second!r}: the length {readable(length)} is negative")
            if v in incident[u]:
                earlier = lengths[incident[u][v]]
                if earlier != scaled:
                    both = f"{to_text(Fraction(earlier, unit))} and {to_text(length)}"
                    raise InputError(f"edge {first!r}-{second!r} is given twice, with lengths {both}")
            elif u != v:
                edge = len(ends)
                incident[u][v] = edge
                incident[v][u] = edge
                ends.append((u, v))
                lengths.append(scaled)

    def _vertex(self, name: str, what: str) -> int:
        """The number of a vertex. `what` says where the name stands, for the error if it is unknown."""
        if name not in self.number:
            raise InputError(f"{what}: unknown vertex {name!r}; no edge ends there")
        return self.number[name]

    def _add_agent(self, agent: Agent) -> None:
        """Number and validate the next agent's area, which is an interval, or a list of vertices, edges or arcs."""
        where = f"agent {agent.name!r}"
        area: Sequence[int]
        listed = None
        if agent.interval is not None:
            low, high = (self.number[to_text(end)] for end in agent.interval)
            area = range(low, high + 1)
        elif agent.vertices is not None:
            try:
                area = list(dict.fromkeys(map(self.number.__getitem__, agent.vertices)))
            except KeyError:  # go through the names again, slowly, to raise the error for the unknown one
                area = [self._vertex(name, where) for name in agent.vertices]
            self._require_connected(area, self.incident, where)
        else:
            area, listed = self._area_of_edges(agent.edges or agent.arcs or (), where)
        if agent.arcs is not None:
            arcs = {(self.number[u], self.number[v]) for u, v in agent.arcs if u != v}
            self._require_strongly_connected(area, arcs, where)
            agent_number = len(self.areas)
            self.one_way[agent_number] = arcs
        start = None if agent.start is None else self._vertex(agent.start, f"{where}, start")
        if start is not None and start not in area:
            raise InputError(f"{where}: the start {agent.start!r} is outside its area")
        self.areas.append(area)
        self.listed_edges.append(listed)
        self.starts.append(start)

    def _area_of_edges(self, edges: Sequence[tuple[str, str]], where: str) -> tuple[list[int], list[int]]:
        """The vertices and the edges of an area that is given by pairs of names. It must be connected."""
        neighbours: dict[int, list[int]] = {}
        listed: dict[int, None] = {}  # a set that keeps its order
        for first, second in edges:
            u = self._vertex(first, where)
            v = self._vertex(second, where)
            if u != v:
                if v not in self.incident[u]:
                    raise InputError(f"{where}: the graph has no edge {first!r}-{second!r}")
                listed[self.incident[u][v]] = None
            neighbours.setdefault(u, []).append(v)
            neighbours.setdefault(v, []).append(u)
        area = list(neighbours)
        self._require_connected(area, neighbours, where)
        return area, list(listed)

    def _require_connected(self, area: Sequence[int], neighbours: Neighbours, where: str) -> None:
        unreached = _unreached(area, neighbours)
        if unreached:
            here = self.names[area[0]]
            there = self.names[min(unreached)]
            raise InputError(f"{where}: the area is not connected; it has no way from {here!r} to {there!r}")

    def _require_strongly_connected(self, area: Sequence[int], arcs: set[tuple[int, int]], where: str) -> None:
        """The arcs must lead from the area's first vertex to all others, and from all others back to it."""
        successors: dict[int, list[int]] = {vertex: [] for vertex in area}
        predecessors: dict[int, list[int]] = {vertex: [] for vertex in area}
        for u, v in arcs:
            successors[u].append(v)
            predecessors[v].append(u)

        def no_path(origin: int, goal: int) -> InputError:
            here = self.names[origin]
            there = self.names[goal]
            return InputError(f"{where}: the arcs are not strongly connected; none lead from {here!r} to {there!r}")

        unreached = _unreached(area, successors)
        if unreached:
            raise no_path(area[0], min(unreached))
        cannot_return = _unreached(area, predecessors)
        if cannot_return:
            raise no_path(min(cannot_return), area[0])


def _unreached(area: Sequence[int], neighbours: Neighbours) -> set[int]:
    """The vertices of the area to which no path within it leads from its first vertex, by breadth-first search."""
    unreached = set(area[1:])
    frontier = {area[0]}
    while frontier and unreached:
        next_to_frontier: set[int] = set().union(*map(neighbours.__getitem__, frontier))
        frontier = unreached & next_to_frontier
        unreached -= frontier
    return unreached
