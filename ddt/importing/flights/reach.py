"""Which flights the drones could use, and so the area of each.

No way between two sites is shorter than their own flight. So a drone can use a flight just if its range covers the
flight, the one from its start to the nearer end, and, if it returns, the one from the other end back.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ddt.core.errors import InputError
from ddt.importing.coordinates import Array
from ddt.importing.flights.airspace import Airspace, Indices

Flights = NDArray[np.bool_]
"""For each pair of sites, in both orders, whether a flight joins them."""

MOST_FLIGHTS = 2_000_000


@dataclass(frozen=True)
class Envelope:
    """What decides where a drone can fly. Sites are numbers, and the range is in the airspace's unit."""

    sites: tuple[int, ...]
    start: int | None
    range: float
    returns: bool

    def flights(self, lengths: Array) -> tuple[Indices, Flights]:
        """The sites that it can get to, and its flights among them."""
        sites = np.array(self.sites, dtype=np.intp)
        most = min(self.range, np.finfo(float).max)
        if self.start is None:
            return sites, lengths[np.ix_(sites, sites)] <= most
        sites = sites[lengths[self.start, sites] <= most / (1 + self.returns)]
        approach = lengths[self.start, sites]
        empty = np.add.outer(approach, approach) if self.returns else np.minimum.outer(approach, approach)
        return sites, lengths[np.ix_(sites, sites)] + empty <= most


def widest(drones: list[Envelope]) -> list[Envelope]:
    """For each drone, the one with the longest range among those that are otherwise like it."""
    kinds = [replace(drone, range=0) for drone in drones]
    longest = dict(sorted(zip(kinds, drones, strict=True), key=lambda pair: pair[1].range))
    return [longest[kind] for kind in kinds]


def usable_flights(airspace: Airspace, drones: set[Envelope]) -> Flights:
    """Those that some drone could use. They are measured on the way."""
    candidates = _union(airspace.lengths, drones)
    tails, heads = np.nonzero(np.triu(candidates))
    airspace.measure(tails, heads, max(drone.range for drone in drones))
    return _union(airspace.lengths, drones) & candidates


def _union(lengths: Array, drones: Iterable[Envelope]) -> Flights:
    flights = np.zeros(lengths.shape, dtype=bool)
    most = 2 * MOST_FLIGHTS + len(lengths)
    for drone in sorted(drones, key=lambda drone: -drone.range):
        sites, own = drone.flights(lengths)
        flights[np.ix_(sites, sites)] |= own
        if (count := np.count_nonzero(flights)) > most:
            raise InputError(
                f"the drones could use over {MOST_FLIGHTS:,} flights, which is the limit; "
                "give fewer sites, or give each drone a base and a range"
            )
        if count == flights.size:
            break
    np.fill_diagonal(flights, False)
    return flights


def parts_of(drone: Envelope, lengths: Array, flights: Flights) -> list[Indices]:
    """The groups of sites within which the drone can carry, the largest first. With a start, there is one at most."""
    if drone.start is not None:
        is_near = lengths[drone.start] <= drone.range / (1 + drone.returns)
        others = [site for site in drone.sites if is_near[site] and flights[drone.start, site]]
        return [np.array(sorted([drone.start, *others]))] if others else []
    sites, own = drone.flights(lengths)
    is_used = own.sum(axis=1) > own.diagonal()
    sites = sites[is_used]
    labels = _part_labels(flights[np.ix_(sites, sites)])
    return sorted((sites[labels == label] for label in np.unique(labels)), key=len, reverse=True)


def _part_labels(flights: Flights) -> Indices:
    graph: Any = csr_array(flights)
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.intp)


def bridged(parts: list[Indices], airspace: Airspace, flights: Flights) -> list[Indices]:
    """The parts, joined by flights that are added here. Only those that zones shut off from each other stay apart.

    An area must be connected, yet a drone without a start may begin in any part. These flights are beyond its range.
    """
    areas: list[Indices] = []
    for part in parts:
        for index, area in enumerate(areas):
            if _add_bridge(area, part, airspace, flights):
                areas[index] = np.concatenate([area, part])
                break
        else:
            areas.append(part)
    return areas


def _add_bridge(area: Indices, part: Indices, airspace: Airspace, flights: Flights) -> bool:
    """Add the flight between their nearest sites, and say whether there is one."""
    row, column = divmod(int(airspace.lengths[np.ix_(area, part)].argmin()), len(part))
    u, v = sorted((area[row], part[column]))
    airspace.measure(np.array([u]), np.array([v]))
    flights[u, v] = flights[v, u] = math.isfinite(airspace.lengths[u, v])
    return bool(flights[u, v])
