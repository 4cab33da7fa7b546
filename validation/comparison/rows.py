"""Methods side by side: a row for each run, and a summary for each method on the runs that they have in common."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any

from ddt.core.numbers import to_float
from ddt.core.result import Result, Status
from ddt.methods.names import ORDER_MODELS, REDUCED, WHOLE
from ddt.validation.comparison.gaps import own_seconds, primal_integral
from ddt.validation.judging.outcome import VIRTUAL_BEST, CrossCheck
from ddt.validation.judging.ratios import gap_to_known, ratio_of
from ddt.validation.running.entrants import is_ours

SHIFT_SECONDS = 1.0
_NEAR_THE_LIMIT = 0.9  # a solver that watches the clock stops a little early
_LEAST_ROOT_GAP = 1e-5  # a smaller one is the noise of floating point
_ONCE_REDUCED = ("cpsat", "milp", *ORDER_MODELS)
STATS = (
    *("variables", "constraints", "nonzeros", "lp_bound", "build_seconds", "solve_seconds", "nodes", "conflicts"),
    *("states", "largest_table", "states_bound"),
    *("peak_mb", "cpu_seconds", "process_seconds"),
)
"""What is read from a result's `stats`. The harness itself measures the last three."""


@dataclass(frozen=True)
class ComparisonRow:
    """One run of one method on one instance, as in compare.csv. A figure that is not known is None.

    Attributes:
        status: A result's status, or `wrong`; or `skipped` if the method declined, which tables show as n/a.
        root_gap: How far the LP bound is below the best time that any method found.
        seconds: From the loaded instance to the result. For a command, its own figure if it gives one.
        process_seconds: With the start of the process, and its imports.
        seed: That of the run. `instance_seed` and `sizes` are known for the instances of the library.
        known_gap: How far the time is above the best known one.
        ratio: The time over the proved optimum.
        model: `whole` or `reduced`, for our models.
        root_gap_closed: The share of the baseline's root gap that this LP bound closes. The baseline is the first
            method that has an LP bound.
        primal_integral: The relative gap between the best schedule so far and the best known, summed over the seconds.
        states: The work of a dynamic program. `states_bound` is the most that the paper's analysis allows.
        speeds: How many different speeds the agents have.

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
    ratio: float | None = None
    model: str | None = None
    root_gap_closed: float | None = None
    primal_integral: float | None = None
    states: float | None = None
    largest_table: float | None = None
    states_bound: float | None = None
    speeds: int | None = None

    @property
    def solved(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def declined(self) -> bool:
        return self.status == "skipped"

    @property
    def run(self) -> tuple[str, int]:
        return self.instance, self.seed

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "ComparisonRow":
        row = cls(**{field.name: data[field.name] for field in fields(cls) if field.name in data})
        return replace(row, model=_model_of(row.method, data))


@dataclass(frozen=True)
class Summary:
    method: str
    solved: int
    instances: int
    """The runs that the methods have in common; 0 for a method that took none."""
    shifted_geometric_mean: float | None
    """Of `charged_seconds`, on those runs."""
    declined: int
    solved_in_all: int
    """With the runs that another method declined."""
    heuristic: bool


def rows_of(
    check: CrossCheck, linear_forms: Mapping[str, str | None], facts: Mapping[str, Any], time_limit: float
) -> list[ComparisonRow]:
    """`linear_forms` has each method, and the run that gives its LP bound. `facts` are the instance's own fields."""
    results = {result.method: result for result in check.results}
    best = min((result.time for result in check.results if result.time is not None), default=None)
    rows = []
    for method, form in () if check.unreadable else linear_forms.items():
        row = ComparisonRow(**{"instance": check.instance, **facts}, method=method, status="skipped")
        if method in results:
            result = results[method]
            row = replace(row, **_figures(check, result, _lp_bound(result, results.get(form or "")), best))
            row = replace(row, primal_integral=primal_integral(check, result, time_limit))
            if check.is_wrong(method) or check.is_wrong(form or ""):  # a false LP bound must not count as a strong one
                row = replace(row, status="wrong", root_gap=None)
        rows.append(row)
    return rows


def _lp_bound(result: Result, relaxed: Result | None) -> Fraction | None:
    """None if the LP was cut short, as its detail then says, or if the run went on to another horizon's model."""
    if relaxed is None or relaxed.detail:
        return None
    horizons = {each.stats["horizon"] for each in (result, relaxed) if "horizon" in each.stats}
    return relaxed.lower_bound if len(horizons) <= 1 else None


def _model_of(method: str, figures: Mapping[str, Any]) -> str | None:
    """A campaign that does not say is from a release in which the order models were always reduced."""
    if "model" not in figures and figures.get("variables") is not None and method.partition(":")[0] in _ONCE_REDUCED:
        return REDUCED
    return figures["model"] if figures.get("model") in (WHOLE, REDUCED) else None


def baseline_of(rows: Sequence[ComparisonRow], methods: Sequence[str]) -> str | None:
    """The first method that has an LP bound, and is never wrong."""
    relaxed = {row.method for row in rows if row.lp_bound is not None}
    relaxed -= {row.method for row in rows if row.status == "wrong"}
    return next((method for method in methods if method in relaxed), None)


def share_closed(root_gap: float, baseline_gap: float) -> float | None:
    """None if the baseline has no gap to close."""
    return 1 - root_gap / baseline_gap if baseline_gap > _LEAST_ROOT_GAP else None


def with_gaps_closed(rows: Sequence[ComparisonRow], methods: Sequence[str]) -> list[ComparisonRow]:
    baseline = baseline_of(rows, methods)
    baseline_gaps = {row.run: row.root_gap for row in rows if row.method == baseline}

    def closed(row: ComparisonRow) -> float | None:
        if row.method == baseline or row.root_gap is None:
            return None
        return share_closed(row.root_gap, baseline_gaps.get(row.run) or 0)

    return [replace(row, root_gap_closed=closed(row)) for row in rows]


def _figures(check: CrossCheck, result: Result, lp_bound: Fraction | None, best: Fraction | None) -> dict[str, Any]:
    figures: dict[str, Any] = {key: value for key in STATS if isinstance(value := result.stats.get(key), int | float)}
    if math.isfinite(figures.get("lp_bound", math.nan)):
        lp_bound = Fraction(figures["lp_bound"])
    ratio = ratio_of(check, result.method)
    is_untimed = result.status is Status.UNKNOWN and not own_seconds(result)  # it ended in an exception
    exact = {"time": result.time, "lower_bound": result.lower_bound, "lp_bound": lp_bound}
    return figures | {
        **{key: None if value is None else to_float(value) for key, value in exact.items()},
        "status": result.status.value,
        "gap": result.gap,
        "seconds": None if is_untimed else own_seconds(result),
        "model": _model_of(result.method, result.stats),
        "root_gap": max(0.0, float(1 - lp_bound / best)) if best and lp_bound is not None else None,
        "known_gap": gap_to_known(check, result),
        "ratio": None if ratio == math.inf else ratio,
    }


def virtual_best(rows: Iterable[ComparisonRow]) -> list[ComparisonRow]:
    """For each run, the fastest proof, or else the best schedule."""

    def merit(row: ComparisonRow) -> tuple[int, float]:
        if row.solved:
            return 0, row.seconds or 0
        if row.time is not None and row.status != "wrong":
            return 1, row.time
        return (3, 0) if row.declined else (2, row.status != "unknown")

    by_run: dict[tuple[str, int], list[ComparisonRow]] = {}
    for row in rows:
        by_run.setdefault(row.run, []).append(row)
    return [replace(min(rivals, key=merit), method=VIRTUAL_BEST) for rivals in by_run.values()]


def in_common(
    rows: Iterable[ComparisonRow], counts: Callable[[ComparisonRow], bool] = lambda row: not row.declined
) -> list[ComparisonRow]:
    """The rows of those runs on which every method's row counts. A method with no such row at all is left out.

    Every figure that sums up several runs is taken from these, so that no method gains by declining the hard ones.
    """
    counting = [row for row in rows if counts(row)]
    methods = len({row.method for row in counting})
    methods_on = Counter(row.run for row in counting)
    return [row for row in counting if methods_on[row.run] == methods]


def find_heuristics(rows: Sequence[ComparisonRow], time_limit: float, labels: Mapping[str, str]) -> list[str]:
    """The users' methods that do not set out to prove. Nothing declares that, so it is read from how their runs end."""

    def is_heuristic(method: str) -> bool:
        own = [row for row in rows if row.method == method]
        if is_ours(labels.get(method, method)) or any(row.variables is not None for row in own):
            return False
        proofs = sum(row.status == "optimal" for row in own)
        unproved = [row for row in own if row.status == "feasible"]
        if not proofs:
            return bool(unproved)
        return sum((row.seconds or 0) < _NEAR_THE_LIMIT * time_limit for row in unproved) > proofs

    return list(filter(is_heuristic, dict.fromkeys(row.method for row in rows)))


def charged_seconds(row: ComparisonRow, time_limit: float, heuristics: Collection[str]) -> float:
    """The real seconds of a proof or of a heuristic. Any other run, and a wrong one, counts as the time limit."""
    is_done = row.solved or (row.method in heuristics and row.status != "wrong")
    return (row.seconds or 0) if is_done else time_limit


def summarise(
    rows: Sequence[ComparisonRow], methods: Sequence[str], time_limit: float, heuristics: Collection[str] = ()
) -> list[Summary]:
    common = in_common(rows)
    summaries = []
    for method in methods:
        own, shared = ([row for row in listed if row.method == method] for listed in (rows, common))
        logs = [math.log(charged_seconds(row, time_limit, heuristics) + SHIFT_SECONDS) for row in shared]
        mean = math.exp(sum(logs) / len(logs)) - SHIFT_SECONDS if logs and math.isfinite(sum(logs)) else None
        summaries.append(
            Summary(
                method,
                solved=sum(row.solved for row in shared),
                instances=len(shared),
                shifted_geometric_mean=mean,
                declined=sum(row.declined for row in own),
                solved_in_all=sum(row.solved for row in own),
                heuristic=method in heuristics,
            )
        )
    return summaries


def with_seed(instance: str, seed: int) -> str:
    """The name of a cross-check, in a campaign of several seeds."""
    return f"{instance}, seed {seed}"


def time_limit_of(settings: Mapping[str, Any]) -> float:
    return math.inf if settings["time_limit"] is None else float(settings["time_limit"])
