"""The map of `reach`: each place in the colour of its delivery time. A line gets the time as its second axis."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ddt.core.instance import Instance
from ddt.core.numbers import exact
from ddt.core.result import Status
from ddt.io.display import show_clock, show_place
from ddt.plans.arrivals import TOO_LATE, Arrivals, status_of
from ddt.plans.stress import Points
from ddt.plot.backdrop import draw_zones, has_flights, is_small, left_out_key
from ddt.plot.labels import Labels
from ddt.plot.maps import add_scale_bar, map_corners
from ddt.plot.scene import MOST_NAMED_PLACES, Scene, add_key, drawable
from ddt.plot.style import literal, plain_ticks

_WIDTH, _MAP_WIDTH, _TALLEST, _SURROUNDINGS = 9, 7.6, 7.5, 1.0  # in inches
_LONGEST_IN_SECONDS = 300  # a scale that ends later is in minutes
_MARKS = {
    Status.OPTIMAL.value: ("o", "fastest delivery"),
    Status.FEASIBLE.value: ("D", "not proved fastest"),
    TOO_LATE: ("o", "too late"),
    Status.INFEASIBLE.value: ("x", "no schedule exists"),
    Status.UNKNOWN.value: ("+", "no schedule was found"),
}
_WITHOUT_A_TIME: dict[str, dict[str, Any]] = {
    TOO_LATE: {"mfc": "white", "mec": "#888"},
    Status.INFEASIBLE.value: {"mec": "#c22"},
    Status.UNKNOWN.value: {"mec": "#555"},
}


class _TimeScale(ScalarMappable):
    """From delivery times to colours."""

    def __init__(self, instance: Instance, arrivals: Arrivals, within: Fraction | None) -> None:
        latest = max(arrival.time or Fraction(0) for arrival in arrivals.values())
        if within is not None and within <= 2 * latest:
            latest = within
        in_minutes = instance.time_unit is not None and latest > _LONGEST_IN_SECONDS
        self._unit = 60 if in_minutes else 1
        self.caption = "delivery time" + (" (min)" if in_minutes else " (s)" if instance.time_unit else "")
        super().__init__(Normalize(0, self.value(latest) or 1), "viridis_r")

    def value(self, time: Fraction | None) -> float:
        return drawable((time or Fraction(0)) / self._unit)


def draw_arrivals(instance: Instance, arrivals: Arrivals, within: Fraction | None, title: str) -> Figure:
    figure = Figure((_WIDTH, 5), layout="constrained")
    ax = figure.subplots()
    scale = _TimeScale(instance, arrivals, within)
    if instance.is_line and not instance.positions:
        _draw_line(ax, instance, arrivals, scale)
    else:
        height = _draw_map(ax, Scene(instance, None), arrivals, scale)
        figure.set_figheight(height + _SURROUNDINGS)
    plain_ticks(figure.colorbar(scale, ax=ax, shrink=0.7, label=scale.caption).ax.yaxis)
    ax.set_title(literal(title, 100))
    return figure


def _draw_line(ax: Axes, instance: Instance, arrivals: Arrivals, scale: _TimeScale) -> None:
    """Places without a time lie on the axis."""
    points = {
        place: np.array([drawable(exact(place)), scale.value(arrival.time)]) for place, arrival in arrivals.items()
    }
    add_key(ax, _draw_places(ax, instance, arrivals, points, scale), below=36)
    _name_places(instance, _at_named_places(instance, arrivals), points, Labels(ax))
    ax.set(xlabel="coordinate", ylabel=scale.caption)
    plain_ticks(ax.xaxis)
    plain_ticks(ax.yaxis)


def _draw_map(ax: Axes, scene: Scene, arrivals: Arrivals, scale: _TimeScale) -> float:
    """Return the height that it needs, in inches."""
    instance = scene.instance
    layout = scene.layout
    labels = Labels(ax)
    colour, line_width = ("#e4e4e4", 0.3) if has_flights(scene) else ("#ccc", 0.6)
    paths = layout.edge_paths()
    drawn = [paths[edge] for edge in scene.network.edges]
    ax.add_collection(LineCollection(drawn, colors=colour, linewidths=line_width, zorder=2))
    points = {place: layout.point(place) for place in arrivals}
    entries = [*_draw_places(ax, instance, arrivals, points, scale), *_draw_routes(ax, scene, arrivals, labels)]
    entries += [*draw_zones(ax, scene), *left_out_key(scene)]
    for outer, *_ in layout.zones:
        labels.avoid_line(np.vstack([outer, outer[:1]]))
    if is_small(instance.numbered):
        _name_places(instance, arrivals, points, labels)
    else:
        _name_places(instance, _at_named_places(instance, arrivals), points, labels)
    corners = map_corners(scene)
    width, height = corners[1] - corners[0]
    labels.keep_off_artist(ax.add_artist(add_scale_bar(ax, scene, width)))
    add_key(ax, entries, below=4)
    ax.set(aspect=1, adjustable="datalim")
    ax.dataLim.set_points(corners)
    ax.margins(0)
    ax.set_axis_off()
    return float(np.clip(_MAP_WIDTH * height / width, 2.5, _TALLEST))


def _draw_routes(ax: Axes, scene: Scene, arrivals: Arrivals, labels: Labels) -> list[Artist]:
    """The edges that any of the schedules use. A line's schedules name only the ends of their legs, and need none."""
    if scene.instance.is_line:
        return []
    legs = {leg.route for arrival in arrivals.values() if arrival.schedule for leg in arrival.schedule.legs}
    paths = [scene.layout.path(step) for step in sorted({step for route in legs for step in pairwise(route)})]
    has_room = is_small(scene.instance.numbered)
    ax.add_collection(LineCollection(paths, colors="#666", linewidths=1.3 if has_room else 0.5, zorder=3))
    for path in paths if has_room else ():
        labels.avoid_line(path)
    return [Line2D([], [], color="#666", linewidth=1.3, label="the package's routes")] if paths else []


def _draw_places(
    ax: Axes, instance: Instance, arrivals: Arrivals, points: dict[str, Points], scale: _TimeScale
) -> list[Artist]:
    """Each status has a mark of its own, so that a proof never rests on colour."""
    size = 11 if is_small(instance.numbered) else float(np.clip(180 / np.sqrt(len(arrivals)), 1.2, 6))
    source: dict[str, Any] = {"marker": "s", "linestyle": "none", "mfc": "none", "mec": "black", "mew": 1.3}
    ax.plot(*points[instance.source], markersize=size + 4, zorder=7, **source)
    entries: list[Artist] = [Line2D([], [], markersize=8, label="source", **source)]
    for status, (marker, label) in _MARKS.items():
        if not (places := [place for place, arrival in arrivals.items() if status_of(arrival) == status]):
            continue
        x, y = np.array([points[place] for place in places]).T
        style = {"marker": marker, "linestyle": "none", **_WITHOUT_A_TIME.get(status, {"color": "#2a788e"})}
        if status in _WITHOUT_A_TIME:
            ax.plot(x, y, markersize=0.8 * size, mew=0.15 * size, zorder=5, **style)
        else:
            colours = scale.to_rgba(np.array([scale.value(arrivals[place].time) for place in places]))
            ax.scatter(x, y, size**2, colours, marker=marker, edgecolors="#444", linewidths=0.04 * size, zorder=6)
        entries.append(Line2D([], [], markersize=6, label=label, **style))
    return entries


def _at_named_places(instance: Instance, arrivals: Arrivals) -> Arrivals:
    """Those worth a label among many: the named places if they are few, and a source that is no bare number."""
    named = [place for place in arrivals if place in instance.names]
    if len(named) > MOST_NAMED_PLACES:
        named = []
    if instance.source in instance.names or not (instance.is_line or instance.source.isdigit()):
        named.insert(0, instance.source)
    return {place: arrivals[place] for place in named}


def _name_places(instance: Instance, arrivals: Arrivals, points: dict[str, Points], labels: Labels) -> None:
    marks = np.array([points[place] for place in arrivals])
    labels.keep_off_marks(marks, 18 if is_small(instance.numbered) else 8)
    for place, arrival in arrivals.items():
        time = f"\n{show_clock(instance, arrival.time)}" if arrival.time else ""
        labels.add_beside(literal(show_place(instance, place), 24) + time, points[place], "black")
