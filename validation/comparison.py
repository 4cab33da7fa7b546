"""Methods side by side: a row for each run, and a summary for each method."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any

from ddt.core.numbers import to_float
from ddt.core.result import Result
from ddt.validation.outcome import CrossCheck
from ddt.validation.ratios import gap_to_known

SHIFT_SECONDS = 1.0
VIRTUAL_BEST = "virtual best"
STATS = (
    *("variables", "constraints", "nonzeros", "lp_bound", "build_seconds", "solve_seconds", "nodes", "conflicts"),
    *("peak_mb", "cpu_seconds", "process_seconds"),
)
"""What is read from a result's `stats`. The harness itself measures the last three."""


@dataclass(frozen=True)
class ComparisonRow:
    """One run of one method on one instance, as in compare.csv. A figure that is not known is None.

    Attributes:
        status: A result's status, or `wrong`, or `skipped`.
        root_gap: How far the LP bound is below the best time that any method found.
        seconds: From the loaded instance to the result. For a command, its own figure if it gives one.
        process_seconds: With the start of the process, and its imports.
        seed: That of the run. `instance_seed` and `sizes` are known for the instances of the library.
        known_gap: How far the time is above the best known one.

    >>> ComparisonRow("figure.json", "search", "optimal", time=5.0).solved
    True
    """

    instance: str
    method: str
    status: str
    time: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    variables: float | None = None
    constraints: float | None = None
    nonzeros: float | None = None
    lp_bound: float | None = None
    root_gap: float | None = None
    build_seconds: float | None = None
    solve_seconds: float | None = None
    seconds: float | None = None
    nodes: float | None = None
    conflicts: float | None = None
    peak_mb: float | None = None
    cpu_seconds: float | None = None
    process_seconds: float | None = None
    seed: int = 0
    known_gap: float | None = None
    family: str = ""
    sizes: str | None = None
    instance_seed: int | None = None
    vertices: int | None = None
    edges: int | None = None
    agents: int | None = None
    fixed_starts: int | None = None
    thickness: int | None = None
    degree: int | None = None
    treewidth_bound: int | None = None

    @property
    def solved(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def run(self) -> tuple[str, int]:
        return self.instance, self.seed

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "ComparisonRow":
        return cls(**{field.name: data[field.name] for field in fields(cls) if field.name in data})


@dataclass(frozen=True)
class Summary:
    method: str
    solved: int
    instances: int
    shifted_geometric_mean: float | None
    """Of the seconds. A run that is not solved counts as the time limit."""


def rows_of(check: CrossCheck, linear_forms: Mapping[str, str | None], facts: Mapping[str, Any]) -> list[ComparisonRow]:
    """`linear_forms` has each method, and the run that gives its LP bound. `facts` are the instance's own fields."""
    results = {result.method: result for result in check.results}
    best = min((result.time for result in check.results if result.time is not None), default=None)
    rows = []
    for method, form in () if check.unreadable else linear_forms.items():
        row = ComparisonRow(**{"instance": check.instance, **facts}, method=method, status="skipped")
        if method in results:
            linear = results.get(form or "")
            row = replace(row, **_figures(check, results[method], (linear and linear.lower_bound) or None, best))
        rows.append(row)
    return rows


def _figures(check: CrossCheck, result: Result, lp_bound: Fraction | None, best: Fraction | None) -> dict[str, Any]:
    figures: dict[str, Any] = {key: value for key in STATS if isinstance(value := result.stats.get(key), int | float)}
    if math.isfinite(figures.get("lp_bound", math.nan)):
        lp_bound = Fraction(figures["lp_bound"])
    exact = {"time": result.time, "lower_bound": result.lower_bound, "lp_bound": lp_bound}
    return figures | {
        **{key: None if value is None else to_float(value) for key, value in exact.items()},
        "status": "wrong" if check.is_wrong(result.method) else result.status.value,
        "gap": result.gap,
        "seconds": result.stats.get("own_seconds", result.seconds),
        "root_gap": max(0.0, float(1 - lp_bound / best)) if best and lp_bound is not None else None,
        "known_gap": gap_to_known(check, result),
    }


def virtual_best(rows: Iterable[ComparisonRow]) -> list[ComparisonRow]:
    """For each run, the fastest proof, or else the best schedule."""

    def merit(row: ComparisonRow) -> tuple[int, float]:
        if row.solved:
            return 0, row.seconds or 0
        return (1, row.time) if row.time is not None and row.status != "wrong" else (2, row.status != "unknown")

    by_run: dict[tuple[str, int], list[ComparisonRow]] = {}
    for row in rows:
        by_run.setdefault(row.run, []).append(row)
    return [replace(min(rivals, key=merit), method=VIRTUAL_BEST) for rivals in by_run.values()]


def summarise(rows: Sequence[ComparisonRow], methods: Sequence[str], time_limit: float) -> list[Summary]:
    summaries = []
    for method in methods:
        own = [row for row in rows if row.method == method]
        logs = [math.log(((row.seconds or 0) if row.solved else time_limit) + SHIFT_SECONDS) for row in own]
        mean = math.exp(sum(logs) / len(logs)) - SHIFT_SECONDS if logs and math.isfinite(sum(logs)) else None
        summaries.append(Summary(method, sum(row.solved for row in own), len(own), mean))
    return summaries


def solve_times(rows: Sequence[ComparisonRow]) -> dict[str, list[float | None]]:
    """For each method, the seconds on each run, or None where it was not solved."""
    times: dict[str, list[float | None]] = {}
    for row in rows:
        times.setdefault(row.method, []).append(row.seconds if row.solved else None)
    return times
