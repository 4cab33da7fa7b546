"""How far a heuristic's schedules are from the proved optimum."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import fmean, median
from typing import Any

from ddt.core.numbers import to_float
from ddt.core.result import Result, Status
from ddt.io.display import counted
from ddt.validation.judging.outcome import KNOWN, CrossCheck

_SAME = Fraction(1, 10**12)  # a known answer may be rounded
_LIMIT_REACHED = re.compile(r"time limit|limit .*was reached")


@dataclass(frozen=True)
class Ratios:
    method: str
    instances: int
    """Those with a proved optimum on which the method gave a schedule."""
    missed: int
    """Those with a proved optimum on which it gave none, and was not wrong."""
    mean: float
    worst: float
    worst_instance: str
    median: float
    failed: int
    """Those with a proved optimum on which it ended in an error, or gave a schedule that the checker rejects."""
    time_outs: int = 0
    """The runs that a limit stopped, if the method is a formulation. With any, it does not count as a heuristic."""

    @property
    def has_worst_case(self) -> bool:
        """Whether the worst instance shows a weakness of a heuristic, and so is worth saving."""
        return not self.time_outs and self.worst > 1

    def __str__(self) -> str:
        if self.time_outs:
            stopped = f"a limit stopped this model before its proof on {counted(self.time_outs, 'instance')}"
            return f"{self.method}: {stopped}. That is a time-out, and no wrong answer"
        missed = f"; no schedule on {self.missed} more" if self.missed else ""
        failed = f"; an error on {self.failed} more" if self.failed else ""
        return (
            f"{self.method}: on {counted(self.instances, 'instance')}, its time over the optimum is {self.median:.6g} "
            f"at the median, and {self.worst:.6g} at worst, on {self.worst_instance}{missed}{failed}"
        )

    def to_dict(self) -> dict[str, Any]:
        figures = {key: value for key, value in vars(self).items() if key != "time_outs"}
        return {key: None if value == math.inf else value for key, value in figures.items()}


def optimum_of(check: CrossCheck) -> Fraction | None:
    proofs = [result for result in check.results if result.proved and not check.is_wrong(result.method)]
    return min((result.time for result in proofs if result.time is not None), default=None)


def ratio_of(check: CrossCheck, method: str) -> float | None:
    """None without a checked schedule or a proved optimum. Infinite where only the optimum takes no time."""
    times = [result.time for result in check.results if result.method == method and result.time is not None]
    if not times or (optimum := optimum_of(check)) is None:
        return None
    if not optimum:
        return math.inf if times[0] else 1.0
    ratio = to_float(times[0] / optimum)
    return math.inf if ratio is None else ratio


def ratios(checks: Sequence[CrossCheck]) -> list[Ratios]:
    """For each method that gave a schedule without a proof, somewhere."""
    unproved = [result.method for check in checks for result in check.results if result.status is Status.FEASIBLE]
    solved = [check for check in checks if optimum_of(check) is not None]
    summaries = []
    for method in dict.fromkeys(unproved):
        tried = [check for check in solved if any(result.method == method for result in check.results)]
        if found := {check.instance: ratio for check in tried if (ratio := ratio_of(check, method)) is not None}:
            worst = max(found, key=found.__getitem__)
            failed = sum(check.is_wrong(method) for check in tried if check.instance not in found)
            missed, values = len(tried) - len(found) - failed, found.values()
            summary = Ratios(method, len(found), missed, fmean(values), found[worst], worst, median(values), failed)
            summaries.append(replace(summary, time_outs=_time_outs(checks, method)))
    return summaries


def _time_outs(checks: Sequence[CrossCheck], method: str) -> int:
    """The runs of a formulation that a limit stopped; 0 for any other method."""
    own = [result for check in checks for result in check.results if result.method == method]
    unproved = [result for result in own if result.status is Status.FEASIBLE]
    return sum(map(_is_stopped, own)) if all(map(_is_of_a_formulation, unproved)) else 0


def _is_of_a_formulation(result: Result) -> bool:
    """A model with another objective does not look for the fastest delivery, and so is a heuristic."""
    return "variables" in result.stats and "objective_status" not in result.stats


def _is_stopped(result: Result) -> bool:
    return not result.proved and _LIMIT_REACHED.search(result.detail) is not None


def gap_to_known(check: CrossCheck, result: Result) -> float | None:
    """By what share the result's time is above the best known one."""
    known = next((other.time for other in check.results if other.method == KNOWN), None)
    if not known or result.time is None:
        return None
    return 0.0 if abs(result.time / known - 1) < _SAME else to_float(result.time / known - 1)
