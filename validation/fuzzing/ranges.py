"""Ranges on which rounding cannot decide. No tolerance would excuse a solver that allows or forbids the wrong leg."""

from fractions import Fraction

from ddt.core.instance import Instance
from ddt.core.numbers import exact
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.paths import dijkstra

_MARGIN = Fraction(1, 10**4)  # well above the engines' tolerances for a row
_EXACT_BELOW = 2**50
_MOST_VERTICES = 200  # all pairs of an area are looked at


def has_clear_range(instance: Instance, agent: int) -> bool:
    """Whether the agent has no range, or one that is known to be clear."""
    if (most := instance.agents[agent].range) is None:
        return True
    return len(instance.numbered.areas[agent]) <= _MOST_VERTICES and clear_range(instance, agent) == most


def clear_range(instance: Instance, agent: int) -> Fraction:
    """The agent's range, or a slightly longer one, such that each leg is well within it or well beyond it.

    A leg may also use it up exactly, if doubles add the lengths without rounding.
    """
    most, unit = instance.agents[agent].range, instance.numbered.unit
    assert most is not None
    for needed in sorted(_leg_lengths(instance, agent)):
        is_near = abs(most * unit - needed) <= _MARGIN * needed
        if is_near and not (most * unit == needed < _EXACT_BELOW and _is_binary(instance)):
            most = Fraction(needed, unit) * (1 + 2 * _MARGIN)
    return most


def _leg_lengths(instance: Instance, agent: int) -> set[int]:
    areas = Areas(instance.numbered)
    return {
        areas.approach(agent, pickup) + length + areas.way_home(agent, dropoff)
        for pickup in instance.numbered.areas[agent]
        for dropoff, length in dijkstra(areas.graph(agent), {pickup: 0})[0].items()
    }


def _is_binary(instance: Instance) -> bool:
    numbers = map(exact, instance.vertices) if instance.is_line else (length for _, _, length in instance.edges)
    return all(number.denominator.bit_count() == 1 for number in numbers)
