"""Which columns hold the ends of an edge, and where the geometry puts those."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain, compress

from ddt.core.errors import InputError
from ddt.importing.coordinates import Point, System
from ddt.importing.options import Options
from ddt.importing.tables import Table, Wanted
from ddt.importing.tables.cells import identifier, key
from ddt.importing.tables.columns import pass_over
from ddt.importing.tables.geometry import Stroke, strokes_of
from ddt.importing.tables.positions import COORDINATE_KEYS
from ddt.importing.tables.roles import FROM, GEOMETRY, LATITUDE, LONGITUDE, TO

_END_NAMES = [
    ("from", "to"),
    ("u", "v"),
    ("source", "target"),
    ("origin", "destination"),
    ("src", "dst"),
    ("tail", "head"),
    ("start", "end"),
    ("initnode", "termnode"),
    ("anode", "bnode"),
    ("fnode", "tnode"),
]
_MOST_MISFITS = 0.1
_SAME_PLACE = 0.05  # of the usual length of a line


def end_columns(keys: Sequence[str]) -> list[tuple[str, str]]:
    """The pairs of columns that could hold an edge's ends: of the plainest kind that there is."""
    usable = [name for name in keys if not name.rstrip("12").endswith(("lon", "lat", "longitude", "latitude"))]
    usable = [name for name in usable if name.rstrip("12") not in (*COORDINATE_KEYS, "")]
    # A shapefile cuts names off at ten letters: from_node_ goes with to_node_id.
    prefixed = [
        (first, second)
        for tail, head in _END_NAMES
        for first in usable
        if len(tail) > 1 and first.startswith(tail) and first[len(tail) :] not in ("", "x", "y", "time", "date")
        for second in usable
        if second.startswith(head + first[len(tail) :])
    ]
    suffixed = [(f"{stem}from", f"{stem}to") for stem in ("node", "nodeid", "id", "vertex", "stop", "station")]
    numbered = [(name, f"{name[:-1]}2") for name in usable if name.endswith("1") and f"{name[:-1]}2" in keys]
    is_an_edge_itself = any(map(str.isdigit, keys))  # such as B1 B2 700
    return (
        [pair for pair in _END_NAMES if {*pair} <= {*keys}]
        or [pair for pair in prefixed if pair[0].endswith(("id", "node"))]
        or prefixed
        or ([] if is_an_edge_itself else numbered)
        or [pair for pair in suffixed if {*pair} <= {*keys}]
    )


def wanted_edges(options: Options) -> Wanted:
    if options.from_column and options.to_column:
        named = options.from_column, options.to_column
        needs = "the columns {!r} and {!r}".format(*named)
        return Wanted("network", needs, (FROM, TO), lambda keys: {*map(key, named)} <= {*keys}, "LineString")
    return Wanted(
        "network",
        "two columns for an edge's ends, such as from and to (--from and --to name others), a WKT column, "
        "the names of a matrix's rows, or longitude and latitude for sites, as in a header name,longitude,latitude "
        "or name,x,y",
        (FROM, TO, LONGITUDE, LATITUDE),
        lambda keys: end_columns(keys) or {*keys} & {*GEOMETRY.keys},
        "LineString",
        bare_headings=("from", "to", "length"),
        may_be_matrix=True,
    )


def find_ends(table: Table, options: Options) -> tuple[int, int] | None:
    if options.from_column and options.to_column:
        return table.named(options.from_column), table.named(options.to_column)
    pairs = end_columns(table.keys)
    if len(pairs) > 1 and pairs[0] not in _END_NAMES and not table.is_layer:
        raise InputError(f"an edge's ends may be in {pairs[0]} or in {pairs[1]}; choose with --from and --to")
    return (table.named(pairs[0][0]), table.named(pairs[0][1])) if pairs else None


def use_as_ends(table: Table, columns: tuple[int, int], options: Options) -> None:
    """Another pair of columns that could hold the ends is named, unless the user has chosen."""
    table.filled_by |= {FROM: [columns[0]], TO: [columns[1]]}
    taken = "the edges run from {!r} to {!r}".format(*(table.headings[column] for column in columns))
    for pair in [] if options.from_column else end_columns(table.keys)[1:]:
        rivals = [table.columns(name)[0] for name in pair]
        if any([row.cells[each] for each in rivals] != [row.cells[each] for each in columns] for row in table.rows):
            pass_over(table, (FROM, TO), taken, rivals, "they differ")


def in_drawn_order(ends: Sequence[tuple[str, str]], tips: Sequence[tuple[Point, Point]]) -> list[tuple[str, str]]:
    """A line may be drawn from its second end to its first. The other lines at its ends tell."""
    seen: dict[str, Counter[Point]] = defaultdict(Counter)
    for pair, points in zip(ends, tips, strict=True):
        for vertex in pair:
            seen[vertex].update(points)
    return [
        (u, v) if seen[u][first] + seen[v][last] >= seen[v][first] + seen[u][last] else (v, u)
        for (u, v), (first, last) in zip(ends, tips, strict=True)
    ]


class DrawnIds:
    """The ids in two columns, set beside the tips of the rows' lines. They may be street names, or dates."""

    def __init__(self, strokes: list[Stroke], columns: tuple[int, int], system: System) -> None:
        rows = {row.number: row for row, _ in strokes}
        firsts = {row.number: spots[0].point for row, spots in reversed(strokes)}
        tips = list({row.number: (firsts[row.number], spots[-1].point) for row, spots in strokes}.values())
        given = [(identifier(row.cells[columns[0]]), identifier(row.cells[columns[1]])) for row in rows.values()]
        self.ends = dict(zip(rows, in_drawn_order(given, tips), strict=True))
        """By the number of a row, the ids of its first and its last point."""
        self.drawn_backwards = {number for number, pair in zip(rows, given, strict=True) if self.ends[number] != pair}
        ids, points = list(chain(*self.ends.values())), list(chain(*tips))
        first_at: dict[str, Point] = {}
        gaps = system.distances(list(map(first_at.setdefault, ids, points)), points)
        usual = system.distances(points[::2], points[1::2]).mean()
        self.misplaced = list(dict.fromkeys(compress(ids, gaps > _SAME_PLACE * usual)))
        """The ids that the lines put at several places."""
        self.mostly_fit = len(self.misplaced) <= _MOST_MISFITS * len(first_at)
        self.fit = not self.misplaced and len(first_at) <= (1 + _MOST_MISFITS) * len(set(points))


def lists_edges(table: Table, options: Options) -> bool:
    """For a table with geometry. A pair such as `from_street` and `to_street` counts only if the geometry agrees."""
    if (columns := find_ends(table, options)) is None:
        return False
    if options.from_column or (table.keys[columns[0]], table.keys[columns[1]]) in _END_NAMES:
        return True
    return not (strokes := strokes_of(table)) or DrawnIds(strokes, columns, System()).mostly_fit
