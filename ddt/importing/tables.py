"""A table of edges, and a table of coordinates."""

from collections.abc import Sequence
from fractions import Fraction

from ddt.core.errors import InputError
from ddt.core.instance import LONGITUDE_LATITUDE
from ddt.core.numbers import to_float
from ddt.importing.network import Link, Network, Options
from ddt.importing.spreadsheet import Row, Table, identifier, is_blank, key
from ddt.importing.units import LENGTHS, factor

LENGTH_NAMES = ("length", "len", "distance", "dist", "metres", "meters", "km", "shapelength", "weight", "cost", "time")
X_NAMES = ("x", "xcoord", "longitude", "lon", "lng", "long", "easting")
Y_NAMES = ("y", "ycoord", "latitude", "lat", "northing")
YES = {"1", "true", "yes", "y", "t", "-1"}

_ID_NAMES = ("id", "nodeid", "node", "osmid", "vertex", "vertexid", "stationid", "station", "stopid", "name")
_END_NAMES = [
    ("from", "to"),
    ("u", "v"),
    ("source", "target"),
    ("origin", "destination"),
    ("src", "dst"),
    ("tail", "head"),
    ("start", "end"),
]


def end_columns(keys: Sequence[str]) -> list[tuple[str, str]]:
    """The pairs of columns that could hold an edge's ends: of the plainest kind that there is."""
    usable = [name for name in keys if not name.rstrip("12").endswith(("lon", "lat", "longitude", "latitude"))]
    usable = [name for name in usable if name.rstrip("12") not in (*X_NAMES, *Y_NAMES, "")]
    # A shapefile cuts names off at ten letters: from_node_ goes with to_node_id.
    prefixed = [
        (first, second)
        for tail, head in _END_NAMES
        for first in usable
        if len(tail) > 1 and first.startswith(tail) and first[len(tail) :] not in ("", "x", "y", "time", "date")
        for second in usable
        if second.startswith(head + first[len(tail) :])
    ]
    return (
        [pair for pair in _END_NAMES if {*pair} <= {*keys}][:1]
        or [pair for pair in prefixed if pair[0].endswith(("id", "node"))]
        or prefixed
        or [(name, f"{name[:-1]}2") for name in usable if name.endswith("1") and f"{name[:-1]}2" in keys]
    )


def read_edges(text: str, options: Options) -> Network:
    if options.from_column and options.to_column:
        named = options.from_column, options.to_column
        table = Table(
            text,
            lambda keys: {*map(key, named)} <= {*keys},
            "the columns {!r} and {!r}".format(*named),
            options.decimal,
        )
    else:
        needs = "two columns for an edge's ends, such as from and to (--from and --to name others)"
        table = Table(text, end_columns, needs, options.decimal)
        named, *others = end_columns(table.keys)
        if others:
            raise InputError(f"an edge's ends may be in {named} or in {others[0]}; choose with --from and --to")
    ends = [table.named(name) for name in named]
    length = table.named(options.length) if options.length else table.find(*LENGTH_NAMES)
    directed = table.find("directed", "oneway")
    network = Network(length_name="" if length is None else table.keys[length])
    used = [repr(table.headings[column]) for column in (*ends, length) if column is not None]
    network.notes.append(
        f"edges run from {used[0]} to {used[1]}" + "".join(f", with {name} as the length" for name in used[2:])
    )
    units: dict[Fraction | None, Row] = {}
    for row in table.rows:
        u, v = (identifier(table.text(row, column)) for column in ends)
        value = None
        if length is not None:
            value, unit = table.quantity(row, length)
            if value < 0:
                raise InputError(f"{table.where(row, length)}: the length is negative")
            unit = unit or table.keys[length]
            is_known = (
                unit.lower() in LENGTHS or unit not in table.headings[length].replace(" ", "") + table.keys[length]
            )
            units.setdefault(factor(unit, LENGTHS, table.where(row, length)) if is_known else None, row)
        is_one_way = directed is not None and row.cells[directed].lower() in YES
        network.links.append(Link(u, v, value, dict(zip(table.keys, row.cells, strict=True)), is_one_way))
    if len(units) > 1:
        first, second, *_ = units.values()
        raise InputError(f"the lengths in rows {first.number} and {second.number} have different units")
    network.metres = next(iter(units), None)
    return network


def read_nodes(network: Network, text: str, options: Options) -> None:
    def is_header(keys: list[str]) -> bool:
        return all({*names} & {*keys} for names in (X_NAMES, Y_NAMES))

    table = Table(text, is_header, "the columns x and y, or longitude and latitude", options.decimal)
    name, x, y = table.find(*_ID_NAMES), table.find(*X_NAMES), table.find(*Y_NAMES)
    assert x is not None and y is not None
    if name is None:
        raise InputError(f"no column names the vertices; call it one of {', '.join(_ID_NAMES[:3])}")
    positions: dict[str, tuple[float, float]] = {}
    for row in table.rows:
        if not (is_blank(row.cells[x]) and is_blank(row.cells[y])):
            vertex, point = identifier(table.text(row, name)), (coordinate(table, row, x), coordinate(table, row, y))
            if positions.setdefault(vertex, point) != point:
                raise InputError(f"row {row.number}: the vertex {vertex!r} has another position in an earlier row")
    if not any(link.u in positions or link.v in positions for link in network.links):
        raise InputError(f"no id in the column {table.headings[name]!r} is a vertex of the network")
    network.positions |= positions
    if table.keys[y].startswith("lat"):
        network.crs = LONGITUDE_LATITUDE


def coordinate(table: Table, row: Row, column: int) -> float:
    value, unit = table.quantity(row, column)
    if (result := to_float(value)) is None or (unit and unit in row.cells[column]):
        raise InputError(f"{table.where(row, column)}: {row.cells[column]!r} is not a plain coordinate")
    return result
