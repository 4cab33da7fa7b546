"""Formulations side by side: size, LP bound, effort, and a summary for each method."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from fractions import Fraction

from ddt.core.numbers import to_float
from ddt.core.result import Result
from ddt.validation.entrants import Entrant, relaxation
from ddt.validation.outcome import CrossCheck

FORMULATIONS = ["cpsat-flow", "cpsat-order", "cpsat", "milp-flow", "milp-order", "milp"]
SHIFT_SECONDS = 1.0

# The CP-SAT flow model has the same rows as the MILP one. The circuit model is not linear, and has no LP bound.
_LINEAR_FORM = {"cpsat-flow": "milp-flow", "cpsat": "milp"} | {name: name for name in FORMULATIONS if "milp" in name}


@dataclass(frozen=True)
class ComparisonRow:
    instance: str
    method: str
    status: str
    """A result's status, or `wrong`, or `skipped`."""
    time: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    variables: float | None = None
    constraints: float | None = None
    nonzeros: float | None = None
    lp_bound: float | None = None
    root_gap: float | None = None
    """How far the LP bound is below the best time that any method found."""
    build_seconds: float | None = None
    solve_seconds: float | None = None
    seconds: float | None = None
    nodes: float | None = None
    conflicts: float | None = None
    peak_mb: float | None = None

    @property
    def solved(self) -> bool:
        return self.status in ("optimal", "infeasible")


@dataclass(frozen=True)
class Summary:
    method: str
    solved: int
    instances: int
    shifted_geometric_mean: float | None
    """Of the seconds. An instance that is not solved counts as the time limit."""


def relaxations_for(entrants: Sequence[Entrant]) -> list[Entrant]:
    linear = (_LINEAR_FORM.get(entrant.name.partition(":")[0]) for entrant in entrants)
    return [relaxation(name) for name in dict.fromkeys(linear) if name]


def rows_of(check: CrossCheck, methods: Sequence[str]) -> list[ComparisonRow]:
    results = {result.method: result for result in check.results}
    best = min((result.time for result in check.results if result.time is not None), default=None)
    rows = []
    for method in () if check.unreadable else methods:
        if method not in results:
            rows.append(ComparisonRow(check.instance, method, "skipped"))
            continue
        linear = results.get(f"{_LINEAR_FORM.get(method.partition(':')[0])} LP")
        rows.append(_row(check, results[method], (linear and linear.lower_bound) or None, best))
    return rows


def _row(check: CrossCheck, result: Result, lp_bound: Fraction | None, best: Fraction | None) -> ComparisonRow:
    figures: dict[str, float | None] = {
        field.name: value
        for field in fields(ComparisonRow)[3:]
        if isinstance(value := result.stats.get(field.name), int | float)
    }
    exact = {"time": result.time, "lower_bound": result.lower_bound, "lp_bound": lp_bound}
    figures |= {key: None if value is None else to_float(value) for key, value in exact.items()}
    figures |= {"gap": result.gap, "seconds": result.seconds}
    figures["root_gap"] = max(0.0, float(1 - lp_bound / best)) if best and lp_bound is not None else None
    return ComparisonRow(
        check.instance, result.method, "wrong" if check.is_wrong(result.method) else result.status.value, **figures
    )


def summarise(rows: Sequence[ComparisonRow], methods: Sequence[str], time_limit: float) -> list[Summary]:
    summaries = []
    for method in methods:
        own = [row for row in rows if row.method == method]
        logs = [math.log(((row.seconds or 0) if row.solved else time_limit) + SHIFT_SECONDS) for row in own]
        mean = math.exp(sum(logs) / len(logs)) - SHIFT_SECONDS if logs and math.isfinite(sum(logs)) else None
        summaries.append(Summary(method, sum(row.solved for row in own), len(own), mean))
    return summaries


def solve_times(rows: Sequence[ComparisonRow]) -> dict[str, list[float | None]]:
    """For each method, the seconds on each instance, or None where it was not solved."""
    times: dict[str, list[float | None]] = {}
    for row in rows:
        times.setdefault(row.method, []).append(row.seconds if row.solved else None)
    return times
