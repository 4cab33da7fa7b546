"""Choosing a corridor, and laying it out as arrays.

The corridor is the part of the graph that the compiled heuristic searches. It is chosen with the relaxation, in which
each edge is crossed by the fastest agent that has it, however often that agent is boarded.

1. The vertices that cost the relaxation the least detour are kept. They are put in a row from the source to the target,
   and a vertex's number in that row is its *position*.
2. Each *group* of interchangeable agents gets its *rides*, which all lead to a higher position, so there are no cycles.
   A ride is one edge. But single edges would let an agent break its range, or change hands where that is forbidden. The
   group of such an agent is *listed*: each of its rides is a whole leg that keeps the rules.
3. The rides are sorted into arrays. A *node* there is a group at a position, and a *hop* is a pair of positions.

The corridor only serves to find schedules, so a poor choice here cannot make a bound wrong.
"""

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

_TINY_TIME = 1e-12  # added to each edge's time, so that the package makes progress on an edge of length zero too
_SAME_DETOUR = 1e-9  # a smaller difference between two detours is rounding
_LONGEST_RIDE = 1e100  # longer times are cut to this, so that their sums stay finite
_LONGEST_DELAY = 2  # a ready time or loading time is cut to this many units, which is already too long to be of use
_SPEED_CLASS_WIDTH = 0.15  # speeds in one class differ by at most about this share
_PAIRS_PER_LEG = 30  # for each leg that may be listed, this many pairs of a pickup and a drop-off are looked at
_NO_POSITION = -1


class _Area(NamedTuple):
    """The directed edges that one group may ride, and its time for each."""

    edges: Integers
    times: Floats


class _Row(NamedTuple):
    """The vertices of the corridor, in a row from the source to the target."""

    vertices: Integers
    """For each position, its vertex."""
    progress: Floats
    """For each position, the relaxation's time from the source less its time to the target."""
    position: Integers
    """For each vertex of the instance, its position or `_NO_POSITION`."""
    detour: Floats
    """For each vertex of the instance, how much longer the relaxation takes if it must pass there."""


class _Rides(NamedTuple):
    """Some rides, with an entry for each in every array. Their tails and heads are positions."""

    tails: Integers
    heads: Integers
    groups: Integers
    costs: Floats
    ready: Floats
    """The earliest time at which an agent of the group can be at the tail."""


def build_corridor(
    relaxation: Relaxation,
    groups: Sequence[Sequence[int]],
    unit: int,
    node_budget: int,
    leg_budget: int,
    limits: Limits,
) -> tuple[Corridor, Integers]:
    """A corridor with about as many nodes and listed legs as the budgets allow, and the vertex at each position.

    `unit` is the time of the best schedule so far, in the instance's integer ticks. It becomes 1.0 in the corridor.
    """
    edges = DirectedEdges(relaxation.numbered)
    agents = [group[0] for group in groups]  # one agent stands for each group
    areas = _areas(relaxation, edges, agents, unit, limits)
    row = _nearest_to_the_route(edges, areas, node_budget)

    parts = []
    listed = [group for group, agent in enumerate(agents) if _is_listed(relaxation, agent)]
    if listed:
        parts.append(_whole_legs(relaxation, groups, listed, row, unit, leg_budget, limits))
    tails = row.position[edges.tails]
    heads = row.position[edges.heads]
    leads_forward = (tails != _NO_POSITION) & (tails < heads)
    for group, agent in enumerate(agents):
        if not _is_listed(relaxation, agent):
            limits.check_time()
            area = areas[group]
            is_kept = leads_forward[area.edges]
            kept = area.edges[is_kept]
            ready = _ready_times(edges, agent, area, edges.tails[kept], unit)
            parts.append(_Rides(tails[kept], heads[kept], np.full(len(kept), group), area.times[is_kept], ready))

    rides = _Rides._make(np.concatenate(column) for column in zip(*parts, strict=True))
    return _laid_out(relaxation, groups, rides, row.progress, unit), row.vertices


def _is_listed(relaxation: Relaxation, agent: int) -> bool:
    """Whether the agent needs whole legs, because it has a range or handovers are allowed only at some places."""
    return relaxation.ranges[agent] is not None or relaxation.numbered.pickup_places is not None


def _areas(
    relaxation: Relaxation, edges: DirectedEdges, agents: Sequence[int], unit: int, limits: Limits
) -> list[_Area]:
    """The area of each agent, without the edges that are out of its range even as a leg of their own."""
    areas = []
    for agent in limits.paced(agents):
        leaving = edges.of_area(agent)  # the directed edges out of the area's vertices
        usable = leaving.edges[leaving.is_open]  # those that the agent may ride
        if relaxation.ranges[agent] is not None:
            limits.check_time()
            # The agent's travel without the package, before a pickup and after a drop-off, also takes from its range.
            approaches, returns = edges.empty_runs(agent, usable)
            usable = usable[Battery(edges, agent).may_cross(usable, approaches, returns)]
        times = np.minimum(edges.times(agent, usable, Fraction(unit)), _LONGEST_RIDE)
        areas.append(_Area(usable, times))
    return areas


def _nearest_to_the_route(edges: DirectedEdges, areas: Sequence[_Area], node_budget: int) -> _Row:
    """The vertices that cost the relaxation the least detour, as many as fit in the budget of nodes."""
    source = edges.numbered.source
    target = edges.numbered.target
    vertex_count = len(edges.numbered.names)

    fastest = np.full(len(edges.tails), np.inf)
    groups_at = np.zeros(vertex_count)
    for area in areas:
        fastest[area.edges] = np.minimum(fastest[area.edges], area.times + _TINY_TIME)
        groups_at[edges.tails[area.edges]] += 1  # NumPy adds only once to an index that is repeated
    usable = np.flatnonzero(fastest < np.inf)
    from_source = edges.distances(source, usable, fastest[usable])
    to_target = edges.distances(target, usable, fastest[usable], backward=True)
    if to_target[source] == np.inf:
        raise LimitReached("no corridor leads to the target")
    detour = from_source + to_target - to_target[source]

    # The vertices of all the relaxation's shortest routes are kept, even if they alone have too many nodes. A detour
    # over edges of length zero takes at least `_TINY_TIME`, and so does not count as such a route.
    inner = np.setdiff1d(np.flatnonzero(detour < np.inf), [source, target])
    by_detour = inner[np.argsort(detour[inner], kind="stable")]
    fits = groups_at[by_detour].cumsum() <= node_budget
    is_on_route = detour[by_detour] < _TINY_TIME
    kept = by_detour[fits | is_on_route]

    by_progress = kept[np.argsort(from_source[kept] - to_target[kept], kind="stable")]
    vertices = np.concatenate([[source], by_progress, [target]])
    position = np.full(vertex_count, _NO_POSITION)
    position[vertices] = np.arange(len(vertices))
    return _Row(vertices, from_source[vertices] - to_target[vertices], position, detour)


def _ready_times(edges: DirectedEdges, agent: int, area: _Area, vertices: Integers, unit: int) -> Floats:
    """The earliest time at which the agent can be at each of these vertices of its area."""
    if len(vertices) == 0:
        return np.zeros(0)
    approaches = edges.from_start(agent, area.edges, area.times)[vertices]
    return approaches + _delay(edges.numbered.ready_times[agent], unit)


def _delay(ticks: int, unit: int) -> float:
    """A ready time or a loading time, in the corridor's unit."""
    return min(ticks, _LONGEST_DELAY * unit) / unit


def _whole_legs(
    relaxation: Relaxation,
    groups: Sequence[Sequence[int]],
    listed: Sequence[int],
    row: _Row,
    unit: int,
    most_listed: int,
    limits: Limits,
) -> _Rides:
    """The legs of the listed groups, between the vertices that have the least detour.

    They are found in the layered graph of these groups, where boarding and alighting are arcs too. `LegLister` takes a
    whole number as the key of each arc and leg. It lists the legs with the lowest keys, and never uses an arc or a leg
    whose key is infinite. A leg's key is here the larger detour of its pickup and its drop-off.
    """
    # With `all_stops`, a leg may begin and end at any vertex that the rules allow.
    graph = build_graph(relaxation, [groups[group] for group in listed], unit, limits, all_stops=True)
    tail_vertices = graph.node_vertex[graph.tails]
    head_vertices = graph.node_vertex[graph.heads]
    tail_positions = row.position[tail_vertices]
    head_positions = row.position[head_vertices]

    vertex_keys = np.where(row.position == _NO_POSITION, np.inf, np.round(row.detour / _SAME_DETOUR))
    vertex_keys[row.vertices[[0, -1]]] = -1  # every schedule stops at the source and at the target
    arc_keys = np.maximum(vertex_keys[tail_vertices], vertex_keys[head_vertices])
    # With handover places, a leg may have to turn back to reach one. Without, no arc may lead backward.
    if relaxation.numbered.pickup_places is None:
        arc_keys[tail_positions > head_positions] = np.inf

    def leg_keys(legs: ListedLegs) -> Floats:
        """Even a leg that turns back must end further on than it begins."""
        leads_forward = tail_positions[legs.boardings] < head_positions[legs.alightings]
        return np.where(leads_forward, arc_keys[legs.boardings], np.inf)

    lister = LegLister(graph, range(len(listed)), arc_keys, limits)
    legs, _key_at_cut_off = lister.best_legs(leg_keys, most_listed, most_pairs=most_listed * _PAIRS_PER_LEG)
    units_per_step = float(graph.units.step / unit)  # the layered graph counts time in steps of its own
    return _Rides(
        tails=tail_positions[legs.boardings],
        heads=head_positions[legs.alightings],
        groups=np.array(listed)[graph.boarded[legs.boardings]],
        costs=legs.costs * units_per_step,
        ready=graph.ready[legs.boardings] * units_per_step,
    )


def _laid_out(
    relaxation: Relaxation, groups: Sequence[Sequence[int]], rides: _Rides, progress: Floats, unit: int
) -> Corridor:
    """Sort the rides, number their nodes, and note where the nodes, hops and rides of each position begin."""
    numbered = relaxation.numbered
    agents = [group[0] for group in groups]

    # A hop is coded as one number, so that the rides are sorted by their heads, and then by their tails.
    hop_codes = rides.heads * len(progress) + rides.tails
    order = np.argsort(hop_codes, kind="stable")
    rides = _Rides._make(column[order] for column in rides)
    first_ride_of_hop = np.flatnonzero(np.diff(hop_codes[order], prepend=-1))

    # A node is coded likewise, so that the nodes are numbered by their positions, and then by their groups.
    end_codes = np.array([rides.tails, rides.heads]) * len(groups) + rides.groups
    node_codes, end_nodes = np.unique(end_codes, return_inverse=True)
    tail_nodes, head_nodes = end_nodes.reshape(2, -1)
    node_positions, node_groups = np.divmod(node_codes, len(groups))

    node_ready = np.zeros(len(node_codes))  # it stays 0 where no ride begins, as nobody is boarded there
    node_ready[tail_nodes] = rides.ready
    last_boarding = np.full(len(groups), _NO_POSITION)
    np.maximum.at(last_boarding, rides.groups, rides.tails)
    pace_buckets = [log(numbered.paces[agent]) // _SPEED_CLASS_WIDTH for agent in agents]
    _, speed_classes = np.unique(pace_buckets, return_inverse=True)

    positions_and_end = np.arange(len(progress) + 1)
    return Corridor(
        progress=progress,
        first_node=_as_indices(np.searchsorted(node_positions, positions_and_end)),
        first_hop=_as_indices(np.searchsorted(rides.heads[first_ride_of_hop], positions_and_end)),
        first_ride=_as_indices(np.append(first_ride_of_hop, len(order))),
        position=_as_indices(node_positions),
        group=_as_indices(node_groups),
        ready=node_ready,
        tail=_as_indices(tail_nodes),
        head=_as_indices(head_nodes),
        cost=rides.costs,
        free_agents=np.array([len(group) for group in groups], float),
        loading=np.array([_delay(numbered.loadings[agent], unit) for agent in agents]),
        last_boarding=_as_indices(last_boarding),
        speed_class=_as_indices(speed_classes),
        is_listed=np.array([_is_listed(relaxation, agent) for agent in agents]),
    )


def _as_indices(numbers: Integers) -> Indices:
    return numbers.astype(np.int32)
