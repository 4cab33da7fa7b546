"""The corridor as arrays, and the records in which the search in it is described.

The corridor is the part of the graph in which the compiled heuristic looks for schedules. It has no cycles: its
vertices stand in a row from the source to the target, and the package only moves forward.

- A *position* is the number of a vertex in that row.
- A *group* is a set of interchangeable agents.
- A *node* is a group at a position.
- A *ride* takes one group from a position to a higher one, so it joins two nodes. It is a single edge, except for a
  *listed* group, whose every ride is a whole leg from pickup to drop-off.
- A *hop* is a pair of positions, with all the rides between them.

Times are floats, in a unit in which a schedule takes about 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]


class Corridor(NamedTuple):
    """A layered graph without cycles, in a form that Numba can read.

    Nodes are sorted by position, and hops and rides by the position at which they end. So each `first_` array marks
    off ranges: the nodes at position p run from `first_node[p]` up to `first_node[p + 1]`. Its last entry is the end.
    """

    progress: Floats
    """For each position, a lower bound on its time from the source, less one on its time to the target.

    It never falls along the row. The search uses it to estimate when the package passes a position.
    """
    first_node: Indices
    """For each position, where its nodes begin."""
    first_hop: Indices
    """For each position, where the hops into it begin."""
    first_ride: Indices
    """For each hop, where its rides begin."""

    position: Indices
    """For each node, its position."""
    group: Indices
    """For each node, its group."""
    ready: Floats
    """For each node, the earliest time at which an agent of the group can be there."""

    tail: Indices
    """For each ride, the node at which it begins."""
    head: Indices
    """For each ride, the node at which it ends."""
    cost: Floats
    """For each ride, the time that it takes."""

    free_agents: Floats
    """For each group, how many of its agents may still be boarded. The counts are whole, though held as floats."""
    loading: Floats
    """For each group, its loading time."""
    last_boarding: Indices
    """For each group, the last position at which it can be boarded, or -1 if it has no ride."""
    speed_class: Indices
    """For each group, a number that it shares with the groups of about the same speed."""
    is_listed: NDArray[np.bool_]
    """For each group, whether each of its rides is a whole leg, as a range or handover places require."""

    def legs(self, rides: Indices) -> "PathLegs":
        """Divide a path of at least one ride into legs.

        A new leg begins where the group changes, and with each ride of a listed group.
        """
        groups = self.group[self.tail[rides]]
        group_changes = np.diff(groups, prepend=-1) != 0
        begins = np.flatnonzero(group_changes | self.is_listed[groups])
        ends = np.append(begins[1:], len(rides))
        return PathLegs(
            groups=groups[begins],
            pickups=self.position[self.tail[rides[begins]]],
            dropoffs=self.position[self.head[rides[ends - 1]]],
            costs=np.add.reduceat(self.cost[rides], begins),
            ends=ends,
        )

    def count_rides_from(self, start: int) -> int:
        """The number of rides that end at this position or later. A search from there looks at each."""
        return len(self.cost) - int(self.first_ride[self.first_hop[start]])


class PathLegs(NamedTuple):
    """The legs of a path in a corridor. Each array has an entry for each leg, and places are positions."""

    groups: Indices
    pickups: Indices
    dropoffs: Indices
    costs: Floats
    """The riding times, without loading or waiting."""
    ends: NDArray[np.intp]
    """How many rides of the path are done when the leg ends."""


class Remainder(NamedTuple):
    """The problem that is left once the first legs of a schedule are fixed."""

    corridor: Corridor
    """The corridor, whose free agents no longer include those of the fixed legs."""
    start: int
    """The position at which the fixed legs put the package down."""
    now: float
    """The time at which they do so."""


class Discovery(NamedTuple):
    """One report from the search in a corridor to the main process."""

    work: float
    """The work since the last report, in rough microseconds."""
    rides: Indices | None = None
    """A schedule that beats all that were reported before."""
    prices: Floats | None = None
    """For each group, a charge for boarding that gave a good Lagrangian bound in the corridor."""
    cheap_legs: tuple[PathLegs, ...] = ()
    """The legs of some paths that were the cheapest at prices near these."""
