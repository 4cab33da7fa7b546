"""Tables in LaTeX. One that would not fit the page of an article is cut into parts that do."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from ddt.io.display import printable
from ddt.validation.comparison.tables import Grid

_ESCAPES = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}"}
_ESCAPES |= {">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}"}

# In points, for the class `article` at 10 points, with the tables in its footnote size.
_LINE_WIDTH = 345
_COLUMN_GAP = 5
_LETTER_WIDTHS = {" .,:;il": 2.6, "()-fjrst": 3.4, "0123456789/aceogz": 4.3, "bdhknpquvxy": 4.8}
_WIDEST_LETTER = 7.1
_HEADING_WIDTH = 36
_NAME_WIDTH = 150
_MOST_LINES = 44


def latex(grids: Sequence[Grid]) -> str:
    tables = [_table(part) for grid in grids for part in _parts(grid)]
    return "% Needs \\usepackage{booktabs}.\n" + "\n\n".join(tables) + "\n"


def _parts(grid: Grid) -> Iterator[Grid]:
    """Each has the columns that name a row, and as many other columns and rows as fit."""
    title = grid.title
    tallest = max((len(_lines(cell, _NAME_WIDTH)) for row in grid.rows for cell in row), default=1)
    most_rows = max(1, _MOST_LINES // tallest)
    for columns in _columns_that_fit(grid):
        for first in range(0, max(1, len(grid.rows)), most_rows):
            rows = [[row[column] for column in columns] for row in grid.rows[first : first + most_rows]]
            totals = max(0, first + len(rows) - (len(grid.rows) - grid.totals))
            yield Grid(title, [grid.header[column] for column in columns], rows, grid.text_columns, totals)
            title = f"{grid.title.partition('. ')[0]} (continued)"


def _columns_that_fit(grid: Grid) -> list[list[int]]:
    """As few parts as possible, of about the same number of columns."""

    @cache
    def width(column: int) -> float:
        lines = _lines(grid.header[column], _HEADING_WIDTH)
        lines += [line for row in grid.rows for line in _lines(row[column], _NAME_WIDTH)]
        return max(map(_width, lines)) + _COLUMN_GAP

    naming = list(range(grid.text_columns))
    others = list(range(grid.text_columns, len(grid.header)))
    for count in range(1, len(others)):
        parts = [naming + others[len(others) * at // count : len(others) * (at + 1) // count] for at in range(count)]
        if all(sum(map(width, part)) <= _LINE_WIDTH for part in parts):
            return parts
    return [[*naming, column] for column in others] or [naming]


def _table(grid: Grid) -> str:
    sides = "l" * grid.text_columns + "r" * (len(grid.header) - grid.text_columns)

    def line(cells: Sequence[str], width: float) -> str:
        return "    " + " & ".join(_cell(cell, width, side) for cell, side in zip(cells, sides, strict=True)) + r" \\"

    body = [line(row, _NAME_WIDTH) for row in grid.rows]
    if 0 < grid.totals < len(body):
        body.insert(-grid.totals, r"    \midrule")
    return "\n".join(
        [
            r"\begin{table}",
            rf"  \centering\footnotesize\setlength{{\tabcolsep}}{{{_COLUMN_GAP / 2:g}pt}}",
            rf"  \caption{{{_literal(grid.title)}.}}\smallskip",
            rf"  \begin{{tabular}}{{{sides}}}",
            r"    \toprule",
            line(grid.header, _HEADING_WIDTH),
            r"    \midrule",
            *body,
            r"    \bottomrule",
            r"  \end{tabular}",
            r"\end{table}",
        ]
    )


def _cell(text: str, width: float, side: str) -> str:
    lines = [_literal(line) for line in _lines(text, width)]
    if len(lines) == 1:
        return lines[0]
    stacked = r"\\".join(lines)
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"


def _lines(text: str, width: float) -> list[str]:
    """Broken at spaces, and where the parts of a method's name meet. A word too long for any column is cut."""
    lines = [""]
    for word in re.findall(r"[+:]?[^ +:/_-]{1,18}[ /_-]?|.", printable(text)):
        if lines[-1] and _width((lines[-1] + word).strip()) > width:
            lines.append("")
        lines[-1] += word
    return [line.strip() for line in lines]


def _width(text: str) -> float:
    """An estimate that errs on the wide side."""

    def of_letter(letter: str) -> float:
        return next((width for letters, width in _LETTER_WIDTHS.items() if letter in letters), _WIDEST_LETTER)

    return sum(map(of_letter, text))


def _literal(text: str) -> str:
    return re.sub(r"[\\~^<>|\[\]*&%$#_{}]", lambda match: _ESCAPES.get(match[0], f"\\{match[0]}"), printable(text))
