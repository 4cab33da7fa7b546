import json
from pathlib import Path

import click

import ddt
from ddt.cli import options
from ddt.cli.exits import Exit
from ddt.cli.itinerary import delivery
from ddt.cli.place_names import with_names
from ddt.cli.terminal import headline, say
from ddt.cli.what_if import WhatIf, takes_what_if
from ddt.io.display import counted


@click.command("check")
@options.instance
@click.argument("schedule_file", metavar="SCHEDULE", type=options.FILE)
@takes_what_if
@options.as_json
def command(instance_file: Path, schedule_file: Path, what_if: WhatIf, as_json: bool) -> None:
    """Say whether a schedule is feasible, and how long it takes.

    SCHEDULE holds legs, a result, or the edge-by-edge form.
    """
    instance = what_if.applied_to(ddt.read(instance_file))
    report = ddt.check(instance, ddt.read_schedule(schedule_file))
    if as_json:
        click.echo(json.dumps(report.to_dict(), indent=1))
    elif report and report.time is not None:
        headline("feasible", f"delivered {delivery(instance, report.time)}")
    else:
        headline("WRONG", counted(len(report.violations), "violation"))
        for violation in report.violations:
            say(f"  {_for_people(instance, violation)}")
    raise SystemExit(Exit.ANSWERED if report else Exit.WRONG)


def _for_people(instance: ddt.Instance, violation: ddt.Violation) -> str:
    """With the names of the places. The agent in front is left alone, as it may be called what a vertex is."""
    agent = "" if violation.agent is None else f"agent {violation.agent!r}"
    return agent + with_names(instance, str(violation).removeprefix(agent))
