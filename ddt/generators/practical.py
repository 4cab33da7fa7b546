"""The practical terms for a whole fleet, in sizes that a planner might meet, and a network of drones."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, dist, isqrt
from random import Random
from statistics import median_low

from ddt.core.agent import Agent
from ddt.core.errors import InputError
from ddt.core.features import Feature
from ddt.core.instance import Instance
from ddt.core.numbers import approximate, exact
from ddt.generators.terms import keeping_out_of
from ddt.solvers.routing.paths import dijkstra

_ONE_WAY_SHARE = 0.5
_RETURNING_SHARE = 0.3
_DIGITS = 3

_METRES_APART = 16_000  # each site has a square of about this side to itself
_VAN_SPEED, _VAN_LOADING, _DRONE_LOADING = 9, 240, 90
_DRONES = {"light": (25, 45_000), "heavy": (20, 70_000)}  # the speed and the range


def _one_way_streets(rng: Random, instance: Instance) -> list[Agent]:
    """Half of the edges get a direction, which each agent obeys unless that would cut its area apart."""
    if instance.is_line:
        raise InputError("a line has no way round, so it cannot be one-way; take a family such as grid or road")
    wrong_ways = [rng.choice([(u, v), (v, u)]) for u, v in instance.numbered.ends if rng.random() < _ONE_WAY_SHARE]
    rng.shuffle(wrong_ways)
    return [keeping_out_of(wrong_ways, instance, index) for index in range(len(instance.agents))]


def _loading_times(rng: Random, instance: Instance) -> list[Agent]:
    """Up to half of the time in which the median agent crosses its area."""
    crossings = [_extent(instance, index) / agent.speed for index, agent in enumerate(instance.agents)]
    usual = median_low([time for time in crossings if time] or [Fraction(1)])
    return [replace(agent, loading=_short(usual * rng.randint(5, 50) / 100)) for agent in instance.agents]


def _ranges(rng: Random, instance: Instance) -> list[Agent]:
    """Less than it takes to cross the area, and more with a start.

    So that a schedule is likely to remain, the widest agent has none, and one that has an edge to itself has plenty.
    """
    agents, numbered = list(instance.agents), instance.numbered
    owners = Counter(edge for index in range(len(agents)) for edge in numbered.area_edges(index))
    for index in sorted(range(len(agents)), key=lambda index: -len(numbered.areas[index]))[1:]:
        is_needed = any(owners[edge] == 1 for edge in numbered.area_edges(index))
        share = 2 if is_needed else Fraction(rng.randint(35, 100), 100)
        has_start = agents[index].start is not None
        returns = has_start and rng.random() < _RETURNING_SHARE
        most = _extent(instance, index) * share * Fraction(2 + has_start + returns, 2)
        agents[index] = replace(agents[index], range=_short(most) or None, returns=returns and most > 0)
    return agents


def _extent(instance: Instance, agent: int) -> Fraction:
    """Nearly the diameter of the area: the longest way from the vertex that is farthest from its first."""
    numbered = instance.numbered
    graph, end = numbered.area_graph(agent), numbered.areas[agent][0]
    for _ in range(2):
        length, end = max((length, vertex) for vertex, length in dijkstra(graph, {end: 0})[0].items())
    return Fraction(length, numbered.unit)


def _short(number: Fraction) -> Fraction:
    return exact(approximate(number, _DIGITS))


FLEET_TERMS: dict[Feature, Callable[[Random, Instance], list[Agent]]] = {
    Feature.ARCS: _one_way_streets,  # first, as the others are measured along the arcs
    Feature.LOADING: _loading_times,
    Feature.RANGE: _ranges,
}


def straight_flights(points: Sequence[tuple[int, int]], longest_flight: int) -> list[tuple[int, int, int]]:
    """The edges between sites that are near enough, in whole metres. A single site gets a loop."""
    edges = []
    for v in range(1, len(points)):
        lengths = [ceil(dist(points[u], points[v])) for u in range(v)]
        longest = max(longest_flight, min(lengths))  # a remote site is still joined to the rest
        edges += [(u, v, length) for u, length in enumerate(lengths) if length <= longest]
    return edges or [(0, 0, 0)]


def drones(rng: Random, sites: int, bases: int) -> Instance:
    """Straight flights between random sites. Each base has two drones that must get back; one van goes anywhere."""
    if bases > sites:
        raise InputError(f"each base is a site, so {bases} bases need more than {sites} sites")
    side = isqrt(sites * _METRES_APART**2)
    points = sorted(((rng.randint(0, side), rng.randint(0, side)) for _ in range(sites)), key=sum)

    def metres(u: int, v: int) -> int:
        return ceil(dist(points[u], points[v]))

    longest_flight = max(most for _, most in _DRONES.values()) // 2
    edges = straight_flights(points, longest_flight)
    fleet = [Agent("van", _VAN_SPEED, vertices=range(sites), loading=_VAN_LOADING)]
    for base in sorted(rng.sample(range(sites), bases)):
        for model, (speed, most) in _DRONES.items():
            area = [site for site in range(sites) if 2 * metres(base, site) <= most]
            drone = Agent(f"{model}{base}", speed, vertices=area, start=base)
            fleet.append(replace(drone, loading=Fraction(_DRONE_LOADING), range=Fraction(most), returns=True))
    return Instance(0, sites - 1, fleet, edges=edges, positions=dict(enumerate(points)), time_unit="s")
