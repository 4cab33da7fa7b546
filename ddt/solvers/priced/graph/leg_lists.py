"""Listing, one by one, the best legs that are within their agents' ranges.

A layered graph has a *layer* for each group of identical agents, and the *ground*, where nobody has the package. An arc
*boards* a layer from the ground, *rides* within it, or *alights*. Boardings and alightings are the *stops*.

Each layer starts as a copy of its group's area, in which a path may be longer than the range. A list of legs, each from
a pickup to a drop-off in range, has no such paths. But a city has tens of millions of legs, so only the best are
listed. The caller says which those are by a *key* for each arc and each leg, such as a lower bound on the schedules
that use it. The lower the key, the better.

1. A threshold on the arcs' keys leaves only as many pickups and drop-offs as we can afford to pair up.
2. Dijkstra gives the distances between them. Groups with the same area form a *pool* and share one table of distances,
   so many drones cost little more than one. The table is made a block of rows at a time.
3. The pairs that are in range are legs. Whenever too many have been found, the threshold falls, and the worst go.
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

_CELLS_PER_BLOCK = 300_000  # in one block of the table of distances; the limits are checked between two blocks
_PAIRS_PER_RIDE = 8 / 3  # one ride in a Dijkstra takes about as long as checking this many pairs against a range
_THRESHOLDS_TRIED = 500

LegKeys = Callable[[ListedLegs], Floats]
"""A function that gives each of some legs its key."""


class _GroupArcs(NamedTuple):
    """The arcs of one group's layer, by their kind. Each kind is sorted by key, lowest first."""

    group: int
    boardings: Integers
    rides: Integers
    alightings: Integers

    @property
    def kinds(self) -> tuple[Integers, Integers, Integers]:
        return self.boardings, self.rides, self.alightings


class LegLister:
    """Lists the legs of some groups of a graph, in which those groups still have copies of their areas.

    `arc_keys` has a whole number for each arc of the graph, or infinity for an arc that must not be used.
    """

    def __init__(self, graph: LayeredGraph, groups: Sequence[int], arc_keys: Floats, limits: Limits) -> None:
        self._graph = graph
        self._limits = limits
        self._is_stop = (graph.node_group[graph.tails] == GROUND) | (graph.node_group[graph.heads] == GROUND)
        # A threshold could not part stops whose keys tie. A random fraction for each vertex thins them out evenly.
        tie_breakers = np.random.default_rng(0).random(len(graph.numbered.names)) / 2
        self._arc_keys = arc_keys + np.where(self._is_stop, tie_breakers[graph.node_vertex[graph.heads]], 0.0)
        self._pools: dict[int, list[_GroupArcs]] = {}
        """For the number of each area, the arcs of the groups that have that area."""
        for arcs in self._arcs_by_group(groups):
            area = graph.areas.area_number(graph.groups[arcs.group][0])
            self._pools.setdefault(area, []).append(arcs)

    def best_legs(self, keys_of: LegKeys, most_listed: int, most_pairs: int) -> tuple[ListedLegs, float]:
        """At most `most_listed` legs with the lowest keys, and the threshold at which the list was cut off.

        Every leg that is left out has a key of at least that threshold, or has an arc with such a key. A leg with an
        infinite key is never listed. The work is about that of checking `most_pairs` pairs of a pickup and a drop-off.
        """
        threshold = self._affordable_threshold(most_pairs)
        found = [ListedLegs.none()]
        found_keys = [np.zeros(0)]
        found_count = 0
        for pool in self._pools.values():
            for legs in self._legs_of([self._below(arcs, threshold) for arcs in pool]):
                # A leg is no better than its boarding or its alighting.
                keys = np.maximum(keys_of(legs), self._arc_keys[legs.boardings])
                keys = np.maximum(keys, self._arc_keys[legs.alightings])
                is_kept = keys < threshold
                found.append(legs.at(is_kept))
                found_keys.append(keys[is_kept])
                found_count += int(is_kept.sum())
                if found_count > 2 * most_listed:  # to cut down only now and then saves time
                    best, best_keys, threshold = _cut_down(found, found_keys, most_listed, threshold)
                    found = [best]
                    found_keys = [best_keys]
                    found_count = len(best_keys)
        best, _, threshold = _cut_down(found, found_keys, most_listed, threshold)
        return best, float(np.floor(threshold))  # rounding down takes the tie-breakers out again

    def _arcs_by_group(self, groups: Sequence[int]) -> Iterator[_GroupArcs]:
        """The arcs of each of the groups, without those whose key is infinite."""
        graph = self._graph
        group_of_arc = graph.group_of_arcs()
        usable = np.flatnonzero(np.isin(group_of_arc, groups) & (self._arc_keys < inf))
        by_group = usable[np.argsort(group_of_arc[usable], kind="stable")]
        first_of_group = np.searchsorted(group_of_arc[by_group], np.arange(len(graph.groups) + 1))
        for group in self._limits.paced(groups):
            arcs = by_group[first_of_group[group] : first_of_group[group + 1]]
            arcs = arcs[np.argsort(self._arc_keys[arcs])]
            is_boarding = graph.node_group[graph.tails[arcs]] == GROUND
            is_stop = self._is_stop[arcs]
            yield _GroupArcs(group, arcs[is_boarding], rides=arcs[~is_stop], alightings=arcs[is_stop & ~is_boarding])

    def _below(self, arcs: _GroupArcs, threshold: float) -> _GroupArcs:
        """Those of a group's arcs whose keys are below the threshold."""
        boardings, rides, alightings = (kind[: np.searchsorted(self._arc_keys[kind], threshold)] for kind in arcs.kinds)
        return _GroupArcs(arcs.group, boardings, rides, alightings)

    def _affordable_threshold(self, most_pairs: int) -> float:
        """The highest threshold for the arcs' keys with which listing takes no longer than checking that many pairs."""
        # The candidates are an even sample of the boardings' keys, and infinity.
        boarding_keys = [np.array([inf])]
        for pool in self._pools.values():
            boarding_keys += [self._arc_keys[arcs.boardings] for arcs in pool]
        sorted_keys = np.sort(np.concatenate(boarding_keys))
        stride = 1 + len(sorted_keys) // _THRESHOLDS_TRIED
        thresholds = np.append(sorted_keys[::stride], inf)

        pairs = np.zeros(len(thresholds))
        for pool in self._pools.values():
            self._limits.check_time()
            boardings = self._counts_below([arcs.boardings for arcs in pool], thresholds)
            rides = self._counts_below([arcs.rides for arcs in pool], thresholds)
            alightings = self._counts_below([arcs.alightings for arcs in pool], thresholds)
            pairs += (boardings * alightings).sum(axis=0)
            # The shared table takes a Dijkstra for each pickup. The group with the most arcs stands for the pool.
            pairs += _PAIRS_PER_RIDE * boardings.max(axis=0) * rides.max(axis=0)
        affordable_count = int(pairs.searchsorted(most_pairs, side="right"))
        return float(thresholds[max(0, affordable_count - 1)])

    def _counts_below(self, arc_lists: Sequence[Integers], thresholds: Floats) -> Integers:
        """The numbers of arcs with keys below each threshold, in a row for each sorted list of arcs."""
        return np.array([np.searchsorted(self._arc_keys[arcs], thresholds) for arcs in arc_lists])

    def _legs_of(self, pool: Sequence[_GroupArcs]) -> Iterator[ListedLegs]:
        """All legs in range between the stops of a pool, in a batch for each block of the table and each group."""
        graph = self._graph
        pool = [arcs for arcs in pool if all(len(kind) for kind in arcs.kinds)]  # a leg needs an arc of each kind
        if not pool:
            return
        vertices, matrix = self._shared_area(pool)
        # From here on, a vertex is known by its position in `vertices`.
        pickups = [vertices.searchsorted(graph.node_vertex[graph.heads[arcs.boardings]]) for arcs in pool]
        dropoffs = [vertices.searchsorted(graph.node_vertex[graph.heads[arcs.alightings]]) for arcs in pool]
        batteries = [Battery(graph.edges, graph.groups[arcs.group][0]) for arcs in pool]
        longest = max(battery.longest for battery in batteries)
        all_pickups = np.unique(np.concatenate(pickups))
        rows_per_block = 1 + _CELLS_PER_BLOCK // len(vertices)
        for first_row in range(0, len(all_pickups), rows_per_block):
            block = all_pickups[first_row : first_row + rows_per_block]
            table = dijkstra(matrix, indices=block, limit=longest)
            table[np.arange(len(block)), block] = inf  # no leg ends where it begins
            for arcs, own_pickups, own_dropoffs, battery in zip(pool, pickups, dropoffs, batteries, strict=True):
                self._limits.check_time()
                is_in_block = (own_pickups >= block[0]) & (own_pickups <= block[-1])
                rows = block.searchsorted(own_pickups[is_in_block])
                distances = table[np.ix_(rows, own_dropoffs)]
                yield self._in_range(arcs._replace(boardings=arcs.boardings[is_in_block]), distances, battery)

    def _shared_area(self, pool: Sequence[_GroupArcs]) -> tuple[Integers, csr_array]:
        """The vertices of a pool's arcs in ascending order, and a matrix with the lengths of its rides between them."""
        graph = self._graph
        all_arcs = np.concatenate([np.concatenate(arcs.kinds) for arcs in pool])
        vertices = np.unique(graph.node_vertex[np.append(graph.tails[all_arcs], graph.heads[all_arcs])])
        rides = np.concatenate([arcs.rides for arcs in pool])
        tails = np.searchsorted(vertices, graph.node_vertex[graph.tails[rides]])
        heads = np.searchsorted(vertices, graph.node_vertex[graph.heads[rides]])
        # Several groups may ride one edge. It must be entered only once, or the matrix would add up its lengths.
        _, distinct = np.unique(tails * len(vertices) + heads, return_index=True)
        rows = tails[distinct].astype(np.int32)
        columns = heads[distinct].astype(np.int32)
        matrix = csr_array((graph.lengths[rides[distinct]], (rows, columns)), shape=(len(vertices), len(vertices)))
        return vertices, matrix

    def _in_range(self, arcs: _GroupArcs, distances: Floats, battery: Battery) -> ListedLegs:
        """The legs of one group that are in range. `distances` has a row per boarding, and a column per alighting."""
        graph = self._graph
        agent = graph.groups[arcs.group][0]
        # The length of a boarding is the agent's approach, and that of an alighting is its way home.
        travelled = graph.lengths[arcs.boardings, None] + distances + graph.lengths[arcs.alightings]
        rows, columns = np.nonzero(battery.may_last(travelled))
        ridden = distances[rows, columns]
        costs = np.floor(graph.edges.times_of_sums(agent, ridden, graph.units.step))
        legs = ListedLegs(arcs.boardings[rows], arcs.alightings[columns], costs, ridden)

        # A leg so near to the end of the range that floats cannot decide is measured again in integers.
        is_in_range: Flags = battery.surely_lasts(travelled[rows, columns])
        for doubtful in self._limits.paced(np.flatnonzero(~is_in_range).tolist()):
            pickup = graph.node_vertex.item(graph.heads[legs.boardings[doubtful]])
            dropoff = graph.node_vertex.item(graph.heads[legs.alightings[doubtful]])
            length = graph.areas.distance(agent, pickup, dropoff)
            is_in_range[doubtful] = graph.areas.is_in_range(agent, pickup, length, dropoff)
        return legs if is_in_range.all() else legs.at(is_in_range)


def _cut_down(
    found: Sequence[ListedLegs], found_keys: Sequence[Floats], most: int, threshold: float
) -> tuple[ListedLegs, Floats, float]:
    """At most `most` of the legs, with the lowest keys; their keys; and the new threshold, which all others reach."""
    legs = ListedLegs.joined(found)
    keys = np.concatenate(found_keys)
    if len(keys) <= most:
        return legs, keys, threshold
    lowest_left_out = float(np.partition(keys, most)[most])
    is_kept = keys < lowest_left_out
    return legs.at(is_kept), keys[is_kept], lowest_left_out
