"""What the pictures of one instance and schedule have in common: the movements, the colours, the title and the key."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from ddt.core.concurrency import computed_once
from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.core.numbers import approximate, to_float
from ddt.core.result import WHAT_IF, Result
from ddt.core.schedule import Schedule
from ddt.io.display import counted, show_clock, show_distance, show_speed, show_time
from ddt.plans.colours import agent_colours
from ddt.plans.layout import Layout
from ddt.plans.movements import Activity, Movement, movements
from ddt.plans.network import VisibleNetwork
from ddt.plot.style import literal

Shown = Result | Schedule | None

FEW_AGENTS = 7
MOST_NAMED = 45
"""The most agents that get a row each, with its caption."""
MOST_NAMED_PLACES = 60
"""Of more named places, only the stops of the plan get their names, as the others would bury it."""
UNLOADED: dict[Activity, dict[str, Any]] = {
    Activity.EMPTY: {"linestyle": (0, (3.5, 1.5)), "linewidth": 1.5},
    Activity.HOME: {"linestyle": (0, (0.1, 2)), "linewidth": 1.7, "dash_capstyle": "round"},
}
"""How every picture draws an agent's ways without the package."""

_MOST_NUMBERED = 100
_MOST_BESIDE, _KEY_COLUMNS, _KEY_FONT = 28, 7, 8.5


class Scene:
    """An instance and its plan, ready to be drawn."""

    def __init__(self, instance: Instance, shown: Shown) -> None:
        self.instance = instance
        self.agents = {agent.name: agent for agent in instance.agents}
        self.movements = [] if shown is None else movements(instance, shown)
        self.legs = self.of_kind(Activity.CARRYING)
        self.carriers = list(dict.fromkeys(leg.agent for leg in self.legs))
        self.colours = agent_colours([*self.carriers, *(self.agents if len(self.agents) <= FEW_AGENTS else ())])
        """For the carriers, and for all agents if they are few."""
        self.delivery = self.legs[-1].end if self.legs else Fraction(0)
        status = ""
        if isinstance(shown, Result):
            status = f"{shown.status}, for a what-if: " if WHAT_IF in shown.stats else f"{shown.status}: "
        self.has_schedule = isinstance(shown, Schedule) or (shown is not None and shown.schedule is not None)
        if self.has_schedule:
            self.title = f"{status}delivered at {show_time(instance, self.delivery)}"
        else:
            self.title = f"{status}{counted(len(self.agents), 'agent')}"

    @computed_once
    def layout(self) -> Layout:
        return Layout(self.instance)

    @computed_once
    def network(self) -> VisibleNetwork:
        return VisibleNetwork(self.instance.numbered, self.layout.points)

    @property
    def numbered_legs(self) -> list[Movement]:
        """All legs or, of hundreds, every tenth or so."""
        step = 1 if len(self.legs) <= _MOST_NUMBERED else 10 * math.ceil(len(self.legs) / _MOST_NUMBERED / 5)
        return [leg for leg in self.legs if leg.leg == 1 or leg.leg % step == 0]

    @property
    def has_long_key(self) -> bool:
        """Whether the agents would take too much of the width, if they were listed beside the picture."""
        captions = [str(entry.get_label()) for entry in self.agent_key()]
        return len(captions) > _MOST_BESIDE or max(map(len, captions), default=0) > 32

    def of_kind(self, *kinds: Activity) -> list[Movement]:
        return [movement for movement in self.movements if movement.kind in kinds]

    def caption(self, name: str) -> str:
        """It begins with the numbers of the agent's legs, so that no picture rests on colour alone."""
        numbers = [str(leg.leg) for leg in self.legs if leg.agent == name]
        numbers = numbers if len(numbers) <= 4 else [*numbers[:3], "…"]
        agent = self.agents[name]
        facts = [show_speed(self.instance, agent.speed)]
        if agent.range is not None:
            facts.append(f"range {show_distance(self.instance, agent.range)}")
        if agent.ready:
            facts.append(f"ready at {show_clock(self.instance, agent.ready)}")
        if agent.arcs is not None:
            facts.append("one-way")
        return f"{', '.join(numbers)}{'  ' * bool(numbers)}{literal(name)} ({', '.join(facts)})"

    def agent_key(self) -> list[Artist]:
        """The legend's entries for the agents that have a colour, but for those whose legs have no number."""
        listed = list(dict.fromkeys(leg.agent for leg in self.numbered_legs))
        listed += [name for name in self.colours if name not in self.carriers]
        entries: list[Artist] = []
        for name in listed:
            width, alpha = (3, 1) if name in self.carriers else (7, 0.3)
            entries.append(Line2D([], [], color=self.colours[name], lw=width, alpha=alpha, label=self.caption(name)))
        if more := len(self.colours) - len(listed):
            entries.append(Line2D([], [], linestyle="none", label=f"and {more:,} more"))
        return entries

    def unloaded_key(self) -> list[Artist]:
        return [Line2D([], [], color="#444", label=kind, **UNLOADED[kind]) for kind in UNLOADED if self.of_kind(kind)]

    @property
    def key_title(self) -> str:
        return f"{'leg, ' * bool(self.legs)}agent (speed)"


def add_key(ax: Axes, entries: Sequence[Artist], title: str | None = None, below: float | None = None) -> None:
    """The legend, outside the picture: to its right, or so many points `below` it in as many columns as fit."""
    if not entries:
        return
    if below is None:
        _legend(ax, entries, title, loc="center left", bbox_to_anchor=(1, 0.5))
        return
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": below / _KEY_FONT}
    for columns in range(min(len(entries), _KEY_COLUMNS), 0, -1):
        if _legend(ax, entries, title, ncols=columns, **place).get_window_extent().width <= 1.2 * ax.bbox.width:
            return


def _legend(ax: Axes, entries: Sequence[Artist], title: str | None, **place: Any) -> Legend:
    style: dict[str, Any] = {"fontsize": _KEY_FONT, "title_fontsize": _KEY_FONT, "columnspacing": 1.4}
    key = ax.legend(entries, [""] * len(entries), title=title, frameon=False, alignment="left", **style, **place)
    for text, entry in zip(key.get_texts(), entries, strict=True):
        text.set_text(entry.get_label())  # only now, as Matplotlib may drop a label that begins with an underscore
    return key


def axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=(9, 6), layout="constrained")[1]


def drawable(value: Fraction) -> float:
    if (number := to_float(value)) is None or abs(number) > 1e300:
        raise InputError(f"{approximate(value)} is too large to draw")
    return number
