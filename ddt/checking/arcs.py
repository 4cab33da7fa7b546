"""The arcs that a tidy schedule can use, in whole ticks. docs/certificates.md shows that some optimum is tidy."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from heapq import heapify, heappop, heappush
from itertools import combinations, pairwise
from math import lcm
from typing import NamedTuple, TypeVar

from ddt.checking.areas import area_edges
from ddt.core.instance import Instance

GROUND = -1
Node = tuple[int, str]
"""A team that carries the package, or `GROUND`, and a vertex."""
Place = TypeVar("Place")


class Arc(NamedTuple):
    """It boards if its tail is on the ground, alights if its head is, and otherwise rides."""

    tail: Node
    head: Node
    time: int
    ready: int
    """Its agent cannot be at its tail sooner."""


class Team(NamedTuple):
    """Agents with the same speed, start and edges."""

    names: list[str]
    start: str | None
    times: dict[str, dict[str, int]]
    """For each vertex, the time to each neighbour."""


class Arcs:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        lengths = lcm(*{length.denominator for _, _, length in instance.edges})
        speeds = lcm(*{agent.speed.numerator for agent in instance.agents})
        self.tick = Fraction(1, lengths * speeds)
        """Every ride takes a whole number of these, and so does every schedule that is as early as it can be."""
        teams: dict[tuple[Fraction, str | None, frozenset[tuple[str, str]]], Team] = {}
        for agent, edges in area_edges(instance):
            pace, times = int(speeds / agent.speed), defaultdict[str, dict[str, int]](dict)
            for u, v, length in edges:
                times[u][v] = times[v][u] = length.numerator * (lengths // length.denominator) * pace
            key = agent.speed, agent.start, frozenset((u, v) for u in times for v in times[u])
            teams.setdefault(key, Team([], agent.start, dict(times))).names.append(agent.name)
        self.teams = [teams[key] for key in sorted(teams, key=lambda key: -key[0])]
        """The highest first: by speed, and then by the place of the first agent in the instance."""
        self.team_of = {name: index for index, team in enumerate(self.teams) for name in team.names}

    def all(self) -> Iterator[Arc]:
        stops, backward = self._stops(), self._backward_crossings()
        for index, team in enumerate(self.teams):
            ready = (
                distances({u: list(times.items()) for u, times in team.times.items()}, {team.start: 0})
                if team.start is not None
                else {}
            )
            for u, times in team.times.items():
                here, soonest = (index, u), ready.get(u, 0)
                yield from (Arc(here, (index, v), time, soonest) for v, time in times.items() if (u, v) not in backward)
                if here in stops and u != self.instance.target:
                    yield Arc((GROUND, u), here, 0, soonest)
                if here in stops and u != self.instance.source:
                    yield Arc(here, (GROUND, u), 0, 0)

    def _stops(self) -> set[Node]:
        """Two teams meet only where the higher has a fixed start, or lacks an edge that the lower has."""
        present = defaultdict(list)
        for index, team in enumerate(self.teams):
            for vertex, times in team.times.items():
                present[vertex].append((index, team.start is not None, times.keys()))
        stops = {(index, end) for end in (self.instance.source, self.instance.target) for index, _, _ in present[end]}
        for vertex, teams in present.items():
            for (higher, is_fixed, its_edges), (lower, _, edges) in combinations(teams, 2):
                if is_fixed or not edges <= its_edges:
                    stops.update(((higher, vertex), (lower, vertex)))
        return stops

    def _backward_crossings(self) -> set[tuple[str, str]]:
        """The edges without which the source and the target are apart, each from the target's side."""
        around = defaultdict(list)
        for u, v, _ in self.instance.edges:
            around[u].append((v, 1))
            around[v].append((u, 1))
        hops, route = distances(around, {self.instance.target: 0}), [self.instance.source]
        while hops.get(route[-1], 0) > 0:
            route.append(next(v for v, _ in around[route[-1]] if hops[v] < hops[route[-1]]))
        steps, behind, crossings = set(pairwise(route)), set[str](), set()
        for u, v in pairwise(route):
            frontier = {u}
            while frontier:
                behind |= frontier
                frontier = {y for x in frontier for y, _ in around[x] if y not in behind and (x, y) not in steps}
            if v not in behind:
                crossings.add((v, u))
        return crossings


def distances(onward: Mapping[Place, Iterable[tuple[Place, int]]], seeds: Mapping[Place, int]) -> dict[Place, int]:
    """Dijkstra. No length is negative."""
    found = dict(seeds)
    queue = [(distance, place) for place, distance in seeds.items()]
    heapify(queue)
    while queue:
        distance, place = heappop(queue)
        if distance == found[place]:
            for following, length in onward.get(place, ()):
                if following not in found or distance + length < found[following]:
                    found[following] = distance + length
                    heappush(queue, (distance + length, following))
    return found
