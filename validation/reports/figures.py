"""The plots of a comparison."""

import math
from collections.abc import Iterator, Sequence

from matplotlib.figure import Figure

from ddt.plot.profile import plot_profile
from ddt.plot.times import plot_scatter, plot_time_by_size
from ddt.validation.comparison import ComparisonRow, solve_times
from ddt.validation.reports.saved import SavedCampaign


def figures(campaign: SavedCampaign, pair: Sequence[str]) -> Iterator[tuple[str, Figure]]:
    """Each with the name of its file. The scatter plot needs two methods, and the last plot the instances' sizes."""
    plot_profile(solve_times(campaign.rows), (figure := _blank()).subplots())
    yield "profile", figure
    longest = max((row.seconds or 0 for row in campaign.rows), default=1)
    limit = campaign.time_limit if math.isfinite(campaign.time_limit) and campaign.time_limit else longest or 1
    if len(pair) == 2:
        points = {name: _paired(rows, pair, limit) for name, rows in campaign.by_family().items()}
        plot_scatter({name: own for name, own in points.items() if own}, pair, limit, (figure := _blank()).subplots())
        yield "scatter", figure
    if sized := [row for row in campaign.rows if row.edges is not None]:
        by_method = {
            method: [
                ((r.edges or 0) + (r.agents or 0), r.seconds or 0) for r in sized if r.method == method and r.solved
            ]
            for method in campaign.methods
        }
        plot_time_by_size(by_method, (figure := _blank()).subplots())
        yield "size", figure


def _blank() -> Figure:
    return Figure(figsize=(8, 4.5), layout="compressed")


def _paired(rows: Sequence[ComparisonRow], pair: Sequence[str], limit: float) -> list[tuple[float, float]]:
    first, second = (
        {
            row.run: (row.seconds or 0) if row.solved else limit
            for row in rows
            if row.method == method and row.status != "skipped"
        }
        for method in pair
    )
    return [(seconds, second[run]) for run, seconds in first.items() if run in second]
