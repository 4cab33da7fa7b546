"""What `validate`, `fuzz` and `compare` share."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

import click

from ddt.cli.terminal import say
from ddt.core.limits import Limits
from ddt.io.display import printable
from ddt.validation.campaigns.campaign import Campaign
from ddt.validation.campaigns.sources import Source
from ddt.validation.fuzzing.doubles import Numbers
from ddt.validation.fuzzing.saving import save_instance
from ddt.validation.judging.outcome import CrossCheck
from ddt.validation.judging.ratios import ratios
from ddt.validation.reports import write_reports
from ddt.validation.running.entrants import Entrant, as_defaults, find_entrants

T = TypeVar("T")

numbers_option = click.option(
    "--numbers",
    type=click.Choice(get_args(Numbers)),
    help="Only numbers that doubles can hold, as is the default if a solver is yours; or fractions of any length.",
)

_bar_titles: list[Callable[[str], None]] = []


def _name_in_bar(method: str) -> None:
    for set_title in _bar_titles:
        set_title(method)


def set_up(options: Mapping[str, Any], default_methods: Sequence[str]) -> tuple[list[Entrant], Limits, Campaign]:
    campaign = Campaign(
        **{key: options[key] for key in ("jobs", "scheduler", "out", "resume") if key in options}, on_run=_name_in_bar
    )
    settings = ("time_limit", "memory_limit", "threads", "seed", "verbose", "tolerance")
    limits = Limits(**{key: options[key] for key in settings})
    entrants = find_entrants(
        options["methods"] or default_methods, options["external"], options["external_text"], campaign.scheduler is None
    )
    is_asked = options["methods"] or options.get("features")
    return entrants if is_asked else as_defaults(entrants), limits, campaign


def with_progress(items: Iterable[T], total: int, what: str = "instances") -> Iterator[T]:
    """A progress bar on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield from items
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = *Progress.get_default_columns(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task(what, total=total)
        _bar_titles.append(lambda method: progress.update(task, description=escape(f"{what}, {printable(method):18}")))
        try:
            yield from progress.track(items, total, task_id=task)
        finally:
            _bar_titles.pop()


def after_runs(sources: Sequence[Source], checks: Sequence[CrossCheck], campaign: Campaign) -> dict[str, Path]:
    """Name the files that could not be read, and save each heuristic's worst instance. Return the file of each."""
    for reason in dict.fromkeys(check.reason for check in checks if check.unreadable):
        say(f"Error: {reason}", err=True)
    source_of = {check.instance: source for source, check in zip(sources, checks, strict=True)}
    if not campaign.out:
        return {}
    return {
        each.method: save_instance(source_of[each.worst_instance].load().instance, campaign.out / "worst", "worst")
        for each in ratios(checks)
        if each.has_worst_case
    }


def publish(
    report: Mapping[str, Any], checks: Sequence[CrossCheck], options: Mapping[str, Any], show: Callable[[], None]
) -> None:
    if options["as_json"]:
        click.echo(json.dumps(report, indent=1))
    else:
        show()
    if options["out"]:
        write_reports(options["out"], report, checks)
