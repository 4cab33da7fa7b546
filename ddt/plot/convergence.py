"""The gap of each method's schedule and of its bound, over the seconds of its runs."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from ddt.plans.colours import COLOURS
from ddt.plot.style import plain_log_ticks
from ddt.plot.times import method_name

Steps = Sequence[tuple[float, float]]
"""One run: from each of these seconds on, the gap. The first is at 0."""

_SHORTEST = 1e-3
_FINEST_GAP = 1e-3  # the axis is linear below this gap, and logarithmic above
_SAMPLES = 400
_MARGIN = 1.2  # the axis goes on past the end by this factor, so that the frame does not hide a step at the end


def plot_mean_gap(runs: Mapping[str, Sequence[Steps]], end: float, what: str, ax: Axes, has_legend: bool) -> Axes:
    """For each method, the mean over its runs. A result that comes just after the `end` is drawn at the end."""
    changes = [seconds for own in runs.values() for steps in own for seconds, _ in steps if seconds > 0]
    start = max(_SHORTEST, min([*changes, end])) / 2
    moments = np.geomspace(start, max(end, 4 * start), _SAMPLES)
    lines = []
    for own, colour, dashes in zip(runs.values(), cycle(COLOURS), cycle(["-", "--", "-.", ":"])):
        mean = np.mean([_sampled(steps, moments, end) for steps in own], axis=0)
        lines += ax.step(moments, mean, where="post", color=colour, linestyle=dashes)
    ax.set_yscale("symlog", linthresh=_FINEST_GAP, linscale=0.5)
    ax.set(xscale="log", xlim=(moments[0], _MARGIN * moments[-1]), xlabel="seconds")
    ax.set(ylim=(-_FINEST_GAP / 5, 1.4), ylabel=what)
    ax.set_yticks([0, 0.001, 0.01, 0.1, 1])
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=1))
    plain_log_ticks(ax.xaxis)
    ax.grid(color="0.9")
    if has_legend:
        ax.legend(lines, list(map(method_name, runs)), loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax


def _sampled(steps: Steps, moments: "np.ndarray[tuple[int], np.dtype[np.float64]]", end: float) -> list[float]:
    places = np.searchsorted([min(seconds, end) for seconds, _ in steps], moments, side="right") - 1
    return [steps[place][1] for place in places]
