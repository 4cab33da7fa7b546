"""The corridor, as arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]


class Corridor(NamedTuple):
    """A layered graph without cycles. Its times are floats.

    Its vertices are numbered by position, from the source to the target, and every ride goes to a higher position.
    A node is a group at a position. A hop is a pair of positions, with a ride for each group that can make it.
    """

    progress: Floats
    """For each position, a measure of how far along it is, which never falls."""
    first_node: Indices
    """For each position, where its nodes begin. This and the other `first_` arrays have one more entry, the end."""
    first_hop: Indices
    """For each position, where the hops into it begin."""
    first_ride: Indices
    """For each hop."""
    position: Indices
    group: Indices
    ready: Floats
    """These three are for each node."""
    tail: Indices
    head: Indices
    cost: Floats
    """These three are for each ride."""
    seats: Floats
    loading: Floats
    last_boarding: Indices
    """These three are for each group: its agents, its loading time, and the last position where it can board."""
    speed_class: Indices
    """For each group. Those of about the same speed share a class."""
    is_listed: NDArray[np.bool_]
    """For each group, whether each of its rides is a whole leg. So it is where the group has a range."""

    def legs(self, rides: Indices) -> "PathLegs":
        groups = self.group[self.tail[rides]]
        begins = np.flatnonzero((np.diff(groups, prepend=-1) != 0) | self.is_listed[groups])
        ends = np.append(begins[1:], len(rides))
        pickups, dropoffs = self.position[self.tail[rides[begins]]], self.position[self.head[rides[ends - 1]]]
        return PathLegs(groups[begins], pickups, dropoffs, np.add.reduceat(self.cost[rides], begins), ends)


class PathLegs(NamedTuple):
    """The legs of a path in a corridor."""

    groups: Indices
    pickups: Indices
    dropoffs: Indices
    costs: Floats
    ends: NDArray[np.intp]
    """For each leg, how many rides of the path are done when it ends."""


class Discovery(NamedTuple):
    """What the search in a corridor reports."""

    work: float
    rides: Indices | None = None
    """A schedule that beats its earlier ones."""
    prices: Floats | None = None
    cheap_legs: tuple[PathLegs, ...] = ()
    """Those of paths that were the cheapest at prices near these."""
