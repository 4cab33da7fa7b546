"""How far apart a MILP's numbers may lie before a solver's answer cannot be believed.

Solvers take a variable within about 1e-6 of a whole number for whole, and a row within about 1e-7 for satisfied. Once a
coefficient magnifies that error to the size of the times, they discard optimal solutions and still report a proof.
A model past one of the limits here still runs, but gives no bound and no proof. The limits are rules of thumb.
"""

from collections.abc import Iterable, Iterator
from math import inf
from typing import Any

COST_DIGITS = 9
"""A cost may be this many orders of magnitude above a lower bound on the optimum."""
BIG_M_DIGITS = 5
"""A big M may be this many orders of magnitude above a lower bound on the optimum."""
ROW_DIGITS = 7
"""The coefficients of one row, together with 1, may span this many orders of magnitude."""

INFINITE = 1e20
"""The solvers take a number of this size for infinite."""


def lowest(variable: Any) -> float:
    """A PuLP variable's lower bound, or minus infinity. For no bound, PuLP 3 has None, and PuLP 4 an infinity."""
    if variable.lowBound is None or variable.lowBound <= -INFINITE:
        return -inf
    return float(variable.lowBound)


def highest(variable: Any) -> float:
    """A PuLP variable's upper bound, or infinity."""
    if variable.upBound is None or variable.upBound >= INFINITE:
        return inf
    return float(variable.upBound)


def span_doubt(costs: Iterable[float], rows: Iterable[Any], floor: float) -> str | None:
    """Why a solver's answer for a model with these costs and PuLP constraints may be wrong, or None if all is well.

    `floor` is a lower bound on the optimum, in the objective's unit.
    """
    first_fault = next(_faults(costs, rows, floor), None)
    if first_fault is None:
        return None
    return f"the span of the model's coefficients is too wide to trust a MILP solver: {first_fault}"


def _faults(costs: Iterable[float], rows: Iterable[Any], floor: float) -> Iterator[str]:
    """A description of each number that is past its limit, with advice."""

    def above_floor(digits: int) -> str:
        return f"over 1e{digits} times {floor:.3g}, a lower bound on the optimum"

    largest_cost = max(map(abs, costs), default=0)
    if largest_cost > floor * 10**COST_DIGITS:
        yield f"the cost {largest_cost:.3g} is {above_floor(COST_DIGITS)}; leave out what is that slow"
    for row in rows:
        terms = [(variable, abs(factor)) for variable, factor in row.items() if factor]
        sizes = {size for _, size in terms}
        if len(sizes) > 1:  # a row whose coefficients all have one size magnifies nothing
            big_m = _big_m(terms)
            if big_m > floor * 10**BIG_M_DIGITS:
                yield f"a big M of {big_m:.3g} is {above_floor(BIG_M_DIGITS)}; take a smaller M"
        least = min(sizes | {1})
        most = max(sizes | {1})
        if most > least * 10**ROW_DIGITS:
            yield f"a row needs numbers from {least:.3g} to {most:.3g}; take a smaller M, or another unit of time"


def _big_m(terms: Iterable[tuple[Any, float]]) -> float:
    """How far a switch in this row can move a time in it, or 0 if the row lacks either.

    A variable that stays between -1 and 1 counts as a switch, and any other as a time. `terms` has each variable with
    the absolute value of its coefficient.
    """
    largest_on_switch = 0.0
    smallest_on_time = inf
    for variable, size in terms:
        if lowest(variable) >= -1 and highest(variable) <= 1:
            largest_on_switch = max(largest_on_switch, size)
        else:
            smallest_on_time = min(smallest_on_time, size)
    return largest_on_switch / smallest_on_time
