"""The tables of a comparison, as cells of text."""

from collections.abc import Callable, Sequence
from functools import partial
from statistics import fmean, geometric_mean, median
from typing import NamedTuple

from ddt.io.display import counted
from ddt.validation.comparison.rows import SHIFT_SECONDS, ComparisonRow, Summary, baseline_of, in_common, share_closed
from ddt.validation.comparison.saved import SavedCampaign
from ddt.validation.judging.outcome import DECLINED, VIRTUAL_BEST

_SECONDS = "seconds"
_PRIMAL_INTEGRAL = "Mean primal integral, in seconds: the less, the sooner a method had good schedules"


class Grid(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    text_columns: int = 1
    totals: int = 1
    """How many of the last rows sum up the others."""


class RunColumn(NamedTuple):
    field: str
    title: str
    style: str


MODEL_COLUMNS = [
    RunColumn("variables", "variables", ",.0f"),
    RunColumn("constraints", "constraints", ",.0f"),
    RunColumn("nonzeros", "non-zeros", ",.0f"),
    RunColumn("lp_bound", "LP bound", ".6g"),
    RunColumn("root_gap", "root gap", ".2%"),
    RunColumn("root_gap_closed", "closed", "z.0%"),
    RunColumn("build_seconds", "build s", ".2f"),
]
RESULT_COLUMNS = [
    RunColumn("status", "status", "s"),
    RunColumn("time", "time", ".7g"),
    RunColumn("gap", "gap", ".2%"),
    RunColumn("known_gap", "over known", ".2%"),
    RunColumn("nodes", "nodes", ",.0f"),
    RunColumn("conflicts", "conflicts", ",.0f"),
    RunColumn("states", "states", ",.0f"),
    RunColumn("largest_table", "largest table", ",.0f"),
]
COST_COLUMNS = [
    RunColumn("solve_seconds", "solve s", ".2f"),
    RunColumn("seconds", "total s", _SECONDS),
    RunColumn("process_seconds", "with start-up s", ".2f"),
    RunColumn("cpu_seconds", "CPU s", _SECONDS),
    RunColumn("primal_integral", "primal integral", _SECONDS),
    RunColumn("peak_mb", "peak MB", ",.0f"),
]


def figure(value: float | str | None, style: str) -> str:
    if value is None:
        return "-"
    if style == _SECONDS:  # two decimals would show most heuristics as 0.00
        style = ".2f" if float(value) >= 0.1 else ".4f"
    return format(value, style)


def status_label(row: ComparisonRow) -> str:
    return DECLINED if row.declined else row.status


def run_cells(rows: Sequence[ComparisonRow], listed: Sequence[RunColumn]) -> tuple[list[str], list[list[str]]]:
    """The titles of those columns that some row fills, and each row's cells."""
    columns = [column for column in listed if any(getattr(row, column.field) is not None for row in rows)]
    cells = [
        [DECLINED if row.declined else figure(getattr(row, field), style) for field, _, style in columns]
        for row in rows
    ]
    return [column.title for column in columns], cells


def summary_grid(campaign: SavedCampaign) -> Grid:
    summaries = campaign.summaries(campaign.rows)
    common, total = _count(in_common(campaign.rows)), _count(campaign.rows)
    header = ["method", "solved (proved)", "shifted geometric mean, s"]
    rows = [
        [_method_label(campaign, each.method), *_unless_declined(each, f"{each.solved}/{each.instances}", _mean(each))]
        for each in summaries
    ]
    warning = ". WRONG marks a method with a false claim or a crash" if campaign.wrong_methods else ""
    if common == total:
        return Grid(f"Summary of {counted(total, campaign.unit)}{warning}", header, rows)
    for row, each in zip(rows, summaries, strict=True):
        row += [str(each.declined), str(each.solved_in_all)]
    title = f"Summary of the {counted(common, campaign.unit)} that the methods have in common, out of {total}{warning}"
    return Grid(title, [*header, "declined", f"solved of all {total}"], rows)


def root_gap_summary(campaign: SavedCampaign) -> Grid:
    """The totals of the tables of root gaps, with a row for each method."""
    common = in_common(campaign.rows, partial(_has_true_root_gap, campaign))
    gaps = _mean_root_gaps(common, campaign.methods)
    baseline = baseline_of(campaign.rows, campaign.methods)
    rows = []
    for method, gap in gaps.items():
        closed = "baseline" if method == baseline else figure(share_closed(gap, gaps.get(baseline or "", 0)), "z.1%")
        rows.append([campaign.marked(method), f"{gap:.2%}", closed])
    title = f"Root gaps on the {counted(_count(common), campaign.unit)} where each of these has an LP bound"
    return Grid(title, ["method", "mean root gap", "closed"], rows, totals=0)


def _has_true_root_gap(campaign: SavedCampaign, row: ComparisonRow) -> bool:
    """A model that is wrong anywhere may owe its other bounds to the same fault, so it has no share in any."""
    return row.root_gap is not None and row.method not in campaign.wrong_methods


def _mean_root_gaps(rows: Sequence[ComparisonRow], methods: Sequence[str]) -> dict[str, float]:
    gaps = {method: [row.root_gap or 0 for row in rows if row.method == method] for method in methods}
    return {method: fmean(own) for method, own in gaps.items() if own}


def group_grids(campaign: SavedCampaign) -> list[Grid]:
    """Those that have something to show."""
    grids = [
        _seconds_grid(campaign),
        ratio_grid(campaign),
        _mean_grid(campaign, "Variables, as a geometric mean", "variables", _mean_size, ",.0f"),
        _root_gap_grid(campaign),
        _closed_gap_grid(campaign),
        _mean_grid(campaign, _PRIMAL_INTEGRAL, "primal_integral", fmean, _SECONDS),
        _mean_grid(campaign, "States, as a geometric mean", "states", _mean_size, ",.0f", only_solved=True),
        _mean_grid(campaign, "The largest table of states", "largest_table", max, ",.0f", only_solved=True),
    ]
    return [grid for grid in grids if grid.rows]


def ratio_grid(campaign: SavedCampaign) -> Grid:
    cells = []
    for group, rows in _groups(campaign):
        ratios = campaign.heuristic_ratios(rows)
        for method in campaign.heuristics:
            if method not in ratios:
                cells.append([group, method, *[_absent(rows, method)] * 4])
                continue
            found = [ratio for ratio in ratios[method] if ratio is not None]
            figures = [f"{median(found):.4g}", f"{max(found):.4g}"] if found else ["-", "-"]
            tried = len(ratios[method])
            cells.append([group, method, _share(tried, rows), *figures, str(tried - len(found))])
    title = (
        f"A heuristic's time over the optimum, on the common {campaign.unit}s that have a proved optimum. "
        "The median and the worst are of the schedules that it gave"
    )
    header = [campaign.grouping, "method", f"{campaign.unit}s", "median", "worst", "no schedule"]
    return Grid(title, header, cells, 2, len(campaign.heuristics))


def _seconds_grid(campaign: SavedCampaign) -> Grid:
    def cell(summary: Summary) -> str:
        is_whole = summary.heuristic or summary.solved == summary.instances
        return _unless_declined(summary, _mean(summary) + ("" if is_whole else f" ({summary.solved})"))[0]

    cells = [
        [group, _share(_count(in_common(rows)), rows), *map(cell, campaign.summaries(rows))]
        for group, rows in _groups(campaign)
    ]
    title = (
        f"Seconds, as a geometric mean shifted by {SHIFT_SECONDS:g}, on the {campaign.unit}s that the methods have in "
        "common. A run without a proof counts as the time limit, and the number proved then stands in brackets"
    )
    title += ". A heuristic has its real seconds" if campaign.heuristics else ""
    title += f". {DECLINED} marks a method that declined" if any(DECLINED in row for row in cells) else ""
    methods = [_method_label(campaign, method) for method in campaign.methods]
    return Grid(title, [campaign.grouping, f"{campaign.unit}s", *methods, VIRTUAL_BEST], cells)


def _mean_grid(
    campaign: SavedCampaign,
    title: str,
    field: str,
    mean: Callable[[list[float]], float],
    style: str,
    only_solved: bool = False,
) -> Grid:
    def has_figure(row: ComparisonRow) -> bool:
        if field == "root_gap":
            return _has_true_root_gap(campaign, row)
        return getattr(row, field) is not None and (row.solved or not only_solved)

    measured = {row.method for row in campaign.rows if has_figure(row)}
    methods = [method for method in campaign.methods if method in measured]
    cells = []
    for group, rows in _groups(campaign) if methods else ():
        common = in_common(rows, has_figure)
        values = {method: [getattr(row, field) for row in common if row.method == method] for method in methods}
        means = [figure(mean(own), style) if own else _absent(rows, method) for method, own in values.items()]
        cells.append([group, _share(_count(common), rows), *means])
    title += f", on the {campaign.unit}s where every method has {'a proof' if only_solved else 'this figure'}"
    return Grid(title, [campaign.grouping, f"{campaign.unit}s", *map(campaign.marked, methods)], cells)


def _root_gap_grid(campaign: SavedCampaign) -> Grid:
    return _mean_grid(campaign, "Mean gap between the LP bound and the best time", "root_gap", fmean, ".2%")


def _closed_gap_grid(campaign: SavedCampaign) -> Grid:
    """It compares mean gaps. A mean of shares would be ruled by the instances on which the baseline is nearly tight."""
    baseline = baseline_of(campaign.rows, campaign.methods)
    relaxed = {row.method for row in campaign.rows if _has_true_root_gap(campaign, row)}
    variants = [method for method in campaign.methods if method in relaxed and method != baseline]
    cells = []
    for group, rows in _groups(campaign) if baseline and variants else ():
        common = in_common(rows, partial(_has_true_root_gap, campaign))
        gaps = _mean_root_gaps(common, campaign.methods)
        baseline_gap = gaps.get(baseline or "", 0)
        closed = [
            figure(share_closed(gaps[method], baseline_gap), "z.1%") if method in gaps else _absent(rows, method)
            for method in variants
        ]
        cells.append([group, _share(_count(common), rows), *closed])
    title = (
        f"The share of the mean root gap of {campaign.marked(baseline or '')} that each other model closes. "
        "A weaker model has a negative share, and a dash means that there was no gap to close"
    )
    return Grid(title, [campaign.grouping, f"{campaign.unit}s", *map(campaign.marked, variants)], cells)


def _groups(campaign: SavedCampaign) -> list[tuple[str, list[ComparisonRow]]]:
    groups = campaign.groups()
    return [*groups.items(), ("all families" if "all" in groups else "all", campaign.rows)]


def _method_label(campaign: SavedCampaign, method: str) -> str:
    return campaign.marked(method) + (" (heuristic)" if method in campaign.heuristics else "")


def _count(rows: Sequence[ComparisonRow]) -> int:
    return len({row.run for row in rows})


def _share(used: int, rows: Sequence[ComparisonRow]) -> str:
    return str(used) if used == _count(rows) else f"{used} of {_count(rows)}"


def _absent(rows: Sequence[ComparisonRow], method: str) -> str:
    """The cell of a method that has no figure for these rows."""
    return DECLINED if {row.declined for row in rows if row.method == method} == {True} else "-"


def _unless_declined(summary: Summary, *cells: str) -> list[str]:
    return list(cells) if summary.instances else [DECLINED if summary.declined else "-"] * len(cells)


def _mean(summary: Summary) -> str:
    return figure(summary.shifted_geometric_mean, _SECONDS)


def _mean_size(sizes: list[float]) -> float:
    return geometric_mean(max(1, size) for size in sizes)
