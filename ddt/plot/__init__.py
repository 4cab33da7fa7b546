"""Pictures. Each function draws on `ax`, or on a new figure, returns the axes, and shows nothing itself."""

from importlib import import_module
from typing import TYPE_CHECKING

from ddt.core.errors import require_extra

__all__ = ["plot_intersection_graph", "plot_intervals", "plot_map", "plot_timeline"]

_HOMES = dict(zip(__all__, ["intersections", "intervals", "maps", "timeline"], strict=True))

if TYPE_CHECKING:
    from ddt.plot.intersections import plot_intersection_graph
    from ddt.plot.intervals import plot_intervals
    from ddt.plot.maps import plot_map
    from ddt.plot.timeline import plot_timeline
else:

    def __getattr__(name: str) -> object:
        """Load a function on first use, so that importing this package needs no Matplotlib."""
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        require_extra("matplotlib", "plot", "a picture")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
