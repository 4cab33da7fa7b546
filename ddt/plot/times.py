"""Running times: one method against another, and each against the size of the instance."""

from collections.abc import Collection, Mapping, Sequence
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ddt.plans.colours import COLOURS
from ddt.plot.style import PLATE, literal, plain_log_ticks

Points = Sequence[tuple[float, float]]

_SHORTEST = 1e-5
_MARKERS = "osD^vP<>X"  # one fewer than colours, so that no pair of them comes again soon
_LONGEST_NAME = 30
_LEGEND_ROWS = 20


def method_name(name: str) -> str:
    """A long name loses its start, as two functions in one folder differ only at the end."""
    return literal(name if len(name) <= _LONGEST_NAME else f"…{name[1 - _LONGEST_NAME :]}", _LONGEST_NAME)


def plot_scatter(
    by_family: Mapping[str, Points],
    methods: Sequence[str],
    time_limit: float,
    ax: Axes,
    heuristics: Collection[str] = (),
    has_limit: bool = True,
) -> Axes:
    """The dotted lines mark the time limit or, if there was none, the longest run."""
    shown = {
        family: [(max(x, _SHORTEST), max(y, _SHORTEST)) for x, y in points] for family, points in by_family.items()
    }
    values = [value for points in shown.values() for point in points for value in point]
    ends = min(values, default=_SHORTEST) / 2, max([*values, time_limit]) * 2
    ax.plot(ends, ends, color="0.6", linewidth=0.8)
    for draw_line in (ax.axhline, ax.axvline):
        draw_line(time_limit, color="0.6", linewidth=0.8, linestyle=":")
    _scatter_groups(shown, ax)
    first, second = (
        f"{method_name(method)}, seconds{'' if method in heuristics else ' to a proof'}" for method in methods
    )
    ax.set(xscale="log", yscale="log", xlim=ends, ylim=ends, xlabel=first, ylabel=second, aspect="equal")
    if has_limit:
        ax.annotate("time limit", (ends[0], time_limit), (4, -3), textcoords="offset points", size=8, bbox=PLATE)
    plain_log_ticks(ax.xaxis)
    plain_log_ticks(ax.yaxis)
    return ax


def plot_time_by_size(
    by_method: Mapping[str, Points], ax: Axes, heuristics: Collection[str] = (), parameter: str | None = None
) -> Axes:
    """The size is the number of edges and agents, on a logarithmic axis; or else the parameter, on a linear one."""
    least = 0 if parameter else 1
    _scatter_groups({name: [(max(x, least), max(y, _SHORTEST)) for x, y in own] for name, own in by_method.items()}, ax)
    if any(by_method.values()):
        ax.set(yscale="log")
        plain_log_ticks(ax.yaxis)
        if parameter:
            ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        else:
            ax.set(xscale="log")
            plain_log_ticks(ax.xaxis)
    seconds = "seconds to a proof" + (", or to a heuristic's schedule" if heuristics else "")
    ax.set(xlabel=parameter or "edges + agents", ylabel=seconds)
    return ax


def _scatter_groups(groups: Mapping[str, Points], ax: Axes) -> None:
    marks = [
        ax.scatter([x for x, _ in points], [y for _, y in points], 24, colour, marker=marker, alpha=0.8, linewidths=0)
        for points, colour, marker in zip(groups.values(), cycle(COLOURS), cycle(_MARKERS))
    ]
    names, columns = list(map(method_name, groups)), 1 + len(groups) // _LEGEND_ROWS
    ax.legend(marks, names, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize="small", ncols=columns)
