from functools import partial
from pathlib import Path
from typing import Any

import click

from ddt.cli import options
from ddt.cli.campaigns import numbers_option, publish, set_up, with_progress
from ddt.cli.terminal import headline, say, table
from ddt.cli.verdicts import exit_code, show_checks, show_failure
from ddt.methods.table import plugins
from ddt.validation.fuzzing.cases import FEATURE_NAMES, FUZZ_FAMILIES, SIZES, Stream, features_for
from ddt.validation.fuzzing.doubles import Numbers, numbers_for
from ddt.validation.fuzzing.examine import all_probes, examine
from ddt.validation.fuzzing.hunt import DEFAULT_COUNT, DEFAULT_TIME_LIMIT, fuzz_settings, fuzzed_by_default, hunt
from ddt.validation.fuzzing.report import FuzzReport
from ddt.validation.fuzzing.saving import describe_failure, save_instance
from ddt.validation.fuzzing.worst_case import hunt_worst_cases
from ddt.validation.isolation import Runner
from ddt.validation.judging.outcome import Verdict
from ddt.validation.reports import report_dict
from ddt.validation.running.runs import Subject


@click.command("fuzz", epilog=options.SOLVERS_HELP)
@click.option(
    "--count", "-n", type=int, default=DEFAULT_COUNT, show_default=True, metavar="N", help="Instances to try."
)
@click.option("--seed", type=int, default=0, show_default=True, metavar="N", help="The seed of the instances.")
@click.option("--starts", type=click.Choice(["any", "free", "fixed"]), default="any", help="The kind of instances.")
@click.option("--size", type=click.Choice(SIZES), help="Only instances of this size; by default, all.")
@click.option("--family", metavar="NAME", help=f"Only one of {', '.join(FUZZ_FAMILIES)}.")
@click.option(
    "--features",
    metavar="A,B",
    multiple=True,
    callback=options.names,
    help=f"Also instances with these: {', '.join(FEATURE_NAMES)}; or none. "
    "By default all, or none if a solver is yours.",
)
@numbers_option
@click.option("--worst-case", is_flag=True, help="Search for the instance on which a heuristic's ratio is worst.")
@click.option("--replay", type=options.FILE, metavar="INSTANCE", help="Check only this one, with every relation.")
@options.campaign(DEFAULT_TIME_LIMIT)
@options.memory_limit
@options.threads
@options.tolerance
def command(
    count: int, seed: int, numbers: Numbers | None, worst_case: bool, replay: Path | None, **given: Any
) -> None:
    """Hunt for a wrong answer on instances of all sizes, and shrink it.

    Failures and worst cases are saved under --out, or else under fuzz-failures.
    """
    given |= {"seed": 0, "verbose": False, "threads": 1 if given["threads"] is None else given["threads"]}
    entrants, limits, campaign = set_up(given, ["search", *plugins()] if worst_case else fuzzed_by_default())
    subject = Subject.from_file(replay) if replay else None
    numbers = numbers_for(entrants, numbers, subject.instance if subject else None)
    stream = Stream(
        seed, given["starts"], given["size"], given["family"], numbers, features_for(entrants, given["features"])
    )
    settings = fuzz_settings(entrants, limits, count, stream)
    if subject:
        with Runner() as runner:
            check, _ = examine(runner, subject, entrants, all_probes(entrants, subject.instance), limits, numbers)
        report = report_dict(check.verdict, [check], settings)
        publish(report, [check], given | {"out": None}, lambda: show_checks([check]))
        raise SystemExit(exit_code(check.verdict, [check]))
    found = hunt(entrants, limits, campaign, count, stream, partial(with_progress, total=count))
    folder = campaign.out or Path("fuzz-failures")
    failures = [
        describe_failure(failure, save_instance(failure.instance, folder, "failure"), entrants, limits, numbers)
        for failure in found.failures
    ]
    worst_cases = [
        worst.to_dict() | {"file": str(save_instance(worst.instance, folder, "worst"))}
        for worst in hunt_worst_cases(found, entrants, limits, stream, with_progress if worst_case else None)
    ]
    verdict, reason = found.verdict, found.reason
    is_answered = bool(worst_case and worst_cases and not failures)
    if is_answered:  # a heuristic is not asked for a proof
        methods = ", ".join(worst["method"] for worst in worst_cases)
        verdict, reason = Verdict.AGREE, f"saved the worst case that was found for {methods}; no answer was wrong"
    report = report_dict(verdict, found.checks, settings) | {
        "reason": reason,
        "summary": found.tally(),
        "coverage": found.coverage(),
        "failures": failures,
        "worst_cases": worst_cases,
    }
    publish(report, found.checks, given, lambda: _show(found, report, is_answered))
    raise SystemExit(exit_code(verdict, found.checks))


def _show(found: FuzzReport, report: dict[str, Any], is_answered: bool) -> None:
    titles = ["ran", "proved", "wrong", *SIZES, "most agents"]
    rows = [
        [name, *map(str, [*counts.values(), *report["coverage"][name].values()])]
        for name, counts in found.tally().items()
    ]
    table(["method", *titles], rows, titles)
    say(f"{len(found.checks)} instances in {found.seconds:.1f} s. The last four columns are about the proved ones.")
    for ratios in found.ratios():
        say(str(ratios))
    for worst in report["worst_cases"]:
        ratio = "infinite" if worst["ratio"] is None else f"{worst['ratio']:.6g}"
        say(f"{worst['method']}: the worst ratio is {ratio}, with {worst['agents']} agents. Saved as {worst['file']}")
    for failure in report["failures"]:
        say()
        show_failure(failure)
    headline("ok" if is_answered else found.verdict, report["reason"])
