import json
from pathlib import Path
from time import perf_counter
from typing import Any

import click

import ddt
from ddt.cli import options
from ddt.cli.campaigns import numbers_option, set_up
from ddt.cli.exits import Exit
from ddt.cli.terminal import say
from ddt.cli.verdicts import show_failure
from ddt.io.endings import require_json_ending
from ddt.io.text import require_outputs
from ddt.validation.fuzzing.doubles import Numbers, numbers_for
from ddt.validation.fuzzing.failures import first_failure, shrunk
from ddt.validation.fuzzing.saving import describe_failure
from ddt.validation.isolation import Runner
from ddt.validation.running.entrants import default_methods
from ddt.validation.running.runs import Subject


@click.command("shrink", epilog=options.SOLVERS_HELP)
@options.instance
@click.option("--output", "-o", required=True, type=options.FILE, metavar="FILE", help="Save the small instance here.")
@options.solvers(time_limit=10)
@click.option("--budget", type=float, default=300, show_default=True, metavar="S", help="Seconds for the shrinking.")
@numbers_option
@options.settings
@options.as_json
def command(
    instance_file: Path, output: Path, budget: float, numbers: Numbers | None, as_json: bool, **given: Any
) -> None:
    """Make an instance on which a method is wrong as small as it can be. Exit with 1 if there is a finding."""
    require_outputs([instance_file], [output])
    require_json_ending(output)
    entrants, limits, _ = set_up(given, default_methods())
    subject = Subject.from_file(instance_file)
    numbers = numbers_for(entrants, numbers, subject.instance)
    with Runner() as runner:
        failure = first_failure(runner, subject, entrants, limits, numbers)
        if failure is None:
            click.echo(json.dumps({"failures": []})) if as_json else say("No finding, so there is nothing to shrink.")
            raise SystemExit(Exit.ANSWERED)
        # Each step is saved, so that Ctrl-C loses none.
        ddt.write(failure.instance, output)
        deadline = perf_counter() + budget
        failure = shrunk(runner, failure, entrants, limits, numbers, deadline, lambda step: ddt.write(step, output))
    described = describe_failure(failure, output, entrants, limits, numbers)
    click.echo(json.dumps({"failures": [described]}, indent=1)) if as_json else show_failure(described)
    raise SystemExit(Exit.WRONG)
