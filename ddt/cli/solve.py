from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import ddt
from ddt.cli import options
from ddt.cli.exits import Exit
from ddt.cli.itinerary import save_plan, show_result
from ddt.cli.live import live_line
from ddt.cli.notes import notes_on
from ddt.cli.signals import stopping_on_signal
from ddt.cli.terminal import say
from ddt.cli.what_if import WhatIf, takes_what_if
from ddt.core.result import WHAT_IF
from ddt.io.endings import require_json_ending
from ddt.io.text import require_outputs
from ddt.methods.solve import solve_within
from ddt.methods.table import METHODS, find_method
from ddt.plans.files import WRITERS, is_plan, require_plan

_OUTPUT_HELP = f"Save the result as JSON, or the plan as {', '.join(WRITERS)}."


@click.command("solve")
@options.instance
@click.option("--method", "-m", default="auto", metavar="M", help=f"One of {', '.join(METHODS)}.")
@click.option("--time-limit", type=float, metavar="S", help="Stop after S seconds, with the best schedule so far.")
@click.option(
    "--order", metavar="A,B,C", multiple=True, callback=options.names, help="Use these agents, in this order."
)
@takes_what_if
@options.settings
@options.as_json
@click.option("--output", "-o", type=options.FILE, metavar="FILE", help=_OUTPUT_HELP)
@click.option("--certificate", type=options.FILE, metavar="FILE", help="Save a proof, for `ddt verify`.")
def command(
    instance_file: Path,
    method: str,
    order: list[str] | None,
    what_if: WhatIf,
    as_json: bool,
    output: Path | None,
    certificate: Path | None,
    **settings: Any,
) -> None:
    """Find the fastest schedule."""
    if certificate and (order or method not in ("auto", "search", "priced")):
        raise ddt.NotApplicableError(
            "a certificate comes from auto, search or priced; take one of those as --method, and leave out --order"
        )
    require_outputs([instance_file], [output, certificate])
    require_json_ending(output, WRITERS)
    require_json_ending(certificate)
    instance, what_if = what_if.tried_on(ddt.read(instance_file))
    if output and is_plan(output):
        require_plan(instance, output)
    if order is None and not certificate:
        find_method(method).load()  # until the method can run, there is nothing to hand in, and Ctrl-C ends at once
    with stopping_on_signal() as stop:
        with live_line(quiet=settings["verbose"]) as show:
            limits = ddt.Limits(on_progress=show, stop=stop, **settings)
            if certificate:
                from ddt.methods.proofs import certify_within

                result, proof = certify_within(instance, limits, method)
                ddt.write(proof, certificate)
            else:
                result = solve_within(instance, method, order, limits)
        if changes := str(what_if):
            result = replace(result, stats={**result.stats, WHAT_IF: changes})
        _hand_in(instance, result, output, as_json)
    if changes and certificate:
        say(f"Note: the certificate is for the changed instance, so verify it with {changes}.", err=True)
    raise SystemExit(Exit.NO_ANSWER if result.status is ddt.Status.UNKNOWN else Exit.ANSWERED)


def _hand_in(instance: ddt.Instance, result: ddt.Result, output: Path | None, as_json: bool) -> None:
    if output and not is_plan(output):
        ddt.write(result, output)
    if as_json:
        click.echo(result.to_json())
    else:
        show_result(instance, result)
    for note in notes_on(instance):
        say(f"Note: {note}.", err=as_json)
    if output and is_plan(output):  # after the result is shown, so that a failure here does not lose it
        save_plan(instance, result, output)
