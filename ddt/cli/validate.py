from pathlib import Path
from typing import Any

import click

from ddt.cli import options
from ddt.cli.campaigns import publish, run_files, set_up
from ddt.cli.verdicts import exit_code, show_checks
from ddt.validation.crosscheck import DEFAULT_TIME_LIMIT, noting_auto, settings_of
from ddt.validation.entrants import default_methods, with_certifier
from ddt.validation.outcome import overall
from ddt.validation.reports import report_dict


@click.command("validate", epilog=options.SOLVERS_HELP)
@options.instances
@options.campaign(DEFAULT_TIME_LIMIT)
@click.option("--certify", is_flag=True, help="Add a verified certificate as a witness of its own.")
@options.settings
def command(paths: list[Path], certify: bool, **given: Any) -> None:
    """Say whether all methods agree. By default, every method that applies is run."""
    entrants, limits, campaign = set_up(given, default_methods())
    entrants = with_certifier(entrants) if certify else entrants
    settings = settings_of("validate", entrants, limits)
    checks = run_files(paths, entrants, limits, campaign, settings)
    checks = checks if given["methods"] else [check if check.unreadable else noting_auto(check) for check in checks]
    verdict = overall(check.verdict for check in checks)
    publish(report_dict(verdict, checks, settings), checks, given, lambda: show_checks(checks))
    raise SystemExit(exit_code(verdict, checks))
