"""Choosing a corridor, and laying it out as arrays."""

from collections.abc import Sequence
from fractions import Fraction
from math import log
from typing import NamedTuple

import numpy as np

from ddt.core.limits import LimitReached, Limits
from ddt.solvers.priced.corridor.graph import Corridor, Indices
from ddt.solvers.priced.graph.arrays import Floats, Integers
from ddt.solvers.priced.graph.batteries import Battery
from ddt.solvers.priced.graph.building import build_graph
from ddt.solvers.priced.graph.directed_edges import DirectedEdges
from ddt.solvers.priced.graph.layered_graph import ListedLegs
from ddt.solvers.priced.graph.leg_lists import LegLister
from ddt.solvers.routing.relaxation import Relaxation

_HAIR = 1e-12  # added to each time, so that the package makes progress on an edge of length zero too
_SAME_DETOUR = 1e-9  # a smaller difference is rounding
_NEVER = 1e100
_CLASS_WIDTH = 0.15  # speeds in one class differ by at most about this share
_PAIRS_PER_LEG = 30
_OUTSIDE = -1


class _Rides(NamedTuple):
    """Between two positions each. For a listed group, a ride is a whole leg."""

    tails: Integers
    heads: Integers
    groups: Integers
    costs: Floats
    ready: Floats


class _Band(NamedTuple):
    """The vertices near the relaxation's route."""

    vertices: Integers
    """In the order of their positions."""
    progress: Floats
    """For each position."""
    position: Integers
    """For each vertex of the instance."""
    detour: Floats
    """For each vertex of the instance, what a way through it costs the relaxation."""


def build_corridor(
    relaxation: Relaxation, groups: Sequence[Sequence[int]], unit: int, nodes: int, legs: int, limits: Limits
) -> tuple[Corridor, Integers]:
    """A corridor of about that many nodes and listed legs, and the vertex at each position.

    `unit` is a schedule's time, in ticks.
    """
    ways = DirectedEdges(relaxation.numbered)
    agents = [group[0] for group in groups]
    open_ways = [area.edges[area.is_open] for area in map(ways.around, limits.paced(agents))]
    ranged = [group for group, agent in enumerate(agents) if relaxation.ranges[agent] is not None]
    for group in ranged:
        limits.check_time()
        own = open_ways[group]
        open_ways[group] = own[Battery(ways, agents[group]).may_cross(own, *ways.empty_runs(agents[group], own))]
    times = [np.minimum(ways.times(*pair, Fraction(unit)), _NEVER) for pair in zip(agents, open_ways, strict=True)]
    band = _nearest_to_the_route(ways, open_ways, times, nodes)
    tails, heads = band.position[ways.tails], band.position[ways.heads]
    is_forward = (tails != _OUTSIDE) & (tails < heads)

    listed = [group for group, agent in enumerate(agents) if _has_whole_legs(relaxation, agent)]
    parts = [_whole_legs(relaxation, groups, listed, band, unit, legs, limits)] if listed else []
    for group in sorted(set(range(len(groups))).difference(listed)):
        limits.check_time()
        own, time = open_ways[group], times[group]
        kept = own[is_forward[own]]
        ready = ways.from_start(agents[group], own, time)[ways.tails[kept]] if len(kept) else np.zeros(0)
        ready += min(relaxation.numbered.ready_times[agents[group]], 2 * unit) / unit
        parts.append(_Rides(tails[kept], heads[kept], np.full(len(kept), group), time[is_forward[own]], ready))
    rides = _Rides._make(map(np.concatenate, zip(*parts, strict=True)))
    return _laid_out(relaxation, groups, rides, band.progress, unit), band.vertices


def _has_whole_legs(relaxation: Relaxation, agent: int) -> bool:
    """Edges would let it break its range, or change hands between two places."""
    return relaxation.ranges[agent] is not None or relaxation.numbered.pickups is not None


def _nearest_to_the_route(
    ways: DirectedEdges, ridden: Sequence[Integers], times: Sequence[Floats], nodes: int
) -> _Band:
    """The vertices that cost the relaxation the least detour."""
    numbered = ways.numbered
    fastest, crew = np.full(len(ways.tails), np.inf), np.zeros(len(numbered.names))
    for own, time in zip(ridden, times, strict=True):
        fastest[own] = np.minimum(fastest[own], time + _HAIR)
        crew[ways.tails[own]] += 1
    usable = np.flatnonzero(fastest < np.inf)
    behind = ways.distances(numbered.source, usable, fastest[usable])
    ahead = ways.distances(numbered.target, usable, fastest[usable], backward=True)
    if ahead[numbered.source] == np.inf:
        raise LimitReached("no corridor leads to the target")
    detour = behind + ahead - ahead[numbered.source]
    inner = np.setdiff1d(np.flatnonzero(detour < np.inf), [numbered.source, numbered.target])
    inner = inner[np.argsort(detour[inner], kind="stable")]
    inner = inner[(crew[inner].cumsum() <= nodes) | (detour[inner] < _HAIR)]
    inner = inner[np.argsort(behind[inner] - ahead[inner], kind="stable")]
    vertices = np.concatenate([[numbered.source], inner, [numbered.target]])
    position = np.full(len(numbered.names), _OUTSIDE)
    position[vertices] = np.arange(len(vertices))
    return _Band(vertices, behind[vertices] - ahead[vertices], position, detour)


def _whole_legs(
    relaxation: Relaxation,
    groups: Sequence[Sequence[int]],
    listed: Sequence[int],
    band: _Band,
    unit: int,
    most_listed: int,
    limits: Limits,
) -> _Rides:
    """The legs of the listed groups, between the vertices that have the least detour."""
    graph = build_graph(relaxation, [groups[group] for group in listed], unit, limits, all_stops=True)
    vertex_keys = np.where(band.position == _OUTSIDE, np.inf, np.round(band.detour / _SAME_DETOUR))
    vertex_keys[band.vertices[[0, -1]]] = -1  # every schedule stops at the source and at the target
    tails, heads = graph.node_vertex[graph.tails], graph.node_vertex[graph.heads]
    # With handover places, a leg may have to turn back on its way. It must still end further on than it begins.
    is_usable = (band.position[tails] <= band.position[heads]) | (relaxation.numbered.pickups is not None)
    arc_keys = np.where(is_usable, np.maximum(vertex_keys[tails], vertex_keys[heads]), np.inf)
    lister = LegLister(graph, range(len(listed)), arc_keys, limits)

    def keys_of(legs: ListedLegs) -> Floats:
        goes_on = band.position[tails[legs.boardings]] < band.position[heads[legs.alightings]]
        return np.where(goes_on, arc_keys[legs.boardings], np.inf)

    legs, _ = lister.best_legs(keys_of, most_listed, most_listed * _PAIRS_PER_LEG)
    units_per_step = float(graph.units.step / unit)
    return _Rides(
        band.position[tails[legs.boardings]],
        band.position[heads[legs.alightings]],
        np.array(listed)[graph.boarded[legs.boardings]],
        legs.costs * units_per_step,
        graph.ready[legs.boardings] * units_per_step,
    )


def _laid_out(
    relaxation: Relaxation, groups: Sequence[Sequence[int]], rides: _Rides, progress: Floats, unit: int
) -> Corridor:
    numbered = relaxation.numbered
    agents = [group[0] for group in groups]
    hops = rides.heads * len(progress) + rides.tails
    order = np.argsort(hops, kind="stable")
    tails, heads, ride_groups = rides.tails[order], rides.heads[order], rides.groups[order]
    names, node_of = np.unique(np.array([tails, heads]) * len(groups) + ride_groups, return_inverse=True)
    tail_nodes, head_nodes = node_of.reshape(2, -1)
    node_positions, node_groups = np.divmod(names, len(groups))
    node_ready, last_boarding = np.zeros(len(names)), np.full(len(groups), -1)
    node_ready[tail_nodes] = rides.ready[order]
    np.maximum.at(last_boarding, ride_groups, tails)
    first_rides = np.flatnonzero(np.diff(hops[order], prepend=-1))
    every_position = np.arange(len(progress) + 1)
    return Corridor(
        progress=progress,
        first_node=_short(np.searchsorted(node_positions, every_position)),
        first_hop=_short(np.searchsorted(heads[first_rides], every_position)),
        first_ride=_short(np.append(first_rides, len(hops))),
        position=_short(node_positions),
        group=_short(node_groups),
        ready=node_ready,
        tail=_short(tail_nodes),
        head=_short(head_nodes),
        cost=rides.costs[order],
        seats=np.array([len(group) for group in groups], float),
        loading=np.array([min(numbered.loadings[agent], 2 * unit) / unit for agent in agents]),
        last_boarding=_short(last_boarding),
        speed_class=_short(np.unique([log(numbered.paces[a]) // _CLASS_WIDTH for a in agents], return_inverse=True)[1]),
        is_listed=np.array([_has_whole_legs(relaxation, agent) for agent in agents]),
    )


def _short(numbers: Integers) -> Indices:
    return numbers.astype(np.int32)
