"""The instance with numbers for names and integers for lengths. Building it is what validates an instance."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from math import floor, lcm

from ddt.core.agent import Agent
from ddt.core.concurrency import computed_once
from ddt.core.errors import InputError, suggestion
from ddt.core.numbers import readable, to_text

Edge = tuple[str, str, Fraction]
Neighbours = Sequence[Collection[int]] | dict[int, list[int]]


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
        self.names = tuple(dict.fromkeys([end for edge in edges for end in edge[:2]])) or (source,)
        self.number = {name: index for index, name in enumerate(self.names)}
        self.unit = lcm(*{length.denominator for _, _, length in edges})
        self.ends: list[tuple[int, int]] = []
        self.lengths: list[int] = []
        self.incident: list[dict[int, int]] = [{} for _ in self.names]
        """For each vertex, its neighbours and the edge to each."""
        self._add_edges(edges)
        self.source = self._vertex(source, "source")
        self.target = self._vertex(target, "target")
        self.agent_names = [agent.name for agent in agents]
        self.speeds = [agent.speed for agent in agents]
        self.areas: list[Sequence[int]] = []
        self.listed_edges: list[list[int] | None] = []
        """For each agent, its edges, or None when it has every edge between its vertices."""
        self.one_way: dict[int, set[tuple[int, int]]] = {}
        """For each agent with arcs, the directions in which it may cross its edges."""
        self.starts: list[int | None] = []
        self.ranges = [None if agent.range is None else floor(agent.range * self.unit) for agent in agents]
        """As lengths here are. Every way has a whole length, so rounding down loses nothing."""
        self.stated_ranges = [agent.range for agent in agents]
        self.returns = [agent.returns for agent in agents]
        self._loading_times = [agent.loading or Fraction(0) for agent in agents]
        self._ready_times = [agent.ready or Fraction(0) for agent in agents]
        for agent in agents:
            self._add_agent(agent)
        self.pickups: frozenset[int] | None = None
        """The handover places and the source, or None if a leg may begin anywhere."""
        if places is not None:
            self.pickups = frozenset([self.source, *(self._vertex(name, "handover_places") for name in places)])
        self.most_legs = None if max_handovers is None or max_handovers + 1 >= len(agents) else max_handovers + 1
        """None if there is no limit, or if all agents together could not pass it with one leg each."""
        self.has_rules = places is not None or max_handovers is not None or any(self._ready_times)

    def may_pick_up(self, vertex: int) -> bool:
        return self.pickups is None or vertex in self.pickups

    def may_drop_off(self, vertex: int) -> bool:
        return vertex == self.target or self.may_pick_up(vertex)

    def may_be_late(self, agent: int) -> bool:
        """Whether the package may have to wait for the agent."""
        return self.starts[agent] is not None or bool(self._ready_times[agent])

    @computed_once
    def may_wait(self) -> bool:
        return any(map(self.may_be_late, range(len(self.starts))))

    @computed_once
    def has_terms(self) -> bool:
        """Whether it has a loading time, a range, arcs or a handover rule."""
        has_ranges = any(most is not None for most in self.ranges)
        return self.has_rules or any(self._loading_times) or bool(self.one_way) or has_ranges

    def agent_index(self, name: str) -> int:
        if name not in self.agent_names:
            raise InputError(f"the instance has no agent {name!r}{suggestion(str(name), self.agent_names)}")
        return self.agent_names.index(name)

    def area_edges(self, agent: int) -> list[int]:
        listed = self.listed_edges[agent]
        if listed is not None:
            return listed
        area = self.areas[agent]
        inside = set(area)
        return [edge for u in area for v, edge in self.incident[u].items() if u < v and v in inside]

    def area_graph(self, agent: int, backward: bool = False) -> dict[int, list[tuple[int, int]]]:
        """For each vertex of the area, where the agent can go from there, or come from, and the length of that edge."""
        graph: dict[int, list[tuple[int, int]]] = {vertex: [] for vertex in self.areas[agent]}
        if agent in self.one_way:
            for u, v in sorted(self.one_way[agent]):
                graph[v if backward else u].append((u if backward else v, self.lengths[self.incident[u][v]]))
            return graph
        for edge in self.area_edges(agent):
            (u, v), length = self.ends[edge], self.lengths[edge]
            graph[u].append((v, length))
            graph[v].append((u, length))
        return graph

    @computed_once
    def _common_speed(self) -> int:
        denominators = {time.denominator for time in (*self._loading_times, *self._ready_times)}
        return lcm(*{speed.numerator for speed in self.speeds}, *denominators)

    @computed_once
    def loadings(self) -> list[int]:
        """In ticks."""
        return [int(time / self.tick) if time else 0 for time in self._loading_times]

    @computed_once
    def ready_times(self) -> list[int]:
        """In ticks: when each agent may first move or load."""
        return [int(time / self.tick) if time else 0 for time in self._ready_times]

    @computed_once
    def paces(self) -> list[int]:
        return [self._common_speed // speed.numerator * speed.denominator for speed in self.speeds]

    @computed_once
    def tick(self) -> Fraction:
        return Fraction(1, self.unit * self._common_speed)

    def _add_edges(self, edges: Sequence[Edge]) -> None:
        number, incident, ends, lengths, unit = self.number, self.incident, self.ends, self.lengths, self.unit
        for first, second, length in edges:
            u, v = number[first], number[second]
            top, bottom = length.as_integer_ratio()
            scaled = top * (unit // bottom)
            if scaled < 0:
                raise InputError(f"edge {first!r}-{second!r}: the length {readable(length)} is negative")
            if v in incident[u]:
                if (earlier := lengths[incident[u][v]]) != scaled:
                    both = f"{to_text(Fraction(earlier, unit))} and {to_text(length)}"
                    raise InputError(f"edge {first!r}-{second!r} is given twice, with lengths {both}")
            elif u != v:
                incident[u][v] = incident[v][u] = len(ends)
                ends.append((u, v))
                lengths.append(scaled)

    def _vertex(self, name: str, what: str) -> int:
        if name not in self.number:
            raise InputError(f"{what}: unknown vertex {name!r}; no edge ends there")
        return self.number[name]

    def _add_agent(self, agent: Agent) -> None:
        where = f"agent {agent.name!r}"
        area: Sequence[int]
        listed = None
        if agent.interval is not None:
            low, high = (self.number[to_text(end)] for end in agent.interval)
            area = range(low, high + 1)
        elif agent.vertices is not None:
            try:
                area = list(dict.fromkeys(map(self.number.__getitem__, agent.vertices)))
            except KeyError:
                area = [self._vertex(name, where) for name in agent.vertices]
            self._require_connected(area, self.incident, where)
        else:
            area, listed = self._area_of_edges(agent.edges or agent.arcs or (), where)
        if agent.arcs is not None:
            self.one_way[len(self.areas)] = arcs = {(self.number[u], self.number[v]) for u, v in agent.arcs if u != v}
            self._require_strongly_connected(area, arcs, where)
        start = None if agent.start is None else self._vertex(agent.start, f"{where}, start")
        if start is not None and start not in area:
            raise InputError(f"{where}: the start {agent.start!r} is outside its area")
        self.areas.append(area)
        self.listed_edges.append(listed)
        self.starts.append(start)

    def _area_of_edges(self, edges: Sequence[tuple[str, str]], where: str) -> tuple[list[int], list[int]]:
        neighbours: dict[int, list[int]] = {}
        listed: dict[int, None] = {}
        for first, second in edges:
            u, v = self._vertex(first, where), self._vertex(second, where)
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
        if unreached := _unreached(area, neighbours):
            here, there = self.names[area[0]], self.names[min(unreached)]
            raise InputError(f"{where}: the area is not connected; it has no way from {here!r} to {there!r}")

    def _require_strongly_connected(self, area: Sequence[int], arcs: set[tuple[int, int]], where: str) -> None:
        for direction in (1, -1):
            onward: dict[int, list[int]] = {vertex: [] for vertex in area}
            for u, v in (arc[::direction] for arc in arcs):
                onward[u].append(v)
            if unreached := _unreached(area, onward):
                here, there = (self.names[area[0]], self.names[min(unreached)])[::direction]
                raise InputError(f"{where}: the arcs are not strongly connected; none lead from {here!r} to {there!r}")


def _unreached(area: Sequence[int], neighbours: Neighbours) -> set[int]:
    """From the first vertex of the area."""
    unreached = set(area[1:])
    frontier = {area[0]}
    while frontier and unreached:
        frontier = unreached & set().union(*map(neighbours.__getitem__, frontier))
        unreached -= frontier
    return unreached
