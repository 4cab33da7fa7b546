"""Tables in Markdown."""

import re
from collections.abc import Sequence

from ddt.io.display import printable
from ddt.validation.comparison.tables import Grid


def markdown(grids: Sequence[Grid]) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", printable(cell)) for cell in cells) + " |"

    def table(grid: Grid) -> str:
        rule = "|" + "---|" * grid.text_columns + "--:|" * (len(grid.header) - grid.text_columns)
        return "\n".join([f"{grid.title}.", "", line(grid.header), rule, *map(line, grid.rows)])

    return "\n\n".join(map(table, grids)) + "\n"
