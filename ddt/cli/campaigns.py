"""What `validate`, `fuzz` and `compare` share."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click

from ddt.cli.terminal import say
from ddt.core.limits import Limits
from ddt.io.files import instance_files
from ddt.validation.campaign import Campaign
from ddt.validation.crosscheck import check_files
from ddt.validation.entrants import Entrant, find_entrants
from ddt.validation.outcome import CrossCheck
from ddt.validation.reports import write_reports

T = TypeVar("T")


def set_up(options: Mapping[str, Any], default_methods: Sequence[str]) -> tuple[list[Entrant], Limits, Campaign]:
    campaign = Campaign(**{key: options[key] for key in ("jobs", "scheduler", "out", "resume")})
    limits = Limits(**{key: options[key] for key in ("time_limit", "memory_limit", "threads", "seed", "verbose")})
    entrants = find_entrants(options["methods"] or default_methods, options["external"], campaign.scheduler is None)
    return entrants, limits, campaign


def with_progress(items: Iterable[T], total: int, what: str = "instances") -> Iterator[T]:
    """A progress bar on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield from items
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = *Progress.get_default_columns(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        yield from progress.track(items, total, description=what)


def run_files(
    paths: Sequence[Path], entrants: Sequence[Entrant], limits: Limits, campaign: Campaign, settings: dict[str, Any]
) -> list[CrossCheck]:
    files = instance_files(paths)
    watch = partial(with_progress, total=len(files) * len(entrants), what="runs")
    checks = check_files(files, entrants, limits, campaign, settings, watch)
    by_name = {check.instance: check for check in checks}
    for check in by_name.values():
        if check.unreadable:
            say(f"Error: {check.reason}", err=True)
    return [by_name[str(file)] for file in files]


def publish(
    report: Mapping[str, Any], checks: Sequence[CrossCheck], options: Mapping[str, Any], show: Callable[[], None]
) -> None:
    if options["as_json"]:
        click.echo(json.dumps(report, indent=1))
    else:
        show()
    if options["out"]:
        write_reports(options["out"], report, checks)
