"""Choosing a corridor, and laying it out as arrays."""

from collections.abc import Sequence
from fractions import Fraction
from math import log

import numpy as np

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.solvers.priced.corridor.graph import Corridor, Indices
from ddt.solvers.priced.graph.ways import Floats, Integers, Ways

_HAIR = 1e-12  # added to each time, so that the package makes progress on an edge of length zero too
_NEVER = 1e100
_CLASS_WIDTH = 0.15  # speeds in one class differ by at most about this share


def build_corridor(
    numbered: Numbered, groups: Sequence[Sequence[int]], unit: int, nodes: int, limits: Limits
) -> tuple[Corridor, Integers]:
    """A corridor of about that many nodes, and the vertex at each position. `unit` is a schedule's time, in ticks."""
    ways, agents = Ways(numbered), [group[0] for group in groups]
    ridden = [area.ways[area.is_open] for area in map(ways.around, limits.paced(agents))]
    times = [np.minimum(ways.times(*pair, Fraction(unit)), _NEVER) for pair in zip(agents, ridden, strict=True)]
    vertices, progress = _nearest_to_the_route(ways, ridden, times, nodes)
    position = np.full(len(numbered.names), -1)
    position[vertices] = np.arange(len(vertices))
    is_forward = (position[ways.tails] >= 0) & (position[ways.tails] < position[ways.heads])

    parts = []
    for group, (agent, own, time) in enumerate(zip(agents, ridden, times, strict=True)):
        limits.check_time()
        kept = own[is_inside := is_forward[own]]
        ready = ways.from_start(agent, own, time)[ways.tails[kept]] if len(kept) else np.zeros(0)
        parts.append((kept, np.full(len(kept), group), time[is_inside], ready))
    rides, ride_groups, costs, ready = map(np.concatenate, zip(*parts, strict=True))
    tails, heads = position[ways.tails[rides]], position[ways.heads[rides]]
    order = np.argsort(heads * len(vertices) + tails, kind="stable")
    tails, heads, ride_groups = tails[order], heads[order], ride_groups[order]
    names, node_of = np.unique(np.array([tails, heads]) * len(groups) + ride_groups, return_inverse=True)
    tail_nodes, head_nodes = node_of.reshape(2, -1)
    node_positions, node_groups = np.divmod(names, len(groups))
    node_ready, last_boarding = np.zeros(len(names)), np.full(len(groups), -1)
    node_ready[tail_nodes] = ready[order]
    np.maximum.at(last_boarding, ride_groups, tails)
    first_rides = np.flatnonzero(np.diff(heads * len(vertices) + tails, prepend=-1))
    every_position = np.arange(len(vertices) + 1)
    corridor = Corridor(
        progress=progress,
        first_node=_short(np.searchsorted(node_positions, every_position)),
        first_hop=_short(np.searchsorted(heads[first_rides], every_position)),
        first_ride=_short(np.append(first_rides, len(rides))),
        position=_short(node_positions),
        group=_short(node_groups),
        ready=node_ready,
        tail=_short(tail_nodes),
        head=_short(head_nodes),
        cost=costs[order],
        seats=np.array([len(group) for group in groups], float),
        loading=np.array([min(numbered.loadings[agent], 2 * unit) / unit for agent in agents]),
        last_boarding=_short(last_boarding),
        speed_class=_short(np.unique([log(numbered.paces[a]) // _CLASS_WIDTH for a in agents], return_inverse=True)[1]),
    )
    return corridor, vertices


def _nearest_to_the_route(
    ways: Ways, ridden: Sequence[Integers], times: Sequence[Floats], nodes: int
) -> tuple[Integers, Floats]:
    """The vertices that cost the relaxation the least detour, in the order of their progress; and that progress."""
    numbered = ways.numbered
    fastest, crew = np.full(len(ways.tails), np.inf), np.zeros(len(numbered.names))
    for own, time in zip(ridden, times, strict=True):
        fastest[own] = np.minimum(fastest[own], time + _HAIR)
        crew[ways.tails[own]] += 1
    usable = np.flatnonzero(fastest < np.inf)
    behind = ways.distances(numbered.source, usable, fastest[usable])
    ahead = ways.distances(numbered.target, usable, fastest[usable], backward=True)
    detour = behind + ahead - ahead[numbered.source]
    inner = np.setdiff1d(np.flatnonzero(detour < np.inf), [numbered.source, numbered.target])
    inner = inner[np.argsort(detour[inner], kind="stable")]
    inner = inner[(crew[inner].cumsum() <= nodes) | (detour[inner] < _HAIR)]
    inner = inner[np.argsort(behind[inner] - ahead[inner], kind="stable")]
    vertices = np.concatenate([[numbered.source], inner, [numbered.target]])
    return vertices, behind[vertices] - ahead[vertices]


def _short(numbers: Integers) -> Indices:
    return numbers.astype(np.int32)
