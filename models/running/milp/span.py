"""How far apart a MILP's numbers may lie before a solver's answer cannot be believed.

Solvers take a variable within about 1e-6 of a whole number for whole, and a row within about 1e-7 for satisfied. Once a
coefficient magnifies that error to the size of the times, they discard optimal solutions and still report a proof.
"""

from collections.abc import Iterable, Iterator
from math import inf
from typing import Any

COST_DIGITS = 9
"""A cost may be this many orders of magnitude above a lower bound on the optimum."""
BIG_M_DIGITS = 5
"""The same for a big M."""
ROW_DIGITS = 7
"""The coefficients of one row, and 1, may span this many."""

_INFINITE = 1e20  # to the solvers


def lowest(variable: Any) -> float:
    """PuLP 3 has None for no bound, and PuLP 4 an infinity."""
    return -inf if variable.lowBound is None or variable.lowBound <= -_INFINITE else float(variable.lowBound)


def highest(variable: Any) -> float:
    return inf if variable.upBound is None or variable.upBound >= _INFINITE else float(variable.upBound)


def span_doubt(costs: Iterable[float], rows: Iterable[Any], floor: float) -> str | None:
    """Why an answer may be wrong, if it may. `floor` is a lower bound on the optimum, in the objective's unit."""
    fault = next(_faults(costs, rows, floor), None)
    return fault and f"the span of the model's coefficients is too wide to trust a MILP solver: {fault}"


def _faults(costs: Iterable[float], rows: Iterable[Any], floor: float) -> Iterator[str]:
    times = f"over 1e{{}} times {floor:.3g}, a lower bound on the optimum"
    if (cost := max(map(abs, costs), default=0)) > floor * 10**COST_DIGITS:
        yield f"the cost {cost:.3g} is {times.format(COST_DIGITS)}; leave out what is that slow"
    for row in rows:
        terms = [(variable, abs(factor)) for variable, factor in row.items() if factor]
        sizes = {size for _, size in terms}
        if len(sizes) > 1 and (big_m := _big_m(terms)) > floor * 10**BIG_M_DIGITS:
            yield f"a big M of {big_m:.3g} is {times.format(BIG_M_DIGITS)}; take a smaller M"
        least, most = min(sizes | {1}), max(sizes | {1})
        if most > least * 10**ROW_DIGITS:
            yield f"a row needs numbers from {least:.3g} to {most:.3g}; take a smaller M, or another unit of time"


def _big_m(terms: Iterable[tuple[Any, float]]) -> float:
    """How far a variable of the size of a binary can move one that may be a time."""
    on_switch, on_time = 0.0, inf
    for variable, size in terms:
        if lowest(variable) >= -1 and highest(variable) <= 1:
            on_switch = max(on_switch, size)
        else:
            on_time = min(on_time, size)
    return on_switch / on_time
