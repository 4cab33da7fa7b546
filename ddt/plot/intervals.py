"""An instance on a line: a bar for each agent, with the part that it carries."""

from fractions import Fraction
from itertools import accumulate, pairwise

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from ddt.core.errors import NotApplicableError
from ddt.core.instance import Instance
from ddt.core.numbers import exact
from ddt.plot.scene import GREY, Scene, Shown, axes, drawable
from ddt.structure.line import is_path, path_order

MOST_NAMED = 45


def plot_intervals(instance: Instance, result: Shown = None, *, ax: Axes | None = None) -> Axes:
    """Draw a bar for each agent's interval, with the part that it carries.

    The faster agents are higher up. With too many to name, the height is the speed itself.

    Args:
        instance: On a line or a path; any other raises `NotApplicableError`.
        result: A result or a feasible schedule to show, if any.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes. Nothing is shown.

    >>> from matplotlib.figure import Figure
    >>> from ddt import Agent, solve
    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
    >>> plot_intervals(line, solve(line), ax=Figure().subplots()).get_title()
    'optimal: delivered at 3'
    """
    if not is_path(instance.numbered):
        raise NotApplicableError("the interval diagram needs a graph that is a path; draw the map instead")
    ax, scene, numbered = axes(ax), Scene(instance, result), instance.numbered
    order = path_order(numbered)
    distances = accumulate((numbered.lengths[numbered.incident[u][v]] for u, v in pairwise(order)), initial=0)
    along = {numbered.names[v]: Fraction(distance, numbered.unit) for v, distance in zip(order, distances, strict=True)}

    def at(vertex: str) -> float:
        return drawable(exact(vertex) if instance.is_line else along[vertex])

    by_speed = sorted(scene.speeds, key=scene.speeds.__getitem__)
    is_named = len(by_speed) <= MOST_NAMED
    height = {name: row if is_named else drawable(scene.speeds[name]) for row, name in enumerate(by_speed)}
    spans = [[at(numbered.names[vertex]) for vertex in area] for area in numbered.areas]
    colours = [scene.colours.get(name, GREY) for name in scene.speeds]
    heights = [height[name] for name in scene.speeds]
    ax.hlines(
        heights, list(map(min, spans)), list(map(max, spans)), colours, linewidth=9 if is_named else 2, alpha=0.35
    )
    for agent in instance.agents:
        if agent.start is not None:
            ax.plot(at(agent.start), height[agent.name], "^", color="black", markersize=6, zorder=5)
    for leg in scene.legs:
        ends = at(leg.route[0]), at(leg.route[-1])
        ax.hlines(height[leg.agent], min(ends), max(ends), scene.colours[leg.agent], linewidth=9 if is_named else 3)
    for before, after in pairwise(scene.legs):
        ax.plot([at(after.route[0])] * 2, [height[before.agent], height[after.agent]], color="black", linewidth=0.7)
    for name, vertex in (("source", instance.source), ("target", instance.target)):
        ax.axvline(at(vertex), color="black", linestyle=":", linewidth=1)
        ax.text(at(vertex), 1, name, transform=ax.get_xaxis_transform(), ha="center", va="bottom", size=9)
    if is_named:
        ax.set_yticks(range(len(by_speed)), [scene.caption(name) for name in by_speed], size=9)
        ax.set_ylim(-0.7, len(by_speed) - 0.3)
    else:
        ax.set_yscale("log")
        ax.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter=NullFormatter())
    ax.set_title(scene.title, pad=16)
    ax.set(xlabel="position" + " (a triangle is a fixed start)" * instance.has_fixed_starts)
    ax.set(ylabel="agent (speed)" if is_named else "speed")
    ax.spines[["top", "right"]].set_visible(False)
    return ax
