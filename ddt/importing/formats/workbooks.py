"""Excel and OpenDocument workbooks."""

from collections.abc import Iterable, Iterator, Mapping
from io import BytesIO
from itertools import islice
from typing import Any
from zipfile import BadZipFile

from ddt.core.errors import InputError, require_extra
from ddt.importing.formats.choice import only_one, others_than
from ddt.importing.formats.delimited import filled_rows, header_among, table_under
from ddt.importing.formats.hidden_cells import Place, merged_in_ods, unread_in_ods, unread_in_xlsx
from ddt.importing.formats.packed import members
from ddt.importing.tables import Row, Table, Wanted
from ddt.importing.tables.cells import Unread, cell_of
from ddt.io.text import warn

Lines = list[list[Any]]

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith(_OLD_EXCEL) or bool({"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & {*members(data)})


def read_workbook(data: bytes, wanted: Wanted, sheet: str | None) -> Table:
    """The one sheet that has the wanted header, so that a workbook may hold the edges, the nodes and the fleet."""
    require_extra("python_calamine", "sheets", "a workbook, unless it is saved as CSV,")
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        parts = members(data)
        is_ods = "content.xml" in parts  # calamine refuses to give the merged cells of such a file
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        sheets = {name: book.get_sheet_by_name(name, load_merged_cells=not is_ods) for name in book.sheet_names}
        values = {name: each.to_python(skip_empty_area=False) for name, each in sheets.items()}
        fitting = [name for name, lines in values.items() if header_among(_rows(lines), wanted)]
        name = only_one(fitting, sheet, "sheet", wanted, f"{wanted.needs}; {wanted.offer(_first_headings(values))}")
        merged = list(merged_in_ods(data, name)) if is_ods else sheets[name].merged_cell_ranges
        unread = None  # in Excel's binary formats, we cannot find the cells that only look empty
        if "xl/workbook.xml" in parts:
            unread = dict(unread_in_xlsx(data, name))
        elif is_ods:
            unread = dict(unread_in_ods(data, name))
    except InputError:  # which is a ValueError too
        raise
    except (CalamineError, BadZipFile, LookupError, ValueError) as error:
        raise InputError(f"the workbook cannot be read: {error}") from None
    rows = list(_rows(_completed(values[name], unread or {}, merged)))
    if (header := header_among(rows, wanted)) is None:
        raise InputError(f"the header of the sheet {name!r} has a formula without a saved value")
    table = table_under(header, rows)
    table.left_out = others_than(name, [own for own, lines in values.items() if any(map(any, lines))], "sheet")
    if unread is None and any("" in row.cells for row in table.rows):
        warn(f"the sheet {name!r} has empty cells, which in .xls and .xlsb may be errors; save it as .xlsx to be sure")
    return table


def _first_headings(sheets: Mapping[str, Lines]) -> list[str]:
    return [cell for lines in sheets.values() for row in islice(_rows(lines), 1) for cell in row.cells]


def _rows(lines: Lines) -> Iterator[Row]:
    return filled_rows(list(map(cell_of, line)) for line in lines)


def _completed(lines: Lines, unread: Mapping[Place, Unread], merged: Iterable[tuple[Place, Place]]) -> Lines:
    """With the cells that could not be read. A cell that is merged over several rows counts in each."""

    def put(row: int, column: int, cell: object) -> None:
        lines.extend([] for _ in range(row + 1 - len(lines)))
        lines[row] += [""] * (column + 1 - len(lines[row]))
        lines[row][column] = cell

    for place, cell in unread.items():
        put(*place, cell)
    for (top, left), (bottom, _) in merged:
        for row in range(top + 1, min(bottom + 1, len(lines))):
            if left < len(lines[top]) and any(cell != "" for cell in lines[row]):
                put(row, left, lines[top][left])
    return lines
