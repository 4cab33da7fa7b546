"""Flights between sites, and the agents that fly them.

`sites.py` reads the sites, and `junctions.py` joins them to a street network. `reach.py` chooses the flights, which
`airspace.py` measures, going round the `zones.py` by the `detours.py`.

Nothing here depends on the source or the target, so the instance holds for any others too.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from ddt.core.agent import Agent
from ddt.core.drawing import Line, Point
from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.core.numbered import Edge
from ddt.core.numbers import to_float
from ddt.importing.fleet import Member
from ddt.importing.flights.airspace import Airspace, Indices
from ddt.importing.flights.junctions import apart_from_flights
from ddt.importing.flights.reach import Envelope, bridged, parts_of, usable_flights, widest
from ddt.importing.flights.zones import Zones
from ddt.importing.network import Pair
from ddt.importing.network.places import Places
from ddt.importing.options import some_of


@dataclass(frozen=True)
class Sites:
    places: Places
    vertex_of: dict[str, str]
    """For each site, its vertex in the instance."""


class FlightNetwork:
    """The flights that the drones could use. `scale` is the instance's length for one unit of distance on the map."""

    def __init__(self, sites: Sites, zones: Zones | None, drones: Sequence[Member], scale: Fraction) -> None:
        self.sites, self.zones, self.drones = sites, zones, drones
        network = sites.places.network
        self.notes, self.system = network.notes, network.system
        self.positions: dict[str, Point] = {sites.vertex_of[site]: point for site, point in network.positions.items()}
        self.vertices = list(self.positions)
        numbers = {vertex: number for number, vertex in enumerate(self.vertices)}
        self.number = {site: numbers[vertex] for site, vertex in sites.vertex_of.items()}
        self.airspace = Airspace(np.array(list(self.positions.values())), self.system, zones)
        self.unit = self.airspace.unit * scale
        if self._closed_sites():
            self.notes.warn(self._closed_sites())
        reaches = [self._reach(drone) for drone in drones]
        # Drones without a start mostly share one large area, which is then worked out only once.
        self.reaches = [wide if own.start is None else own for own, wide in zip(reaches, widest(reaches), strict=True)]
        self.flights = usable_flights(self.airspace, set(self.reaches))

    def _closed_sites(self) -> str:
        """A sentence that names the sites inside zones, and those zones. It is empty if there are none."""
        names = self.sites.places.network.names
        closed = [repr(names[site][0]) for site, number in self.number.items() if self.airspace.is_closed[number]]
        if self.zones is None or not closed:
            return ""
        holding = self.zones.names_at(np.array(list(self.positions.values()))[self.airspace.is_closed])
        return (
            f"sites inside a no-fly zone have no flights: {len(closed):,} ({', '.join(closed)}); they are in "
            f"{some_of(holding)}; every zone counts at all heights, and --avoid-where picks among them"
        )

    def instance(self, source: str, target: str, streets: Instance | None) -> Instance:
        """With the streets and their agents, if there are any."""
        agents = self._agents(has_streets=streets is not None)
        if streets is None:
            self._warn_of_ends_outside_all_areas(source, target)
        edges, shapes = self._edges()
        positions, lone = self.positions, [self.vertices[site] for site in np.flatnonzero(~self.flights.any(axis=1))]
        self.notes.count(len(lone), "sites", "that no drone can fly to")
        if streets is not None:
            streets = apart_from_flights(streets, set(self.vertices))
            agents, edges = [*streets.agents, *agents], [*streets.edges, *edges]
            positions, lone = (
                {**streets.positions, **positions},
                [site for site in lone if site not in streets.positions],
            )
        if not agents:
            cause = self._closed_sites() or "check the ranges, their unit, and the zones"
            raise InputError(f"no drone can fly between any two sites; {cause}")
        return Instance(
            source,
            target,
            agents,
            edges=edges + [(site, site, Fraction(0)) for site in lone],
            positions=positions,
            shapes=shapes,
            no_fly_zones=self.airspace.zone_outlines(),
            crs=self.system.name,
            time_unit="s" if self.drones[0].has_unit else None,
        )

    def _reach(self, drone: Member) -> Envelope:
        places = self.sites.places
        area = {places.network.links[index].u for index in drone.links}
        what = f"the fleet's {drone.where}: the start"
        start = None if drone.start is None or not area else places.find(drone.start, what, area)
        if start is not None and start not in area:
            raise InputError(f"{what} {start!r} is outside the area")
        most = None if drone.range is None else to_float(Fraction(drone.range // self.unit))
        sites = tuple(sorted({self.number[site] for site in area}))
        return Envelope(
            sites, None if start is None else self.number[start], math.inf if most is None else most, drone.returns
        )

    def _warn_of_ends_outside_all_areas(self, source: str, target: str) -> None:
        allowed = {self.vertices[site] for reach in self.reaches for site in reach.sites}
        for word, vertex in (("source", source), ("target", target)):
            if vertex in self.positions and vertex not in allowed:
                self.notes.warn(
                    f"the fleet lets no drone land at the {word}; to fly to any site but hand over only at some, "
                    "give --handover-at in place of the fleet's where"
                )

    def _agents(self, has_streets: bool) -> list[Agent]:
        """An area is a list of sites. The drone's range keeps it from the flights among them that are too long.

        Where zones shut groups of sites off from each other, a delivery by air stays within one group. So a drone that
        may begin anywhere can be in each. That does not hold if streets lead from one group to another.
        """
        parts = {reach: parts_of(reach, self.airspace.lengths, self.flights) for reach in dict.fromkeys(self.reaches)}
        areas = {reach: bridged(own, self.airspace, self.flights) for reach, own in parts.items()}
        pairs = list(zip(self.drones, self.reaches, strict=True))
        cut = [repr(drone.name) for drone, reach in pairs if len(areas[reach]) > 1]
        if cut and has_streets:
            self.notes.warn(f"zones cut these areas apart, and each keeps its largest part: {some_of(cut)}")
            areas = {reach: own[:1] for reach, own in areas.items()}
        elif cut:
            self.notes.add(f"zones cut these areas apart, and each part gets a copy of the drone: {some_of(cut)}")
        if idle := [repr(drone.name) for drone, reach in pairs if not areas[reach]]:
            self.notes.warn(f"agents left out, as they can make no flight: {len(idle)} ({some_of(idle)})")
        agents = []
        for drone, reach in pairs:
            for number, area in enumerate(areas[reach], 1):
                name = drone.name if number == 1 else f"{drone.name} ({number})"
                agents.append(self._agent(replace(drone, name=name), reach.start, area))
        return agents

    def _agent(self, drone: Member, start: int | None, area: Indices) -> Agent:
        return Agent(
            drone.name,
            drone.speed,
            vertices=[self.vertices[site] for site in np.sort(area).tolist()],
            start=None if start is None else self.vertices[start],
            loading=drone.loading,
            range=drone.range,
            returns=drone.returns,
            ready=drone.ready,
        )

    def _edges(self) -> tuple[list[Edge], dict[Pair, Line]]:
        names, (top, bottom) = self.vertices, self.unit.as_integer_ratio()
        tails, heads = np.nonzero(np.triu(self.flights))
        lengths: Any = self.airspace.lengths[tails, heads].astype(np.int64).tolist()
        ends = np.array(names, dtype=object)
        edges = list(zip(ends[tails], ends[heads], (Fraction(length * top, bottom) for length in lengths), strict=True))
        shapes = {(names[u], names[v]): shape for (u, v), shape in self.airspace.shapes.items() if self.flights[u, v]}
        self.notes.count(len(edges), "flights", "made for the drones")
        self.notes.count(len(shapes), "flights", "that go round a zone")
        return edges, shapes
