"""No-fly zones, on a chart on which every flight is a straight line."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from ddt.core.drawing import Polygon
from ddt.core.errors import InputError
from ddt.core.instance import LONGITUDE_LATITUDE
from ddt.importing.coordinates import Array, Point, System
from ddt.importing.flights.zone_shapes import ZoneFile, valid_parts
from ddt.importing.formats import described
from ddt.importing.network import Network

_LEEWAY_METRES = 0.05  # so that a flight along a border, or through a corner, is not taken to enter
_LEEWAY_IN_THE_PLANE = 1e-7  # of the sites' extent
_PLUG_LEEWAYS = 3  # half the side of the square that closes a point at which zones touch
_STEP_DEGREES, _STEP_ON_A_MAP = 0.01, 1000  # pieces of a side that are straight on any chart, within the leeway
_WIDEST_METRES = 3_000_000  # from the middle of the sites; further out, the chart bends long geodesics too much
_DECIMALS = 9


class Obstacles:
    """Polygons on the chart, which neither overlap nor touch."""

    def __init__(self, polygons: Any, leeway: float) -> None:
        self.polygons = polygons
        self._core = shapely.multipolygons(polygons).buffer(-leeway) if len(polygons) else shapely.Polygon()
        shapely.prepare(self._core)

    def hold(self, points: Array) -> Any:
        """For each point, whether it is inside one."""
        return shapely.intersects_xy(self._core, points)

    def meet(self, shapes: Any) -> Any:
        """For each shape, whether it enters one."""
        return shapely.intersects(self._core, shapes)

    def block(self, starts: Array, ends: Array) -> Any:
        """For each straight line, whether it enters one."""
        return self.meet(shapely.linestrings(np.stack([starts, ends], axis=1)))


class Zones:
    """All that is to be avoided.

    On the globe, the chart is a gnomonic projection about the middle of the sites, which keeps geodesics straight.
    A zone's sides are straight in its own system, and so may be curves on the chart.
    """

    def __init__(self, files: Sequence[ZoneFile], sites: Network) -> None:
        points = np.array(list(sites.positions.values()))
        self.system = sites.system
        self.chart = _gnomonic_chart(self.system, points) if self.system.is_known else self.system
        self.leeway = _LEEWAY_METRES if self.system.is_known else _LEEWAY_IN_THE_PLANE * np.ptp(points, axis=0).max()
        self._hull = shapely.MultiPoint(self.to_chart(points)).convex_hull
        self._names: list[str] = []
        polygons = []
        for file in files:
            with described(file.source, "the zones"):
                own = [self._charted(polygon, file.system) for polygon in file.polygons]
            polygons += [part for parts in own for part in parts]
            self._names += [name for name, parts in zip(file.names, own, strict=True) for _ in parts]
            if own and not any(self._is_near(parts).any() for parts in own):
                where = f"no zone of --avoid {file.source}" if len(files) > 1 else "no zone of --avoid"
                sites.notes.warn(f"{where} is near the sites; check the coordinates of both, longitude first")
        self._polygons = np.array(polygons, dtype=object)
        self.obstacles = Obstacles(_merged(self._polygons, self.leeway), self.leeway)

    def to_chart(self, points: Array | Sequence[Point]) -> Array:
        return self.system.converted(points, self.chart)

    def from_chart(self, points: Array) -> Array:
        return self.chart.converted(points, self.system).round(_DECIMALS)

    def names_at(self, points: Array) -> list[str]:
        """Of the zones that hold any of these points of the sites' system."""
        holds = shapely.intersects(self._polygons, shapely.MultiPoint(self.to_chart(points)))
        return list(dict.fromkeys(self._names[index] for index in np.flatnonzero(holds)))

    def outlines(self, in_the_way: Obstacles | None) -> list[Polygon]:
        """Of the zones that are near the sites or in the way of a flight, in the sites' system."""
        is_shown = self._is_near(self._polygons)
        if in_the_way is not None:
            is_shown |= in_the_way.meet(self._polygons)
        polygons = shapely.get_parts(shapely.transform(self._polygons[is_shown], self.from_chart))
        return [tuple(tuple(ring.coords) for ring in shapely.get_rings(polygon)) for polygon in polygons]

    def _is_near(self, polygons: Any) -> Any:
        return shapely.dwithin(polygons, self._hull, self._hull.length / 8)

    def _charted(self, polygon: shapely.Polygon, own: System) -> Any:
        """Its parts on the chart. One that lies on the far side of the globe has none."""
        if not self.system.is_known:
            return valid_parts([polygon])
        own = own if own.is_known else self.system
        polygon = shapely.segmentize(polygon, _STEP_DEGREES if own.is_degrees else _STEP_ON_A_MAP)
        polygon = shapely.transform(polygon, lambda points: own.converted(points, self.chart))
        reach = np.hypot(*shapely.get_coordinates(polygon).T)
        if np.isfinite(reach).all():
            return valid_parts([shapely.simplify(polygon, self.leeway / 4)])
        if (reach < _WIDEST_METRES).any():
            raise InputError("a zone reaches round a quarter of the globe; cut it to the region of the sites")
        return np.array([], dtype=object)


def _merged(polygons: Any, leeway: float) -> Any:
    """Zones that touch become one, so that no flight slips between them.

    Growing and shrinking closes a seam. It leaves open a point at which they touch, so a small square is put there.
    """
    x, y = _touching_points(polygons, leeway).T
    side = _PLUG_LEEWAYS * leeway
    plugs = shapely.box(x - side, y - side, x + side, y + side)
    grown = shapely.union_all(_grown(np.concatenate([polygons, plugs]), leeway))
    return valid_parts([_grown(grown, -leeway)])


def _touching_points(polygons: Any, leeway: float) -> Array:
    """The corners of the union's rings that lie on another of its rings."""
    rings = shapely.get_rings(valid_parts([shapely.union_all(polygons)]))
    shapely.prepare(rings)
    points = [np.empty((0, 2))]
    for one, other in shapely.STRtree(rings).query(rings, "dwithin", leeway).T:
        if one != other:
            corners = shapely.get_coordinates(rings[one])
            points.append(corners[shapely.dwithin(rings[other], shapely.points(corners), leeway)])
    return np.unique(np.concatenate(points), axis=0)


def _grown(shapes: Any, distance: float) -> Any:
    return shapely.buffer(shapes, distance, join_style="mitre", mitre_limit=1000)


def _gnomonic_chart(system: System, points: Array) -> System:
    x, y, z = system.in_space(points).mean(axis=0)
    longitude, latitude = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    reach = System.named(LONGITUDE_LATITUDE).distances([(longitude, latitude)], system.degrees(points)).max()
    if reach > _WIDEST_METRES:
        raise InputError(f"with --avoid, the sites must lie within {_WIDEST_METRES // 1000:,} km of their middle")
    return System(CRS(proj="gnom", lon_0=float(longitude), lat_0=float(latitude), datum="WGS84"))
