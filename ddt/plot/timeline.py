"""Who does what when, and where the package waits."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.core.result import Result
from ddt.core.schedule import Schedule
from ddt.plans.movements import Activity
from ddt.plot.scene import MOST_NAMED, UNLOADED, Scene, add_key, axes, drawable
from ddt.plot.style import LOADING, plain_ticks

_PAUSES: dict[Activity, dict[str, Any]] = {
    Activity.WAITING: {"label": "the package waits", "facecolor": "white", "edgecolor": "#aaa", "hatch": "////"},
    Activity.LOADING: {"label": "loading", "facecolor": LOADING, "edgecolor": "#444"},
}


def plot_timeline(instance: Instance, result: Result | Schedule, *, ax: Axes | None = None) -> Axes:
    """Draw a row for each carrier: its empty run, the package's wait, the loading, the carrying and the way home.

    Args:
        instance: The instance.
        result: A feasible schedule, or a result that has one.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes. Nothing is shown.

    >>> from matplotlib.figure import Figure
    >>> from ddt import Agent, solve
    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
    >>> plot_timeline(line, solve(line), ax=Figure().subplots()).get_title()
    'optimal: delivered at 3'
    """
    return draw_timeline(axes(ax), Scene(instance, result))


def draw_timeline(ax: Axes, scene: Scene) -> Axes:
    if not scene.has_schedule:
        raise InputError("a timeline needs a schedule, and this result has none")
    end = drawable(max((movement.end for movement in scene.movements), default=scene.delivery))
    unit, name = (3600, "h") if end >= 3 * 3600 else (60, "min") if end >= 3 * 60 else (1, "s")
    unit, name = (unit, f"time ({name})") if scene.instance.time_unit else (1, "time")
    rows = {agent: row for row, agent in enumerate(scene.carriers)}
    for movement in scene.movements:
        row, colour = rows[movement.agent], scene.colours[movement.agent]
        begins, ends = drawable(movement.start) / unit, drawable(movement.end) / unit
        if movement.kind in UNLOADED:
            ax.plot([begins, ends], [row, row], color=colour, **UNLOADED[movement.kind])
        else:
            style = _PAUSES.get(movement.kind, {"facecolor": colour, "edgecolor": colour})
            ax.barh(row, ends - begins, 0.66, begins, linewidth=0.6, **style)
    delivery = ax.axvline(drawable(scene.delivery) / unit, color="black", linewidth=0.8, label="delivery")
    pauses = [Patch(linewidth=0.6, **style) for kind, style in _PAUSES.items() if scene.of_kind(kind)]
    if others := [*scene.unloaded_key(), *pauses]:
        add_key(ax, [Patch(color="#666", label="carrying"), *others, delivery])
    if len(rows) <= MOST_NAMED:
        ax.set_yticks(range(len(rows)), [scene.caption(agent) for agent in rows])
    else:
        first_legs = {rows[leg.agent]: str(leg.leg) for leg in reversed(scene.legs)}
        ax.set_yticks([0, *(row - 1 for row in MaxNLocator(8, integer=True).tick_values(0, len(rows))[1:-1])])
        ax.yaxis.set_major_formatter(FuncFormatter(lambda row, _: first_legs.get(round(row), "")))
        ax.set_ylabel("leg")
    ax.set(xlabel=name, xlim=(0, end / unit * 1.02 or 1), ylim=(max(1, len(rows)) - 0.4, -0.6), title=scene.title)
    plain_ticks(ax.xaxis)
    ax.tick_params(labelsize=8.5)
    ax.set_axisbelow(True)
    ax.grid(axis="x", color="#e5e5e5")
    ax.spines[["top", "right"]].set_visible(False)
    return ax
