"""A campaign that wrote no report, judged again from the runs in its journal."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from ddt.core.errors import InputError
from ddt.core.fields import require_format
from ddt.core.numbers import TOLERANCE, exact
from ddt.io.files import library_name
from ddt.io.text import naming
from ddt.validation.campaigns.journal import FORMAT, Record, read_entries
from ddt.validation.campaigns.sources import find_sources
from ddt.validation.comparison.measure import facts_of, relaxation_name
from ddt.validation.comparison.rows import ComparisonRow, rows_of, time_limit_of, with_gaps_closed, with_seed
from ddt.validation.judging.outcome import CrossCheck, Verdict
from ddt.validation.judging.rule import judge
from ddt.validation.running.runs import Run

_MAY_DIFFER = ("seed", "methods", "versions", "external", "labels")  # between starts whose runs can stand in one table


class _Start(NamedTuple):
    """One start of a command, or one seed of it, with the runs that it finished."""

    settings: Record
    records: list[Record]


def has_newer_runs(journal: Path, checks: Sequence[CrossCheck]) -> bool:
    """Whether the last start has a run that a report's checks lack. Its seconds tell it from an earlier one."""
    reported = {(result.method, result.seconds) for check in checks for result in check.results}
    return any(
        (record["result"]["method"], record["result"]["seconds"]) not in reported
        for start in _starts(journal)[-1:]
        for record in start.records
        if record.get("ending") == "finished"
    )


def replay(journal: Path) -> tuple[dict[str, Any], list[CrossCheck], list[ComparisonRow]]:
    """The settings of the last start, and the checks and rows of all the runs that were made under them."""
    starts = _starts(journal)
    if starts and starts[-1].settings.get("command") == "fuzz":
        raise InputError(f"{journal}: this campaign of fuzz has no report yet; run its command again with --resume")
    runs = _latest_runs(starts)
    if not runs:
        raise InputError(f"{journal}: no run has finished yet; run the campaign's command again with --resume")
    settings = dict(starts[-1].settings)
    tolerance = exact(settings.get("tolerance", TOLERANCE), "tolerance")
    has_seeds = len({seed for _, seed in runs}) > 1
    checks, rows = [], []
    for (name, seed), own in runs.items():
        check, facts = _judged(name, list(own.values()), tolerance, journal)
        forms = {method: form for method, form in _linear_forms(settings).items() if method in own}
        rows += rows_of(check, forms, facts | {"seed": seed}, time_limit_of(settings))
        checks.append(replace(check, instance=with_seed(name, seed) if has_seeds else name))
    if not rows:
        raise InputError(
            f"{journal}: the schedules of an interrupted campaign are checked again, but {checks[0].reason}. "
            "Run `ddt report` where the campaign ran, or finish it with --resume"
        )
    return settings, checks, with_gaps_closed(rows, settings["methods"])


def _linear_forms(settings: Record) -> dict[str, str | None]:
    labels = settings.get("labels", {})
    return {name: relaxation_name(name, labels.get(name, name)) for name in settings["methods"]}


def _starts(journal: Path) -> list[_Start]:
    starts: list[_Start] = []
    with naming(journal):
        for entry in read_entries(journal.read_bytes()):
            if "format" in entry:
                require_format(entry.pop("format"), FORMAT)
                starts.append(_Start(entry, []))
            elif starts and {"instance", "ending", "result"} <= entry.keys():
                starts[-1].records.append(entry)
    return starts


def _latest_runs(starts: Sequence[_Start]) -> dict[tuple[str, int], dict[str, Run]]:
    """By instance and seed, and then by method."""

    def conditions(start: _Start) -> Record:
        return {key: value for key, value in start.settings.items() if key not in _MAY_DIFFER}

    kept: dict[tuple[str, int, str], Run] = {}
    for start in (each for each in starts if conditions(each) == conditions(starts[-1])):
        seed = start.settings["seed"]
        new = {(each["instance"], seed, each["result"]["method"]): Run.from_dict(each) for each in start.records}
        # A method that repeats a run was not resumed, and may have changed, so its earlier runs are stale.
        repeated = {method for _, _, method in new.keys() & kept.keys()}
        kept = {key: run for key, run in kept.items() if key[2] not in repeated} | new
    forms = _linear_forms(starts[-1].settings) if starts else {}
    runs: dict[tuple[str, int], dict[str, Run]] = {}
    for (name, seed, method), run in kept.items():
        if method in forms or (run.ending == "finished" and method in forms.values()):
            runs.setdefault((name, seed), {})[method] = run
    return runs


def _judged(name: str, runs: Sequence[Run], tolerance: Fraction, journal: Path) -> tuple[CrossCheck, dict[str, Any]]:
    """The check, and the instance's fields of a row. A journal has only the instance's name, so it is read again."""
    try:
        source = find_sources([name])[0]
        check = judge(source.subject(), runs, tolerance)
        if check.findings and library_name(name) is None and Path(name).stat().st_mtime > journal.stat().st_mtime:
            raise InputError(f"{name}: the file has changed since the runs")
    except InputError as error:
        return CrossCheck(name, Verdict.INCONCLUSIVE, str(error), unreadable=True), {}
    return check, facts_of(source)
