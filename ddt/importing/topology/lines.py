"""A network from lines. Every point of a line is a vertex."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import count, pairwise

from ddt.core.errors import InputError
from ddt.importing.coordinates import Point
from ddt.importing.network import Link, Network, Pair
from ddt.importing.network.georeferencing import settle_system
from ddt.importing.network.lengths import find_length_column, read_lengths, use_measured_lengths
from ddt.importing.options import Notes, Options
from ddt.importing.tables import Table
from ddt.importing.tables.cells import is_error
from ddt.importing.tables.geometry import Stroke, strokes_of
from ddt.importing.topology.directions import Direction, stated_directions
from ddt.importing.topology.ends import DrawnIds, find_ends, use_as_ends
from ddt.importing.topology.junctions import join_ends, meeting_places, note_bridges


def network_of_lines(table: Table, options: Options, notes: Notes) -> Network:
    strokes = strokes_of(table)
    if not strokes:
        raise InputError("the network has no lines")
    notes.count(
        len(table.rows) - len({stroke.row.number for stroke in strokes}), "features that are not lines", "left out"
    )
    network = Network(table, notes, is_drawn=True)
    _link(network, strokes, [[repr(spot.point) for spot in stroke.spots] for stroke in strokes], {})  # for the system
    if options.length and not (table.crs or options.crs):
        _give_lengths(network, options)  # which tell degrees from a plane
    settle_system(network, table.crs, options, is_from_shapes=True)
    if options.length_unit and not options.length:
        network.plane_metres = options.length_metres
    directions = stated_directions(network)
    if ids := _own_ids(network, strokes, options):
        notes.unused(options.join, "--join", "the lines are joined by their ids")
        names = _names_by_ids(strokes, ids.ends)
        for number in ids.drawn_backwards & directions.keys():  # a street runs from its first id to its second
            directions[number] = directions[number].opposite
        _warn_of_crossings(network, strokes, names)
    else:
        if options.join is not None:
            strokes = join_ends(network, strokes, network.map_distance(options.join, "--join"))
        places = meeting_places(network, strokes)
        note_bridges(network, strokes, places)
        names = [list(map(str, own)) for own in places]
        notes.add("the vertices are numbered from 0, in the order of the lines")
    _link(network, strokes, names, directions)
    _give_lengths(network, options)
    return network


def _link(network: Network, strokes: list[Stroke], names: list[list[str]], directions: dict[int, Direction]) -> None:
    network.links, network.positions = [], {}
    for (row, spots), own in zip(strokes, names, strict=True):
        for name, spot in zip(own, spots, strict=True):
            network.positions.setdefault(name, spot.point)
        direction = directions.get(row.number, Direction.BOTH)
        network.links += [direction.link(u, v, row) for u, v in pairwise(own) if u != v]


def _own_ids(network: Network, strokes: list[Stroke], options: Options) -> DrawnIds | None:
    """Attributes such as `from` and `to` may be street names or dates, so they count only if the geometry agrees."""
    table = network.table
    if (columns := find_ends(table, options)) is None:
        return None
    both = " and ".join(repr(table.headings[column]) for column in columns)
    table.mentioned.update(columns)
    if options.join is not None and not options.from_column:
        network.notes.warn(f"with --join, the lines are joined by their points, and {both} are not used as ids")
        return None
    cells = [(row, column) for row, _ in strokes for column in columns]
    if options.from_column or all(row.cells[column] and not is_error(row.cells[column]) for row, column in cells):
        for row, column in cells:
            table.vertex(row, column)  # which refuses a damaged id
        ids = DrawnIds(strokes, columns, network.system)
        if options.from_column or ids.fit:
            use_as_ends(table, columns, options)
            network.notes.add(f"lines are joined by the ids in {both}")
            if ids.misplaced:
                network.notes.warn(f"ids such as {ids.misplaced[0]!r} are at several places: {len(ids.misplaced):,}")
            return ids
    network.notes.warn(f"{both} do not fit the geometry, so they are not used as ids; --from and --to insist on them")
    return None


def _warn_of_crossings(network: Network, strokes: list[Stroke], names: list[list[str]]) -> None:
    names_at = defaultdict(set)
    for (_, spots), own in zip(strokes, names, strict=True):
        for spot, name in zip(spots, own, strict=True):
            names_at[spot].add(name)
    if count := sum(len(own) > 1 for own in names_at.values()):
        network.notes.warn(f"points that lines share, but where no id joins them (--join 0 does): {count:,}")


def _names_by_ids(strokes: list[Stroke], ends: dict[int, Pair]) -> list[list[str]]:
    """An inner point belongs to its line, and to any other between the same ids, such as the way back."""
    taken = {vertex for pair in ends.values() for vertex in pair}
    fresh: Iterator[str] = (name for number in count() if (name := f"~{number}") not in taken)
    inner: dict[tuple[frozenset[str], Point], str] = defaultdict(lambda: next(fresh))
    names = []
    for index, (row, spots) in enumerate(strokes):
        u, v = ends[row.number]
        is_first = index == 0 or strokes[index - 1].row is not row
        is_last = index + 1 == len(strokes) or strokes[index + 1].row is not row
        between = [inner[frozenset((u, v)), spot.point] for spot in spots[is_first : len(spots) - is_last]]
        names.append([u] * is_first + between + [v] * is_last)
    return names


def _give_lengths(network: Network, options: Options) -> None:
    table = network.table
    if not options.length:
        use_measured_lengths(network, options)
        return
    network.length_column = find_length_column(table, options)
    assert network.length_column is not None
    network.notes.add(f"each line's {table.headings[network.length_column]!r} is shared out along it")
    pieces: dict[int, list[tuple[Link, float]]] = defaultdict(list)
    for link, span in zip(network.links, network.measure(network.links), strict=True):
        pieces[link.row.number].append((link, span))
    totals = read_lengths(network, [own[0][0].row for own in pieces.values()], options)
    for own, total in zip(pieces.values(), totals, strict=True):
        whole = sum(span for _, span in own)
        for link, span in own[1:]:  # short decimals, and the first piece takes what is left
            link.length = total * Fraction(int(span / whole * 10**6) if whole else 0, 10**6)
        own[0][0].length = total - sum(link.length for link, _ in own[1:])
