"""Which rows of a network are one-way streets, and which way they run."""

import re
from enum import Enum

from ddt.importing.network import Link, Network
from ddt.importing.tables import Row, Table
from ddt.importing.tables.cells import NO, YES, identifier, is_blank, key
from ddt.importing.tables.columns import candidates
from ddt.importing.tables.roles import DIRECTION


class Direction(Enum):
    BOTH = 0
    FORWARD = 1
    BACKWARD = -1

    @property
    def opposite(self) -> "Direction":
        return Direction(-self.value)

    def link(self, u: str, v: str, row: Row) -> Link:
        return Link(v, u, row, True) if self is Direction.BACKWARD else Link(u, v, row, self is Direction.FORWARD)


_WORDS = {
    **dict.fromkeys((*YES, "forward", "forwards", "ft"), Direction.FORWARD),
    **dict.fromkeys(("-1", "reverse", "reversed", "backward", "backwards", "tf"), Direction.BACKWARD),
    **dict.fromkeys((*NO, "both", "b", "tw", "two-way", "twoway", "reversible", "alternating"), Direction.BOTH),
}
_BESIDE_B = {"f": Direction.FORWARD, "t": Direction.BACKWARD}  # "from" and "to", as in Geofabrik's Shapefiles
_IMPLIED = {"junction": ("roundabout", "circular"), "highway": ("motorway",)}  # in OpenStreetMap


def stated_directions(network: Network) -> dict[int, Direction]:
    """By the number of each row that says something. A value that is not understood goes to the network's doubts."""
    table = network.table
    columns = table.filled_by[DIRECTION] = candidates(table, DIRECTION)  # a street is one-way if any of them says so
    sources = {table.headings[column]: [row.cells[column] for row in table.rows] for column in columns}
    if not sources and table.columns("othertags"):
        sources = {"oneway": _tag(table, "oneway")}
    found: dict[int, Direction] = {}
    for heading, cells in sources.items():
        words = _WORDS | (_BESIDE_B if {"b", "B"} & {*cells} else {})
        meanings = {cell: _meaning(cell, words) for cell in set(cells)}
        given = [(row, cell) for row, cell in zip(table.rows, cells, strict=True) if not is_blank(cell)]
        for row, cell in given:
            if (direction := meanings[cell]) and found.get(row.number, Direction.BOTH) is Direction.BOTH:
                found[row.number] = direction
        if unknown := [(row, cell) for row, cell in given if meanings[cell] is None]:
            row, cell = unknown[0]
            network.direction_doubts.append(
                f"{table.label(row)}: {heading}={cell!r} is none of yes, no and -1; "
                f"such streets are taken as two-way: {len(unknown):,}"
            )
    for name, values in _IMPLIED.items() if sources else ():
        for row, cell in zip(table.rows, _tag(table, name), strict=True):
            if cell in values:
                found.setdefault(row.number, Direction.FORWARD)
    if not sources and (close := [heading for heading in table.headings if re.search("oneway|^dir", key(heading))]):
        network.direction_doubts.append(
            f"{close[0]!r} is not read as a direction; if it is one, give {DIRECTION.option_for(close[0])}"
        )
    return found


def _meaning(cell: str, words: dict[str, Direction]) -> Direction | None:
    """OSMnx lists the values of the streets that it merged into one edge, and the strictest counts."""
    parts = re.findall(r"[-\w]+", cell) if cell.startswith("[") else [cell.replace("\N{MINUS SIGN}", "-")]
    strict = {words.get(identifier(part).lower()) for part in parts} - {Direction.BOTH}
    return None if len(strict) > 1 else next(iter(strict), Direction.BOTH)


def _tag(table: Table, name: str) -> list[str]:
    """For each row, an OpenStreetMap tag: from its own column, or from `other_tags`, where GDAL puts the rarer ones."""
    for column in table.columns(name):
        return [row.cells[column] for row in table.rows]
    for column in table.columns("othertags"):
        table.mentioned.add(column)
        matches = (re.search(f'"{name}"=>"([^"]*)"', row.cells[column]) for row in table.rows)
        return [match[1] if match else "" for match in matches]
    return [""] * len(table.rows)


def links_of_graph(network: Network, arcs: list[tuple[str, str, bool]]) -> list[Link]:
    """For a format that has its own ends. A directed edge runs as the format says, whatever its attributes."""
    table, stated, pairs = network.table, stated_directions(network), {(u, v) for u, v, _ in arcs}
    ends = (
        table.columns("from")[:1] + table.columns("to")[:1]
    )  # in which OSMnx keeps the direction of an undirected edge
    links, overruled, unordered = [], 0, 0
    for (u, v, is_arc), row in zip(arcs, table.rows, strict=True):
        direction = stated.get(row.number, Direction.FORWARD if is_arc else Direction.BOTH)
        if is_arc:
            overruled += direction is not Direction.FORWARD and (v, u) not in pairs
            links.append(Direction.FORWARD.link(u, v, row))
            continue
        named = [identifier(row.cells[column]) for column in ends]
        unordered += direction is not Direction.BOTH and {*named} != {u, v}
        links.append(direction.link(v, u, row) if named == [v, u] else direction.link(u, v, row))
    if overruled:
        network.direction_doubts.append(
            f"directed edges that keep their direction, though their attributes say otherwise: {overruled:,}"
        )
    if unordered:
        network.direction_doubts.append(
            f"an undirected graph may list an edge's ends in either order, so one-way streets may run the wrong way: "
            f"{unordered:,}; use a directed graph"
        )
    return links
