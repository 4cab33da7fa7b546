"""Fleets whose batteries are the scarce thing: no drone lasts for the whole way, so they compete for its parts."""

from dataclasses import replace
from fractions import Fraction
from random import Random

from ddt.core.agent import Agent
from ddt.core.instance import Instance
from ddt.core.numbers import approximate, exact
from ddt.generators.maps import street_plan
from ddt.generators.practical import straight_flights
from ddt.solvers.routing.paths import dijkstra, route_to, whole_graph

_BAND_LENGTH, _BAND_WIDTH, _LONGEST_FLIGHT = 300_000, 45_000, 35_000  # metres
_VAN_SPEED = 5
_PLENTY = Fraction(8, 5)  # the ranges of a pool together, over the distance from the source to the target
_TOO_LITTLE = Fraction(19, 20)
_WIDE_AREA = 0.25  # of the vertices
_MOST_IN_A_SMALL_POOL = 6
_SHARES_OF_A_STRETCH = [Fraction(1)] * 3 + [Fraction(999_999, 10**6)]  # a range is just enough for it, or just not


def pool(rng: Random, drones: int, sites: int) -> Instance:
    """Drones that may be placed at any site of a long band of country, and a slow van."""
    return pool_fleet(rng, _sites_in_a_band(rng, sites), drones)


def street_pool(rng: Random, drones: int, vertices: int) -> Instance:
    """The same fleet on an invented street plan."""
    return pool_fleet(rng, street_plan(rng, vertices), drones)


def scarce_pool(rng: Random, drones: int, vertices: int) -> Instance:
    """Without a van, and with ranges that fall a little short. So there is no schedule."""
    return pool_fleet(rng, street_plan(rng, vertices), drones, _TOO_LITTLE, has_van=False)


def pool_fleet(
    rng: Random, network: Instance, drones: int, supply: Fraction = _PLENTY, has_van: bool = True
) -> Instance:
    """A new fleet for a network. The faster a drone, the shorter its range; `supply` is their sum over the distance."""
    area, distance = _reach_and_distance(network)
    speeds = [rng.randint(20, 50) for _ in range(drones)]
    weights = [Fraction(rng.randint(90, 110), speed) for speed in speeds]
    fleet = [Agent("van", _VAN_SPEED, vertices=area)] if has_van else []
    for index, (speed, weight) in enumerate(zip(speeds, weights, strict=True)):
        most = _rounded(supply * distance * weight / sum(weights))
        fleet.append(Agent(f"drone{index}", speed, vertices=area, range=most))
    return replace(network, agents=tuple(fleet), is_line=False)


def hubs(rng: Random, sites: int, hub_count: int, drones: int) -> Instance:
    """Each hub has that many drones, which load and need not return. A van waits at the source."""
    network = _sites_in_a_band(rng, sites)
    area = network.vertices
    fleet = [Agent("van", 8, vertices=area, start=network.source, loading=300)]
    for hub in range(hub_count):
        start = str(hub * sites // hub_count)
        for index in range(drones):
            speed, most = rng.randint(15, 30), 1000 * rng.randint(25, 70)
            fleet.append(Agent(f"drone{hub}-{index}", speed, vertices=area, start=start, loading=120, range=most))
    return replace(network, agents=tuple(fleet))


def with_batteries(rng: Random, instance: Instance) -> Instance:
    """The wide agents, but for the widest, get ranges with which they could barely go the whole way together."""
    areas = instance.numbered.areas
    widest_first = sorted(range(len(areas)), key=lambda agent: -len(areas[agent]))
    wide = [agent for agent in widest_first[1:] if len(areas[agent]) >= _WIDE_AREA * len(instance.vertices)]
    _, distance = _reach_and_distance(instance)
    agents = list(instance.agents)
    for index in sorted(wide):
        most = distance / len(wide) * rng.randint(30, 130) / 100
        for_the_approach = 1 if agents[index].start is None else 4
        agents[index] = replace(agents[index], range=_rounded(most * for_the_approach))
    return replace(instance, agents=tuple(agents))


def with_small_pool(rng: Random, instance: Instance) -> Instance:
    """For the fuzzer: some agents get the widest area, and each a range that a few edges of the way just use up."""
    numbered = instance.numbered
    distances, parents = dijkstra(whole_graph(numbered), {numbered.source: 0})
    way = [distances[vertex] for vertex in route_to(numbered.target, parents) if vertex in distances]
    if len(way) < 2 or len(instance.agents) < 2:
        return instance
    agents = list(instance.agents)
    widest = max(range(len(agents)), key=lambda agent: len(numbered.areas[agent]))
    model = replace(agents[widest], start=None, returns=False)
    area = [numbered.names[vertex] for vertex in numbered.areas[widest]]
    chosen = rng.sample(range(len(agents)), rng.randint(2, min(len(agents), _MOST_IN_A_SMALL_POOL)))
    drone = None
    for index in chosen:
        if drone is None or rng.random() < 0.7:  # otherwise it is a twin of the last
            edges = min(len(way) - 1, rng.randint(1, 1 + 2 * len(way) // len(chosen)))
            first = rng.randrange(len(way) - edges)
            length = Fraction(way[first + edges] - way[first] or 1, numbered.unit)
            start = None if agents[index].start is None else rng.choice(area)
            returns = start is not None and rng.random() < 0.3
            most = length * (rng.choice(_SHARES_OF_A_STRETCH) if start is None else 2 + returns)
            drone = replace(model, speed=agents[index].speed, start=start, range=most, returns=returns)
        agents[index] = replace(drone, name=agents[index].name)
    return replace(instance, agents=tuple(agents))


def _sites_in_a_band(rng: Random, sites: int) -> Instance:
    """Straight flights between random sites, from one end of the band to the other."""
    points = sorted((rng.randint(0, _BAND_LENGTH), rng.randint(0, _BAND_WIDTH)) for _ in range(sites))
    edges = straight_flights(points, _LONGEST_FLIGHT)
    return Instance(0, sites - 1, [], edges=edges, positions=dict(enumerate(points)), time_unit="s")


def _reach_and_distance(network: Instance) -> tuple[list[str], Fraction]:
    """The vertices that are joined to the source, and the length from there to the target, or 0 if there is no way."""
    numbered = network.numbered
    distances, _ = dijkstra(whole_graph(numbered), {numbered.source: 0})
    reach = [numbered.names[vertex] for vertex in sorted(distances)]
    return reach, Fraction(distances.get(numbered.target, 0), numbered.unit)


def _rounded(length: Fraction) -> Fraction:
    """To four digits. A range must be above zero."""
    return exact(approximate(length, 4)) or Fraction(1)
