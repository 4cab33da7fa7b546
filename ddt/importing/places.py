"""Finding vertices: by id, near a point, within a radius, or inside polygons."""

import re
from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Any, cast

import networkx as nx

from ddt.core.concurrency import computed_once
from ddt.core.errors import InputError, require_extra, suggestion
from ddt.core.instance import LONGITUDE_LATITUDE
from ddt.importing.network import Network, Point
from ddt.io.geojson import reproject

_NUMBER = r"[+-]?\d+(?:{0}\d+)?"
_POINTS = [
    re.compile(rf"[(\[]?\s*({_NUMBER.format('[.]')})\s*(?:[,;]\s*|\s+)({_NUMBER.format('[.]')})\s*[)\]]?"),
    re.compile(rf"[(\[]?\s*({_NUMBER.format(',')})(?:\s*;\s*|,?\s+)({_NUMBER.format(',')})\s*[)\]]?"),
]


class Places:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.vertices = dict.fromkeys(end for link in network.links for end in (link.u, link.v))
        self.unit = " m" if network.crs == LONGITUDE_LATITUDE else ""

    def locate(self, place: Any, what: str) -> str | Point:
        """A vertex if the place is an id, and otherwise a point."""
        text = str(place).strip()
        if text in self.vertices:
            return text
        text = " ".join(map(str, place)) if isinstance(place, tuple | list) else text
        if not (match := _POINTS[0].fullmatch(text) or _POINTS[1].fullmatch(text)):
            raise InputError(f"{what}: {text!r} is neither a vertex nor a point x,y{suggestion(text, self.vertices)}")
        if not self.network.positions:
            raise InputError(f"{what}: {text!r} is not a vertex, and the network has no coordinates; give --nodes")
        x, y = (float(number.replace(",", ".")) for number in match.groups())
        if self.unit and (abs(y) > 90 or abs(x) > 180 or (self._is_near((y, x)) and not self._is_near((x, y)))):
            raise InputError(f"{what}: {text!r} is far from the network; write the longitude first, then the latitude")
        return x, y

    def find(self, place: Any, what: str, among: Collection[str] | None = None) -> str:
        found = self.locate(place, what)
        if isinstance(found, str):
            return found
        distances = self._distances_from(found)
        vertex = min(distances.keys() & (among or distances), key=lambda name: (distances[name], name), default=None)
        if vertex is None:
            raise InputError(f"{what}: no vertex of the area has a position")
        self.network.notes.append(
            f"{what} is the vertex {vertex!r}, at a distance of {distances[vertex]:,.1f}{self.unit} from the point"
        )
        return vertex

    def within(self, centre: str | Point, radius: Fraction, metres: Fraction | None) -> set[str]:
        """In a straight line; or along the edges, without coordinates. `metres` is the radius's unit, if it has one."""
        network = self.network
        if metres is not None:
            radius *= metres / (1 if self.unit or (network.crs and network.positions) else network.metres or 1)
        if isinstance(centre, str) and centre not in network.positions:
            return set(nx.single_source_dijkstra_path_length(self._graph, centre, cast(float, radius)))
        distances = self._distances_from(network.positions[centre] if isinstance(centre, str) else centre)
        return {vertex for vertex, distance in distances.items() if distance <= float(radius) * (1 + 1e-12)}

    def inside(self, polygons: Sequence[Sequence[Sequence[Point]]], crs: str, what: str) -> set[str]:
        """Each polygon is its outer ring, then its holes. The border counts as inside."""
        require_extra("shapely", "geo", "a fleet of polygons")
        import shapely

        positions = self.network.positions
        if not positions:
            raise InputError("polygons need a network with coordinates; give --nodes")
        found: set[str] = set()
        for rings in polygons:
            if not rings or min(map(len, rings)) < 3:
                raise InputError(f"{what}: a polygon needs at least three points")
            shell, *holes = (reproject(ring, crs, self.network.crs or crs) for ring in rings)
            hits = shapely.intersects_xy(shapely.make_valid(shapely.Polygon(shell, holes)), list(positions.values()))
            found.update(vertex for vertex, is_hit in zip(positions, hits, strict=True) if is_hit)
        return found

    def _distances_from(self, point: Point) -> dict[str, float]:
        positions = self.network.positions
        return dict(
            zip(positions, self.network.distances([point] * len(positions), list(positions.values())), strict=True)
        )

    def _is_near(self, point: Point) -> bool:
        """Within the network's extent, widened on each side by its own size."""
        spans = [(min(axis), max(axis)) for axis in zip(*self.network.positions.values(), strict=True)]
        size = max(high - low for low, high in spans)
        return all(low - size <= value <= high + size for value, (low, high) in zip(point, spans, strict=True))

    @computed_once
    def _graph(self) -> Any:
        self.network.notes.append("a radius is measured along the edges where its center has no coordinates")
        return nx.MultiGraph([(link.u, link.v, {"weight": link.length}) for link in self.network.links])
