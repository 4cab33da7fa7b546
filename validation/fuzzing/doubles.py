"""Instances that a solver which reads its numbers into doubles can be fairly asked to solve."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Literal

from ddt.core.instance import Instance
from ddt.core.numbers import approximate, exact, to_json_number
from ddt.core.result import Result, Status
from ddt.core.schedule import Leg
from ddt.validation.fuzzing.drafts import AMOUNTS, agent_numbers, as_draft, move_points, scaled
from ddt.validation.fuzzing.ranges import clear_range, has_clear_range
from ddt.validation.running.entrants import Entrant

Numbers = Literal["doubles", "any"]

_DIGITS = 12  # of a double's 15, which leaves the relations room to scale a number and to split it
_LINE_DIGITS = 7  # of the largest coordinate: a length on a line is a difference, in which digits cancel
_LARGEST = 10**15  # from 2**53 on, a file holds an integer as a string
_SMALLEST = Fraction(1, 10**100)  # a quotient of two numbers is then far from overflow and underflow
_GAP_ERROR = Fraction(1, 10**8)


def numbers_for(entrants: Sequence[Entrant], wish: Numbers | None, given: Instance | None = None) -> Numbers:
    """By default, other people's solvers get doubles. An instance that the user gives is taken as it is."""
    if given is not None and not fits_doubles(given):
        return "any"
    return wish or ("doubles" if any(entrant.is_foreign for entrant in entrants) else "any")


def allows(numbers: Numbers, instance: Instance) -> bool:
    return numbers == "any" or fits_doubles(instance)


def fits_doubles(instance: Instance) -> bool:
    """Whether the file has only plain JSON numbers, from which doubles give every speed, length and term."""
    return (
        all(map(_is_double, agent_numbers(instance)))
        and _distances_fit(instance)
        and all(has_clear_range(instance, index) for index in range(len(instance.agents)))
    )


def rounded_to_doubles(instance: Instance) -> Instance:
    """A similar instance that fits. Numbers that fit already are kept."""
    if fits_doubles(instance):
        return instance
    moves_points = instance.is_line and not _distances_fit(instance)
    distances = [abs(exact(vertex)) for vertex in instance.vertices] if moves_points else []
    distances += [] if instance.is_line else [length for _, _, length in instance.edges]
    draft = scaled(as_draft(instance), _factor(distances), _factor([agent.speed for agent in instance.agents]))
    for agent in draft["agents"]:
        agent.update({key: _rounded(agent[key]) for key in ("speed", *AMOUNTS) if key in agent})
    if moves_points:
        step = _power_of_ten_above(max(distances)) / 10**_LINE_DIGITS * _factor(distances)
        draft = move_points(draft, lambda point: round(point / step) * step)
    elif not instance.is_line:
        draft["edges"] = [(u, v, _rounded(length)) for u, v, length in draft["edges"]]
    rounded = Instance(**draft)
    ranges = {index: clear_range(rounded, index) for index, agent in enumerate(rounded.agents) if agent.range}
    for index, most in ranges.items():
        draft["agents"][index]["range"] = _rounded(most)
    return Instance(**draft) if ranges else rounded


def carried_over(optimum: Result, instance: Instance, rounded: Instance) -> Result | None:
    """The best schedule stays the best, but for the rounding. None if points of a line have become one."""
    if rounded is instance:
        return optimum
    if optimum.schedule is None or len(rounded.vertices) != len(instance.vertices):
        return None
    moved = dict(zip(instance.vertices, rounded.vertices, strict=True)) if instance.is_line else {}
    legs = [Leg(leg.agent, [moved.get(vertex, vertex) for vertex in leg.route]) for leg in optimum.schedule.legs]
    return Result(Status.OPTIMAL, legs, exact=False)


def _is_double(number: Fraction) -> bool:
    return not isinstance(to_json_number(number), str) and not 0 < abs(number) < _SMALLEST


def _distances_fit(instance: Instance) -> bool:
    if not instance.is_line:
        return all(_is_double(length) for _, _, length in instance.edges)
    points = [exact(vertex) for vertex in instance.vertices]
    return all(map(_is_double, points)) and all(
        abs(Fraction(float(right) - float(left)) / (right - left) - 1) <= _GAP_ERROR for left, right in pairwise(points)
    )


def _rounded(number: Fraction) -> Fraction:
    """The unit suits the lengths and the speeds, so a term may still be out of bounds. It then moves to the bound."""
    if _is_double(number):
        return number
    return min(max(_SMALLEST, exact(approximate(number, _DIGITS))), Fraction(_LARGEST))


def _factor(numbers: Sequence[Fraction]) -> Fraction:
    """A change of unit that brings the numbers into range."""
    largest = max(numbers, default=Fraction(0))
    return 1 / _power_of_ten_above(largest / _LARGEST) if largest > _LARGEST else Fraction(1)


def _power_of_ten_above(number: Fraction) -> Fraction:
    return Fraction(10) ** math.ceil(math.log10(number.numerator) - math.log10(number.denominator))
