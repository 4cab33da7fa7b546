"""The verifier of `ddt-certificate/4`. It imports only the standard library, and stands alone as `verify.pyz`.

docs/certificates.md has the format and the argument, and validation/formal/ proves the same checks sound. In order:

| File | What it does |
|---|---|
| `reading.py`, `problem.py` | They read JSON, exact numbers and the instance |
| `schedule.py` | It checks the certificate's schedule, and gives its time |
| `graph.py` | It builds the graph in which some optimal schedule is a path |
| `steps.py` | It follows the steps, which must leave no path that beats the bound |
| `prices.py` | It rules paths out by their priced length |
| `completions.py`, `labels.py` | They rule paths out by a list of partial schedules |
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from .graph import build_graph
from .problem import Problem
from .reading import Rejected, fields, items, number
from .schedule import delivery_time
from .steps import check_steps

FORMAT = "ddt-certificate/4"
_KEYS = "format", "status", "legs", "unit", "bound", "teams", "ranges", "tidy", "steps"
_STATUSES = "optimal", "infeasible", "feasible", "unknown"


class Proved(NamedTuple):
    status: str
    time: Fraction | None
    """That of the certificate's schedule, if it has one."""
    lower_bound: Fraction | None
    """What no schedule beats. None if there is no schedule."""


def check_certificate(
    problem: Problem, data: object, on_progress: Callable[[float], None] = lambda share: None
) -> Proved:
    """What the certificate proves. Raises `Rejected` at the first check that fails."""
    certificate = fields(data, "certificate", _KEYS)
    status = certificate["status"]
    if certificate["format"] != FORMAT or status not in _STATUSES:
        raise Rejected(f"reading: expected the format {FORMAT}, and one of the statuses {', '.join(_STATUSES)}")
    unit = number(certificate["unit"], "unit")
    if unit <= 0:
        raise Rejected("unit: it must be above zero")
    if (status == "infeasible") != (certificate["bound"] is None):
        raise Rejected("claim: the bound must be null exactly when the status is infeasible")
    if (status in ("optimal", "feasible")) != (certificate["legs"] is not None):
        raise Rejected("claim: there must be legs exactly when the status is optimal or feasible")

    bound = None if certificate["bound"] is None else number(certificate["bound"], "bound") * unit
    time = None if certificate["legs"] is None else delivery_time(problem, certificate["legs"])
    if status == "optimal" and time is not None and bound is not None and time > bound:
        raise Rejected("schedule: it takes longer than the bound, and so is not proved optimal")

    graph, arcs = build_graph(problem, certificate, unit, bound)
    check_steps(graph, arcs, items(certificate["steps"], "steps"), on_progress)
    return Proved(status, time, bound)
