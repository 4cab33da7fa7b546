"""Pictures. Each function draws on `ax`, or on a new figure, returns the axes, and shows nothing itself."""

from ddt.core.errors import require_extra

require_extra("matplotlib", "plot", "a picture")

from ddt.plot.intersections import plot_intersection_graph  # noqa: E402
from ddt.plot.intervals import plot_intervals  # noqa: E402
from ddt.plot.maps import plot_map  # noqa: E402
from ddt.plot.timeline import plot_timeline  # noqa: E402

__all__ = ["plot_intersection_graph", "plot_intervals", "plot_map", "plot_timeline"]
