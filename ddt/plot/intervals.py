"""An instance on a line: a bar for each agent, with the part that it carries."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from ddt.core.errors import NotApplicableError
from ddt.core.instance import Instance
from ddt.core.numbers import exact
from ddt.io.display import show_place
from ddt.plans.movements import Activity
from ddt.plot.labels import Labels
from ddt.plot.scene import MOST_NAMED, MOST_NAMED_PLACES, UNLOADED, Scene, Shown, add_key, axes, drawable
from ddt.plot.style import GREY, LOADING, literal, plain_ticks, tint
from ddt.structure.line import is_path, path_order

_Place = Callable[[str], float]

_HALF_BAR = 0.3  # in rows
_BESIDE_BAR = {Activity.EMPTY: 0.45, Activity.HOME: -0.45}


def plot_intervals(instance: Instance, result: Shown = None, *, ax: Axes | None = None) -> Axes:
    """Draw a bar for each agent's interval, with the part that it carries.

    The faster agents are higher up. With too many to name, those that do not meet share a row.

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
    return draw_intervals(axes(ax), Scene(instance, result))


def draw_intervals(ax: Axes, scene: Scene) -> Axes:
    instance, numbered = scene.instance, scene.instance.numbered
    at, unit = _axis(instance)
    rows, is_named = _rows(instance), len(scene.agents) <= MOST_NAMED
    places = [at(name) for name in numbered.names]
    areas = [
        _bar([places[v] for v in area], rows[name]) for name, area in zip(scene.agents, numbered.areas, strict=True)
    ]
    pale = [tint(scene.colours.get(name, GREY)) for name in scene.agents]
    ax.add_collection(PolyCollection(areas, facecolors=pale, edgecolors=pale, linewidths=1))
    entries: list[Artist] = [Patch(color=tint(GREY), label="pale: an interval"), *_draw_plan(ax, scene, at, rows)]
    for name, vertex in (("source", instance.source), ("target", instance.target)):
        ax.axvline(at(vertex), color="black", linestyle=":", linewidth=0.8)
        side = "right" if (name == "source") == (at(instance.source) <= at(instance.target)) else "left"
        is_close = abs(at(instance.source) - at(instance.target)) <= (max(places) - min(places)) / 8
        ax.text(
            at(vertex),
            1,
            f" {name} ",
            transform=ax.get_xaxis_transform(),
            ha=side if is_close else "center",
            va="bottom",
            size=9,
        )
    labels = Labels(ax)
    for bar in areas if instance.names or not is_named else ():
        labels.avoid_line(bar)
    if is_named:
        ax.set_yticks(list(rows.values()), [scene.caption(name) for name in rows])
        ax.set_ylabel(scene.key_title)
    else:
        _number_legs(labels, scene, at, rows)
        ax.set(yticks=[], ylabel="where intervals overlap, the faster is higher")
        entries = [*scene.agent_key(), *entries]
    add_key(ax, entries, scene.key_title if scene.legs and not is_named else None, below=34)
    top = max(rows.values(), default=0)
    for_names = (1.2 if is_named else 0.06 * top + 0.3) if instance.names else 0  # in rows, below the bars
    if instance.names:
        _name_places(ax, labels, instance, at, -0.4 - for_names)
    ax.set_ylim(-0.7 - 1.1 * for_names, top * (1.2 if scene.legs and not is_named else 1) + 0.7)
    ax.margins(x=0.02)
    ax.set_title(scene.title, pad=16)
    ax.set_xlabel(f"position{unit}")
    plain_ticks(ax.xaxis)
    ax.tick_params(labelsize=8.5)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _name_places(ax: Axes, labels: Labels, instance: Instance, at: _Place, height: float) -> None:
    """A dot and a name for each named place, in a row of their own. The source and the target choose first."""
    ends = [vertex for vertex in (instance.source, instance.target) if vertex in instance.names]
    points = {vertex: (at(vertex), height) for vertex in [*ends, *instance.names]}
    ax.plot(*np.transpose(list(points.values())), "o", color="#333", markersize=3.5)
    labels.keep_off_marks(list(points.values()), 3.5)
    for vertex in points if len(points) <= MOST_NAMED_PLACES else ends:
        labels.add_beside(literal(show_place(instance, vertex), 24), points[vertex], "black")


def _rows(instance: Instance) -> dict[str, int]:
    """From the slowest up, a row for each agent. Of many, each lies just above the slower ones that it meets."""
    numbered = instance.numbered
    by_speed = sorted(range(len(instance.agents)), key=numbered.speeds.__getitem__)
    if len(by_speed) <= MOST_NAMED:
        return {numbered.agent_names[agent]: row for row, agent in enumerate(by_speed)}
    rows, skyline = {}, np.zeros(len(numbered.names), int)
    for agent in by_speed:
        area = list(numbered.areas[agent])
        rows[numbered.agent_names[agent]] = row = int(skyline[area].max())
        skyline[area] = row + 1
    return rows


def _axis(instance: Instance) -> tuple[_Place, str]:
    """Where each vertex lies on the axis, and the words for its unit."""
    numbered = instance.numbered
    if not is_path(numbered):
        raise NotApplicableError("the interval diagram needs a graph that is a path; draw the map instead")
    order = path_order(numbered)
    distances = accumulate((numbered.lengths[numbered.incident[u][v]] for u, v in pairwise(order)), initial=0)
    along = {numbered.names[v]: Fraction(distance, numbered.unit) for v, distance in zip(order, distances, strict=True)}
    size, unit = (1, "") if not instance.time_unit else (1000, " (km)") if max(along.values()) > 3000 else (1, " (m)")
    return lambda vertex: drawable((exact(vertex) if instance.is_line else along[vertex]) / size), unit


def _bar(places: Sequence[float], row: int) -> list[tuple[float, float]]:
    left, right, bottom, top = min(places), max(places), row - _HALF_BAR, row + _HALF_BAR
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def _draw_plan(ax: Axes, scene: Scene, at: _Place, rows: dict[str, int]) -> list[Artist]:
    """Returns its entries for the legend."""
    carried = [_bar(list(map(at, leg.route)), rows[leg.agent]) for leg in scene.legs]
    ax.add_collection(PolyCollection(carried, color=[scene.colours[leg.agent] for leg in scene.legs], zorder=3))
    width = min(0.6, 40 / max(1, len(scene.legs)))
    for before, after in pairwise(scene.legs):
        ax.plot([at(after.origin)] * 2, [rows[before.agent], rows[after.agent]], color="#333", linewidth=width)
    for way in scene.of_kind(*UNLOADED):
        heights = [rows[way.agent] + _BESIDE_BAR[way.kind]] * 2
        ax.plot([at(way.origin), at(way.destination)], heights, color=scene.colours[way.agent], **UNLOADED[way.kind])
    entries = [*([Patch(color="#666", label="carrying")] if scene.legs else []), *scene.unloaded_key()]
    starts = [(at(agent.start), rows[name]) for name, agent in scene.agents.items() if agent.start is not None]
    loadings = [(at(loading.origin), rows[loading.agent]) for loading in scene.of_kind(Activity.LOADING)]
    size = 6 if len(rows) <= MOST_NAMED else 3.5
    for label, points, marker, face in ("loading", loadings, "D", LOADING), ("fixed start", starts, "^", "none"):
        if points:
            entries += ax.plot(
                *np.array(points).T, marker, ms=size, mfc=face, mec="black", mew=0.7, label=label, zorder=4
            )
    return entries


def _number_legs(labels: Labels, scene: Scene, at: _Place, rows: dict[str, int]) -> None:
    for leg in scene.numbered_legs:
        ends = np.array([(at(vertex), rows[leg.agent]) for vertex in (leg.origin, leg.destination)])
        labels.avoid_line(ends)
        labels.add_number(str(leg.leg), ends.mean(axis=0), scene.colours[leg.agent])
