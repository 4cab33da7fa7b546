"""The plots of a comparison."""

import math
from collections.abc import Iterator, Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ddt.io.display import counted
from ddt.plot.convergence import plot_mean_gap
from ddt.plot.profile import plot_profile, plot_ratios
from ddt.plot.states import CountedRun, plot_states
from ddt.plot.times import plot_scatter, plot_time_by_size
from ddt.validation.comparison.gaps import Gaps, gaps_over_time
from ddt.validation.comparison.rows import ComparisonRow, charged_seconds, in_common
from ddt.validation.comparison.saved import SavedCampaign


def figures(campaign: SavedCampaign, pair: Sequence[str]) -> Iterator[tuple[str, Figure]]:
    """Each that has something to show, with the name of its file."""
    if times := _proof_times(campaign):
        figure, ax = _blank(_on_common(campaign, len(next(iter(times.values())))))
        plot_profile({campaign.marked(method): own for method, own in times.items()}, ax)
        yield "profile", figure
    if any((ratios := campaign.heuristic_ratios(campaign.rows)).values()):
        figure, ax = _blank(_on_common(campaign, len(next(iter(ratios.values()))), " with a proved optimum"))
        plot_ratios({campaign.marked(name): own for name, own in ratios.items()}, ax, colours_used=len(times))
        yield "ratios", figure
    longest = max((row.seconds or 0 for row in campaign.rows), default=1)
    limit = campaign.time_limit if math.isfinite(campaign.time_limit) and campaign.time_limit else longest or 1
    if len(pair) == 2:
        prefix = f"{campaign.grouping} " if campaign.is_grouped_by_number else ""
        groups = campaign.groups().items()
        paired = {prefix + name: _paired(rows, pair, limit, campaign.heuristics) for name, rows in groups}
        if points := {name: own for name, own in paired.items() if own}:
            figure, ax = _blank(_on_common(campaign, sum(map(len, points.values()))))
            names = list(map(campaign.marked, pair))
            plot_scatter(
                points,
                names,
                limit,
                ax,
                list(map(campaign.marked, campaign.heuristics)),
                has_limit=limit == campaign.time_limit,
            )
            yield "scatter", figure
    if sized := _times_by_size(campaign):
        figure, ax = _blank("")
        column = campaign.grouping if campaign.is_grouped_by_number else None
        plot_time_by_size({campaign.marked(name): own for name, own in sized.items()}, ax, campaign.heuristics, column)
        yield "size", figure
    if curves := _gap_curves(campaign):
        yield "progress", _progress_figure(campaign, curves, min(limit, 3 * longest))
    if counted_runs := _counted_runs(campaign):
        yield "states", _states_figure(counted_runs, _parameter(campaign))


def _progress_figure(campaign: SavedCampaign, curves: Mapping[str, list[list[Gaps]]], end: float) -> Figure:
    figure = Figure(figsize=(8, 6), layout="constrained")
    above, below = figure.subplots(2, sharex=True)
    primal = {name: [[(at.seconds, at.primal) for at in run] for run in own] for name, own in curves.items()}
    dual = {name: [[(at.seconds, at.dual) for at in run] for run in own] for name, own in curves.items()}
    plot_mean_gap(primal, end, "schedule above the best known", above, has_legend=True)
    plot_mean_gap(dual, end, "bound below the best known", below, has_legend=False)
    count = len(next(iter(curves.values())))
    above.set_title(f"Mean gaps on {_on_common(campaign, count, ' with a schedule')}", fontsize="medium")
    above.set_xlabel("")
    return figure


def _gap_curves(campaign: SavedCampaign) -> dict[str, list[list[Gaps]]]:
    curves: dict[str, list[list[Gaps]]] = {method: [] for method in _heuristics_last(campaign)}
    for row in in_common(campaign.rows, lambda row: row.primal_integral is not None):
        check = campaign.check_of(row)
        assert check is not None
        result = next(result for result in check.results if result.method == row.method)
        curves[row.method] += filter(None, [gaps_over_time(check, result)])
    return {campaign.marked(method): own for method, own in curves.items() if own}


def _states_figure(runs: Mapping[str, list[CountedRun]], parameter: str) -> Figure:
    """A panel for each method, as their bounds lie many orders of magnitude apart."""
    columns = min(2, len(runs))
    rows = math.ceil(len(runs) / columns)
    figure = Figure(figsize=(8, 4.5 if rows == 1 else 3.8 * rows), layout="constrained")
    places = figure.add_gridspec(rows, columns)
    counts = [run.states for own in runs.values() for run in own if run.states]
    label = "treewidth, at most" if parameter == "treewidth_bound" else parameter
    for index, (method, own) in enumerate(runs.items()):
        plot_states(method, own, label, (min(counts), max(counts)), figure.add_subfigure(places[index]))
    return figure


def _parameter(campaign: SavedCampaign) -> str:
    return campaign.grouping if campaign.is_grouped_by_number else "treewidth_bound"


def _counted_runs(campaign: SavedCampaign) -> dict[str, list[CountedRun]]:
    runs: dict[str, list[CountedRun]] = {method: [] for method in campaign.methods}
    column = _parameter(campaign)
    for row in campaign.rows:
        if row.states is not None and getattr(row, column) is not None:
            runs[row.method].append(CountedRun(getattr(row, column), row.states, row.states_bound, row.solved))
    return {campaign.marked(method): own for method, own in runs.items() if any(run.states for run in own)}


def _heuristics_last(campaign: SavedCampaign) -> list[str]:
    """The order that gives each method one colour in all plots."""
    return sorted(campaign.methods, key=campaign.heuristics.__contains__)


def _blank(title: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(8, 4.5), layout="compressed")
    ax = figure.add_subplot()
    ax.set_title(title, fontsize="medium")
    return figure, ax


def _on_common(campaign: SavedCampaign, count: int, condition: str = "") -> str:
    total = len({row.run for row in campaign.rows})
    if count == total:
        return counted(count, campaign.unit)
    return f"{counted(count, f'common {campaign.unit}')}{condition}, out of {total}"


def _proof_times(campaign: SavedCampaign) -> dict[str, list[float | None]]:
    """For each method that sets out to prove, its seconds on each common run, or None where it has no proof."""
    times: dict[str, list[float | None]] = {}
    for row in in_common(row for row in campaign.rows if row.method not in campaign.heuristics):
        times.setdefault(row.method, []).append(row.seconds if row.solved else None)
    return times


def _paired(
    rows: Sequence[ComparisonRow], pair: Sequence[str], limit: float, heuristics: Sequence[str]
) -> list[tuple[float, float]]:
    first, second = (
        {row.run: charged_seconds(row, limit, heuristics) for row in rows if row.method == method and not row.declined}
        for method in pair
    )
    return [(seconds, second[run]) for run, seconds in first.items() if run in second]


def _times_by_size(campaign: SavedCampaign) -> dict[str, list[tuple[float, float]]]:
    """The runs that ended in a proof, or in a heuristic's schedule."""
    points: dict[str, list[tuple[float, float]]] = {method: [] for method in _heuristics_last(campaign)}
    for row in campaign.rows:
        size = None if row.edges is None else row.edges + (row.agents or 0)
        size = getattr(row, campaign.grouping) if campaign.is_grouped_by_number else size
        if size is not None and (row.solved or (row.method in campaign.heuristics and row.status == "feasible")):
            points[row.method].append((size, row.seconds or 0))
    return points if any(points.values()) else {}
