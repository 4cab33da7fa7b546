"""The states and tables that the two dynamic programs of the method `path` share.

A *group* is a set of identical agents on a line, and the *bag* holds the groups that cover the present point.
Identical agents can be swapped in any schedule, so a state only counts how many of each group are used.

There is a table of times for each group that may be carrying the package. It has an axis for each group in the bag,
on which the index is that count. The carrier itself is not counted, so its own axis is one shorter. In the program of
`waiting.py`, the index is an upper limit: it says how many agents may have been used.

The tables hold floats. So the forward pass *marks* each choice that is within rounding error of the best, with one bit
for each cell. The exact pass then visits only the states that marked choices lead to.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddt.core.limits import Limits
from ddt.structure.line import LineGroup

Bag = tuple[LineGroup, ...]
"""The groups that cover the present point, with the newest first."""
Counts = tuple[int, ...]
"""A number for each group of a bag."""
Table = NDArray[np.float64]
Bits = NDArray[np.uint8]
"""A bit for each cell of a table, as `np.packbits` packs them."""

UNDERFLOW = 1e-300
"""A margin for times that are too small for floats, whose rounding error is not relative."""

_BYTES_PER_EXACT_STATE = 1000
_FIRST_BIT = 0b1000_0000  # `np.packbits` fills each byte from its highest bit


class State(NamedTuple):
    """One cell of one table."""

    carrier: LineGroup | None
    """The group of the agent that has the package, or None if nobody has it."""
    used: Counts
    """For each group in the bag, the number of its used agents, apart from the carrier."""


AT_SOURCE = State(None, ())


def axis_size(group: LineGroup, carrier: LineGroup | None) -> int:
    """The number of values that the count of a group can take in a carrier's table."""
    if group is carrier:
        return len(group.agents)
    return len(group.agents) + 1


@lru_cache(maxsize=64)  # the same few shapes are asked for many times in a row
def shape(bag: Bag, carrier: LineGroup | None = None) -> Counts:
    """The shape of a carrier's table, or without a carrier, of a table for a package that has been put down."""
    return tuple([axis_size(group, carrier) for group in bag])


def table_cells(bag: Bag) -> int:
    """The size of all carriers' tables together."""
    without_carrier = prod(shape(bag))
    return sum(without_carrier // axis_size(carrier, None) * axis_size(carrier, carrier) for carrier in bag)


def rounding_margin(moves: int) -> float:
    """The largest ratio of two floats that may stand for equal times, after that many moves along the line.

    No term is negative. So each addition is off by 2^-53 at most, relatively, and so is each term, unless it
    underflows. A move adds at most a ride and a loading time, so two equal times differ by half this margin at most.
    """
    return 1 + (moves + 2) * 2.0**-50


def is_marked(bits: Bits, bag: Bag, carrier: LineGroup, used: Counts) -> bool:
    """Whether the bit is set for that cell of the carrier's table."""
    cell = 0
    for axis, size in enumerate(shape(bag, carrier)):
        cell = cell * size + used[axis]
    return bool(bits.item(cell // 8) & (_FIRST_BIT >> cell % 8))


def marked_carriers(marks: dict[LineGroup, Bits], bag: Bag, used: Counts) -> Iterator[State]:
    """The marked states from which the package is put down with these counts, which include its last carrier."""
    for axis, carrier in enumerate(bag):
        if used[axis] > 0 and carrier in marks:
            without_carrier = (*used[:axis], used[axis] - 1, *used[axis + 1 :])
            if is_marked(marks[carrier], bag, carrier, without_carrier):
                yield State(carrier, without_carrier)


class ManyTiesError(Exception):
    """The exact pass has met more states than its caller allowed, because floats could not tell their times apart."""


def check_ties(states: int, most_states: float) -> None:
    """Stop an exact pass that has visited too many states."""
    if states > most_states:
        raise ManyTiesError


def check_memory(states: int, limits: Limits) -> None:
    """Stop an exact pass that holds too many states at once."""
    limits.check_memory(states * _BYTES_PER_EXACT_STATE, "the states that nearly tie")
