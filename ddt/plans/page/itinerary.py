"""The itinerary as an HTML table, which can be read even where scripts do not run."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from html import escape
from itertools import groupby

from ddt.core.instance import Instance
from ddt.io.display import printable, show_clock, show_distance, show_place
from ddt.plans.movements import Activity, Movement


def isolated(name: str) -> str:
    """A name as HTML that stays text, and whose direction of writing does not spread to its neighbours."""
    return f"<bdi>{escape(printable(name))}</bdi>"


def itinerary_html(instance: Instance, plan: Sequence[Movement], colours: Mapping[str, str]) -> str:
    """A row for each movement, and a body for each leg. Columns that would be empty are left out."""
    figures = _figures(instance)
    possible = _words(instance) | figures | {"remark": _remark}
    columns = {title: cell for title, cell in possible.items() if any(map(cell, plan))}
    styles = {title: _class_attribute(title, title in figures) for title in columns}
    lines = ["<thead><tr><th>leg</th>", *(f"<th{styles[title]}>{title}</th>" for title in columns), "</tr></thead>"]
    for leg, moves in groupby(plan, lambda move: move.leg):
        lines.append("<tbody>")
        for index, move in enumerate(moves):
            badge = "" if index else f'<span class="badge" style="--colour: {colours[move.agent]}">{leg}</span>'
            cells = "".join(f"<td{styles[title]}>{cell(move)}</td>" for title, cell in columns.items())
            lines.append(f'<tr><td class="leg">{badge}</td>{cells}</tr>')
        lines.append("</tbody>")
    return "\n".join(lines)


def _class_attribute(title: str, is_figure: bool) -> str:
    """The styles for a phone find a column by its title, without the unit: `leave by` has the class `leave-by`."""
    name = title.partition(" (")[0].replace(" ", "-")
    return f' class="{name} figure"' if is_figure else f' class="{name}"'


def _remark(move: Movement) -> str:
    return isolated(move.note) if move.note else ""


def _words(instance: Instance) -> dict[str, Callable[[Movement], str]]:
    return {
        "agent": lambda move: isolated(move.agent),
        "activity": lambda move: "package waits" if move.kind is Activity.WAITING else move.kind.value,
        "from": lambda move: isolated(show_place(instance, move.origin)),
        "to": lambda move: isolated(show_place(instance, move.destination)) if move.route[1:] else "",
    }


def _figures(instance: Instance) -> dict[str, Callable[[Movement], str]]:
    def clock(time: Fraction | None) -> str:
        return "" if time is None else show_clock(instance, time)

    unit = " (h:mm:ss)" if instance.time_unit else ""
    return {
        f"start{unit}": lambda move: clock(move.start),
        "end": lambda move: clock(move.end),
        "leave by": lambda move: clock(move.latest_start) if move.kind is Activity.EMPTY else "",
        "distance": lambda move: show_distance(instance, move.distance) if move.route[1:] else "",
        "range left": lambda move: "" if move.range_left is None else show_distance(instance, move.range_left),
    }
