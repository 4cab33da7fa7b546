"""The legs of groups that have a range, one by one.

Groups with the same area share one table of distances, so a pool of drones costs little more than one of them. The
table is made a few rows at a time, and only the best legs are kept.
"""

from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ddt.core.limits import Limits
from ddt.solvers.priced.graph.arrays import Flags, Floats, Integers
from ddt.solvers.priced.graph.batteries import Battery
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph, ListedLegs

_CELLS_PER_BLOCK = 300_000  # of the table of distances; the limits are checked between two blocks
_PAIRS_PER_RIDE = 8 / 3  # a ride in a Dijkstra takes about as long as holding this many pairs of stops against a range
_THRESHOLDS_TRIED = 500

LegKeys = Callable[[ListedLegs], Floats]
"""Gives each leg a number by which the best are chosen: the lower the better."""


class _GroupArcs(NamedTuple):
    """The arcs of one group's layer, by their kind."""

    group: int
    boardings: Integers
    rides: Integers
    alightings: Integers


class LegLister:
    """It lists the legs of some groups of a graph, in which these still have copies of their areas."""

    def __init__(self, graph: LayeredGraph, groups: Sequence[int], arc_keys: Floats, limits: Limits) -> None:
        """The arcs with the lowest keys are the first to be used. One with an infinite key is never used."""
        self._graph = graph
        self._limits = limits
        self._is_stop = (graph.node_group[graph.tails] == GROUND) | (graph.node_group[graph.heads] == GROUND)
        # Keys are whole numbers. Where many stops tie, a fraction for each vertex thins them out evenly.
        fractions = np.random.default_rng(0).random(len(graph.numbered.names)) / 2
        self._arc_keys = arc_keys + self._is_stop * fractions[graph.node_vertex[graph.heads]]
        self._pools: dict[int, list[_GroupArcs]] = {}
        """The groups that share an area."""
        for arcs in self._arcs_by_group(groups):
            self._pools.setdefault(graph.areas.area_number(graph.groups[arcs.group][0]), []).append(arcs)

    def best_legs(self, keys_of: LegKeys, most_listed: int, most_pairs: int) -> tuple[ListedLegs, float]:
        """The legs with the lowest keys, and a key that every other leg reaches, or an arc of it does.

        It looks at about `most_pairs` pairs of stops. A leg with an infinite key is not wanted, and does not count.
        """
        threshold = self._affordable_key(most_pairs)
        found = [ListedLegs.none()]
        found_keys = [np.zeros(0)]
        count = 0
        for pool in self._pools.values():
            for legs in self._legs_of([self._below(arcs, threshold) for arcs in pool]):
                keys = np.maximum(keys_of(legs), self._arc_keys[legs.boardings])
                keys = np.maximum(keys, self._arc_keys[legs.alightings])
                is_kept = keys < threshold
                found.append(legs.at(is_kept))
                found_keys.append(keys[is_kept])
                count += int(is_kept.sum())
                if count > 2 * most_listed:
                    best, keys, threshold = _cut_down(found, found_keys, most_listed, threshold)
                    found, found_keys, count = [best], [keys], len(keys)
        best, _, threshold = _cut_down(found, found_keys, most_listed, threshold)
        return best, float(np.floor(threshold))

    def _arcs_by_group(self, groups: Sequence[int]) -> Iterator[_GroupArcs]:
        """Each kind is in the order of the keys."""
        graph = self._graph
        group_of_arc = graph.group_of_arcs()
        arcs = np.flatnonzero(np.isin(group_of_arc, groups) & (self._arc_keys < inf))
        arcs = arcs[np.argsort(group_of_arc[arcs], kind="stable")]
        first = np.searchsorted(group_of_arc[arcs], np.arange(len(graph.groups) + 1))
        for group in self._limits.paced(groups):
            own = arcs[first[group] : first[group + 1]]
            own = own[np.argsort(self._arc_keys[own])]
            boards = graph.node_group[graph.tails[own]] == GROUND
            is_stop = self._is_stop[own]
            yield _GroupArcs(group, own[boards], own[~is_stop], own[is_stop & ~boards])

    def _below(self, arcs: _GroupArcs, threshold: float) -> _GroupArcs:
        return _GroupArcs(arcs.group, *(kind[: np.searchsorted(self._arc_keys[kind], threshold)] for kind in arcs[1:]))

    def _affordable_key(self, most_pairs: int) -> float:
        """The highest threshold for the arcs' keys with which listing takes no longer than that many pairs."""
        stop_keys = [self._arc_keys[arcs.boardings] for pool in self._pools.values() for arcs in pool]
        thresholds = np.sort(np.concatenate([*stop_keys, [inf]]))
        thresholds = np.append(thresholds[:: 1 + len(thresholds) // _THRESHOLDS_TRIED], inf)
        pairs = np.zeros(len(thresholds))
        for pool in self._pools.values():
            self._limits.check_time()
            counts = np.array(
                [[np.searchsorted(self._arc_keys[kind], thresholds) for kind in arcs[1:]] for arcs in pool]
            )
            boardings, rides, alightings = counts.transpose(1, 0, 2)
            pairs += (boardings * alightings).sum(axis=0)
            # The shared table takes a Dijkstra for each pickup. The group with the most arcs stands for the pool.
            pairs += _PAIRS_PER_RIDE * boardings.max(axis=0) * rides.max(axis=0)
        return float(thresholds[max(0, int(pairs.searchsorted(most_pairs, side="right")) - 1)])

    def _legs_of(self, pool: Sequence[_GroupArcs]) -> Iterator[ListedLegs]:
        graph = self._graph
        pool = [arcs for arcs in pool if all(len(kind) for kind in arcs[1:])]
        if not pool:
            return
        vertices, matrix = self._shared_area(pool)
        pickups = [vertices.searchsorted(graph.node_vertex[graph.heads[arcs.boardings]]) for arcs in pool]
        dropoffs = [vertices.searchsorted(graph.node_vertex[graph.heads[arcs.alightings]]) for arcs in pool]
        batteries = [Battery(graph.edges, graph.groups[arcs.group][0]) for arcs in pool]
        longest = max(battery.longest for battery in batteries)
        origins = np.unique(np.concatenate(pickups))
        rows_per_block = 1 + _CELLS_PER_BLOCK // len(vertices)
        for first in range(0, len(origins), rows_per_block):
            block = origins[first : first + rows_per_block]
            table = dijkstra(matrix, indices=block, limit=longest)
            table[np.arange(len(block)), block] = inf  # no leg ends where it begins
            for arcs, own_pickups, own_dropoffs, battery in zip(pool, pickups, dropoffs, batteries, strict=True):
                self._limits.check_time()
                is_in_block = (own_pickups >= block[0]) & (own_pickups <= block[-1])
                lengths = table[np.ix_(block.searchsorted(own_pickups[is_in_block]), own_dropoffs)]
                yield self._in_range(arcs._replace(boardings=arcs.boardings[is_in_block]), lengths, battery)

    def _shared_area(self, pool: Sequence[_GroupArcs]) -> tuple[Integers, csr_array]:
        """The vertices of a pool's arcs in ascending order, and the lengths of all its rides between their places."""
        graph = self._graph
        all_arcs = np.concatenate([kind for arcs in pool for kind in arcs[1:]])
        vertices = np.unique(graph.node_vertex[np.append(graph.tails[all_arcs], graph.heads[all_arcs])])
        rides = np.concatenate([arcs.rides for arcs in pool])
        tails = np.searchsorted(vertices, graph.node_vertex[graph.tails[rides]])
        heads = np.searchsorted(vertices, graph.node_vertex[graph.heads[rides]])
        distinct = np.unique(tails * len(vertices) + heads, return_index=True)[1]
        ends = tails[distinct].astype(np.int32), heads[distinct].astype(np.int32)
        return vertices, csr_array((graph.lengths[rides[distinct]], ends), shape=(len(vertices),) * 2)

    def _in_range(self, arcs: _GroupArcs, lengths: Floats, battery: Battery) -> ListedLegs:
        """`lengths` has a row for each boarding, and a column for each alighting."""
        graph = self._graph
        needed = graph.lengths[arcs.boardings, None] + lengths + graph.lengths[arcs.alightings]
        rows, columns = np.nonzero(battery.may_last(needed))
        agent = graph.groups[arcs.group][0]
        ridden = lengths[rows, columns]
        costs = np.floor(graph.edges.times_of_sums(agent, ridden, graph.units.step))
        legs = ListedLegs(arcs.boardings[rows], arcs.alightings[columns], costs, ridden)
        is_in_range: Flags = battery.surely_lasts(needed[rows, columns])
        for doubtful in self._limits.paced(np.flatnonzero(~is_in_range).tolist()):
            pickup = graph.node_vertex.item(graph.heads[legs.boardings[doubtful]])
            dropoff = graph.node_vertex.item(graph.heads[legs.alightings[doubtful]])
            length = graph.areas.distance(agent, pickup, dropoff)
            is_in_range[doubtful] = graph.areas.is_in_range(agent, pickup, length, dropoff)
        return legs if is_in_range.all() else legs.at(is_in_range)


def _cut_down(
    found: Sequence[ListedLegs], found_keys: Sequence[Floats], most: int, threshold: float
) -> tuple[ListedLegs, Floats, float]:
    """At most that many legs with the lowest keys, their keys, and the new threshold, which all others reach."""
    legs = ListedLegs.joined(found)
    keys = np.concatenate(found_keys)
    if len(keys) <= most:
        return legs, keys, threshold
    threshold = float(np.partition(keys, most)[most])
    is_kept = keys < threshold
    return legs.at(is_kept), keys[is_kept], threshold
