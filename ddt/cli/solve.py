from pathlib import Path
from typing import Any

import click

import ddt
from ddt.cli import options
from ddt.cli.exits import Exit
from ddt.cli.itinerary import show_result
from ddt.cli.live import live_line
from ddt.io.text import require_writable
from ddt.methods.table import METHODS


@click.command("solve")
@options.instance
@click.option("--method", "-m", default="auto", metavar="M", help=f"One of {', '.join(METHODS)}.")
@click.option("--time-limit", type=float, metavar="S", help="Stop after S seconds, with the best schedule so far.")
@click.option("--order", metavar="A,B,C", callback=options.names, help="Use these agents, in this order.")
@options.settings
@options.as_json
@click.option("--output", "-o", type=options.FILE, metavar="RESULT", help="Save the result.")
def command(
    instance_file: Path,
    method: str,
    time_limit: float | None,
    order: list[str] | None,
    as_json: bool,
    output: Path | None,
    **settings: Any,
) -> None:
    """Find the fastest schedule."""
    instance = ddt.read(instance_file)
    if output:
        require_writable(output)
    with live_line(quiet=settings["verbose"]) as show:
        result = ddt.solve(instance, method, time_limit=time_limit, order=order, on_progress=show, **settings)
    if as_json:
        click.echo(result.to_json())
    else:
        show_result(instance, result)
    if output:
        ddt.write(result, output)
    raise SystemExit(Exit.NO_ANSWER if result.status is ddt.Status.UNKNOWN else Exit.ANSWERED)
