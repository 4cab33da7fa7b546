"""Gaussian elimination in exact fractions, for a sparse system of linear equations.

`exact_prices` solves for the duals of a linear program's basis with it. Most of those equations have two or three
unknowns, so taking the shortest equation first makes little fill-in.
"""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from ddt.core.limits import Limits


class Equation(NamedTuple):
    """The sum of each unknown times its factor equals `total`. Unknowns are named by numbers, and no factor is zero."""

    factors: dict[int, Fraction]
    total: Fraction


def solve_equations(system: Iterable[Equation], limits: Limits) -> dict[int, Fraction]:
    """A solution of the system. An unknown that the system leaves free is missing, and stands for zero.

    A system with no solution raises no error: the equations that contradict the others are ignored. That is safe
    where the result serves as prices, since any of at least zero give a true bound, and the caller clips them there.
    """
    equations = list(system)
    pivot_of = _eliminate(equations, limits)
    # Besides its pivot, an equation has only free unknowns and later pivots, so substitute back from the last.
    values: dict[int, Fraction] = {}
    for index, pivot in reversed(pivot_of.items()):
        factors, total = equations[index]
        # The pivot has no value yet, and so adds 0.
        known_part = sum(factor * values.get(unknown, 0) for unknown, factor in factors.items())
        values[pivot] = (total - known_part) / factors[pivot]
    return values


def _eliminate(equations: list[Equation], limits: Limits) -> dict[int, int]:
    """Make the equations triangular, in place. Return the pivot of each by its index, in the order of elimination."""
    # For each unknown, the equations that have it or once had it.
    occurrences: dict[int, set[int]] = defaultdict(set)
    for index, equation in enumerate(equations):
        for unknown in equation.factors:
            occurrences[unknown].add(index)

    shortest_first = [(len(equation.factors), index) for index, equation in enumerate(equations)]
    heapify(shortest_first)
    pivot_of: dict[int, int] = {}
    while shortest_first:
        length, index = heappop(shortest_first)
        equation = equations[index]
        is_stale = index in pivot_of or length != len(equation.factors)
        if is_stale or not equation.factors:
            continue
        limits.check_time()
        pivot = min(equation.factors, key=lambda unknown: len(occurrences[unknown]))  # the rarest changes the fewest
        pivot_of[index] = pivot
        for other in list(occurrences[pivot]):
            if other in pivot_of or pivot not in equations[other].factors:
                continue
            equations[other] = _without_unknown(equations[other], pivot, by=equation)
            heappush(shortest_first, (len(equations[other].factors), other))
            for unknown in equations[other].factors:
                occurrences[unknown].add(other)
    return pivot_of


def _without_unknown(equation: Equation, unknown: int, by: Equation) -> Equation:
    """The equation, less the multiple of `by` that cancels the unknown."""
    ratio = equation.factors[unknown] / by.factors[unknown]
    factors = {}
    for each in equation.factors | by.factors:
        factor = equation.factors.get(each, 0) - ratio * by.factors.get(each, 0)
        if factor:
            factors[each] = factor
    return Equation(factors, equation.total - ratio * by.total)
