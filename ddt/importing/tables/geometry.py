"""The geometry of a row, from GeoJSON, a GIS or a WKT column, as lists of points."""

import math
import re
from collections.abc import Iterator, Mapping
from reprlib import repr as brief
from typing import Any, NamedTuple

import shapely
from shapely.geometry import mapping as as_geojson
from shapely.geometry.base import BaseGeometry

from ddt.core.errors import InputError
from ddt.core.fields import items, mapping
from ddt.importing.coordinates import Point
from ddt.importing.tables import Row, Table
from ddt.importing.tables.cells import is_blank
from ddt.importing.tables.columns import candidates, pass_over
from ddt.importing.tables.roles import GEOMETRY

_KINDS = (
    "(?:MULTI)?(?:POINT|LINESTRING|POLYGON|CURVE|SURFACE)|GEOMETRYCOLLECTION|CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON"
)
_WKT = re.compile(rf"(?:SRID=(\d+);\s*)?({_KINDS})((?:ZM|Z|M)?\b.*)", re.IGNORECASE | re.DOTALL)


class Spot(NamedTuple):
    point: Point
    height: float | None = None


Line = list[Spot]


class Stroke(NamedTuple):
    """One unbroken line of a row."""

    row: Row
    spots: Line


class Part(NamedTuple):
    """One point, line, polygon or other thing in a row's geometry."""

    kind: str
    """As GeoJSON names it."""
    points: list[Point]
    """Of a polygon, the outer ring. None are known of a kind that GeoJSON does not have."""
    radius: object = None
    """That of a point which is a circle. It has a unit if it is from the `extent` of ED-318, which is in metres."""


def wkt_column(table: Table) -> int | None:
    """Its cells must bear out its heading, as a column `shape` may hold words."""
    if GEOMETRY not in table.filled_by:
        named = [] if table.is_layer else sorted(candidates(table, GEOMETRY))
        found = [column for column in named if any(_WKT.match(row.cells[column]) for row in table.rows)]
        table.filled_by[GEOMETRY] = found[:1]
        for other in found[1:]:
            if any(row.cells[other] != row.cells[found[0]] for row in table.rows):
                pass_over(table, [GEOMETRY], f"the geometry is {table.headings[found[0]]!r}", [other], "it differs")
    return next(iter(table.filled_by[GEOMETRY]), None)


def read_wkt(table: Table) -> list[str]:
    """Give the rows the geometry of a WKT column, if there is one. Return a complaint for each cell that is broken."""
    column, complaints = wkt_column(table), []
    for row in table.rows:
        if column is not None and not is_blank(cell := row.cells[column]):
            match = _WKT.match(cell)
            try:
                row.geometry = match and shapely.from_wkt(f"{match[2]} {match[3]}", on_invalid="ignore")
            except NotImplementedError:
                raise InputError(f"{table.where(row, column)}: curves are not read; save them as segments") from None
            if match is None or row.geometry is None:
                complaints.append(f"{table.where(row, column)}: {brief(cell)} is not whole WKT; was it cut short?")
            elif match[1] and table.crs not in (None, match[1]) and table.noun == "row":
                raise InputError(f"{table.where(row, column)}: the rows are in several coordinate systems")
            else:
                table.crs = table.crs or match[1]
    return complaints


def read_whole_wkt(table: Table) -> None:
    if complaints := read_wkt(table):
        raise InputError(complaints[0])


def points_of(table: Table, row: Row) -> list[Point]:
    return [_spot(part, table.label(row)).point for part in _parts(row.geometry, "Point", table.label(row))]


def lines_of(table: Table, row: Row) -> list[Line]:
    where = table.label(row)
    return [_line(part, where) for part in _parts(row.geometry, "LineString", where)]


def strokes_of(table: Table) -> list[Stroke]:
    return [Stroke(row, line) for row in table.rows for line in lines_of(table, row) if len(line) > 1]


def polygons_of(table: Table, row: Row) -> list[list[list[Point]]]:
    """Each is its outer ring, then its holes."""
    where = table.label(row)
    polygons = [
        [[spot.point for spot in _line(ring, where)] for ring in items(part, where)]
        for part in _parts(row.geometry, "Polygon", where)
    ]
    if any(len(ring) < 3 for rings in polygons for ring in rings):
        raise InputError(f"{where}: a polygon needs at least three points")
    return polygons


def parts_of(table: Table, row: Row) -> list[Part]:
    """All of them, whatever their kind."""
    where = table.label(row)
    parts = []
    for kind, coordinates, shape in _members(row.geometry, where):
        if kind == "Point":
            extent = mapping(shape.get("extent") or {}, where)
            radius = f"{extent['radius']} m" if extent.get("radius") else shape.get("radius")
            parts.append(Part(kind, [_spot(coordinates, where).point], radius))
        elif kind in ("LineString", "Polygon"):
            line = coordinates if kind == "LineString" else items(coordinates, where)[0]
            parts.append(Part(kind, [spot.point for spot in _line(line, where)]))
        else:
            parts.append(Part(kind, []))
    return parts


def _parts(geometry: Any, kind: str, where: str) -> Iterator[Any]:
    """The coordinates of each part of that kind."""
    return (coordinates for own, coordinates, _ in _members(geometry, where) if own == kind)


def _members(geometry: Any, where: str) -> Iterator[tuple[str, Any, Mapping[str, Any]]]:
    """The kind and the coordinates of each single part, and the GeoJSON object that holds it."""
    if isinstance(geometry, BaseGeometry):  # without heights, a third number would be a measure along the line
        geometry = as_geojson(geometry if shapely.has_z(geometry) else shapely.force_2d(geometry))
    shape = mapping(geometry or {}, where)
    kind = str(shape.get("type"))
    coordinates = shape.get("coordinates")
    for member in items(shape.get("geometries") or [], where):
        yield from _members(member, where)
    if kind in ("MultiPoint", "MultiLineString", "MultiPolygon"):
        yield from ((kind.removeprefix("Multi"), own, shape) for own in items(coordinates or [], where) if own)
    elif kind in ("Point", "LineString", "Polygon"):
        if coordinates:
            yield kind, coordinates, shape
    elif shape and kind != "GeometryCollection":
        yield kind, coordinates, shape


def _line(positions: object, where: str) -> Line:
    return [_spot(position, where) for position in items(positions, where)]


def _spot(position: Any, where: str) -> Spot:
    try:
        x, y, *more = (math.nan if value is None else float(value) for value in items(position, where))
    except (TypeError, ValueError, OverflowError):
        x = y = math.nan
    if not math.isfinite(x + y):
        raise InputError(f"{where}: expected a point [x, y], got {brief(position)}")
    return Spot((x, y), more[0] if more and math.isfinite(more[0]) else None)
