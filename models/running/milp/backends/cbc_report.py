"""Reading the log and the solution file of the MILP solver CBC, as far as they can be believed.

CBC may take an LP that its time limit cut short for an infeasible one. It then drops part of its tree, and goes on to
print a false bound, "Infeasible" or "Optimal". So only what it said well before the limit counts.
"""

import re
from math import inf

from ddt.core.errors import MethodError, in_brief
from ddt.core.result import Status
from ddt.models.running.milp.backends.answer import lowered, translate

MEANINGS = {
    "Optimal": Status.OPTIMAL,
    "Infeasible": Status.INFEASIBLE,
    "Integer infeasible": Status.INFEASIBLE,
    "Stopped on time": Status.UNKNOWN,
    "Stopped on iterations": Status.UNKNOWN,  # the time ran out inside an LP
    "Stopped on ctrl-c": Status.UNKNOWN,
    "Stopped on difficulties": Status.UNKNOWN,
    "Status unknown": Status.UNKNOWN,
}
"""Our status for each verdict with which the solution file may begin. Any other is an error."""
_WITHOUT_PROOF = {Status.OPTIMAL: Status.FEASIBLE, Status.INFEASIBLE: Status.UNKNOWN}
"""What remains of a proof that came too late to be believed."""

_NUMBER = r"(-?[\d.]+(?:e[-+]?\d+)?)"
_ROOT = re.compile(rf"^Continuous objective value is {_NUMBER} - {_NUMBER} seconds", re.MULTILINE)
"""The log's line on the root LP. Its groups are the bound and the seconds."""
_TREE = re.compile(rf"^Cbc0010I .* {_NUMBER} best solution, best possible {_NUMBER} \({_NUMBER} seconds", re.MULTILINE)
"""A line on the progress of the search. Its groups are the best solution's value, the bound and the seconds."""
_PRINTED_ERROR = 1e-5
"""The log has six digits, so a bound in it may have been rounded up by this share."""
_TRUSTED_SHARE = 0.8
_SAFETY_SECONDS = 0.02


def trusted_seconds(time_limit: float) -> float:
    """For how long after its start CBC is believed.

    Its LPs and its tree keep different clocks, so the limit may strike somewhat early.
    """
    return _TRUSTED_SHARE * time_limit - _SAFETY_SECONDS


def read_heading(heading: str, is_in_time: bool) -> tuple[Status, float]:
    """The status in the first line of the solution file, and the objective value if that is optimal, or else 0.

    The line is like "Optimal - objective value 12.5", and a remark in brackets may follow its verdict. `is_in_time`
    says whether CBC ended within its trusted seconds. If not, the verdict is no proof.
    """
    verdict_with_remark, _, objective = heading.partition(" - objective value ")
    verdict, _, _ = verdict_with_remark.partition(" (")
    has_solution = "no integer solution" not in verdict_with_remark
    status = translate("CBC", verdict.strip(), MEANINGS, has_solution)
    if not is_in_time:
        return _WITHOUT_PROOF.get(status, status), 0.0
    if status is not Status.OPTIMAL:
        return status, 0.0
    if not re.fullmatch(_NUMBER, objective.strip()):
        raise MethodError(f"CBC's solution file has no objective value: {in_brief(heading)!r}")
    return status, float(objective)


def bound_before(log: str, seconds: float) -> float:
    """The last lower bound that the log gives before so many seconds, or minus infinity if there is none."""
    bounds = [float(bound) for bound, logged_at in _ROOT.findall(log) if float(logged_at) < seconds]
    for best_value, bound, logged_at in _TREE.findall(log):
        # A bound that meets the best solution would amount to a proof, which is taken only from the solution file.
        if float(logged_at) < seconds and float(bound) < float(best_value):
            bounds.append(float(bound))
    return lowered(bounds[-1], _PRINTED_ERROR) if bounds else -inf


def node_count(log: str) -> int:
    """The number of branch-and-bound nodes, or 0 if the log does not give it."""
    match = re.search(r"^Enumerated nodes:\s+(\d+)", log, re.MULTILINE)
    return int(match[1]) if match else 0


def cause_of_failure(log: str, exit_code: int) -> str:
    """Why a run left no solution, as words that follow "CBC". They leave out the stack trace that CBC prints."""
    assertion = re.search(r"([\w.]+:\d+): .*Assertion .* failed", log)
    if assertion:
        return f"aborted on a failed assertion of its own, at {assertion[1]}"
    caught_signal = re.search(r"Signal (\w+) caught", log)
    if caught_signal:
        return f"aborted with {caught_signal[1]}"
    if exit_code < 0:
        return f"died of signal {-exit_code}"
    if exit_code > 0:
        return f"exited with code {exit_code}"
    return "wrote no solution file"
