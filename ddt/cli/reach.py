from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

import ddt
from ddt.cli import options
from ddt.cli.exits import Exit
from ddt.cli.live import share_done
from ddt.cli.notes import notes_on
from ddt.cli.signals import stopping_on_signal
from ddt.cli.terminal import say, table, warn
from ddt.cli.what_if import WhatIf, takes_what_if, time_option
from ddt.core.errors import require_extra
from ddt.io.display import counted, show_clock, show_place, show_time
from ddt.io.endings import PICTURE_ENDINGS, require_json_ending
from ddt.io.text import require_outputs, write_text
from ddt.methods.reach import find_arrivals
from ddt.methods.reach.places import places_of
from ddt.plans.arrivals import (
    TOO_LATE,
    Arrivals,
    arrivals_json,
    require_positions,
    show_carriers,
    status_of,
    write_arrivals_csv,
    write_arrivals_geojson,
)

_ENDINGS = (".csv", ".geojson", *PICTURE_ENDINGS)
_MOST_CARRIERS = 6
_MOST_ROWS_BESIDE_A_FILE = 50
_COUNTED_AS = {
    ddt.Status.FEASIBLE.value: "reached, but not proved fastest",
    TOO_LATE: "too late",
    ddt.Status.INFEASIBLE.value: "without any schedule",
    ddt.Status.UNKNOWN.value: "unknown",
}


@click.command("reach")
@options.instance
@click.option("--within", metavar="TIME", help="Count only deliveries by this time, such as '90 min'.")
@click.option("--time-limit", type=float, metavar="S", help="Stop after S seconds in all, with the best so far.")
@takes_what_if
@options.memory_limit
@options.threads
@options.as_json
@click.option("--output", "-o", type=options.FILE, metavar="FILE", help=f"Save as JSON, or as {', '.join(_ENDINGS)}.")
def command(
    instance_file: Path, within: str | None, what_if: WhatIf, as_json: bool, output: Path | None, **settings: Any
) -> None:
    """Find the fastest delivery to each place."""
    require_outputs([instance_file], [output])
    require_json_ending(output, _ENDINGS)
    instance, what_if = _changed(ddt.read(instance_file), what_if)
    deadline = None if within is None else time_option(instance, within, "--within")
    if output:
        _require_means(instance, output)
    with stopping_on_signal() as stop:
        with share_done("places proved") as show:
            limits = ddt.Limits(stop=stop, **settings)
            arrivals = find_arrivals(instance, deadline, limits, show)
        seconds = limits.elapsed()
        if as_json:
            click.echo(arrivals_json(instance, arrivals, deadline, str(what_if), seconds))
        else:
            if not output or len(arrivals) <= _MOST_ROWS_BESIDE_A_FILE:
                _show_rows(instance, arrivals)
            say(f"{_coverage(instance, arrivals, deadline)}{_exceptions(arrivals)} ({seconds:.2f} s)")
        for note in notes_on(instance):
            say(f"Note: {note}.", err=as_json)
        if output:  # after the result is shown, so that a failure here does not lose it
            _save(instance, arrivals, deadline, str(what_if), seconds, output)
    is_answered = all(arrival.proved or arrival.schedule is not None for arrival in arrivals.values())
    raise SystemExit(Exit.ANSWERED if is_answered else Exit.NO_ANSWER)


def _changed(original: ddt.Instance, what_if: WhatIf) -> tuple[ddt.Instance, WhatIf]:
    """Here, another target changes something only if it adds a place or takes one away."""
    instance, what_if = what_if.tried_on(original)
    if what_if.target is not None and places_of(instance) == places_of(replace(instance, target=original.target)):
        warn("--target changes nothing, as reach delivers to every place")
        what_if = replace(what_if, target=None)
    return instance, what_if


def _require_means(instance: ddt.Instance, output: Path) -> None:
    """Fail now, rather than after the search, if this file cannot be made."""
    if output.suffix.lower() == ".geojson":
        require_positions(instance)
    if output.suffix.lower() in PICTURE_ENDINGS:
        require_extra("matplotlib", "plot", "a picture")


def _show_rows(instance: ddt.Instance, arrivals: Arrivals) -> None:
    def clock(time: Fraction | None) -> str:
        return "" if time is None else show_clock(instance, time)

    columns = {
        "place": [show_place(instance, place) for place in arrivals],
        "status": [status_of(arrival) for arrival in arrivals.values()],
        "time": [clock(arrival.time) for arrival in arrivals.values()],
        "bound": ["" if arrival.proved else clock(arrival.lower_bound) for arrival in arrivals.values()],
        "carriers": [show_carriers(arrival, _MOST_CARRIERS) for arrival in arrivals.values()],
        "reason": [arrival.reason for arrival in arrivals.values()],
    }
    shown = {heading: cells for heading, cells in columns.items() if any(cells)}
    table(list(shown), zip(*shown.values(), strict=True), right=["time", "bound"])
    say()


def _coverage(instance: ddt.Instance, arrivals: Arrivals, within: Fraction | None) -> str:
    reached = sum(arrival.schedule is not None for arrival in arrivals.values())
    in_time = "" if within is None else f" within {show_time(instance, within)}"
    return f"{reached:,} of {counted(len(arrivals), 'place')} reached{in_time}"


def _exceptions(arrivals: Arrivals) -> str:
    counts = Counter(map(status_of, arrivals.values()))
    return "".join(f"; {counts[status]:,} {words}" for status, words in _COUNTED_AS.items() if counts[status])


def _save(
    instance: ddt.Instance, arrivals: Arrivals, within: Fraction | None, what_if: str, seconds: float, output: Path
) -> None:
    ending = output.suffix.lower()
    if ending == ".csv":
        write_arrivals_csv(instance, arrivals, output)
    elif ending == ".geojson":
        write_arrivals_geojson(instance, arrivals, output)
    elif ending in PICTURE_ENDINGS:
        from ddt.plot.arrivals import draw_arrivals
        from ddt.plot.style import save

        title = _coverage(instance, arrivals, within) + (", for a what-if" if what_if else "")
        save(draw_arrivals(instance, arrivals, within, title), output)
    else:
        write_text(output, arrivals_json(instance, arrivals, within, what_if, seconds) + "\n")
