"""How far CBC's own account of a run can be believed.

CBC may take an LP that its time limit cut short for an infeasible one. It then drops part of its tree, and goes on to
print a false bound, "Infeasible" or "Optimal". So only what it said well before the limit counts.
"""

import re
from math import inf

from ddt.core.errors import MethodError, in_brief
from ddt.core.result import Status
from ddt.models.running.milp.backends.answer import lowered, translate

MEANINGS = {  # how the first line of the solution file begins; a remark in brackets may follow
    "Optimal": Status.OPTIMAL,
    "Infeasible": Status.INFEASIBLE,
    "Integer infeasible": Status.INFEASIBLE,
    "Stopped on time": Status.UNKNOWN,
    "Stopped on iterations": Status.UNKNOWN,  # the time ran out inside an LP
    "Stopped on ctrl-c": Status.UNKNOWN,
    "Stopped on difficulties": Status.UNKNOWN,
    "Status unknown": Status.UNKNOWN,
}
_NUMBER = r"(-?[\d.]+(?:e[-+]?\d+)?)"
_ROOT = re.compile(rf"^Continuous objective value is {_NUMBER} - {_NUMBER} seconds", re.MULTILINE)
_TREE = re.compile(rf"^Cbc0010I .* {_NUMBER} best solution, best possible {_NUMBER} \({_NUMBER} seconds", re.MULTILINE)
_PRINTED_ERROR = 1e-5  # the log has six digits


def trusted_seconds(time_limit: float) -> float:
    """Its LPs and its tree keep different clocks, so the limit may strike somewhat early."""
    return 0.8 * time_limit - 0.02


def read_heading(heading: str, is_in_time: bool) -> tuple[Status, float]:
    """The status and the objective value in the first line of the solution file."""
    verdict, _, objective = heading.partition(" - objective value ")
    has_solution = "no integer solution" not in verdict
    status = translate("CBC", verdict.partition(" (")[0].strip(), MEANINGS, has_solution)
    if is_in_time and status is Status.OPTIMAL:
        if not re.fullmatch(_NUMBER, objective.strip()):
            raise MethodError(f"CBC's solution file has no objective value: {in_brief(heading)!r}")
        return status, float(objective)
    if not is_in_time:
        status = {Status.OPTIMAL: Status.FEASIBLE, Status.INFEASIBLE: Status.UNKNOWN}.get(status, status)
    return status, 0.0


def bound_before(log: str, seconds: float) -> float:
    """The last bound that the log gives before that moment."""
    bounds = [float(bound) for bound, at in _ROOT.findall(log) if float(at) < seconds]
    bounds += [
        float(bound) for best, bound, at in _TREE.findall(log) if float(at) < seconds and float(bound) < float(best)
    ]
    return lowered(bounds[-1], _PRINTED_ERROR) if bounds else -inf


def node_count(log: str) -> int:
    match = re.search(r"^Enumerated nodes:\s+(\d+)", log, re.MULTILINE)
    return int(match[1]) if match else 0


def cause_of_failure(log: str, exit_code: int) -> str:
    """In one line, without the stack trace that CBC prints."""
    if assertion := re.search(r"([\w.]+:\d+): .*Assertion .* failed", log):
        return f"aborted on a failed assertion of its own, at {assertion[1]}"
    if caught := re.search(r"Signal (\w+) caught", log):
        return f"aborted with {caught[1]}"
    if exit_code:
        return f"died of signal {-exit_code}" if exit_code < 0 else f"exited with code {exit_code}"
    return "wrote no solution file"
