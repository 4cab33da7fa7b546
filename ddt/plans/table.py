"""A plan as a table, for a spreadsheet."""

import csv
import io
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from ddt.core.drawing import Point
from ddt.core.errors import InputError
from ddt.core.instance import LONGITUDE_LATITUDE, Instance
from ddt.core.numbers import exact
from ddt.core.result import Result
from ddt.core.schedule import Schedule
from ddt.io.display import show_clock, show_number, show_place, show_route, spreadsheet_text
from ddt.io.text import PathLike, write_text
from ddt.plans.geojson import reproject
from ddt.plans.movements import Movement, agents_to_place, movements

Column = Callable[[Movement], object]

_DIGITS = 12
_LEAST_DIGITS = 3
_DECIMALS_OF_DEGREES = 6  # about a decimetre
LONGEST_CELL = 32_000  # Excel breaks a longer one into the next row


def write_csv(instance: Instance, result: Result | Schedule, path: PathLike) -> None:
    """One row for each movement. Text is quoted and numbers are not; the byte-order mark is for Excel."""
    plan = movements(instance, result)
    columns = _columns(instance) | _position_columns(instance, plan) | _further_columns(instance)
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(columns)
    writer.writerows([cell(move) for cell in columns.values()] for move in plan)
    write_text(path, text.getvalue(), "utf-8-sig")


def _columns(instance: Instance) -> dict[str, Column]:
    seconds, metres = (" (s)", " (m)") if instance.time_unit else ("", "")
    columns: dict[str, Column] = {
        "leg": lambda move: move.leg,
        "agent": lambda move: spreadsheet_text(move.agent),
        "activity": lambda move: move.kind.value,
        "from": lambda move: place_cell(instance, move.origin),
        "to": lambda move: place_cell(instance, move.destination),
    }
    if instance.time_unit:
        columns["start (h:mm:ss)"] = lambda move: clock_cell(instance, move.start)
        columns["end (h:mm:ss)"] = lambda move: clock_cell(instance, move.end)
        columns["latest start (h:mm:ss)"] = lambda move: clock_cell(instance, move.latest_start)
    return columns | {
        f"start{seconds}": lambda move: _rounded(instance, move.start, decimals=1),
        f"end{seconds}": lambda move: _rounded(instance, move.end, decimals=1),
        f"latest start{seconds}": lambda move: _rounded(instance, move.latest_start, decimals=1),
        f"distance{metres}": lambda move: _rounded(instance, move.distance, decimals=0),
        f"range left{metres}": lambda move: _rounded(instance, move.range_left, decimals=0),
        "route": lambda move: _route(instance, move.route),
    }


def _position_columns(instance: Instance, plan: Sequence[Movement]) -> dict[str, Column]:
    """Latitude and longitude where the system is known, in the order in which maps take them; or else x and y."""
    if not instance.positions:
        return {}
    stops = {vertex for move in plan for vertex in (move.origin, move.destination)}
    points = {vertex: instance.positions[vertex] for vertex in stops if vertex in instance.positions}
    degrees = _in_degrees(instance, points)
    axes = {"x": 0, "y": 1} if degrees is None else {"latitude": 1, "longitude": 0}

    def column(end: Callable[[Movement], str], axis: int) -> Column:
        return lambda move: _coordinate(degrees or points, end(move), axis)

    from_columns = {f"from {name}": column(lambda move: move.origin, axis) for name, axis in axes.items()}
    to_columns = {f"to {name}": column(lambda move: move.destination, axis) for name, axis in axes.items()}
    return from_columns | to_columns


def _in_degrees(instance: Instance, points: Mapping[str, Point]) -> dict[str, Point] | None:
    """None if the points cannot be put on the globe. The table is of use all the same."""
    if instance.crs is None:
        return None
    try:
        degrees = reproject(list(points.values()), instance.crs, LONGITUDE_LATITUDE)
    except InputError:
        return None
    rounded = [(round(x, _DECIMALS_OF_DEGREES), round(y, _DECIMALS_OF_DEGREES)) for x, y in degrees]
    return dict(zip(points, rounded, strict=True))


def _coordinate(points: Mapping[str, Point], vertex: str, axis: int) -> Decimal | None:
    return Decimal(show_number(points[vertex][axis], 9)) if vertex in points else None


def _further_columns(instance: Instance) -> dict[str, Column]:
    """They depend on the instance alone, so that all its plans have the same headings."""
    columns: dict[str, Column] = {}
    if instance.names:
        columns["from vertex"] = lambda move: vertex_cell(instance, move.origin)
        columns["to vertex"] = lambda move: vertex_cell(instance, move.destination)
    if agents_to_place(instance):
        columns["note"] = lambda move: spreadsheet_text(move.note)
    return columns


def _rounded(instance: Instance, value: Fraction | None, decimals: int) -> Decimal | None:
    """Seconds or metres to so many decimals, but a small number keeps a few digits. Without units, as on a terminal."""
    if value is None:
        return None
    if instance.time_unit is None:
        return Decimal(show_number(value))
    if value < 10 ** (_LEAST_DIGITS - 1 - decimals):
        return Decimal(show_number(value, _LEAST_DIGITS))
    return number_cell(round(value, decimals))


def clock_cell(instance: Instance, time: Fraction | None) -> str | None:
    return None if time is None else show_clock(instance, time)


def number_cell(value: Fraction | None) -> Decimal | None:
    return None if value is None else Decimal(show_number(value, _DIGITS))


def place_cell(instance: Instance, place: str) -> Decimal | str:
    """The place as people call it."""
    if instance.is_line and place not in instance.names:
        return vertex_cell(instance, place)
    return spreadsheet_text(show_place(instance, place))


def vertex_cell(instance: Instance, vertex: str) -> Decimal | str:
    """The vertex's id or, on a line, its coordinate as a number."""
    return Decimal(show_number(exact(vertex), _DIGITS)) if instance.is_line else spreadsheet_text(vertex)


def _route(instance: Instance, route: Sequence[str]) -> str:
    if not route[1:]:
        return ""
    whole = spreadsheet_text(show_route(instance, route, most=len(route)))
    return whole if len(whole) <= LONGEST_CELL else spreadsheet_text(show_route(instance, route))
