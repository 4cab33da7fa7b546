"""The positions of the vertices."""

from collections.abc import Mapping

from ddt.core.errors import InputError
from ddt.core.instance import LONGITUDE_LATITUDE
from ddt.core.numbers import to_float
from ddt.importing.cells import is_blank
from ddt.importing.network import Network
from ddt.importing.shapes import GEOMETRY_NAMES, points_of, read_wkt
from ddt.importing.system import Point
from ddt.importing.table import Row, Table, Wanted
from ddt.importing.units import LENGTHS

_LONGITUDES = ("longitude", "lon", "lng", "long", "stoplon")
_LATITUDES = ("latitude", "lat", "stoplat")
X_NAMES = ("x", "xcoord", *_LONGITUDES, "easting")
Y_NAMES = ("y", "ycoord", *_LATITUDES, "northing")
_ID_NAMES = ("id", "nodeid", "node", "osmid", "vertex", "vertexid", "stationid", "station", "stopid", "name")

WANTED_NODES = Wanted(
    "the columns x and y, or longitude and latitude",
    lambda keys: all({*names} & {*keys} for names in (X_NAMES, Y_NAMES)) or {*keys} & {*GEOMETRY_NAMES},
    "Point",
    bare_headings=("id", "x", "y"),
)


def place_listed_vertices(network: Network, table: Table) -> object:
    """From a table that has their ids. Return the system that it states."""
    read_wkt(table)
    if (column := table.find(*_ID_NAMES)) is None:
        raise InputError(f"no column names the vertices; call it one of {', '.join(_ID_NAMES[:3])}")
    rows: dict[str, Row] = {}
    for row in table.rows:
        if (point := _position(table, row)) is not None:
            vertex = table.vertex(row, column)
            earlier = rows.setdefault(network.aliases.get(vertex, vertex), row)
            if earlier is not row and _position(table, earlier) != point:
                raise InputError(f"{table.label(row)}: the vertex {vertex!r} has another position in an earlier row")
    if not rows.keys() & network.vertices():
        raise InputError(f"no id in the column {table.headings[column]!r} is a vertex of the network, with a position")
    return place_vertices(network, table, rows)


def place_vertices(network: Network, table: Table, rows: Mapping[str, Row]) -> object:
    network.positions |= {vertex: point for vertex, row in rows.items() if (point := _position(table, row))}
    if table.is_layer or (y := table.find(*Y_NAMES)) is None:
        return table.crs
    network.plane_metres = LENGTHS.get((table.units[y] or "").lower())
    return LONGITUDE_LATITUDE if table.keys[y] in _LATITUDES else table.crs


def _position(table: Table, row: Row) -> Point | None:
    x, y = (None, None) if table.is_layer else (table.find(*X_NAMES), table.find(*Y_NAMES))
    if x is None or y is None:
        return next(iter(points_of(table, row)), None)
    if is_blank(row.cells[x]) and is_blank(row.cells[y]):
        return None
    return _coordinate(table, row, x), _coordinate(table, row, y)


def _coordinate(table: Table, row: Row, column: int) -> float:
    value, unit = table.quantity(row, column)
    if (result := to_float(value)) is None or (unit and unit in row.cells[column]):
        raise InputError(f"{table.where(row, column)}: {row.cells[column]!r} is not a plain coordinate")
    return result
