"""The intersection graph, with the order of the carriers."""

from itertools import pairwise

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from ddt.core.instance import Instance
from ddt.io.display import counted
from ddt.plans.stress import Points, invented_positions
from ddt.plot.labels import Labels
from ddt.plot.scene import Scene, Shown, add_key, axes
from ddt.plot.style import GREY
from ddt.structure.intersection import agents_at, meetings

FEW_NODES, _FEW_PAIRS = 20, 24
_CELLS_FOR_EACH = 6


def plot_intersection_graph(instance: Instance, result: Shown = None, *, ax: Axes | None = None) -> Axes:
    """Draw which agents meet, with arrows for the order of the carriers.

    With few agents, an edge shows how many vertices they share. With many, each sits near its leg or its area.

    Args:
        instance: The instance.
        result: A result or a feasible schedule to show, if any.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes. Nothing is shown.

    >>> from matplotlib.figure import Figure
    >>> from ddt import Agent, solve
    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
    >>> plot_intersection_graph(line, solve(line), ax=Figure().subplots()).get_title()
    '2 agents, 1 meeting pair'
    """
    return draw_intersection_graph(axes(ax), Scene(instance, result))


def draw_intersection_graph(ax: Axes, scene: Scene) -> Axes:
    numbered, labels = scene.instance.numbered, Labels(ax)
    names, areas = numbered.agent_names, numbered.areas
    pairs = [(a, b) for a, met in meetings(numbered, agents_at(numbered)).items() for b in met if a < b]
    is_few = len(names) <= FEW_NODES
    points = _positions(scene, pairs)
    at, segments = dict(zip(names, points, strict=True)), [points[list(pair)] for pair in pairs]
    faintness = float(np.clip(800 / max(len(pairs), 1), 0.12, 1))
    ax.add_collection(LineCollection(segments, colors=GREY, linewidths=1 if is_few else 0.4, alpha=faintness))
    size = 14 if is_few else 6 if len(names) <= 500 else 3
    colours = [scene.colours.get(name, "#999") for name in names]
    sizes = [(size if is_few or name in scene.colours else 0.7 * size) ** 2 for name in names]
    ax.scatter(points[:, 0], points[:, 1], s=sizes, c=colours, edgecolors="white", linewidths=0.4, zorder=3)
    labels.keep_off_marks([at[name] for name in (names if is_few else scene.carriers)], size)
    arrow = {
        "arrowstyle": "-|>",
        "color": "black",
        "linewidth": size / 14 + 0.3,
        "shrinkA": size / 2,
        "shrinkB": size / 2,
    }
    for before, after in pairwise(scene.legs):
        ax.annotate("", at[after.agent], at[before.agent], arrowprops=arrow, size=size / 2 + 5, zorder=4)
        labels.avoid_line([at[before.agent], at[after.agent]])
    entries: list[Artist] = []
    if len(scene.legs) > 1:
        entries.append(Line2D([], [], color="black", marker=">", markersize=4, label="handover"))
    if is_few:
        for name in names:
            labels.add_name(scene.caption(name), at[name])
        for segment in segments:
            labels.avoid_line(segment)
        if 0 < len(pairs) <= _FEW_PAIRS:
            entries.append(Line2D([], [], color=GREY, label="the number of shared vertices"))
            for (a, b), (tail, head) in zip(pairs, segments, strict=True):
                places = [tail + share * (head - tail) for share in (0.5, 0.38, 0.62)]
                labels.add_on(f"{len(set(areas[a]) & set(areas[b])):,}", places)
        add_key(ax, entries, below=0)
    else:
        for leg in scene.numbered_legs:
            labels.add_number(str(leg.leg), at[leg.agent], scene.colours[leg.agent])
        add_key(ax, [*scene.agent_key(), *entries], scene.key_title, 0 if scene.has_long_key else None)
    ax.set_title(f"{counted(len(names), 'agent')}, {counted(len(pairs), 'meeting pair')}")
    ax.margins(0.15 if is_few else 0.05)
    ax.set_axis_off()
    return ax


def _positions(scene: Scene, pairs: list[tuple[int, int]]) -> Points:
    numbered = scene.instance.numbered
    names = numbered.agent_names
    if len(names) <= FEW_NODES and len(pairs) > _FEW_PAIRS:  # on a circle, no edge runs through a third agent
        order = list(dict.fromkeys([*scene.carriers, *names]))
        turns = 2 * np.pi * np.array([order.index(name) for name in names]) / len(names)
        return np.column_stack([-np.cos(turns), np.sin(turns)])
    if len(names) <= FEW_NODES:
        return invented_positions(len(names), pairs, [1] * len(pairs))
    middles = {leg.agent: scene.layout.path(leg.route).mean(axis=0) for leg in scene.legs}
    for name, area in zip(names, numbered.areas, strict=True):
        middles.setdefault(name, scene.layout.points[list(area)].mean(axis=0))
    points = np.array(list(middles.values()))
    if scene.instance.is_line:  # as among the intervals, the faster are higher up
        points[:, 1] = np.array([scene.agents[name].speed for name in middles]).argsort().argsort()
    spread = dict(zip(middles, _spread(points), strict=True))
    return np.array([spread[name] for name in names])


def _spread(points: Points) -> Points:
    """Each point moved to the nearest free place on a triangular lattice, as many areas have the same middle."""
    side = int(np.sqrt(_CELLS_FOR_EACH * len(points)))
    free = np.array([(column + row % 2 / 2, row) for row in range(side) for column in range(side)]) / side
    free += np.random.default_rng(0).uniform(-0.2, 0.2, free.shape) / side  # or edges would lie on each other
    spread = []
    for point in (points - points.min(axis=0)) / np.where(np.ptp(points, axis=0), np.ptp(points, axis=0), 1):
        nearest = ((free - point) ** 2).sum(axis=1).argmin()
        spread.append(free[nearest].copy())
        free[nearest] = np.inf
    return np.array(spread)
