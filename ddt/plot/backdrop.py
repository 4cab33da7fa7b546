"""What a map shows beneath the plan: the no-fly zones, the network, and the areas or the top speeds.

Each function returns its entries for the legend.
"""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ddt.core.numbered import Numbered
from ddt.io.display import speed_scale
from ddt.plot.scene import Scene, drawable
from ddt.plot.stress import Points
from ddt.plot.style import GREY, plain_log_ticks, tint
from ddt.solvers.routing.relaxation import Relaxation

_FEW_VERTICES, _FEW_EDGES = 30, 45
_DENSE = 2.2  # edges for each vertex: more than streets have, so these are flights that cross each other


def is_small(numbered: Numbered) -> bool:
    """Whether there is room to name every vertex."""
    return len(numbered.names) <= _FEW_VERTICES


def is_dense(numbered: Numbered) -> bool:
    return len(numbered.ends) > _DENSE * len(numbered.names)


def has_flights(scene: Scene) -> bool:
    """Whether the edges are mostly flights between sites, which cross each other, and not a network of streets."""
    instance = scene.instance
    return is_dense(instance.numbered) or (is_small(instance.numbered) and bool(instance.no_fly_zones))


def draw_zones(ax: Axes, scene: Scene) -> list[Artist]:
    patches: list[Artist] = []
    for outer, *holes in scene.layout.zones:
        path = Path.make_compound_path(_ring(outer, 1), *(_ring(hole, -1) for hole in holes))
        patch = PathPatch(path, facecolor="#fbecec", edgecolor="#d49a9a", hatch="////", lw=0.8, label="no-fly zone")
        patches.append(ax.add_patch(patch))
    return patches[:1]


def _ring(points: Points, sense: int) -> Path:
    """A hole stays empty only if it runs the other way round than the outer ring."""
    x, y = points.T
    turned = points if sense * (x @ np.roll(y, -1) - y @ np.roll(x, -1)) > 0 else points[::-1]
    return Path(np.vstack([turned, turned[:1]]), closed=True)


def draw_network(ax: Axes, scene: Scene) -> list[Artist]:
    numbered, paths = scene.instance.numbered, scene.layout.edge_paths()
    if is_dense(numbered):
        colour, width = ("#ccc", 0.7 if is_small(numbered) else 0.4) if len(paths) < 3000 else ("#e4e4e4", 0.2)
    else:
        colour, width = ("#777", 0.9) if is_small(numbered) else (GREY, 0.7 if len(paths) < 1000 else 0.4)
    ax.add_collection(LineCollection(paths, colors=colour, linewidths=width, zorder=2))
    if is_small(numbered) or is_dense(numbered):
        size = 4 if is_small(numbered) else 2
        ax.plot(*scene.layout.points.T, "o", color="#555", markersize=size, markeredgewidth=0, zorder=5.5)
    if scene.colours:
        return _draw_areas(ax, scene, paths)
    _draw_top_speeds(ax, scene, paths)
    return []


def _draw_areas(ax: Axes, scene: Scene, paths: list[Points]) -> list[Artist]:
    """Pale bands along the edges, the larger areas wider and underneath, so that all show where they overlap.

    Among flights, bands would cover everything: there the pale colours are rings round the sites. An area that is
    nearly the whole of a large network says nothing, and is left out.
    """
    numbered = scene.instance.numbered
    has_room = is_small(numbered) and len(paths) <= _FEW_EDGES and not has_flights(scene)
    agents = [agent for agent, name in enumerate(numbered.agent_names) if name in scene.colours]
    drawn = [agent for agent in agents if has_room or len(numbered.areas[agent]) <= 0.9 * len(numbered.names)]
    drawn.sort(key=lambda agent: -len(numbered.areas[agent]))
    narrowest, step = _area_widths(scene, has_room)
    widths = np.linspace(narrowest + step * min(len(drawn) - 1, 5), narrowest, len(drawn))
    for agent, width in zip(drawn, widths, strict=True):
        pale = tint(scene.colours[numbered.agent_names[agent]])
        if not has_flights(scene) and (edges := numbered.area_edges(agent)):
            own = [paths[edge] for edge in edges]
            ax.add_collection(LineCollection(own, colors=[pale], linewidths=width, capstyle="round", zorder=1))
        else:
            sites = scene.layout.points[list(numbered.areas[agent])]
            ax.plot(*sites.T, "o", color=pale, markersize=width, zorder=2.5)
    if not drawn:
        return []
    exception = "" if len(drawn) == len(agents) else ", unless\nthat is nearly everywhere"
    if has_flights(scene):
        label = f"pale ring: may land here{exception}"
        return [Line2D([], [], color=tint(GREY), linestyle="none", marker="o", markersize=9, label=label)]
    return [Line2D([], [], color=tint(GREY), linewidth=7, label=f"pale: an area{exception}")]


def _area_widths(scene: Scene, has_room: bool) -> tuple[float, float]:
    """The width of the smallest area, and how much wider each next one is, in points."""
    numbered = scene.instance.numbered
    if has_flights(scene):
        return (13, 5) if is_small(numbered) else (5, 1)
    if has_room:
        return 9, 5
    return (6, 0.6) if len(numbered.names) < 500 else (2.5, 0.2)


def _draw_top_speeds(ax: Axes, scene: Scene, paths: list[Points]) -> None:
    instance, (scale, unit) = scene.instance, speed_scale(scene.instance)
    fastest = Relaxation(instance.numbered).on_edge.fastest() if instance.agents else []
    speeds = {edge: drawable(instance.agents[own].speed * scale) for edge, own in enumerate(fastest) if own is not None}
    if min(speeds.values(), default=0) <= 0:
        return
    edges = sorted(speeds, key=speeds.__getitem__)
    lines = LineCollection([paths[edge] for edge in edges], cmap="viridis_r", norm=LogNorm(), linewidths=1, zorder=3)
    lines.set_array([speeds[edge] for edge in edges])
    ax.add_collection(lines)
    label = f"top speed on the edge{unit and f' ({unit.strip()})'}"
    plain_log_ticks(ax.figure.colorbar(lines, ax=ax, location="left", shrink=0.5, label=label).ax.yaxis)
