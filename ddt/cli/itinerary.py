"""A result, for people to read."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from ddt.cli.terminal import headline, say, table
from ddt.core.instance import Instance
from ddt.core.numbers import approximate, readable, to_text
from ddt.core.result import Result, Status
from ddt.core.schedule import Schedule
from ddt.io.display import show_clock, show_distance, show_number, show_route, show_time
from ddt.plans.files import write_plan
from ddt.plans.movements import Activity, Movement, movements

_LONGEST_FRACTION = 60


def show_result(instance: Instance, result: Result) -> None:
    if result.schedule is not None and result.schedule.legs:
        _show_plan(instance, movements(instance, result.schedule))
    prover = f", proved by {result.stats['proved_by']}" if "proved_by" in result.stats else ""
    reduced = ", on a reduced model" if result.stats.get("model") == "reduced" else ""
    run = f"{result.method}{reduced}{prover}, {result.seconds:.2f} s"
    if result.time is not None:
        tolerance = f"{Decimal(approximate(result.tolerance)):e}"
        precision = "" if result.exact or not result.proved else f", within {tolerance}"
        headline(result.status, f"delivered {delivery(instance, result.time)}{precision} ({run})")
    elif result.status is Status.INFEASIBLE:
        headline(result.status, f"no schedule exists ({run})")
    else:
        headline(result.status, f"no schedule was found ({run})")
    if not result.proved and result.lower_bound:
        gap = "" if result.gap is None else f", a gap of {result.gap:.2%}"
        say(f"No schedule beats {show_time(instance, result.lower_bound)}{gap}.")
    if result.detail:
        say(f"{result.detail[0].upper()}{result.detail[1:]}.")


def save_plan(instance: Instance, result: Result | Schedule, path: Path) -> None:
    write_plan(instance, result, path)
    if isinstance(result, Result) and result.schedule is None:
        say(f"Note: there is no schedule, so the plan in {path} has no movements.", err=True)


def delivery(instance: Instance, time: Fraction) -> str:
    return f"after {show_time(instance, time)}" if instance.time_unit else f"at time {_in_full(time)}"


def _in_full(time: Fraction) -> str:
    text = to_text(time)
    if len(text) > _LONGEST_FRACTION:
        return readable(time)
    return text if time.denominator == 1 else f"{text} = {show_number(time)}"


def _show_plan(instance: Instance, plan: Sequence[Movement]) -> None:
    columns = {
        "leg": [str(move.leg) for move in plan],
        "agent": [move.agent for move in plan],
        "activity": [move.kind.value for move in plan],
        "start": [show_clock(instance, move.start) for move in plan],
        "end": [show_clock(instance, move.end) for move in plan],
        "distance": [show_distance(instance, move.distance) if move.route[1:] else "" for move in plan],
        "range left": ["" if move.range_left is None else show_distance(instance, move.range_left) for move in plan],
        "route": [_where(instance, move) for move in plan],
    }
    shown = {heading: cells for heading, cells in columns.items() if any(cells)}
    table(list(shown), zip(*shown.values(), strict=True), right=["leg", "start", "end", "distance", "range left"])
    say()


def _where(instance: Instance, move: Movement) -> str:
    route = show_route(instance, move.route)
    if move.kind is Activity.EMPTY and move.latest_start is not None:
        return f"{route}  (leave by {show_clock(instance, move.latest_start)})"
    if move.note:
        return f"{route}  ({move.note})"
    return f"the package waits at {route}" if move.kind is Activity.WAITING else route
