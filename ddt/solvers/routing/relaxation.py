"""The relaxation in which an agent may be boarded again and again: a shortest path with the fastest on each edge."""

from collections.abc import Collection, Mapping, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from ddt.core.concurrency import computed_once
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.solvers.routing.clock import Clock
from ddt.solvers.routing.leg_distances import LegDistances
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.ranges import binding_ranges
from ddt.solvers.routing.relay import from_steps
from ddt.solvers.routing.schedules import Relay
from ddt.solvers.routing.twins import twin_groups


class Reach(NamedTuple):
    """For each vertex, its time from the nearest seed and its neighbour on that way. None where there is none."""

    times: list[int | None]
    toward: list[int | None]


class Crews(dict[int, list[int]]):
    """The agents on each edge, fastest first. It holds no more than the areas do; the lists come on demand."""

    def __init__(self, numbered: Numbered, by_speed: Sequence[int]) -> None:
        self._ends = numbered.ends
        self._rank = {agent: index for index, agent in enumerate(by_speed)}
        self._at_vertex: list[list[int]] = [[] for _ in numbered.names]
        self._listing: dict[int, list[int]] = {}
        at_vertex = self._at_vertex
        for agent in by_speed:
            if (listed := numbered.listed_edges[agent]) is None:
                for vertex in numbered.areas[agent]:
                    at_vertex[vertex].append(agent)
            else:
                for edge in listed:
                    self._listing.setdefault(edge, []).append(agent)

    def __missing__(self, edge: int) -> list[int]:
        u, v = self._ends[edge]
        crew, at_other_end = self._at_vertex[u], self._at_vertex[v]
        if crew != at_other_end:
            crew = list(filter(set(at_other_end).__contains__, crew))
        if edge in self._listing:
            crew = sorted(crew + self._listing[edge], key=self._rank.__getitem__)
        self[edge] = crew
        return crew

    def fastest(self, without: Collection[int] = ()) -> list[int | None]:
        """For each edge, its first agent that is not left out."""
        found: list[int | None] = [None] * len(self._ends)
        at_vertex, rank = self._at_vertex, self._rank
        for edge, (u, v) in enumerate(self._ends):
            for agent in at_vertex[u]:
                if agent not in without and agent in at_vertex[v]:
                    found[edge] = agent
                    break
        for edge, agents in self._listing.items():
            for agent in agents:
                if agent not in without:
                    if (rival := found[edge]) is None or rank[agent] < rank[rival]:
                        found[edge] = agent
                    break
        return found


class Relaxation:
    """The relaxed instance and its distances. Times are by its `clock`, which is short unless `exact` is asked for."""

    def __init__(self, numbered: Numbered, limits: Limits | None = None, exact: bool = False) -> None:
        self.numbered = numbered
        self.areas = Areas(numbered)
        self._limits = limits or Limits()
        self.ranges = binding_ranges(self.areas)
        """For each agent, its range if that can bind. The searches and the prices know no others."""
        self.has_ranges = any(most is not None for most in self.ranges)
        self.limits_handovers = numbered.pickups is not None or numbered.most_legs is not None
        """Whether the package cannot change hands just anywhere, or not just as often as it likes."""
        has_loading = numbered.has_terms and any(numbered.loadings)
        self.has_terms = self.has_ranges or bool(numbered.one_way) or has_loading or self.limits_handovers
        self.clock = Clock(numbered.paces) if exact or self.has_terms else Clock.short(numbered.paces)
        self.groups = sorted(twin_groups(numbered), key=self._precedence)
        """The groups of twins, fastest first."""
        self.on_edge = Crews(numbered, [agent for group in self.groups for agent in group])

    def _precedence(self, group: Sequence[int]) -> tuple[int, int]:
        """Of two that are equally fast, the wider is less likely to need a second boarding."""
        return self.numbered.paces[group[0]], -len(self.numbered.areas[group[0]])

    @computed_once
    def _fastest(self) -> list[int | None]:
        return self.on_edge.fastest()

    @computed_once
    def _to_target(self) -> Reach:
        return self.dijkstra({self.numbered.target: 0}, self._fastest)

    @computed_once
    def with_terms(self) -> LegDistances:
        return LegDistances(self.areas, self.on_edge, self.ranges, self._limits)

    @computed_once
    def by_legs(self) -> list[LegDistances]:
        """The distances with at most 0, 1, 2 and more legs, up to the limit. The last holds for any more too.

        There are none if the best way without the limit keeps to it, or if the time runs out. Each costs as much
        as a search of the whole graph, so neither `bound` nor `relay` waits for them.
        """
        most = self.numbered.most_legs
        if most is None or not self.areas.has_too_many_legs(self.with_terms.relay() or []):
            return []
        found = [LegDistances.without_legs(self.areas)]
        while len(found) <= most and found[-1].improved:
            found.append(LegDistances(self.areas, self.on_edge, self.ranges, self._limits, found[-1]))
            if found[-1].is_cut_short or not self._limits.remaining():
                return []
        return found

    @computed_once
    def potential(self) -> list[int | None]:
        """The time from each vertex to the target. Where the package may not lie, it is with the best carrier."""
        if not self.has_terms:
            return self._to_target.times
        times = self.with_terms.lying.copy()
        for (_, vertex), time in self.with_terms.riding.items() if self.numbered.pickups is not None else ():
            if not self.numbered.may_drop_off(vertex) and ((known := times[vertex]) is None or time < known):
                times[vertex] = time
        return times

    @property
    def bound(self) -> int | None:
        """In ticks. None if there is no schedule."""
        time = (self.with_terms.lying if self.has_terms else self._to_target.times)[self.numbered.source]
        return None if time is None else self.clock.ticks(time)

    def relay(self) -> Relay | None:
        """The relaxation's best way from the source to the target. None if it has none, or was cut short."""
        return self.with_terms.relay() if self.has_terms else self._relay_along(self._to_target, self._fastest)

    def relay_without_ranges(self) -> Relay | None:
        """A way by the agents that have no range, which can be repaired unless it breaks a rule. It ignores loading."""
        carriers = self.on_edge.fastest(without={agent for agent, most in enumerate(self.ranges) if most is not None})
        relay = self._relay_along(self.dijkstra({self.numbered.target: 0}, carriers), carriers)
        if relay is None or not self.numbered.one_way:
            return relay
        return [(agent, self.areas.route(agent, route[0], route[-1])) for agent, route in relay]

    def _relay_along(self, reach: Reach, carriers: Sequence[int | None]) -> Relay | None:
        u = self.numbered.source
        if reach.times[u] is None:
            return None
        steps = []
        while (v := reach.toward[u]) is not None:
            carrier = carriers[self.numbered.incident[u][v]]
            assert carrier is not None
            steps.append((carrier, u, v))
            u = v
        return from_steps(steps)

    def dijkstra(self, seeds: Mapping[int, int], carriers: Sequence[int | None]) -> Reach:
        """Dijkstra from several vertices, each with its own time, with the given agent on each edge."""
        incident, lengths, paces = self.numbered.incident, self.numbered.lengths, self.clock.paces
        times: list[int | None] = [None] * len(incident)
        toward: list[int | None] = [None] * len(incident)
        for vertex, time in seeds.items():
            times[vertex] = time
        queue = sorted((time, vertex) for vertex, time in seeds.items())
        while queue:
            time, u = heappop(queue)
            if time == times[u]:
                for v, edge in incident[u].items():
                    known = times[v]
                    if (known is None or known > time) and (agent := carriers[edge]) is not None:
                        later = time + lengths[edge] * paces[agent]
                        if known is None or later < known:
                            times[v], toward[v] = later, u
                            heappush(queue, (later, v))
        return Reach(times, toward)
