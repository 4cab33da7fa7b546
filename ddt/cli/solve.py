from pathlib import Path
from typing import Any

import click

import ddt
from ddt.cli import options
from ddt.cli.exits import Exit
from ddt.cli.itinerary import show_result
from ddt.cli.live import live_line
from ddt.io.text import require_outputs
from ddt.methods.table import METHODS


@click.command("solve")
@options.instance
@click.option("--method", "-m", default="auto", metavar="M", help=f"One of {', '.join(METHODS)}.")
@click.option("--time-limit", type=float, metavar="S", help="Stop after S seconds, with the best schedule so far.")
@click.option("--order", metavar="A,B,C", callback=options.names, help="Use these agents, in this order.")
@options.settings
@options.as_json
@click.option("--output", "-o", type=options.FILE, metavar="RESULT", help="Save the result; as .geojson, for a GIS.")
@click.option("--certificate", type=options.FILE, metavar="FILE", help="Save a proof, for `ddt verify`.")
def command(
    instance_file: Path,
    method: str,
    order: list[str] | None,
    as_json: bool,
    output: Path | None,
    certificate: Path | None,
    **limits: Any,
) -> None:
    """Find the fastest schedule."""
    if certificate and (order or method not in ("auto", "search")):
        raise ddt.NotApplicableError("only search can write a certificate; leave out --method and --order")
    require_outputs([instance_file], [output, certificate])
    instance = ddt.read(instance_file)
    with live_line(quiet=limits["verbose"]) as show:
        if certificate:
            kept = {key: limits[key] for key in ("time_limit", "memory_limit")}
            result, proof = ddt.certify(instance, on_progress=show, **kept)
            ddt.write(proof, certificate)
        else:
            result = ddt.solve(instance, method, order=order, on_progress=show, **limits)
    if output and output.suffix.lower() != ".geojson":
        ddt.write(result, output)
    if as_json:
        click.echo(result.to_json())
    else:
        show_result(instance, result)
    if output and output.suffix.lower() == ".geojson":  # after the result is shown, since this needs positions
        ddt.write_geojson(instance, result, output)
    raise SystemExit(Exit.NO_ANSWER if result.status is ddt.Status.UNKNOWN else Exit.ANSWERED)
