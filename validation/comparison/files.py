"""The files that only a comparison has."""

import base64
import csv
import io
import json
import warnings
from collections.abc import Sequence
from dataclasses import astuple, fields
from pathlib import Path
from xml.etree.ElementTree import Element

from ddt.core.errors import InputError, NotApplicableError, require_extra, suggestion
from ddt.io.display import spreadsheet_text
from ddt.io.text import naming, write_text
from ddt.validation.comparison.latex import latex
from ddt.validation.comparison.markdown import markdown
from ddt.validation.comparison.rows import ComparisonRow, virtual_best, with_seed
from ddt.validation.comparison.saved import INTERRUPTED, SavedCampaign
from ddt.validation.comparison.tables import (
    COST_COLUMNS,
    MODEL_COLUMNS,
    RESULT_COLUMNS,
    RunColumn,
    group_grids,
    run_cells,
    summary_grid,
)
from ddt.validation.reports.page import add, html_page, sortable_table

_CAPTIONS = {
    "profile": "Performance profile",
    "ratios": "Heuristics against the optimum",
    "scatter": "Two methods, run by run",
    "size": "Time against the instance",
    "progress": "The best schedule and bound over time",
    "states": "States of the dynamic programs",
}


def write_comparison(folder: Path, campaign: SavedCampaign) -> None:
    _write_csv(folder / "compare.csv", [*campaign.rows, *virtual_best(campaign.rows)])
    without_schedules = {key: value for key, value in campaign.report.items() if key != "instances"}
    write_text(folder / "compare.json", json.dumps(without_schedules, indent=1) + "\n")
    _write_page(folder, campaign, _write_plots(folder, campaign, campaign.methods[:2], [".png"]))


def write_for_a_paper(folder: Path, campaign: SavedCampaign, pair: Sequence[str] | None) -> list[str]:
    """Return the names of the files."""
    for method in pair or ():
        if method not in campaign.methods:
            raise InputError(f"the campaign has no method {method!r}{suggestion(method, campaign.methods)}")
    if pair is not None and len(pair) != 2:
        raise InputError("a scatter plot takes two methods")
    with naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
    grids = [summary_grid(campaign), *group_grids(campaign)]
    if campaign.is_interrupted:
        grids = [grid._replace(title=f"{grid.title}. The campaign is not finished") for grid in grids]
    write_text(folder / "tables.md", markdown(grids))
    write_text(folder / "tables.tex", latex(grids))
    plots = _write_plots(folder, campaign, pair or campaign.methods[:2], endings := [".png", ".pdf"])
    _write_page(folder, campaign, plots)
    return ["tables.md", "tables.tex", *(name + ending for name in plots for ending in endings), "report.html"]


def _write_csv(path: Path, rows: Sequence[ComparisonRow]) -> None:
    text = io.StringIO()
    cells = ([spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in astuple(row)] for row in rows)
    csv.writer(text).writerows([[field.name for field in fields(ComparisonRow)], *cells])
    # Excel needs the mark to see UTF-8, but other readers trip on it, so it is left out where it makes no difference.
    write_text(path, text.getvalue(), "utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _write_plots(folder: Path, campaign: SavedCampaign, pair: Sequence[str], endings: Sequence[str]) -> list[str]:
    try:
        require_extra("matplotlib", "plot", "each plot of a comparison")
    except NotApplicableError as error:
        warnings.warn(str(error), stacklevel=2)
        return []
    from ddt.plot.style import save
    from ddt.validation.comparison.figures import figures

    drawn = dict(figures(campaign, pair))
    for name, plot in drawn.items():
        for ending in endings:
            save(plot, folder / f"{name}{ending}")
    return list(drawn)


def _write_page(folder: Path, campaign: SavedCampaign, plots: Sequence[str]) -> None:
    section = Element("section")
    if campaign.is_interrupted:
        add(section, "p", f"{INTERRUPTED}.", "open")
    summary = summary_grid(campaign)
    heading, *notes = summary.title.split(". ")
    add(section, "h2", heading)
    for note in notes:
        add(section, "p", f"{note}.")
    add(
        section, "p", "Solved means proved: a run that ends with an optimum, or with a proof that there is no schedule."
    )
    sortable_table(section, *summary[1:])
    pictures = add(section, "div", style="plots")
    for name in plots:
        data = base64.b64encode((folder / f"{name}.png").read_bytes()).decode()
        add(picture := add(pictures, "figure"), "figcaption", _CAPTIONS[name])
        add(picture, "img", src=f"data:image/png;base64,{data}", alt=_CAPTIONS[name])
    add(section, "h2", f"By {campaign.grouping}")
    for grid in group_grids(campaign):
        add(section, "p", f"{grid.title}.")
        sortable_table(section, *grid[1:])
    add(section, "h2", "Every run")
    _add_runs(section, campaign, campaign.rows, [*RESULT_COLUMNS, *COST_COLUMNS])
    if models := [row for row in campaign.rows if any(getattr(row, each.field) is not None for each in MODEL_COLUMNS)]:
        add(section, "h2", "Every model")
        _add_runs(section, campaign, models, MODEL_COLUMNS)
    add(section, "h2", "Verdicts")
    write_text(folder / "report.html", html_page(campaign.report, campaign.checks, section))


def _add_runs(
    section: Element, campaign: SavedCampaign, rows: Sequence[ComparisonRow], columns: Sequence[RunColumn]
) -> None:
    titles, cells = run_cells(rows, columns)
    named = [
        [with_seed(*row.run) if campaign.unit == "run" else row.instance, campaign.marked_run(row), *own]
        for row, own in zip(rows, cells, strict=True)
    ]
    sortable_table(section, ["instance", "method", *titles], named, text_columns=2, totals=0)
