"""Families in the plane: areas overlap freely, the wider the slower, and one slow agent covers everything."""

from collections.abc import Iterator
from dataclasses import replace
from heapq import heappop, heappush
from itertools import islice
from math import dist, isqrt
from random import Random

from ddt.core.agent import Agent
from ddt.core.instance import Instance
from ddt.core.numbered import Numbered
from ddt.generators.grids import grid_edges


def grid(rng: Random, side: int, agents: int, fixed: bool = False) -> Instance:
    """Rectangles on a square grid, from one corner to the opposite one."""
    cells, edges = range(side * side), grid_edges(rng, side, side)
    least = max(2.2, side / agents**0.5 / 2)
    areas = [(1, list(cells))]
    for _ in range(agents - 1):
        reach = least * 12 ** (rng.random() ** 2)
        height, width = (min(side, max(2, round(reach * rng.uniform(0.6, 1.4)))) for _ in range(2))
        top, left = rng.randint(0, side - height), rng.randint(0, side - width)
        speed = max(2, round(30 * least / (height * width) ** 0.5 * rng.uniform(0.7, 1.3)))
        areas.append((speed, [(top + row) * side + left + column for row in range(height) for column in range(width)]))
    fleet = [
        Agent(f"a{index}", speed, vertices=area, start=rng.choice(area) if fixed else None)
        for index, (speed, area) in enumerate(areas)
    ]
    return Instance(0, cells[-1], fleet, edges=edges, positions={v: (v % side, v // side) for v in cells})


def fixed_grid(rng: Random, side: int, agents: int) -> Instance:
    """The grid family with fixed starts."""
    return grid(rng, side, agents, fixed=True)


def road(rng: Random, agents: int, vertices: int) -> Instance:
    """Agents round random depots, on an invented street plan of about that many crossings."""
    return depots(rng, street_plan(rng, vertices), agents)


def couriers(rng: Random, wide: int, local: int, vertices: int) -> Instance:
    """Wide slow agents that compete for the gaps between small fast zones, on an invented street plan."""
    return courier_fleet(rng, street_plan(rng, vertices), wide, local)


def street_plan(rng: Random, vertices: int) -> Instance:
    side = max(2, isqrt(vertices))
    points = [
        (100 * (v % side) + rng.randint(-35, 35), 100 * (v // side) + rng.randint(-35, 35)) for v in range(side**2)
    ]
    pairs = []
    for v in range(1, side**2):
        earlier = [v - 1] * (v % side > 0) + [v - side] * (v >= side)
        pairs += [(u, v) for u in rng.sample(earlier, len(earlier) if rng.random() < 0.55 else 1)]
    edges = [(u, v, round(dist(points[u], points[v]) * rng.uniform(1, 1.3), 2)) for u, v in pairs]
    return Instance(0, side**2 - 1, [], edges=edges, positions=dict(enumerate(points)))


def depots(rng: Random, network: Instance, agents: int) -> Instance:
    """A new fleet for a network: each agent serves the vertices nearest to its depot."""
    numbered = network.numbered
    reachable = list(_outward(numbered, numbered.source))
    fleet = [Agent("a0", 1, vertices=[numbered.names[v] for v in reachable])]
    for index in range(1, agents):
        size = min(len(reachable), round(10 * max(1, len(reachable) / 20) ** (rng.random() ** 2)))
        nearest = list(islice(_outward(numbered, rng.choice(reachable)), size))
        speed = max(2, round(115 / len(nearest) ** 0.5 * rng.uniform(0.8, 1.2)))
        fleet.append(Agent(f"a{index}", speed, vertices=[numbered.names[v] for v in nearest]))
    return _with_fleet(network, fleet)


def courier_fleet(rng: Random, network: Instance, wide: int, local: int) -> Instance:
    """A new fleet for a network: wide agents with a third of it or more, the first with all, and tiny fast zones."""
    numbered = network.numbered
    reachable = list(_outward(numbered, numbered.source))

    def zone(size: int) -> list[str]:
        return [numbered.names[v] for v in islice(_outward(numbered, rng.choice(reachable)), max(1, size))]

    sizes = [len(reachable), *(rng.randint(len(reachable) // 3, len(reachable)) for _ in range(wide - 1))]
    fleet = [Agent(f"wide{index}", rng.randint(5, 20), vertices=zone(size)) for index, size in enumerate(sizes)]
    fleet += [Agent(f"local{index}", rng.randint(50, 90), vertices=zone(rng.randint(3, 8))) for index in range(local)]
    return _with_fleet(network, fleet)


def _with_fleet(network: Instance, fleet: list[Agent]) -> Instance:
    """A plain graph without units, as the fleet's areas are vertices and its speeds are invented."""
    return replace(network, agents=tuple(fleet), is_line=False, crs=None, time_unit=None)


def _outward(numbered: Numbered, depot: int) -> Iterator[int]:
    """The vertices by distance from the depot. Every beginning of this order is connected."""
    seen, frontier = set(), [(0, depot)]
    while frontier:
        distance, vertex = heappop(frontier)
        if vertex not in seen:
            seen.add(vertex)
            yield vertex
            for neighbour, edge in numbered.incident[vertex].items():
                heappush(frontier, (distance + numbered.lengths[edge], neighbour))
