"""The relaxation: the easier problem in which an agent may be boarded any number of times, and is never waited for.

In a plain instance, that is one shortest path with the fastest agent on each edge. Its time is a lower bound for every
schedule. Its path can often be *repaired* into a schedule: an agent that appears twice carries all the way between.
The time from each vertex to the target, that vertex's *potential*, guides the searches. Every portfolio starts here.

An instance has *binding terms* if it has loading times, one-way arcs, handover places, a limit on handovers, or a range
that some leg could exceed. The fastest agent on each edge is then no longer the whole story, and `LegDistances` finds
the shortest path over whole legs. Its `lying[v]` is the time to go for a package that lies at v, and its
`riding[agent, v]` that for one that is aboard there. Both stay true lower bounds if a limit cuts the search short.

A path is given as a *relay*: a list of agents, each with its route. An agent's *pace* is its time for one unit of
length, and *twins* are identical agents.
"""

from collections.abc import Collection, Mapping, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from ddt.core.concurrency import computed_once
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.solvers.routing.leg_distances import LegDistances
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.ranges import binding_ranges
from ddt.solvers.routing.relay import from_steps
from ddt.solvers.routing.schedules import Relay
from ddt.solvers.routing.timebase import Timebase
from ddt.solvers.routing.twins import twin_groups


class FastestPaths(NamedTuple):
    """The result of one Dijkstra from some start vertices, its *seeds*."""

    times: list[int | None]
    """For each vertex, its least time from a seed. None if no seed reaches it."""
    toward: list[int | None]
    """For each vertex, the next vertex on the path to that seed. None at the seed itself, or if there is no path."""


class Crews(dict[int, list[int]]):
    """For each edge, its *crew*: the agents that cover it, fastest first.

    All crews together could take far more space than the instance does, so each is made when it is first looked up.
    An agent's area is given either by vertices, and then has every edge between them, or by a list of edges.
    """

    def __init__(self, numbered: Numbered, by_speed: Sequence[int]) -> None:
        self._ends = numbered.ends
        self._rank = {agent: index for index, agent in enumerate(by_speed)}
        self._at_vertex: list[list[int]] = [[] for _ in numbered.names]
        """For each vertex, the agents there whose area is given by vertices, fastest first."""
        self._listed_on_edge: dict[int, list[int]] = {}
        """For each edge, the agents that have it in their list of edges, fastest first."""
        at_vertex = self._at_vertex
        for agent in by_speed:
            listed_edges = numbered.listed_edges[agent]
            if listed_edges is None:
                for vertex in numbered.areas[agent]:
                    at_vertex[vertex].append(agent)
            else:
                for edge in listed_edges:
                    self._listed_on_edge.setdefault(edge, []).append(agent)

    def __missing__(self, edge: int) -> list[int]:
        """Make and keep an edge's crew: the agents that are at both of its ends, and those that list the edge."""
        u, v = self._ends[edge]
        crew = self._at_vertex[u]
        if crew != self._at_vertex[v]:
            at_other_end = set(self._at_vertex[v])
            crew = [agent for agent in crew if agent in at_other_end]
        if edge in self._listed_on_edge:
            crew = sorted(crew + self._listed_on_edge[edge], key=self._rank.__getitem__)
        self[edge] = crew
        return crew

    def fastest(self, without: Collection[int] = ()) -> list[int | None]:
        """For each edge, its fastest agent that is not in `without`, or None if it has none. This makes no crews."""
        fastest: list[int | None] = [None] * len(self._ends)
        at_vertex = self._at_vertex
        rank = self._rank
        for edge, (u, v) in enumerate(self._ends):
            for agent in at_vertex[u]:
                if agent not in without and agent in at_vertex[v]:
                    fastest[edge] = agent
                    break
        # An agent that lists the edge may be faster still.
        for edge, agents in self._listed_on_edge.items():
            for agent in agents:
                if agent not in without:
                    rival = fastest[edge]
                    if rival is None or rank[agent] < rank[rival]:
                        fastest[edge] = agent
                    break
        return fastest


class Relaxation:
    """The relaxed instance and its distances, each of which is computed on first use.

    Times are in its `timebase`. Where exact ticks would be very long numbers, that timebase rounds them down to short
    ones, unless `exact` is asked for or the instance has binding terms.
    """

    def __init__(self, numbered: Numbered, limits: Limits | None = None, exact: bool = False) -> None:
        self.numbered = numbered
        self.areas = Areas(numbered)
        self._limits = Limits() if limits is None else limits
        self.ranges = binding_ranges(self.areas)
        """For each agent, its range, or None if it has none that a leg could exceed. The solvers know only these."""
        self.has_ranges = any(its_range is not None for its_range in self.ranges)
        self.limits_handovers = numbered.pickup_places is not None or numbered.most_legs is not None
        """Whether the package may change hands only at certain places, or only a certain number of times."""
        has_loading = numbered.has_terms and any(numbered.loadings)
        self.has_binding_terms = self.has_ranges or bool(numbered.one_way) or has_loading or self.limits_handovers
        self.timebase = Timebase(numbered.paces) if exact or self.has_binding_terms else Timebase.short(numbered.paces)
        self.groups = sorted(twin_groups(numbered), key=self._precedence)
        """The groups of twins, fastest first. An agent with no twin is a group of its own."""
        self.on_edge = Crews(numbered, [agent for group in self.groups for agent in group])
        """The agents on each edge, fastest first."""

    def _precedence(self, group: Sequence[int]) -> tuple[int, int]:
        """The key that sorts groups by speed, and then by area: a wider agent is less likely to be boarded twice."""
        agent = group[0]
        return self.numbered.paces[agent], -len(self.numbered.areas[agent])

    @computed_once
    def _fastest_on_edge(self) -> list[int | None]:
        return self.on_edge.fastest()

    @computed_once
    def _without_terms(self) -> FastestPaths:
        """The paths to the target with the fastest agent on each edge."""
        return self.dijkstra({self.numbered.target: 0}, self._fastest_on_edge)

    @computed_once
    def leg_distances(self) -> LegDistances:
        """The times to the target by legs that keep to the terms, but for the limit on handovers."""
        return LegDistances(self.areas, self.on_edge, self.ranges, self._limits)

    @computed_once
    def by_legs(self) -> list[LegDistances]:
        """The times to the target with at most 0, 1, 2 legs and so on, up to the limit on handovers.

        The list ends early when one more leg gains nothing, so its last entry holds for any larger number too. It is
        empty if the best path keeps to the limit anyway, or if the time runs out. Each entry costs as much as a search
        of the whole graph, so neither `bound` nor `relay` waits for them.
        """
        most_legs = self.numbered.most_legs
        if most_legs is None:
            return []
        best_path = self.leg_distances.relay()
        if best_path is None or not self.areas.has_too_many_legs(best_path):
            return []
        found = [LegDistances.without_legs(self.areas)]
        while len(found) <= most_legs and found[-1].improved:
            one_leg_more = LegDistances(self.areas, self.on_edge, self.ranges, self._limits, found[-1])
            if one_leg_more.is_cut_short or not self._limits.remaining():
                return []
            found.append(one_leg_more)
        return found

    @computed_once
    def potential(self) -> list[int | None]:
        """For each vertex, a lower bound on the time to the target, in the unit of `timebase`. None without a path.

        At a vertex that is no handover place, the package can only be passing through. Its time is then that with the
        best carrier that it could have.
        """
        if not self.has_binding_terms:
            return self._without_terms.times
        times = self.leg_distances.lying.copy()
        if self.numbered.pickup_places is not None:
            for (_, vertex), time in self.leg_distances.riding.items():
                known = times[vertex]
                if not self.numbered.may_drop_off(vertex) and (known is None or time < known):
                    times[vertex] = time
        return times

    @property
    def bound(self) -> int | None:
        """The relaxation's optimum in ticks, which no schedule beats. None if there is no schedule."""
        times = self.leg_distances.lying if self.has_binding_terms else self._without_terms.times
        time = times[self.numbered.source]
        return None if time is None else self.timebase.ticks(time)

    def relay(self) -> Relay | None:
        """The relaxation's best path from the source to the target. None if it has none, or a limit cut it short."""
        if self.has_binding_terms:
            return self.leg_distances.relay()
        return self._relay_along(self._without_terms, self._fastest_on_edge)

    def relay_without_ranges(self) -> Relay | None:
        """A path by the agents that have no range, or None if they do not join the source to the target.

        Such a path can always be repaired, unless it breaks a handover rule. Its choice ignores loading times.
        """
        with_range = {agent for agent, its_range in enumerate(self.ranges) if its_range is not None}
        carriers = self.on_edge.fastest(without=with_range)
        relay = self._relay_along(self.dijkstra({self.numbered.target: 0}, carriers), carriers)
        if relay is None or not self.numbered.one_way:
            return relay
        # The Dijkstra has ignored the direction of arcs, so each agent finds its own route between its leg's ends.
        # There is one, as every area is strongly connected.
        return [(agent, self.areas.route(agent, route[0], route[-1])) for agent, route in relay]

    def _relay_along(self, to_target: FastestPaths, carriers: Sequence[int | None]) -> Relay | None:
        """Follow the paths from the source to the target, with the given agent on each edge."""
        u = self.numbered.source
        if to_target.times[u] is None:
            return None
        steps = []
        while (v := to_target.toward[u]) is not None:
            carrier = carriers[self.numbered.incident[u][v]]
            assert carrier is not None
            steps.append((carrier, u, v))
            u = v
        return from_steps(steps)

    def dijkstra(self, seeds: Mapping[int, int], carriers: Sequence[int | None]) -> FastestPaths:
        """Dijkstra's algorithm from several vertices, each with its own start time.

        `carriers` has the agent that crosses each edge, in either direction, or None for an edge that is left out.
        """
        incident = self.numbered.incident
        lengths = self.numbered.lengths
        paces = self.timebase.paces
        times: list[int | None] = [None] * len(incident)
        toward: list[int | None] = [None] * len(incident)
        for vertex, time in seeds.items():
            times[vertex] = time
        queue = sorted((time, vertex) for vertex, time in seeds.items())  # a sorted list is a heap
        while queue:
            time, u = heappop(queue)
            if time != times[u]:  # the vertex has been reached sooner since this entry was queued
                continue
            for v, edge in incident[u].items():
                known = times[v]
                if known is not None and known <= time:
                    continue
                agent = carriers[edge]
                if agent is None:
                    continue
                arrival = time + lengths[edge] * paces[agent]
                if known is None or arrival < known:
                    times[v] = arrival
                    toward[v] = u
                    heappush(queue, (arrival, v))
        return FastestPaths(times, toward)
