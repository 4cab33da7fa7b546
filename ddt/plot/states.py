"""The states of a dynamic program against a parameter of the instance, beside the paper's bound."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import SubFigure
from matplotlib.ticker import MaxNLocator

from ddt.plans.colours import COLOURS
from ddt.plot.times import Points, method_name

_FAR = 1e6


class CountedRun(NamedTuple):
    parameter: float
    states: float
    bound: float | None
    is_finished: bool


def plot_states(
    method: str, runs: Sequence[CountedRun], parameter: str, extent: tuple[float, float], panel: SubFigure
) -> None:
    """The bound depends on more than the one parameter, so each run has its own.

    A bound that is far above the states gets an axis of its own, on top, or they would all lie on one line. The axis
    of the states spans the `extent` at least, so that several panels can be compared.
    """
    bounds = [(run.parameter, run.bound) for run in runs if run.bound]
    is_far = bool(bounds) and max(bound for _, bound in bounds) > _FAR * max(run.states for run in runs)
    axes = panel.subplots(2, sharex=True, height_ratios=[1, 2]) if is_far else [panel.subplots()]
    top, bottom = axes[0], axes[-1]
    finished, stopped = _states(runs, is_finished=True), _states(runs, is_finished=False)
    marks = [
        _scatter(top, bounds, "the paper's bound", s=90, marker="_", color="0.35"),
        _scatter(bottom, finished, "a run that ended in a proof", s=24, color=COLOURS[0]),
        _scatter(bottom, stopped, "a run that a limit stopped", s=24, marker="^", color=COLOURS[1]),
    ]
    for ax in axes:
        ax.set(yscale="log", axisbelow=True)
        ax.grid(color="0.9")
    low, high = bottom.get_ylim()
    bottom.set_ylim(min(low, extent[0] / 2), max(high, extent[1] * 2))
    refused = sum(not run.states and not run.is_finished for run in runs)
    note = f" ({refused} too large to begin)" if refused else ""
    top.set_title(method_name(method) + note, fontsize="medium")
    top.set_ylabel("paper's bound")
    bottom.set(xlabel=parameter, ylabel="states")
    bottom.xaxis.set_major_locator(MaxNLocator(integer=True, nbins=8, min_n_ticks=1))
    bottom.legend(handles=[mark for mark in marks if mark and mark.axes is bottom], fontsize="small", framealpha=0.6)


def _states(runs: Sequence[CountedRun], is_finished: bool) -> Points:
    """A run that was refused at once has no states, and no place on a logarithmic axis."""
    return [(run.parameter, run.states) for run in runs if run.states and run.is_finished == is_finished]


def _scatter(ax: Axes, points: Points, label: str, **style: Any) -> PathCollection | None:
    return ax.scatter([x for x, _ in points], [y for _, y in points], label=label, **style) if points else None
