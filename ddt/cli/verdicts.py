"""Cross-checks, for people to read."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from ddt.cli.exits import Exit
from ddt.cli.terminal import headline, say, table
from ddt.core.numbers import approximate
from ddt.core.result import Result
from ddt.io.display import counted
from ddt.validation.judging.outcome import CrossCheck, Verdict, marked, overall
from ddt.validation.judging.ratios import gap_to_known, ratios

_MOST_FINDINGS = 12


def show_checks(checks: Sequence[CrossCheck]) -> None:
    for check in checks:
        _show_check(check)
        if len(checks) > 1:
            say()
    show_ratios(checks)
    if len(checks) > 1:
        show_overall(checks)


def show_ratios(checks: Sequence[CrossCheck]) -> None:
    for each in ratios(checks):
        say(str(each))


def show_failure(failure: Mapping[str, Any]) -> None:
    say(f"{failure['method']}: {failure['message']}")
    say(f"Shrunk to {counted(failure['agents'], 'agent')}, and saved as {failure['file']}. To replay it:")
    say(f"  {failure['replay']}")


def show_overall(checks: Sequence[CrossCheck]) -> None:
    counts = Counter("unreadable" if check.unreadable else check.verdict for check in checks)
    summary = ", ".join(f"{count} {kind}" for kind, count in counts.items())
    headline(overall(check.verdict for check in checks), f"of {counted(len(checks), 'instance')}, {summary}")


def _show_check(check: CrossCheck) -> None:
    say(check.instance)
    if check.results:
        rows = [_row(check, result) for result in check.results]
        titles = ["method", "status", "time", "bound", "seconds", "check"]
        gaps = [gap_to_known(check, result) for result in check.results]
        if any(gap is not None for gap in gaps):
            titles.append("over known")
            rows = [[*row, "-" if gap is None else f"{gap:.2%}"] for row, gap in zip(rows, gaps, strict=True)]
        table(titles, rows, right=["time", "bound", "seconds", "over known"])
    show_findings(check)


def show_findings(check: CrossCheck) -> None:
    for method, reason in check.skipped.items():
        say(f"left out {method}: {reason}")
    for result in check.results:
        if result.detail and not result.proved and not check.is_wrong(result.method):
            say(f"{result.method} stopped: {result.detail}")
    for finding in check.findings[:_MOST_FINDINGS]:
        say(str(finding))
    if len(check.findings) > _MOST_FINDINGS:
        say(f"... and {len(check.findings) - _MOST_FINDINGS} more findings, which --json lists")
    headline(check.verdict, check.reason)


def _row(check: CrossCheck, result: Result) -> list[str]:
    numbers = ["-" if value is None else approximate(value, 9) for value in (result.time, result.lower_bound)]
    passed = "WRONG" if check.is_wrong(result.method) else "-" if result.schedule is None else "ok"
    return [marked(result.method, result.stats.get("model")), result.status, *numbers, f"{result.seconds:.3f}", passed]


def exit_code(verdict: Verdict, checks: Sequence[CrossCheck]) -> Exit:
    if verdict is Verdict.DISAGREE:
        return Exit.WRONG
    if any(check.unreadable for check in checks):
        return Exit.BAD_INPUT
    return Exit.ANSWERED if verdict is Verdict.AGREE else Exit.NO_ANSWER
