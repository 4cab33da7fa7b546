"""Cross-checks, for people to read."""

from collections.abc import Sequence

from ddt.cli.exits import Exit
from ddt.cli.terminal import headline, say, table
from ddt.core.numbers import approximate
from ddt.core.result import Result
from ddt.validation.outcome import CrossCheck, Verdict, overall

_MOST_FINDINGS = 12


def show_cross_check(check: CrossCheck) -> None:
    say(check.instance)
    if check.results:
        rows = [_row(check, result) for result in check.results]
        table(["method", "status", "time", "bound", "seconds", "check"], rows, right=["time", "bound", "seconds"])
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
    passed = "WRONG" if check.is_wrong(result.method) else "-" if result.time is None else "ok"
    return [result.method, result.status, *numbers, f"{result.seconds:.3f}", passed]


def exit_code(checks: Sequence[CrossCheck]) -> Exit:
    verdict = overall(check.verdict for check in checks)
    if verdict is Verdict.DISAGREE:
        return Exit.WRONG
    if any(check.unreadable for check in checks):
        return Exit.BAD_INPUT
    return Exit.ANSWERED if verdict is Verdict.AGREE else Exit.NO_ANSWER
