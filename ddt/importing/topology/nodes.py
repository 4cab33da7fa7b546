"""The positions of the vertices."""

from collections.abc import Mapping

from ddt.core.errors import InputError, suggestion
from ddt.importing.network import Network
from ddt.importing.options import Options
from ddt.importing.tables import Row, Table, Wanted
from ddt.importing.tables.cells import identifier, is_blank
from ddt.importing.tables.columns import candidates, pass_over
from ddt.importing.tables.geometry import read_whole_wkt
from ddt.importing.tables.positions import COORDINATE_KEYS, Positions, has_positions
from ddt.importing.tables.roles import ID, LATITUDE, LONGITUDE, NAME, X, Y

_ID_KEYS = ("nodeid", "id", "node", "osmid", "vertex", "vertexid", "stationid", "station", "stopid", "name")

WANTED_NODES = Wanted(
    "nodes",
    "the columns x and y, or longitude and latitude",
    (LONGITUDE, LATITUDE, X, Y),
    has_positions,
    "Point",
    bare_headings=("id", "x", "y"),
)


def place_listed_vertices(network: Network, table: Table, options: Options) -> object:
    """From a table that has their ids. Return the system that it states."""
    read_whole_wkt(table)
    positions = Positions(table, options.crs)
    column = table.chosen[ID] if ID in table.chosen else _id_column(network, table)
    table.filled_by[ID] = [column]
    rows: dict[str, Row] = {}
    for row in table.rows:
        if (point := positions.of(row)) is not None:
            vertex = table.vertex(row, column)
            earlier = rows.setdefault(network.aliases.get(vertex, vertex), row)
            if earlier is not row and positions.of(earlier) != point:
                where = table.label(earlier)
                raise InputError(f"{table.label(row)}: the vertex {vertex!r} has another position in {where}")
    if not rows.keys() & network.vertices():
        raise InputError(f"no id in the column {table.headings[column]!r} is a vertex of the network, with a position")
    for row in table.rows:  # a vertex without a position still has its other attributes
        if not is_blank(vertex := identifier(row.cells[column])):
            rows.setdefault(network.aliases.get(vertex, vertex), row)
    place_vertices(network, positions, rows)
    name_vertices(network, table)
    return positions.stated


def _id_column(network: Network, table: Table) -> int:
    """The one that names most of the network's vertices: `id` may only count the rows."""
    known = network.vertices().keys() | network.aliases.keys()
    usual = table.columns(*_ID_KEYS)
    columns = [column for column, name in enumerate(table.keys) if name not in COORDINATE_KEYS]
    ids = {column: [identifier(row.cells[column]) for row in table.rows] for column in columns}
    matches = {column: len(known.intersection(ids[column])) for column in columns}
    # Under another heading, ids must fit far better: a column of small numbers fits by chance.
    if usual and 2 * max(matches[column] for column in usual) > max(matches.values()):
        columns = usual
    best = max(columns, key=matches.__getitem__, default=None)
    if best is None or not matches[best]:
        example = next(iter(network.vertices()), "")
        raise InputError(f"no column has the network's vertices, such as {example!r}; --column id=HEADING names one")
    taken = f"the vertices are named by {table.headings[best]!r}"
    if best not in usual and usual and table.keys[usual[0]] != "name" and all(map(str.isdigit, known)):
        pass_over(table, [ID], taken, usual[:1], "numbers may fit by chance")
    for other in columns:
        if matches[other] == matches[best] and ids[other] != ids[best]:
            pass_over(table, [ID], taken, [other], f"{table.headings[other]!r} fits too")
    return best


def require_positions(network: Network) -> None:
    """Of the ends of each edge that is to be measured from end to end."""
    ends = dict.fromkeys(end for link in network.links if link.course is None for end in (link.u, link.v))
    if missing := [vertex for vertex in ends if vertex not in network.positions]:
        hint = suggestion(missing[0], network.positions.keys() - ends.keys())
        others = f", as are {len(missing) - 1:,} more" if len(missing) > 1 else ""
        raise InputError(
            f"the vertex {missing[0]!r}{hint} is missing or has no position{others}; "
            "without lengths, the edges are measured between their ends"
        )


def place_vertices(network: Network, positions: Positions, rows: Mapping[str, Row]) -> None:
    network.vertex_table, network.vertex_rows = positions.table, dict(rows)
    network.positions |= {vertex: point for vertex, row in rows.items() if (point := positions.of(row))}
    network.plane_metres = positions.plane_metres or network.plane_metres


def name_vertices(network: Network, table: Table) -> None:
    """A name changes no length, so rival columns, such as names in two languages, all count."""
    columns = table.filled_by[NAME] = candidates(table, NAME)
    for vertex, row in network.vertex_rows.items():
        names = [identifier(row.cells[column]) for column in columns if not is_blank(row.cells[column])]
        if names and names != [vertex]:
            network.names[vertex] = list(dict.fromkeys(names))
