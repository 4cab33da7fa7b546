from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from ddt.cli import options
from ddt.cli.campaigns import publish, run_files, set_up
from ddt.cli.terminal import say, table
from ddt.cli.verdicts import exit_code, show_findings, show_overall, show_ratios
from ddt.validation.comparison import FORMULATIONS, ComparisonRow, Summary, relaxations_for, rows_of, summarise
from ddt.validation.crosscheck import DEFAULT_TIME_LIMIT, settings_of
from ddt.validation.outcome import CrossCheck, Verdict, overall
from ddt.validation.reports import report_dict
from ddt.validation.reports.compared import write_comparison

# Two tables, so that each fits in 80 columns: a field of the row, its title, and its format.
_MODEL = [
    ("variables", "variables", ",.0f"),
    ("constraints", "constraints", ",.0f"),
    ("nonzeros", "non-zeros", ",.0f"),
    ("lp_bound", "LP bound", ".6g"),
    ("root_gap", "root gap", ".2%"),
    ("build_seconds", "build s", ".2f"),
]
_RUN = [
    ("status", "status", "s"),
    ("time", "time", ".7g"),
    ("gap", "gap", ".2%"),
    ("solve_seconds", "solve s", ".2f"),
    ("seconds", "total s", ".2f"),
    ("nodes", "nodes", ",.0f"),
    ("conflicts", "conflicts", ",.0f"),
]


@click.command("compare", epilog=options.SOLVERS_HELP)
@options.instances
@options.campaign(DEFAULT_TIME_LIMIT)
@click.option("--lp/--no-lp", default=True, help="Solve each linear relaxation too, in a run of its own.")
@options.settings
def command(paths: list[Path], lp: bool, **given: Any) -> None:
    """Compare formulations by size, LP bound and speed, and cross-check them. By default, all six."""
    entrants, limits, campaign = set_up(given, FORMULATIONS)
    settings = settings_of("compare", entrants, limits)
    checks = run_files(paths, entrants + relaxations_for(entrants) * lp, limits, campaign, settings)
    rows = [row for check in checks for row in rows_of(check, settings["methods"])]
    summaries = summarise(rows, settings["methods"], given["time_limit"])
    verdict = overall(check.verdict for check in checks)
    report = report_dict(verdict, checks, settings)
    report |= {"rows": list(map(asdict, rows)), "summary": list(map(asdict, summaries))}
    publish(report, checks, given, lambda: _show(checks, rows, summaries))
    if campaign.out:
        write_comparison(campaign.out, report, rows)
    # A comparison is answered once anything is solved, even if nothing could confirm it.
    is_answered = verdict is Verdict.INCONCLUSIVE and any(row.solved for row in rows)
    raise SystemExit(exit_code(Verdict.AGREE if is_answered else verdict, checks))


def _show(checks: list[CrossCheck], rows: list[ComparisonRow], summaries: list[Summary]) -> None:
    for check in checks:
        say(check.instance)
        for columns in (_MODEL, _RUN):
            titles = [title for _, title, _ in columns]
            cells = [[row.method, *_figures(row, columns)] for row in rows if row.instance == check.instance]
            table(["method", *titles], cells, right=titles)
            say()
        show_findings(check)
        say()
    titles = ["solved", "shifted geometric mean, s"]
    means = ["-" if each.shifted_geometric_mean is None else f"{each.shifted_geometric_mean:.2f}" for each in summaries]
    cells = [
        [each.method, f"{each.solved}/{each.instances}", mean] for each, mean in zip(summaries, means, strict=True)
    ]
    table(["method", *titles], cells, right=titles)
    show_ratios(checks)
    show_overall(checks)


def _figures(row: ComparisonRow, columns: list[tuple[str, str, str]]) -> list[str]:
    return ["-" if (value := getattr(row, key)) is None else format(value, style) for key, _, style in columns]
