"""A square matrix of distances, with the same names over its columns and before its rows, as a list of edges."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ddt.core.errors import InputError, suggestion
from ddt.importing.options import Notes
from ddt.importing.tables import Listing, Row, Table
from ddt.importing.tables.cells import identifier, is_blank, is_number, likeness
from ddt.importing.tables.units import LENGTHS, TIMES, split_heading

Pair = tuple[str, str]

_NO_WAY = {"x", "inf", "infinity", "\N{INFINITY}", "\N{EN DASH}", "\N{EM DASH}", "--", "."}
_TIME_WORDS = {"time", "times", "duration", "durations", *(unit for unit in TIMES if len(unit) > 1)}
# Any other unit must be set off, as "last mile" and "on foot" name none.
_PLAIN_UNITS = {unit for unit in LENGTHS if unit in ("km", "mi", "ft", "nmi", "feet") or unit.endswith("s")}
_SET_OFF = re.compile(r"(?:^|\bin |[(\[,:_/] ?| (?=m$))([a-z]+)(?= ?(?:$|[)\],.]|from\b))")
_TO_BEFORE_FROM = re.compile(r"\b(to|destinations?)\W+(from|origins?)\b", re.IGNORECASE)
_ROWS_TO_TELL_BY = 50
_SAME = "; the rows and the columns of a matrix need the same names"


def matrix_header(rows: Sequence[Row], index: int) -> Row | None:
    """That row, if it heads a matrix. Its corner is never empty, and takes in the title, which may have the unit."""
    header, body = rows[index], rows[index + 1 : index + 1 + _ROWS_TO_TELL_BY]
    if not body:
        return None
    side, cells = _first_filled(body[0].cells), list(header.cells)
    if max(len(row.cells) for row in body) == len(cells) + 1 and not side and cells[0]:
        cells.insert(0, "")  # R writes no cell for the corner
    if len(cells) <= side + 1 or any(cells[:side]):
        return None
    columns = {_like(cell): column for column, cell in enumerate(cells) if column > side and cell}
    named = [(row, columns[name]) for row in body if (name := _like(_cell(row, side))) in columns]
    matches = len({column for _, column in named})
    if matches < len(body) / 2 and not _has_the_shape_of_a_matrix(body, side, len(cells)):
        return None
    # A list of edges without a header could begin in the same way.
    is_doubtful = matches == 1 or is_number(cells[side])
    if is_doubtful and not all(_is_nothing(_cell(row, column)) for row, column in named):
        return None
    if is_number(cells[side]):  # a matrix without names, which is refused later
        return header if len(named) == len(body) == len(cells) - side - 1 else None
    cells[side] = " ".join([*(cell for row in rows[:index] for cell in row.cells), cells[side]]).strip() or "from"
    return Row(header.number, cells)


def _has_the_shape_of_a_matrix(body: Sequence[Row], side: int, width: int) -> bool:
    """Square, with zeros on its diagonal and nowhere else. If its names do not match, that is refused later."""
    size = width - side - 1
    is_square = size >= 3 and len(body) == min(size, _ROWS_TO_TELL_BY)
    cells = ((_cell(row, side + 1 + across), down == across) for down, row in enumerate(body) for across in range(size))
    return is_square and all(is_number(cell) and _is_nothing(cell) == is_diagonal for cell, is_diagonal in cells)


def is_matrix(table: Table) -> bool:
    rows = [Row(0, table.headings), *table.rows[:_ROWS_TO_TELL_BY]]
    return not table.is_layer and bool(table.headings) and matrix_header(rows, 0) is not None


def edges_of_matrix(table: Table, notes: Notes) -> Listing:
    """An edge for each pair that has a distance, or a one-way arc for each cell if its two cells differ."""
    side = _first_filled(table.rows[0].cells)
    if is_number(table.headings[side]):
        raise InputError("a matrix needs names over its columns and before its rows, and no number in its corner")
    heading = _length_heading(table.headings[side])
    cells = _distances(table, side, notes)
    # One column for all, so that they share a decimal mark.
    edges = replace(table, headings=[heading], rows=list(cells.values()), chosen={}, filled_by={})
    values = {pair: edges.quantity(row, 0)[0] for pair, row in cells.items()}
    _warn_of_diagonal(cells, values, notes)
    lengths = {(u, v): value for (u, v), value in values.items() if u != v and value}
    if zeros := [(u, v) for u, v in values if u != v and (u, v) not in lengths and (v, u) not in lengths]:
        notes.warn(
            f"zeros off the matrix's diagonal, as from {zeros[0][0]!r} to {zeros[0][1]!r}, are taken as no edge; "
            f"for two names of one place, write a tiny distance: {len(zeros):,}"
        )
    order = {pair: number for number, pair in enumerate(lengths)}
    pairs = [(u, v) for (u, v), value in lengths.items() if lengths.get((v, u)) != value or order[u, v] < order[v, u]]
    edges.rows = [cells[pair] for pair in pairs]
    notes.add(f"the table is read as a matrix, whose cells are the {heading}")
    is_triangle = not any((v, u) in lengths for u, v in lengths)
    arcs = [(u, v, not is_triangle and lengths.get((v, u)) != lengths[u, v]) for u, v in pairs]
    if any(is_one_way for *_, is_one_way in arcs) and _TO_BEFORE_FROM.search(table.headings[side]):
        notes.warn(f"a cell is read as from its row to its column, though the corner says {table.headings[side]!r}")
    return Listing(edges, arcs, asymmetries=_asymmetries(cells, lengths))


def _distances(table: Table, side: int, notes: Notes) -> dict[Pair, Row]:
    """The cells that are filled, by the names of their row and their column."""
    headed = Row(0, table.headings, name="the header")
    columns = {
        column: table.vertex(headed, column)
        for column in range(side + 1, len(table.headings))
        if table.headings[column] or any(row.cells[column] for row in table.rows)
    }
    known = {name.casefold() for name in columns.values()}
    rows = [row for row in table.rows if any(row.cells[side + 1 :]) or identifier(row.cells[side]).casefold() in known]
    numbers = {row.number for row in rows}
    for row in (row for row in table.rows if row.number not in numbers):
        text = " ".join(filter(None, row.cells))
        say = notes.add if _PLAIN_UNITS.isdisjoint(re.findall(r"[a-z]+", text.lower())) else notes.warn
        say(f"the matrix's row {row.number} ({text!r}) is not used; only its corner or its title can name a unit")
    names = [table.vertex(row, side) for row in rows]
    if len(spelled := {name.casefold(): name for name in names}) == len(names):  # a header may be in capitals
        columns = {column: spelled.get(name.casefold(), name) for column, name in columns.items()}
    cells = {
        (u, v): Row(row.number, [row.cells[column]], name=f"row {row.number}, under {v!r}")
        for u, row in zip(names, rows, strict=True)
        for column, v in columns.items()
        if not _is_no_way(row.cells[column])
    }
    _require_same_names(names, list(columns.values()), is_triangle=not any((v, u) in cells for u, v in cells))
    joined = {end for u, v in cells if u != v for end in (u, v)}
    notes.count(len({*names, *columns.values()} - joined), "vertices without an edge", "dropped")
    return cells


def _require_same_names(rows: list[str], columns: list[str], is_triangle: bool) -> None:
    """A triangle without its diagonal may lack the row and the column that would be empty."""
    for names, noun in ((rows, "rows"), (columns, "columns")):
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            raise InputError(f"the matrix has several {noun} for {repeated[0]!r}")
    only_rows, only_columns = {*rows} - {*columns}, {*columns} - {*rows}
    corners = ((rows[-1], columns[0]), (rows[0], columns[-1]))
    if is_triangle and any(only_rows <= {row} and only_columns <= {column} for row, column in corners):
        return
    for name in (name for name in rows if name in only_rows):
        raise InputError(f"the matrix has a row for {name!r}, but no column{suggestion(name, only_columns)}{_SAME}")
    for name in (name for name in columns if name in only_columns):
        raise InputError(f"the matrix has a column for {name!r}, but no row{_SAME}")


def _length_heading(corner: str) -> str:
    """With the unit that the corner or the title names."""
    corner = re.sub(r"(?i)nautical ", "nautical", corner)
    name, unit = split_heading(corner)  # as for the heading of any column
    text = (f"{name} ({unit})" if unit else corner).lower()
    words, set_off = re.findall(r"[^\W\d_]+", text), _SET_OFF.findall(text)
    named = [word for word in set_off if word in LENGTHS] or [word for word in words if word in _PLAIN_UNITS]
    if len(units := {LENGTHS[word]: word for word in named}) == 1:
        return f"distance ({units.popitem()[1]})"
    if units:
        raise InputError(f"the matrix's title names several units: {corner!r}; keep that of its cells")
    return "time" if _TIME_WORDS & {*words} or re.search(r"[(\[][sh][)\]]", corner) else "distance"


def _warn_of_diagonal(cells: dict[Pair, Row], values: dict[Pair, Fraction], notes: Notes) -> None:
    if filled := [(u, v) for (u, v), value in values.items() if u == v and value]:
        notes.warn(
            f"the matrix has {cells[filled[0]].cells[0]} from {filled[0][0]!r} to itself, which is not used; "
            "are its cells under the right names?"
        )


def _asymmetries(cells: dict[Pair, Row], lengths: dict[Pair, Fraction]) -> list[str]:
    """A pair that is given once is no surprise in a triangle, but it is where others are given twice."""
    found = []
    twice = [(u, v) for u, v in lengths if u < v and (v, u) in lengths]
    if unequal := [(u, v) for u, v in twice if lengths[u, v] != lengths[v, u]]:
        u, v = max(unequal, key=lambda pair: abs(lengths[pair] - lengths[pair[::-1]]))
        found.append(
            f"the matrix is not symmetric: it has {cells[u, v].cells[0]} from {u!r} to {v!r}, and "
            f"{cells[v, u].cells[0]} back; pairs for which the shorter is taken both ways: {len(unequal):,}"
        )
    once = [(u, v) for u, v in lengths if (v, u) not in lengths]
    if once and twice:
        found.append(
            f"the matrix is not symmetric: it has a distance from {once[0][0]!r} to {once[0][1]!r}, and none back; "
            f"pairs for which the one distance is taken both ways: {len(once):,}"
        )
    return found


def _first_filled(cells: Sequence[str]) -> int:
    return next((column for column, cell in enumerate(cells) if cell), 0)


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _like(name: str) -> str:
    return likeness(identifier(name))


def _is_no_way(cell: str) -> bool:
    return is_blank(cell) or cell.lower() in _NO_WAY


def _is_nothing(cell: str) -> bool:
    return _is_no_way(cell) or not cell.strip("0.,")
