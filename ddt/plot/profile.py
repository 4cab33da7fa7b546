"""Distributions of ratios: the performance profile of Dolan and Moré, and heuristics against the optimum."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle, islice

import numpy as np
from matplotlib.axes import Axes

from ddt.plans.colours import COLOURS
from ddt.plot.style import plain_log_ticks
from ddt.plot.times import method_name

_SHORTEST = 1e-3  # below this, a ratio of times is noise
_FINEST_EXCESS = 0.01  # the axis of ratios is about linear up to this much over the optimum, and logarithmic beyond


def plot_profile(times: Mapping[str, Sequence[float | None]], ax: Axes) -> Axes:
    """For each method, the share of instances that it solved within a factor of the fastest. None is unsolved."""
    fastest = [
        min((time for time in column if time is not None), default=0) for column in zip(*times.values(), strict=True)
    ]
    ratios = {
        method: sorted(
            max(time, _SHORTEST) / max(best, _SHORTEST)
            for time, best in zip(own, fastest, strict=True)
            if time is not None
        )
        for method, own in times.items()
    }
    widest = 2 * max((own[-1] for own in ratios.values() if own), default=1)
    _draw_shares(ratios, len(fastest), widest, ax)
    ax.set(xscale="log", xlim=(widest**-0.02, widest))  # off the frame, as the fastest method rises at 1
    plain_log_ticks(ax.xaxis)
    ax.grid(color="0.9")
    ax.set(xlabel="time, as a multiple of the fastest method's", ylabel="share of instances solved")
    return ax


def plot_ratios(ratios: Mapping[str, Sequence[float | None]], ax: Axes, colours_used: int = 0) -> Axes:
    """For each heuristic, the share of instances on which it is within a factor of the optimum. None is no schedule.

    The axis spreads out the ratios near 1, so that one very bad instance does not hide the others. The first
    `colours_used` colours are left to the methods of the profile.
    """
    finite = {
        method: sorted(max(ratio, 1) for ratio in own if ratio is not None and math.isfinite(ratio))
        for method, own in ratios.items()
    }
    worst = max((own[-1] for own in finite.values() if own), default=1)
    widest = worst * (1.2 if worst < 1000 else 3)
    _draw_shares(finite, max(map(len, ratios.values())), widest, ax, colours_used)
    ax.set_xscale(
        "function",
        functions=(lambda ratio: np.arcsinh((ratio - 1) / _FINEST_EXCESS), lambda x: 1 + _FINEST_EXCESS * np.sinh(x)),
    )
    decades = math.floor(math.log10(widest))
    step = decades // 5 + 1
    near_one = [1, 1.01, 1.03, 1.1, 1.3, 2, 4] if decades < 3 else [1, 1.1, 2] if decades < 12 else [1]
    ticks = [*near_one, *(10.0**power for power in range(step, decades + 1, step))]
    ax.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.set(xlim=(1 - _FINEST_EXCESS / 10, widest))
    ax.set(xlabel="delivery time, as a multiple of the optimum", ylabel="share of instances within that factor")
    ax.grid(color="0.9")
    return ax


def _draw_shares(ratios: Mapping[str, Sequence[float]], total: int, widest: float, ax: Axes, skip: int = 0) -> None:
    """A staircase for each method, which rises by one instance at each of its sorted ratios."""
    lines = []
    for own, colour, dashes in zip(ratios.values(), islice(cycle(COLOURS), skip, None), cycle(["-", "--", "-.", ":"])):
        shares = [count / total for count in range(len(own) + 1)]
        lines += ax.step([1, *own, widest], [*shares, shares[-1]], where="post", color=colour, linestyle=dashes)
    ax.set(ylim=(-0.02, 1.02))
    ax.legend(lines, list(map(method_name, ratios)), loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
