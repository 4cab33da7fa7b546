"""Finding vertices: by id, near a point, or within a radius."""

import re
from collections.abc import Collection
from fractions import Fraction
from typing import Any, cast

import networkx as nx
import numpy as np

from ddt.core.errors import InputError
from ddt.core.instance import LONGITUDE_LATITUDE
from ddt.importing.coordinates import Array, Point, System, could_be_degrees
from ddt.importing.network import Network
from ddt.importing.network.directory import Directory
from ddt.importing.options import Options
from ddt.importing.tables.cells import identifier

_NUMBER = r"[+-]?\d+(?:{0}\d+)?(?:[eE][+-]?\d+)?"
_POINTS = [
    re.compile(rf"(?:POINT ?)?[(\[]?\s*({_NUMBER.format('[.]')})\s*(?:[,;]\s*|\s+)({_NUMBER.format('[.]')})\s*[)\]]?"),
    re.compile(rf"[(\[]?\s*({_NUMBER.format(',')})(?:\s*;\s*|,?\s+)({_NUMBER.format(',')})\s*[)\]]?"),
]
_NEAR_METRES = 1000
_NEAR_SHARE = 0.25  # of the extent, where there is no ground to measure on


class UnknownPlaceError(InputError):
    """The network has no such place, though the sites or streets beside it may have."""


class Places:
    def __init__(self, network: Network, options: Options) -> None:
        self.network, self.vertices, self.graph = network, network.vertices(), network.graph()
        self._placed, self._points = list(network.positions), np.array(list(network.positions.values()))
        self._max_snap = None if options.max_snap is None else network.map_distance(options.max_snap, "--max-snap")
        self.directory = Directory(network)

    def locate(self, place: Any, what: str, radius: float = 0) -> str | Point:
        """A vertex if the place is an id. Otherwise a point in the network's system, which must be near the network."""
        text = " ".join(map(str, place)) if isinstance(place, tuple | list) else str(place).strip()
        may_be_point = "," in text and self._placed
        for name in (str(place), text, *([] if may_be_point else [identifier(text)])):
            if vertex := self.directory.vertex_called(name, what):
                return vertex
        if not (match := _POINTS[0].fullmatch(text) or _POINTS[1].fullmatch(text)):
            raise UnknownPlaceError(f"{what}: {text!r} is neither a vertex nor a point x,y{self.directory.hint(text)}")
        self.network.notes.has_snapped = True
        if not self._placed:
            raise InputError(f"{what}: {text!r} is not a vertex, and the network has no coordinates; give --nodes")
        x, y = (float(number.replace(",", ".")) for number in match.groups())
        point, distance, limit = self._best_reading((x, y))
        if distance > limit + radius:
            _, swapped, swapped_limit = self._best_reading((y, x))
            order = "write the longitude first, then the latitude" if self.network.system.is_known else "write x first"
            how_far = f", at {self.network.show(distance)}" if np.isfinite(distance) else ""
            remedy = "add it to the sites" if self.network.is_of_sites else "raise --max-snap"
            hint = order if swapped <= swapped_limit + radius else f"check its signs and its system, or {remedy}"
            raise UnknownPlaceError(f"{what}: {text!r} is far from the network{how_far}; {hint}")
        return point

    def find(self, place: Any, what: str, among: Collection[str] | None = None) -> str:
        found = self.locate(place, what)
        if isinstance(found, str):
            return found
        distances = dict(zip(self._placed, self._distances_from(found).tolist(), strict=True))
        vertex = min(distances.keys() & (among or distances), key=lambda name: (distances[name], name), default=None)
        if vertex is None:
            raise InputError(f"{what}: no vertex of the area has a position")
        snapped = (
            f"{what} is the vertex {vertex!r}, at a distance of {self.network.show(distances[vertex])} from the point"
        )
        is_far = distances[vertex] > self.limit_at(vertex)
        (self.network.notes.warn if is_far else self.network.notes.add)(snapped)
        if among is None:
            self._warn_of_stray_part(vertex, what, distances)
        return vertex

    def within(self, centre: Any, radius: Fraction, metres: Fraction | None, what: str) -> set[str]:
        """In a straight line; or along the edges, without coordinates. `metres` is the radius's unit, if it has one."""
        network, system = self.network, self.network.system
        if metres is None and system.is_known and not system.is_degrees and system.unit != "metre":
            network.notes.warn(
                f"a radius without a unit is taken as metres, though the map's unit is the {system.unit}"
            )
        if metres is None and system.is_known and network.metres not in (None, 1):
            network.notes.warn("a radius without a unit is taken as metres, though the lengths have another unit")
        reach = network.on_the_map(radius, metres) * (1 + 1e-12)
        found = self.locate(centre, what, reach)
        if isinstance(found, str) and found not in network.positions:
            network.notes.add("a radius is measured along the edges where its center has no coordinates")
            cutoff = cast(float, radius * metres / (network.metres or 1) if metres else radius)
            return set(nx.single_source_dijkstra_path_length(self.graph, found, cutoff, "length"))
        distances = self._distances_from(network.positions[found] if isinstance(found, str) else found)
        return {self._placed[index] for index in np.flatnonzero(distances <= reach)}

    def distance_to(self, point: Point) -> float:
        """From the nearest vertex."""
        return float(self._distances_from(point).min())

    def _best_reading(self, given: Point) -> tuple[Point, float, float]:
        """In the network's system, or else as degrees: the point, its distance, and how far it may be."""
        system, readings = self.network.system, [given]
        if system.is_known and not system.is_degrees and could_be_degrees([given]):
            x, y = System.named(LONGITUDE_LATITUDE).converted([given], system)[0]
            readings.append((float(x), float(y)))
        distances, point = min(
            ((self._distances_from(each), each) for each in readings), key=lambda pair: pair[0].min()
        )
        return point, float(distances.min()), self.limit_at(self._placed[int(distances.argmin())])

    def limit_at(self, vertex: str) -> float:
        """A point beside a long edge is far from both its ends, and yet near the network."""
        if self._max_snap is not None:
            return self._max_snap
        at, system = self.network.positions, self.network.system
        neighbours = [at[other] for other in (vertex, *self.graph[vertex]) if other in at]
        least = _NEAR_METRES if system.is_known else _NEAR_SHARE * np.ptp(self._points, axis=0).max()
        return float(max(least, system.distances([at[vertex]], neighbours).max()))

    def _distances_from(self, point: Point) -> Array:
        return np.nan_to_num(self.network.system.distances([point], self._points), nan=np.inf, posinf=np.inf)

    def _warn_of_stray_part(self, vertex: str, what: str, distances: dict[str, float]) -> None:
        main = max(nx.connected_components(self.graph), key=len)
        size = len(nx.node_connected_component(self.graph, vertex))
        if size < len(main) and (others := main & distances.keys()):
            other = min(others, key=lambda name: (distances[name], name))
            self.network.notes.warn(
                f"{what} snaps to a stray part of {size:,} vertices; the nearest vertex of the main part is {other!r}, "
                f"at {self.network.show(distances[other])}"
            )
