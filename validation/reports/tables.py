"""The tables of a comparison, as cells, and those in Markdown and LaTeX."""

import re
from collections.abc import Callable, Sequence
from statistics import fmean, geometric_mean
from typing import NamedTuple

from ddt.io.display import printable
from ddt.validation.comparison import SHIFT_SECONDS, VIRTUAL_BEST, ComparisonRow, Summary
from ddt.validation.reports.saved import SavedCampaign

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}"}
_LATEX |= {">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}"}


class Grid(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    text_columns: int = 1


def figure(value: float | str | None, style: str) -> str:
    return "-" if value is None else format(value, style)


def summary_grid(campaign: SavedCampaign) -> Grid:
    rows = [
        [each.method, f"{each.solved}/{each.instances}", figure(each.shifted_geometric_mean, ".2f")]
        for each in campaign.summaries(campaign.rows)
    ]
    return Grid("Summary", ["method", "solved", "shifted geometric mean, s"], rows)


def family_grids(campaign: SavedCampaign) -> list[Grid]:
    families = (
        {**campaign.by_family(), "all": campaign.rows} if "all" not in campaign.by_family() else campaign.by_family()
    )

    def seconds(summary: Summary) -> str:
        solved = "" if summary.solved == summary.instances else f" ({summary.solved})"
        return figure(summary.shifted_geometric_mean, ".2f") + solved

    def means(title: str, key: str, mean: Callable[[list[float]], float], style: str) -> Grid:
        def cell(rows: list[ComparisonRow], method: str) -> str:
            values = [value for row in rows if row.method == method and (value := getattr(row, key)) is not None]
            return format(mean(values), style) if values else "-"

        cells = [[name, *(cell(rows, method) for method in campaign.methods)] for name, rows in families.items()]
        return Grid(title, ["family", *campaign.methods], cells)

    times = [
        [name, str(len({row.run for row in rows})), *map(seconds, campaign.summaries(rows))]
        for name, rows in families.items()
    ]
    title = (
        f"Seconds, as a geometric mean shifted by {SHIFT_SECONDS:g}. A run without a proof counts as the time limit, "
        "and the number solved then stands in brackets"
    )
    return [
        Grid(title, ["family", "runs", *campaign.methods, VIRTUAL_BEST], times),
        means(
            "Variables, as a geometric mean", "variables", lambda each: geometric_mean(max(1, x) for x in each), ",.0f"
        ),
        means("Mean gap between the LP bound and the best time", "root_gap", fmean, ".2%"),
    ]


def markdown(grids: Sequence[Grid]) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", printable(cell)) for cell in cells) + " |"

    def table(grid: Grid) -> str:
        rule = "|" + "---|" * grid.text_columns + "--:|" * (len(grid.header) - grid.text_columns)
        return "\n".join([f"{grid.title}.", "", line(grid.header), rule, *map(line, grid.rows)])

    return "\n\n".join(map(table, grids)) + "\n"


def latex(grids: Sequence[Grid]) -> str:
    def literal(text: str) -> str:
        return re.sub(r"[\\~^<>|\[\]*&%$#_{}]", lambda match: _LATEX.get(match[0], f"\\{match[0]}"), printable(text))

    def line(cells: Sequence[str]) -> str:
        return "    " + " & ".join(map(literal, cells)) + r" \\"

    def table(grid: Grid) -> str:
        columns = "l" * grid.text_columns + "r" * (len(grid.header) - grid.text_columns)
        head = [r"\begin{table}", r"  \centering", rf"  \caption{{{literal(grid.title)}.}}"]
        body = [r"    \toprule", line(grid.header), r"    \midrule", *map(line, grid.rows), r"    \bottomrule"]
        return "\n".join([*head, rf"  \begin{{tabular}}{{{columns}}}", *body, r"  \end{tabular}", r"\end{table}"])

    return "% Needs \\usepackage{booktabs}.\n" + "\n\n".join(map(table, grids)) + "\n"
