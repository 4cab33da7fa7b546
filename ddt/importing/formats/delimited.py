"""A table as text: any usual separator, a title above the header, empty rows; or a bare list split by spaces."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ddt.core.errors import InputError
from ddt.importing.formats.matrix import matrix_header
from ddt.importing.tables import Row, Table, Wanted
from ddt.importing.tables.cells import clean, is_error, is_number, key
from ddt.io.text import warn

_SEPARATORS = ",;\t|"
_HEADER_WITHIN = 50


def read_delimited(text: str, wanted: Wanted) -> Table:
    headers = {
        separator: header
        for separator in _SEPARATORS
        if (header := header_among(_rows(text, separator, strict=False), wanted))
    }
    if not headers:
        return _split_by_spaces(text, wanted)
    separator = min(headers, key=lambda each: (headers[each].number, -len(headers[each].cells)))
    header, rows = headers[separator], list(_rows(text, separator, strict=True))
    if separator == "\t":
        header, rows = _without_padding(header, rows)
    table = table_under(header, rows, separator)
    table.usual_mark = "," if separator == ";" else "."
    return table


def _without_padding(header: Row, rows: list[Row]) -> tuple[Row, list[Row]]:
    """Tabs may be doubled to line the columns up. That shows as cells under no heading, in rows that are all full."""
    body = [row for row in rows if row.number > header.number and not _is_comment(row, "\t")]
    headed = {column for column, heading in enumerate(header.cells) if heading}
    if all(column in headed for row in body for column, cell in enumerate(row.cells) if cell):
        return header, rows
    packed = [Row(row.number, [cell for cell in row.cells if cell not in ("", ";")]) for row in (header, *body)]
    return (packed[0], packed) if len({len(row.cells) for row in packed}) == 1 else (header, rows)


def _is_comment(row: Row, separator: str | None) -> bool:
    """A row of HXL tags, such as `#loc+name`, is one too."""
    cells = row.cells[:1] if separator == " " else filter(None, row.cells)
    return all(cell.startswith("#") and not (is_error(cell) and cell.strip("#")) for cell in cells)


def header_among(rows: Iterable[Row], wanted: Wanted) -> Row | None:
    top = list(islice(rows, _HEADER_WITHIN))
    for index, row in enumerate(top):
        if wanted.may_be_matrix and (header := matrix_header(top, index)):
            return header
        if wanted.is_header(list(map(key, row.cells))):
            return row
    return None


def table_under(header: Row, rows: Iterable[Row], separator: str | None = None) -> Table:
    body, comments, width = [], [], len(header.cells)
    for row in rows:
        if row.number <= header.number or row.cells == header.cells:
            continue
        if _is_comment(row, separator):
            comments.append(str(row.number))
        elif len(row.cells) > width or (separator == " " and len(row.cells) < width):
            hint = f"; a cell with {separator!r} in it needs double quotes" if separator else ""
            raise InputError(f"row {row.number} has {len(row.cells)} cells, but the header has {width}{hint}")
        else:
            body.append(Row(row.number, [*row.cells, *[""] * (width - len(row.cells))]))
    if not body:
        raise InputError("there is no row under the header")
    return Table(list(header.cells), body, has_header=header.number > 0, comment_rows=comments)


def _split_by_spaces(text: str, wanted: Wanted) -> Table:
    spaced = re.sub(r"(?m)[ ;]+$", "", re.sub(r"[^\S\n]", " ", text))
    rows = list(_rows(spaced, " ", strict=False))
    data = [row for row in rows if not (_is_comment(row, " ") or row.cells[0].startswith("%"))]
    width = len(data[0].cells) if data else 0
    if wanted.may_be_matrix and data and (header := matrix_header(data, 0)):
        return table_under(header, data, " ")
    # The header may be in a comment. It is as wide as the rows, which tells it from a title.
    uncommented = (Row(row.number, row.cells[row.cells[0] in ("#", "%", "~") :]) for row in rows)
    worded = (row for row in uncommented if not any(map(is_number, row.cells)))
    if data and (header := header_among((row for row in worded if len(row.cells) == len(data[-1].cells)), wanted)):
        return table_under(header, data, " ")
    if 2 <= width <= len(wanted.bare_headings) and _is_bare_row(data[0]):
        if wanted.shape == "LineString":
            _warn_of_sizes(data)
            _warn_of_sites(data)
        return table_under(Row(0, wanted.bare_headings[:width]), data, " ")
    first = next((line.strip() for line in text.splitlines() if line.strip()), None)
    if first is None:
        raise InputError(f"no header row has {wanted.needs}; the file is empty")
    offer = wanted.offer([cell.strip(' "') for cell in re.split(f"[{_SEPARATORS}]", first)])
    raise InputError(f"no header row has {wanted.needs}; the file begins {first[:80]!r}; {offer}")


def _is_bare_row(row: Row) -> bool:
    """Two numbers, or two ids and a number. If a cell ends in a separator, the row is not split by spaces alone."""
    numbers = row.cells[2:] or row.cells
    return all(map(is_number, numbers)) and not any(cell.endswith(tuple(_SEPARATORS)) for cell in row.cells)


def _warn_of_sites(rows: list[Row]) -> None:
    """The two ends of edges are ids of one kind, where a site has a word and then a number."""
    if all(len(row.cells) == 3 and not is_number(row.cells[0]) and is_number(row.cells[1]) for row in rows):
        warn("the rows are read as edges, but look like sites; if they are, add a header such as 'name x y'")


def _warn_of_sizes(rows: list[Row]) -> None:
    first, *others = rows
    vertices = {cell for row in others for cell in row.cells[:2]}
    if first.cells[0] == str(len(vertices)) and first.cells[1] == str(len(others)):
        warn(f"row {first.number} is read as an edge; if it gives the numbers of vertices and edges, remove it")


def filled_rows(lines: Iterable[list[str]]) -> Iterator[Row]:
    """The rows that are not empty, numbered as a spreadsheet shows them, without empty cells at their ends."""
    for number, cells in enumerate(lines, 1):
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells)


def _rows(text: str, separator: str, strict: bool) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), 2**24))  # a geometry column can be long
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        for row in filled_rows(list(map(clean, cells)) for cells in reader):
            # A quote that is never closed swallows the rows after it, and looks like one long cell.
            is_long = strict and any(cell.count(separator) > 1 and "\n" in cell for cell in row.cells)
            if is_long and text.count('"') % 2:
                raise InputError(f"row {row.number}: a double quote is not closed")
            yield row
    except csv.Error as error:
        if strict:
            raise InputError(f"line {reader.line_num}: {error}") from None
