from functools import partial
from pathlib import Path
from typing import Any

import click

from ddt.cli import options
from ddt.cli.campaigns import publish, set_up, with_progress
from ddt.cli.terminal import headline, say, table
from ddt.cli.verdicts import exit_code, show_checks
from ddt.validation.entrants import default_methods
from ddt.validation.fuzzing.cases import Starts
from ddt.validation.fuzzing.examine import all_probes, examine
from ddt.validation.fuzzing.hunt import DEFAULT_COUNT, DEFAULT_TIME_LIMIT, FuzzReport, fuzz_settings, hunt
from ddt.validation.fuzzing.saving import save_failure
from ddt.validation.isolation import Runner
from ddt.validation.reports import report_dict
from ddt.validation.runs import Subject


@click.command("fuzz")
@click.option(
    "--count", "-n", type=int, default=DEFAULT_COUNT, show_default=True, metavar="N", help="Instances to try."
)
@click.option("--seed", type=int, default=0, show_default=True, metavar="N", help="The seed of the instances.")
@click.option("--starts", type=click.Choice(["any", "free", "fixed"]), default="any", help="The kind of instances.")
@click.option("--replay", type=options.FILE, metavar="INSTANCE", help="Check only this one, with every relation.")
@options.campaign(DEFAULT_TIME_LIMIT)
@options.memory_limit
@options.threads
def command(count: int, seed: int, starts: Starts, replay: Path | None, **given: Any) -> None:
    """Hunt for a wrong answer on small instances, and shrink it.

    Failures are saved under --out, or else under fuzz-failures.
    """
    threads = 1 if given["threads"] is None else given["threads"]
    entrants, limits, campaign = set_up(given | {"seed": 0, "verbose": False, "threads": threads}, default_methods())
    settings = fuzz_settings(entrants, limits, count, seed, starts)
    if replay:
        with Runner() as runner:
            check, _ = examine(runner, Subject.from_file(replay), entrants, all_probes(entrants), limits)
        publish(
            report_dict(check.verdict, [check], settings), [check], given | {"out": None}, lambda: show_checks([check])
        )
        raise SystemExit(exit_code(check.verdict, [check]))
    found = hunt(entrants, limits, campaign, count, seed, starts, partial(with_progress, total=count))
    failures = [
        save_failure(failure, campaign.out or Path("fuzz-failures"), entrants, limits) for failure in found.failures
    ]
    report = report_dict(found.verdict, found.checks, settings) | {"summary": found.tally(), "failures": failures}
    publish(report, found.checks, given, lambda: _show(found, failures))
    raise SystemExit(exit_code(found.verdict, found.checks))


def _show(found: FuzzReport, failures: list[dict[str, Any]]) -> None:
    titles = ["ran", "proved", "wrong"]
    table(["method", *titles], [[name, *map(str, counts.values())] for name, counts in found.tally().items()], titles)
    say(f"{len(found.checks)} instances in {found.seconds:.1f} s")
    for failure in failures:
        say()
        say(f"{failure['method']}: {failure['message']}")
        say(f"Shrunk to {failure['agents']} agents, and saved as {failure['file']}. To replay it:")
        say(f"  {failure['replay']}")
    headline(found.verdict, found.reason)
