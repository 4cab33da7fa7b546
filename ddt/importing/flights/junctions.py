"""Where sites meet a street network: each becomes its nearest vertex."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import count, pairwise

import numpy as np
from scipy.spatial import KDTree

from ddt.core.agent import Agent
from ddt.core.instance import Instance
from ddt.core.numbered import Edge
from ddt.importing.coordinates import Point
from ddt.importing.flights.zones import Zones
from ddt.importing.network import Link, Network, Pair
from ddt.importing.network.places import Places
from ddt.importing.network.scale import is_one_unit, length_ratio
from ddt.importing.options import some_of


def join_sites(sites: Network, streets: Places, zones: Zones | None) -> dict[str, str]:
    """The vertex of each site, to which it is moved. One that stays where it is becomes a vertex of its own.

    A site stays if it is far from the streets. It also stays if the move would cross the border of a zone, and then a
    new street leads to it.
    """
    network, notes, system = streets.network, sites.notes, sites.system
    notes.has_snapped = True
    names, points = list(network.positions), list(sites.positions.values())
    _, indices = KDTree(system.in_space(list(network.positions.values()))).query(system.in_space(points))
    nearest = [names[index] for index in np.atleast_1d(indices)]
    gaps = system.distances(points, [network.positions[vertex] for vertex in nearest]).tolist()
    vertex_of, moves, far, linked = {}, [], [], []
    for site, vertex, gap in zip(list(sites.positions), nearest, gaps, strict=True):
        vertex_of[site] = f"{site} (site)" if site in streets.vertices else site
        described = f"{sites.names[site][0]!r} at {network.show(gap)}"
        if gap > streets.limit_at(vertex):
            far.append(described)
        elif zones is not None and _crosses_a_border(zones, sites.positions[site], network.positions[vertex]):
            _add_street(network, vertex, vertex_of[site], sites.positions[site], gap)
            linked.append(described)
        else:
            vertex_of[site], sites.positions[site] = vertex, network.positions[vertex]
            moves.append((gap, sites.names[site][0]))
    if linked:
        notes.add(
            "sites that are not moved, as a zone's border lies in between, get a straight street to their nearest "
            f"vertex: {len(linked):,} ({some_of(linked)})"
        )
    if moves:
        gap, site = max(moves)
        notes.add(f"sites moved to their nearest vertex: {len(moves):,}; {site!r} furthest, by {network.show(gap)}")
    if far:
        notes.warn(
            f"sites far from the network are reached only by air: {len(far):,} ({some_of(far)}); "
            "--max-snap sets how far is far"
        )
    notes.count(len(vertex_of) - len({*vertex_of.values()}), "sites", "that share their vertex with another")
    _share_names(sites, streets, vertex_of)
    return vertex_of


def _crosses_a_border(zones: Zones, site: Point, vertex: Point) -> bool:
    ends = zones.to_chart([site, vertex])
    return site != vertex and zones.obstacles.block(ends[:1], ends[1:])[0] and not zones.obstacles.hold(ends).all()


def _add_street(network: Network, vertex: str, site: str, position: Point, distance: float) -> None:
    """It has the attributes of a street at the vertex, so that the agents who may use that one get to the site."""
    row = next(link.row for link in network.links if vertex in (link.u, link.v))
    length = Fraction(format(distance, ".9g")) * _map_unit_in_lengths(network)
    network.links.append(Link(vertex, site, row, False, length))
    network.positions[site] = position


def _share_names(sites: Network, streets: Places, vertex_of: dict[str, str]) -> None:
    """Let a joined site and its vertex each be called by the other's name."""
    vertices_called = defaultdict(set)
    for site, names in sites.names.items():
        for name in (site, *names):
            vertices_called[name].add(vertex_of[site])
    meant = {name: vertices.pop() for name, vertices in vertices_called.items() if len(vertices) == 1} | vertex_of
    if twofold := [repr(name) for name, vertex in meant.items() if name in streets.vertices and name != vertex]:
        sites.notes.warn(
            f"ids of both a site and another vertex: {len(twofold):,} ({some_of(twofold)}); they mean the site as the "
            "source, as the target and for agents that fly, and the vertex for other agents and in the instance"
        )
    streets.network.aliases = meant | streets.network.aliases
    sites.aliases = {vertex: site for site, vertex in vertex_of.items() if vertex not in vertices_called}


def _map_unit_in_lengths(network: Network) -> Fraction:
    return network.map_metres / network.metres if network.map_metres and network.metres else Fraction(1)


def flight_scale(network: Network, metres: Fraction | None) -> Fraction:
    """The instance's length for one unit of distance on the map. `metres` is as for `assemble`."""
    in_lengths = _map_unit_in_lengths(network)
    if (ratio := length_ratio(network)) is not None and not is_one_unit(times := ratio / float(in_lengths)):
        network.notes.warn(
            f"the network's lengths are {times:.3g} times those of flights between the same points; "
            "check --length, --length-unit and --crs"
        )
    return in_lengths * (metres or 1)


def apart_from_flights(streets: Instance, sites: set[str]) -> Instance:
    """The same streets and agents, to which flights between the sites can be added without any mixing.

    A street from one site straight to another gets a vertex at distance zero from its end, and an area that has
    several sites lists its edges.
    """
    taken, middles = {*streets.vertices, *sites}, dict[Pair, str]()
    edges, positions = list[Edge](), dict(streets.positions)
    for u, v, length in streets.edges:
        if u in sites and v in sites:
            middle = next(name for tildes in count(1) if (name := ("~" * tildes).join((u, v))) not in taken)
            taken.add(middle)
            middles[u, v] = middles[v, u] = middle
            positions[middle] = positions[u]
            edges += (u, middle, Fraction(0)), (middle, v, length)
        else:
            edges.append((u, v, length))

    def split(pairs: Iterable[Pair]) -> tuple[Pair, ...]:
        ways = ((u, middles[u, v], v) if (u, v) in middles else (u, v) for u, v in pairs)
        return tuple(step for way in ways for step in pairwise(way))

    def on_streets(agent: Agent) -> Agent:
        if agent.arcs:
            return replace(agent, arcs=split(agent.arcs))
        if agent.edges:
            return replace(agent, edges=split(agent.edges))
        if len((area := set(agent.vertices or ())) & sites) < 2:
            return agent
        return replace(agent, vertices=None, edges=split((u, v) for u, v, _ in streets.edges if {u, v} <= area))

    return replace(streets, edges=tuple(edges), agents=tuple(map(on_streets, streets.agents)), positions=positions)
