"""What a map shows beneath the plan: the no-fly zones, the network, and the areas or the top speeds.

Each function returns its entries for the legend.
"""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ddt.core.numbered import Numbered
from ddt.io.display import speed_scale
from ddt.plans.network import DENSE, travelled_edges
from ddt.plans.stress import Points
from ddt.plot.scene import Scene, drawable
from ddt.plot.style import GREY, plain_log_ticks, tint
from ddt.solvers.routing.relaxation import Relaxation

_FEW_VERTICES, _FEW_EDGES = 30, 45
_BESIDE_ROUTE = 8  # the least width of an area along the plan, in points, so that it shows on both sides of a leg


def is_small(numbered: Numbered) -> bool:
    """Whether there is room to name every vertex."""
    return len(numbered.names) <= _FEW_VERTICES


def is_dense(numbered: Numbered) -> bool:
    return len(numbered.ends) > DENSE * len(numbered.names)


def has_flights(scene: Scene) -> bool:
    """Whether the edges are mostly flights between sites, which cross each other, and not a network of streets."""
    instance = scene.instance
    if scene.network.left_out:
        return not scene.network.edges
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
    drawn = [paths[edge] for edge in scene.network.edges]
    if is_dense(numbered) and has_flights(scene):
        colour, width = "#ccc", 0.7 if is_small(numbered) else 0.4
    else:
        colour, width = ("#777", 0.9) if is_small(numbered) else (GREY, 0.7 if len(drawn) < 1000 else 0.4)
    ax.add_collection(LineCollection(drawn, colors=colour, linewidths=width, zorder=2))
    dots = scene.layout.points if is_small(numbered) or has_flights(scene) else scene.layout.points[scene.network.sites]
    ax.plot(*dots.T, "o", color="#555", markersize=4 if is_small(numbered) else 2, markeredgewidth=0, zorder=5.5)
    if scene.colours:
        return [*_draw_areas(ax, scene, paths), *left_out_key(scene)]
    _draw_top_speeds(ax, scene, paths)
    return left_out_key(scene)


def left_out_key(scene: Scene) -> list[Artist]:
    if not scene.network.left_out:
        return []
    return [Line2D([], [], linestyle="none", label=f"{scene.network.left_out:,} possible flights\nare not drawn")]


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
    on_route = travelled_edges(numbered, scene.legs)
    widening = max(0, _BESIDE_ROUTE - narrowest)
    has_bands = False
    has_rings = False
    for agent, width in zip(drawn, widths, strict=True):
        pale = tint(scene.colours[numbered.agent_names[agent]])
        edges = [] if has_flights(scene) else scene.network.area(agent)[0]
        if edges:
            own = [paths[edge] for edge in edges]
            own_widths = [width + widening * (edge in on_route) for edge in edges]
            ax.add_collection(LineCollection(own, colors=[pale], linewidths=own_widths, capstyle="round", zorder=1))
            has_bands = True
        else:
            sites = scene.layout.points[list(numbered.areas[agent])]
            ax.plot(*sites.T, "o", color=pale, markersize=width if has_flights(scene) else width + widening, zorder=2.5)
            has_rings = True
    exception = "" if len(drawn) == len(agents) else ", unless\nthat is nearly everywhere"
    entries: list[Artist] = []
    if has_bands:
        entries.append(Line2D([], [], color=tint(GREY), linewidth=7, label=f"pale: an area{exception}"))
    if has_rings:
        label = f"pale ring: may land here{exception}"
        entries.append(Line2D([], [], color=tint(GREY), linestyle="none", marker="o", markersize=9, label=label))
    return entries


def _area_widths(scene: Scene, has_room: bool) -> tuple[float, float]:
    """The width of the smallest area, and how much wider each next one is, in points."""
    numbered = scene.instance.numbered
    if has_flights(scene):
        if is_small(numbered):
            return 13, 5
        return (6, 2) if len(numbered.names) < 500 else (4, 0.5)
    if has_room:
        return 9, 5
    return (6, 0.6) if len(numbered.names) < 500 else (2.5, 0.2)


def _draw_top_speeds(ax: Axes, scene: Scene, paths: list[Points]) -> None:
    instance, (scale, unit) = scene.instance, speed_scale(scene.instance)
    fastest = Relaxation(instance.numbered).on_edge.fastest() if instance.agents else []
    speeds = {edge: drawable(instance.agents[own].speed * scale) for edge, own in enumerate(fastest) if own is not None}
    if min(speeds.values(), default=0) <= 0:
        return
    colours = ScalarMappable(LogNorm(min(speeds.values()), max(speeds.values())), "viridis_r")
    label = "top speed on the edge" if scene.network.edges else "top speed at the site"
    bar = ax.figure.colorbar(colours, ax=ax, location="left", shrink=0.5, label=label + (unit and f" ({unit.strip()})"))
    plain_log_ticks(bar.ax.yaxis)
    edges = sorted(speeds.keys() & scene.network.edges, key=speeds.__getitem__)
    lines = LineCollection([paths[edge] for edge in edges], cmap=colours.cmap, norm=colours.norm, lw=1, zorder=3)
    lines.set_array([speeds[edge] for edge in edges])
    ax.add_collection(lines)
    # Where flights are left out, each site has the colour of the fastest way to it.
    sites = scene.network.sites
    at_sites = np.array([max(speeds.get(edge, 0) for edge in instance.numbered.incident[v].values()) for v in sites])
    if sites:
        x, y = scene.layout.points[sites].T
        ax.scatter(x, y, s=36, c=colours.to_rgba(at_sites), linewidths=0, zorder=4)
