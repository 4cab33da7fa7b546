"""Coordinate systems. With a known one, every distance is in metres on the ground; without, it is in the plane."""

import ast
import re
import warnings
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError

from ddt.core.errors import InputError
from ddt.core.instance import LONGITUDE_LATITUDE

Point = tuple[float, float]
Array = NDArray[np.float64]
Points = Sequence[Point] | Array

UNSTATED = object()
"""The system of a GeoJSON file that names none. By the standard, that is longitude and latitude."""

_GLOBE = Geod(ellps="WGS84")
_MARGIN_DEGREES = 10


class System:
    def __init__(self, crs: CRS | None = None, plan_metres: Fraction | None = None) -> None:
        self.crs = crs
        self.plan_metres = plan_metres
        """In the unit of a local plan, which is nowhere on the globe."""
        self.is_known = crs is not None
        self.is_degrees = crs is not None and crs.is_geographic
        self.unit = "" if crs is None else str(crs.axis_info[0].unit_name)
        self.name = None if crs is None else _name_of(crs)
        self.metres = Fraction(1) if self.is_known else plan_metres
        """In the unit of the distances between points, if that is known."""
        self._to_degrees = None if self.name in (None, LONGITUDE_LATITUDE) else _transformer(crs, LONGITUDE_LATITUDE)

    @classmethod
    def named(cls, given: object) -> "System":
        crs = _parse(LONGITUDE_LATITUDE if given is UNSTATED else given).to_2d()
        if crs.is_engineering:  # the metre is also what programs write when they know nothing
            metres = crs.axis_info[0].unit_conversion_factor
            return cls(plan_metres=None if metres in (0, 1) else Fraction(f"{metres:.12g}"))
        if not (crs.is_geographic or crs.is_projected):
            raise InputError(f"the coordinate system {crs.name!r} is not one of a map")
        return cls(crs)

    def degrees(self, points: Points) -> Array:
        """Longitude and latitude; not finite for a point that the system does not have."""
        return _on_the_globe(_moved(points, self._to_degrees))

    def _on_own_datum(self, points: Points) -> Array:
        """Degrees to measure with. The shift to WGS 84 jumps by many metres where one of its grids ends."""
        if self._to_degrees is None:
            return self.degrees(points)
        transformer, degrees_per_unit = self._to_own_datum
        return _on_the_globe(_moved(points, transformer) * degrees_per_unit)

    @cached_property
    def _to_own_datum(self) -> tuple[Transformer, float]:
        assert self.crs is not None
        own = self.crs.source_crs if self.crs.is_bound else self.crs
        assert own is not None and own.geodetic_crs is not None
        radians = own.geodetic_crs.axis_info[0].unit_conversion_factor
        return _transformer(own, own.geodetic_crs), round(float(np.degrees(radians)), 12)

    @cached_property
    def _ellipsoid(self) -> Geod:
        """A system on a sphere has the latitudes of WGS 84."""
        own = None if self.crs is None else self.crs.get_geod()
        return _GLOBE if own is None or own.sphere else own

    @cached_property
    def period(self) -> float | None:
        """The width of the map, if it is cut at the antimeridian and repeats beyond, as in degrees or Mercator."""
        if not self.is_known:
            return None
        if self.is_degrees:
            return 360 / self._to_own_datum[1]
        edges = _moved([(-180, 0), (180, 0), (-180, 45), (180, 45)], _transformer(LONGITUDE_LATITUDE, self.crs))
        west, east, northwest, northeast = edges[:, 0].tolist()
        is_cylinder = west < 0 < east and abs(northwest - west) + abs(northeast - east) < 1e-9 * east
        return east - west if is_cylinder else None

    def unbroken(self, course: Points) -> Array:
        """A line that goes on over the edge of the map, where it would jump to the other side."""
        found = _moved(course).copy()
        if self.period:
            found[1:, 0] -= self.period * np.cumsum(np.round(np.diff(found[:, 0]) / self.period))
        return found

    def converted(self, points: Points, other: "System") -> Array:
        """From this system to the other, if both are known."""
        differ = self.is_known and other.is_known and self.name != other.name
        return _moved(points, _transformer(self.crs, other.crs) if differ else None)

    def distances(self, starts: Points, ends: Points) -> Array:
        if not self.is_known:
            return np.asarray(np.hypot(*(_moved(starts) - _moved(ends)).T))
        first, second = np.broadcast_arrays(self._on_own_datum(starts), self._on_own_datum(ends))
        return np.array(self._ellipsoid.inv(*first.T.tolist(), *second.T.tolist())[2])

    def ring_round(self, centre: Point, distance: float, corners: int) -> Array:
        """Evenly spaced points at that distance from the centre. The ring is unbroken at the edge of the map."""
        turns = np.linspace(0, 2 * np.pi, corners, endpoint=False)
        if not self.is_known:
            return np.asarray(centre + distance * np.column_stack([np.sin(turns), np.cos(turns)]))
        longitudes, latitudes = np.repeat(self.degrees([centre]), corners, axis=0).T
        ring = np.column_stack(_GLOBE.fwd(longitudes, latitudes, np.degrees(turns), np.full(corners, distance))[:2])
        return self.unbroken([centre, *System.named(LONGITUDE_LATITUDE).converted(ring, self)])[1:]

    def in_space(self, points: Points) -> Array:
        """Coordinates in which near points are near, also across the antimeridian."""
        if not self.is_known:
            return _moved(points)
        longitude, latitude = np.radians(self._on_own_datum(points)).T
        ring = np.cos(latitude)
        on_a_ball = np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
        return np.asarray(_GLOBE.a * on_a_ball)

    def flat(self, points: Points) -> Array:
        """Stretched so that distances are about right near the middle point, and straight lines stay straight."""
        found = _moved(points)
        if not self.is_known:
            return found
        middle = found[np.argsort(found[:, 1])[len(found) // 2]]
        offsets = found - middle
        if self.is_degrees:
            offsets[:, 0] = (offsets[:, 0] + 180) % 360 - 180
        step = 1e-5 if self.is_degrees else 1.0
        nearby = middle - np.copysign(step, middle) * np.eye(2)
        return np.asarray(offsets * self.distances(middle, nearby) / step)

    def is_meant_for(self, point: Point) -> bool:
        """Whether the point is in or near the region for which the system was made."""
        if self.crs is None or (region := self.crs.area_of_use) is None:
            return True
        longitude, latitude = self.degrees([point])[0]
        width = (region.east - region.west) % 360 or 360
        is_between = (longitude - region.west + _MARGIN_DEGREES) % 360 <= width + 2 * _MARGIN_DEGREES
        return bool(is_between and region.south - _MARGIN_DEGREES <= latitude <= region.north + _MARGIN_DEGREES)


def could_be_degrees(points: Points) -> bool:
    return bool((np.abs(_moved(points)) <= (180, 90)).all())


def _on_the_globe(degrees: Array) -> Array:
    return np.where((np.abs(degrees) <= (180.000001, 90)).all(axis=1, keepdims=True), degrees, np.nan)


def _moved(points: Points, transformer: Transformer | None = None) -> Array:
    found = np.asarray(points, dtype=float).reshape(-1, 2)
    return found if transformer is None else np.array(transformer.transform(*found.T.tolist())).T


@lru_cache(maxsize=64)
def _transformer(source: object, target: object) -> Transformer:
    try:
        return Transformer.from_crs(source, target, always_xy=True)
    except ProjError as error:
        raise InputError(f"the coordinate system cannot be placed on the globe: {error}") from None


def _name_of(crs: CRS) -> str:
    if crs.equals(LONGITUDE_LATITUDE, ignore_axis_order=True):
        return LONGITUDE_LATITUDE
    code = crs.to_authority(min_confidence=100)
    return ":".join(code) if code else crs.srs


def _parse(given: Any) -> CRS:
    text = given.to_wkt() if isinstance(given, CRS) else str(given).strip()
    if re.fullmatch(r"(wgs|crs)[ _:-]?84", text, re.IGNORECASE):
        text = LONGITUDE_LATITUDE
    elif match := re.search(r"init['\"]?\s*[:=]\s*u?['\"]?(epsg:\d+)", text, re.IGNORECASE):  # as old OSMnx wrote it
        text = match[1]
    unknown = InputError(f"unknown coordinate system {text[:80]!r}; give its code, such as EPSG:27700")
    try:
        with warnings.catch_warnings(action="ignore", category=FutureWarning):
            crs = CRS.from_user_input(ast.literal_eval(text) if text.startswith("{'") else text)
    except (ProjError, ValueError, SyntaxError):
        raise unknown from None
    # PROJ takes any part of a name, so that "foo" is Amersfoort.
    if not re.search(r"^\d+$|[:=\[{]", text) and _letters(text) != _letters(crs.name):
        raise unknown
    return crs


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()
