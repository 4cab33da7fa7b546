from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import click

from ddt.cli import options
from ddt.cli.campaigns import after_runs, publish, set_up, with_progress
from ddt.cli.report import show_summary
from ddt.cli.terminal import say, table
from ddt.cli.verdicts import exit_code, show_findings, show_overall
from ddt.validation.campaigns.sources import find_sources
from ddt.validation.comparison.files import write_comparison
from ddt.validation.comparison.measure import FORMULATIONS, run_comparison
from ddt.validation.comparison.rows import ComparisonRow, virtual_best
from ddt.validation.comparison.saved import SavedCampaign
from ddt.validation.comparison.tables import COST_COLUMNS, MODEL_COLUMNS, RESULT_COLUMNS, run_cells
from ddt.validation.crosscheck import DEFAULT_TIME_LIMIT, settings_of
from ddt.validation.judging.outcome import Verdict, overall
from ddt.validation.judging.ratios import ratios
from ddt.validation.reports import report_dict

_MOST_IN_DETAIL = 3  # instances; with more, only those with a finding are shown beside the summary


@click.command("compare", epilog=options.SOLVERS_HELP)
@options.instances
@options.campaign(DEFAULT_TIME_LIMIT)
@options.answers
@click.option("--lp/--no-lp", default=True, help="Solve each linear relaxation too, in a run of its own.")
@click.option("--seeds", type=int, default=1, metavar="N", help="Repeat each run with that many seeds, from --seed on.")
@options.settings
def command(paths: list[Path], answers: Path | None, lp: bool, seeds: int, **given: Any) -> None:
    """Compare formulations by size, LP bound and speed, and cross-check them. By default, all six.

    The order models are whole, unless their names have +reduced.
    """
    entrants, limits, campaign = set_up(given, FORMULATIONS)
    settings, sources = settings_of("compare", entrants, limits) | {"seeds": seeds}, find_sources(paths, answers)
    checks, rows = run_comparison(
        sources, entrants, limits, campaign, seeds, lp, lambda total: partial(with_progress, total=total, what="runs")
    )
    worst_files = after_runs(sources * seeds, checks, campaign)
    verdict = overall(check.verdict for check in checks)
    report = report_dict(verdict, checks, settings) | {
        "rows": list(map(asdict, rows)),
        "virtual_best": list(map(asdict, virtual_best(rows))),
    }
    saved = SavedCampaign(report, checks, rows)
    report["summary"] = [asdict(each) for each in saved.summaries(rows) if each.method in saved.methods]
    publish(report, checks, given, lambda: _show(saved, worst_files))
    if campaign.out:
        write_comparison(campaign.out, saved)
    # A comparison is answered once anything is solved, even if nothing could confirm it.
    is_answered = verdict is Verdict.INCONCLUSIVE and any(row.solved for row in rows)
    raise SystemExit(exit_code(Verdict.AGREE if is_answered else verdict, checks))


def _show(saved: SavedCampaign, worst_files: dict[str, Path]) -> None:
    is_few = len(saved.checks) <= _MOST_IN_DETAIL
    waiting = iter(saved.rows)
    for check in saved.checks:
        rows = [] if check.unreadable else [next(waiting) for _ in saved.methods]
        if is_few or check.findings:
            say(check.instance)
            if is_few:
                _show_runs(saved, rows)
            show_findings(check)
            say()
    show_summary(saved)
    for each in ratios(saved.checks):
        if each.method in saved.heuristics:
            say(str(each))
    for method, path in worst_files.items():
        say(f"{method}: the instance on which it is furthest from the optimum is saved as {path}")
    unconfirmed = [check for check in saved.checks if check.verdict is Verdict.INCONCLUSIVE and not check.unreadable]
    if unconfirmed and not is_few:
        say(f"The first that is inconclusive is {unconfirmed[0].instance}: {unconfirmed[0].reason}.")
    show_overall(saved.checks)


def _show_runs(saved: SavedCampaign, rows: list[ComparisonRow]) -> None:
    names = [saved.marked_run(row) for row in rows]
    for columns in (MODEL_COLUMNS, RESULT_COLUMNS, COST_COLUMNS):  # three tables, so that each fits in 80 columns
        titles, cells = run_cells(rows, columns)
        if titles:
            table(["method", *titles], [[name, *own] for name, own in zip(names, cells, strict=True)], titles)
            say()
