"""What `reach` has found, as JSON, as a table for a spreadsheet, and as GeoJSON."""

import csv
import io
import json
import warnings
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ddt.core.arrival import Arrival
from ddt.core.drawing import Point
from ddt.core.errors import InputError
from ddt.core.instance import LONGITUDE_LATITUDE, Instance
from ddt.core.json_text import dump_json
from ddt.core.numbers import to_float, to_text
from ddt.core.result import WHAT_IF, Status
from ddt.core.schedule import Schedule
from ddt.io.display import quoted_place, spreadsheet_text
from ddt.io.text import PathLike, write_text
from ddt.plans.geojson import geojson_feature, name_properties, reproject
from ddt.plans.table import LONGEST_CELL, clock_cell, number_cell, place_cell, vertex_cell

Arrivals = Mapping[str, Arrival]

TOO_LATE = "too late"
"""The status of a place that no schedule reaches within the given time. It may have a later one."""


def status_of(arrival: Arrival) -> str:
    if arrival.schedule is not None:
        return (Status.OPTIMAL if arrival.proved else Status.FEASIBLE).value
    if not arrival.proved:
        return Status.UNKNOWN.value
    return Status.INFEASIBLE.value if arrival.lower_bound is None else TOO_LATE


def show_carriers(arrival: Arrival, most: int) -> str:
    """`van > drone`. Of more than `most` agents, only the first two and the last are named."""
    names = arrival.carriers
    return " > ".join(names if len(names) <= most else [*names[:2], f"({len(names) - 3} more)", names[-1]])


def arrivals_json(instance: Instance, arrivals: Arrivals, within: Fraction | None, what_if: str, seconds: float) -> str:
    places = [_record(instance, place, arrival) for place, arrival in arrivals.items()]
    question = {"source": instance.source, "within": _text(within), WHAT_IF: what_if}
    return dump_json(question | {"seconds": seconds, "places": places})


def _record(instance: Instance, place: str, arrival: Arrival) -> dict[str, Any]:
    """It has the keys of a result, so `ddt check --target PLACE` reads one that has a schedule."""
    return {
        "place": place,
        **name_properties(instance, name=place),
        "status": status_of(arrival),
        "proved": arrival.proved,
        "time": _text(arrival.time),
        "time_float": None if arrival.time is None else to_float(arrival.time),
        "lower_bound": _text(arrival.lower_bound),
        "carriers": list(arrival.carriers),
        "reason": arrival.reason,
    } | (arrival.schedule or Schedule()).to_dict()


def _text(time: Fraction | None) -> str | None:
    return None if time is None else to_text(time)


def write_arrivals_csv(instance: Instance, arrivals: Arrivals, path: PathLike) -> None:
    """One row for each place. Text is quoted and numbers are not; the byte-order mark is for Excel."""
    rows = [_row(instance, place, arrival) for place, arrival in arrivals.items()]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), quoting=csv.QUOTE_NONNUMERIC)
    writer.writeheader()
    writer.writerows(rows)
    write_text(path, text.getvalue(), "utf-8-sig")


def _row(instance: Instance, place: str, arrival: Arrival) -> dict[str, object]:
    unit = " (s)" if instance.time_unit else ""
    row: dict[str, object] = {"place": place_cell(instance, place), f"time{unit}": number_cell(arrival.time)}
    if instance.time_unit:
        row["time (h:mm:ss)"] = clock_cell(instance, arrival.time)
    carriers = show_carriers(arrival, most=len(arrival.carriers))
    row |= {
        "status": status_of(arrival),
        "proved": "yes" if arrival.proved else "no",
        f"lower bound{unit}": number_cell(arrival.lower_bound),
        "handovers": _handovers(arrival),
        "carriers": spreadsheet_text(carriers if len(carriers) <= LONGEST_CELL else show_carriers(arrival, most=3)),
        "reason": spreadsheet_text(arrival.reason),
    }
    if instance.names:
        row["vertex"] = vertex_cell(instance, place)
    return row


def _handovers(arrival: Arrival) -> int | None:
    return None if arrival.schedule is None else max(0, len(arrival.carriers) - 1)


def require_positions(instance: Instance) -> None:
    """Fail now, rather than after the search, if the places could not be put on the globe."""
    if instance.source not in instance.positions:
        raise InputError(f"GeoJSON needs positions, and the vertex {quoted_place(instance, instance.source)} has none")
    _on_the_globe(instance)


def write_arrivals_geojson(instance: Instance, arrivals: Arrivals, path: PathLike) -> None:
    """A point for each place. One without a position has no geometry."""
    if instance.crs is None:
        warnings.warn(
            "the instance has no 'crs', so a GIS will take its positions as longitude and latitude", stacklevel=2
        )
    points = _on_the_globe(instance)
    if missing := [place for place in arrivals if place not in points]:
        example = quoted_place(instance, missing[0])
        warnings.warn(f"places without a position, such as {example}, are left off the map", stacklevel=2)
    features = []
    for place, arrival in arrivals.items():
        geometry = {"type": "Point", "coordinates": points[place]} if place in points else None
        properties = {
            "kind": "source" if place == instance.source else "place",
            "place": place,
            **name_properties(instance, name=place),
            "time": arrival.time,
            "status": status_of(arrival),
            "proved": arrival.proved,
            "lower_bound": arrival.lower_bound,
            "handovers": _handovers(arrival),
            "carriers": show_carriers(arrival, most=len(arrival.carriers)),
            "reason": arrival.reason,
        }
        features.append(geojson_feature(geometry, properties | ({"time_unit": "s"} if instance.time_unit else {})))
    write_text(path, json.dumps({"type": "FeatureCollection", "features": features}) + "\n")


def _on_the_globe(instance: Instance) -> dict[str, Point]:
    points = reproject(list(instance.positions.values()), instance.crs or LONGITUDE_LATITUDE, LONGITUDE_LATITUDE)
    return dict(zip(instance.positions, points, strict=True))
