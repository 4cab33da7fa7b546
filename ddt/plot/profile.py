"""The performance profile of Dolan and Moré."""

from collections.abc import Mapping, Sequence
from itertools import cycle

from matplotlib.axes import Axes

from ddt.plot.style import COLOURS, literal

_SHORTEST = 1e-3  # below this, a ratio of times is noise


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
    lines = []
    for own, colour, dashes in zip(ratios.values(), cycle(COLOURS), cycle(["-", "--", "-.", ":"])):
        shares = [count / len(fastest) for count in range(len(own) + 1)]
        lines += ax.step([1, *own, widest], [*shares, shares[-1]], where="post", color=colour, linestyle=dashes)
    ax.set(xscale="log", xlim=(1, widest), ylim=(-0.02, 1.02))
    ax.set(xlabel="time, as a multiple of the fastest method's", ylabel="share of instances solved")
    ax.legend(lines, [literal(method) for method in times], loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax
