"""The map: the plan drawn over the network, with its names and its scale."""

import math
from fractions import Fraction
from typing import Any, cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.lines import Line2D
from matplotlib.offsetbox import AnchoredText
from matplotlib.path import Path
from matplotlib.patheffects import AbstractPathEffect
from matplotlib.transforms import IdentityTransform, Transform
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from ddt.core.instance import Instance
from ddt.io.display import show_distance, show_number, show_place
from ddt.plans.movements import Activity
from ddt.plans.stress import Points
from ddt.plot.backdrop import draw_network, draw_zones, has_flights, is_dense, is_small
from ddt.plot.labels import Labels
from ddt.plot.scene import MOST_NAMED_PLACES, UNLOADED, Scene, Shown, add_key, axes
from ddt.plot.style import LOADING, PLATE, literal

_WIDE = 0.55  # a map whose height is at most this share of its width has its legend below it
_MOST_LENGTHS, _MOST_NAMED_STOPS = 16, 16
_SMALLEST_PLAN = 0.3  # as a share of the network's size; a smaller one is shown close up
_FEW_PLACES = 30
_MIDDLE_FIRST = (0.5, 0.4, 0.6, 0.3, 0.7)


def plot_map(instance: Instance, result: Shown = None, *, ax: Axes | None = None) -> Axes:
    """Draw the network, the areas, and the plan with a number and a colour for each leg.

    With few agents, all areas are shown. With many, the carriers' are; or, without a schedule, the top speeds.

    Args:
        instance: The instance.
        result: A result or a feasible schedule to show, if any.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes. Nothing is shown.

    >>> from matplotlib.figure import Figure
    >>> from ddt import Agent, solve
    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
    >>> plot_map(line, solve(line), ax=Figure().subplots()).get_title()
    'optimal: delivered at 3'
    """
    return draw_map(axes(ax), Scene(instance, result))


def draw_map(ax: Axes, scene: Scene) -> Axes:
    labels = Labels(ax)
    backdrop = [*draw_network(ax, scene), *draw_zones(ax, scene)]
    _draw_movements(ax, scene, labels)
    stops = _draw_stops(ax, scene, labels)
    places = _draw_named_places(ax, scene, labels)
    _name_vertices(scene, labels)
    _write_lengths(scene, labels)
    corners = map_corners(scene)
    width, height = corners[1] - corners[0]
    labels.keep_off_artist(ax.add_artist(add_scale_bar(ax, scene, width)))
    entries = [*scene.agent_key(), *scene.unloaded_key(), *backdrop, *places, *stops]
    is_below = height <= _WIDE * width or scene.has_long_key
    add_key(ax, entries, scene.key_title if scene.colours else None, 4 if is_below else None)
    ax.set(title=scene.title, aspect=1, adjustable="datalim")
    ax.dataLim.set_points(corners)
    ax.margins(0)
    ax.set_axis_off()
    return ax


def map_corners(scene: Scene) -> Points:
    """The lower left and the upper right corner of the map, with room for the labels and the scale bar."""
    shown = scene.layout.points
    if scene.movements:
        plan = np.vstack([scene.layout.path(movement.route) for movement in scene.movements])
        shown, size = np.vstack([shown, plan]), np.ptp(plan, axis=0).max()
        if 0 < size < _SMALLEST_PLAN * np.ptp(shown, axis=0).max() and not is_small(scene.instance.numbered):
            shown = np.vstack([plan - size / 4, plan + size / 4])
    size = np.ptp(shown, axis=0).max() or max(1, abs(shown).max())
    margin = size * (np.array([0.11, 0.06]) if is_small(scene.instance.numbered) else np.array([0.06, 0.04]))
    margin[0] += max(0, 0.6 * size - np.ptp(shown[:, 0])) / 2  # a narrow map needs room for its title
    return np.array([shown.min(axis=0) - margin - (0, 0.02 * size), shown.max(axis=0) + margin])


class _KeepRight(AbstractPathEffect):
    """Moves a line a little to its right, so that the ways out and back along one edge both show."""

    def draw_path(
        self, renderer: RendererBase, gc: GraphicsContextBase, tpath: Path, affine: Transform, rgbFace: Any = None
    ) -> None:
        points = affine.transform(tpath.vertices) @ np.array([1, 1j])
        headings = np.exp(1j * np.angle(np.diff(points)))
        at_points = (np.append(headings[:1], headings) + np.append(headings, headings[-1:])) / 2
        moved = points - 1j * at_points * renderer.points_to_pixels(3.5)
        renderer.draw_path(gc, Path(np.column_stack([moved.real, moved.imag])), IdentityTransform())


def _draw_movements(ax: Axes, scene: Scene, labels: Labels) -> None:
    for movement in scene.of_kind(Activity.CARRYING, *UNLOADED):
        path, colour = scene.layout.path(movement.route), scene.colours[movement.agent]
        labels.avoid_line(path)
        if movement.kind is Activity.CARRYING:
            ax.plot(*path.T, color=colour, linewidth=3, solid_capstyle="round", zorder=5)
        else:
            ax.plot(*path.T, color=colour, path_effects=[_KeepRight()], zorder=4, **UNLOADED[movement.kind])
    for outer, *_ in scene.layout.zones:
        labels.avoid_line(np.vstack([outer, outer[:1]]))
    for leg in scene.numbered_legs:
        labels.add_number(str(leg.leg), _along(scene.layout.path(leg.route)), scene.colours[leg.agent])


def _along(path: Points) -> Points:
    """Places for a label along a line, from its middle outwards."""
    gone = np.append(0, np.hypot(*np.diff(path, axis=0).T).cumsum())
    return np.column_stack([np.interp(np.multiply(_MIDDLE_FIRST, gone[-1]), gone, axis) for axis in path.T])


def _starts(scene: Scene) -> list[str]:
    return [start for name in scene.colours if (start := scene.agents[name].start) is not None]


def _draw_stops(ax: Axes, scene: Scene, labels: Labels) -> list[Artist]:
    """The marks at vertices. Each kind is smaller than those beneath it, so all show where they meet."""
    loadings = [loading.origin for loading in scene.of_kind(Activity.LOADING)]
    handovers = [leg.origin for leg in scene.numbered_legs[1:] if leg.origin not in loadings]
    places = scene.instance.handover_places or ()
    shrink = 1 if len(scene.legs) <= 8 else 0.7
    entries: list[Artist] = []
    for name, vertices, marker, size, face, edge in (
        ("handover place", places, "o", 11 if len(places) <= _FEW_PLACES else 2.5, "none", "#555"),
        ("fixed start", _starts(scene), "^", 15 * shrink, "none", "black"),
        ("loading", loadings, "D", 9 * shrink, LOADING, "black"),
        ("handover", handovers, "o", 5 * shrink, "white", "black"),
        (
            "source",
            [scene.instance.source],
            "s",
            4.5 * shrink if scene.instance.source in loadings else 7,
            "black",
            "none",
        ),
        ("target", [scene.instance.target], "*", 15, "black", "white"),
    ):
        if vertices:
            points = np.array([scene.layout.point(vertex) for vertex in vertices])
            style: dict[str, Any] = {"marker": marker, "linestyle": "none", "mfc": face, "mec": edge, "mew": 0.8}
            ax.plot(*points.T, markersize=size, zorder=6, **style)
            entries.append(Line2D([], [], markersize=size if marker == "*" else min(size, 7), label=name, **style))
            labels.keep_off_marks(points, size)
    return entries


def _draw_named_places(ax: Axes, scene: Scene, labels: Labels) -> list[Artist]:
    """A dot for each place that has a name, where the other vertices have none."""
    instance = scene.instance
    if not instance.names or is_small(instance.numbered) or has_flights(scene):
        return []
    points = np.array([scene.layout.point(vertex) for vertex in instance.names])
    size = 4.5 if len(points) <= MOST_NAMED_PLACES else 2.5
    labels.keep_off_marks(points, size)
    return [*ax.plot(*points.T, "o", color="#333", markersize=size, mew=0, zorder=5.5, label="named place")]


def _name_vertices(scene: Scene, labels: Labels) -> None:
    """All of a small network. Of a large one, the named places and the stops of a short plan, but no bare numbers."""
    instance = scene.instance
    ends = [instance.source, instance.target]
    stops = list(dict.fromkeys([*ends, *(leg.origin for leg in scene.legs), *_starts(scene)]))
    if is_small(instance.numbered):
        vertices = [*stops, *instance.numbered.names]
        labels.keep_off_marks(scene.layout.points, 26 if has_flights(scene) else 4)
        for path in () if is_dense(instance.numbered) else scene.layout.edge_paths():
            labels.avoid_line(path)
    else:
        vertices = [*(stops if len(stops) <= _MOST_NAMED_STOPS else ends)]
        vertices += instance.names if len(instance.names) <= MOST_NAMED_PLACES else ()
        vertices = [vertex for vertex in vertices if vertex in instance.names or not vertex.isdigit()]
    # The first labels get the best room, so places with a name go before vertices that have only an id.
    for vertex in sorted(dict.fromkeys(vertices), key=lambda vertex: vertex not in instance.names):
        text = literal(show_place(instance, vertex), 24)
        labels.add_beside(text, scene.layout.point(vertex), "black" if vertex in stops else "#555")


def _write_lengths(scene: Scene, labels: Labels) -> None:
    """Only on a small diagram. On a true map, the scale bar tells them."""
    numbered = scene.instance.numbered
    if len(numbered.ends) <= _MOST_LENGTHS and not scene.layout.is_metric:
        for length, path in zip(numbered.lengths, scene.layout.edge_paths(), strict=True):
            text = show_distance(scene.instance, Fraction(length, numbered.unit))
            labels.add_on(text, _along(path))


def add_scale_bar(ax: Axes, scene: Scene, width: float) -> Artist:
    """A bar of a round length, or the reason why there is none."""
    layout, font = scene.layout, {"size": 8.5}
    if layout.scale is None or not 0 < (most := layout.scale * width / 5) < math.inf:
        why = "The layout is invented: the instance has no positions." if layout.is_invented else "Not to scale."
        style = {**font, "style": "italic", "bbox": PLATE}
        return AnchoredText(why, "lower left", prop=style, frameon=False, pad=0, borderpad=0.3)
    power = 10.0 ** math.floor(math.log10(most))
    length = max((step * power for step in (2, 5) if step * power <= most), default=power)
    if not layout.is_metric:
        text = f"length {show_number(length)}"
    else:
        text = f"{show_number(length)} m" if length < 1000 else f"{show_number(length / 1000)} km"
    bar = AnchoredSizeBar(
        ax.transData, length / layout.scale, text, "lower left", frameon=False, label_top=True, fontproperties=font
    )
    bar.txt_label.get_children()[0].set(bbox=PLATE)
    return cast(Artist, bar)
