import json
from pathlib import Path

import click

import ddt
from ddt.cli import options
from ddt.cli.verdicts import exit_code, show_cross_check
from ddt.io.files import instance_files
from ddt.validation import cross_check
from ddt.validation.crosscheck import DEFAULT_TIME_LIMIT
from ddt.validation.outcome import overall


@click.command("validate")
@options.instances
@options.methods
@click.option("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, show_default=True, help="Seconds for each run.")
@options.as_json
def command(paths: list[Path], methods: list[str] | None, time_limit: float, as_json: bool) -> None:
    """Say whether all methods agree."""
    checks = []
    for path in instance_files(paths):
        checks.append(cross_check(ddt.read(path), methods, time_limit=time_limit, name=str(path)))
        if not as_json:
            show_cross_check(checks[-1])
    if as_json:
        verdict = overall(check.verdict for check in checks)
        click.echo(json.dumps({"verdict": verdict, "instances": [check.to_dict() for check in checks]}, indent=1))
    raise SystemExit(exit_code(checks))
