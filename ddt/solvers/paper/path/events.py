"""The events of the sweep, and the layout of its tables.

A state is a carrier and, for each stretch in the bag, how many of its agents are used. The counts are the digits of
one number, with the newest stretch first. There is a table for each carrier, in which its own digit starts at 1.
"""

from dataclasses import dataclass
from math import prod

from ddt.structure.line import Line, Stretch

Bag = tuple[Stretch, ...]


@dataclass(frozen=True)
class Event:
    stop: int
    stretch: Stretch
    introduces: bool
    bag: Bag
    """The bag with the stretch in it: after an introduction, and before a forgetting."""


def plan_events(line: Line) -> list[Event] | None:
    """Left to right, with starts before ends at a tie. None when some edge has no agent."""
    last = len(line.stops) - 1
    starts = [(stretch.low, False, stretch) for stretch in line.stretches]
    ends = [(stretch.high, True, stretch) for stretch in line.stretches if stretch.high < last]
    events = []
    bag: Bag = ()
    for stop, is_end, stretch in sorted(starts + ends, key=lambda event: event[:2]):
        if not bag and stop > 0:
            return None
        bag = bag if is_end else (stretch, *bag)
        events.append(Event(stop, stretch, not is_end, bag))
        bag = without(bag, stretch) if is_end else bag
    return events if bag else None


def without(bag: Bag, stretch: Stretch) -> Bag:
    return tuple(other for other in bag if other is not stretch)


def radix(stretch: Stretch, carrier: Stretch | None = None) -> int:
    return len(stretch.agents) + (stretch is not carrier)


def size(bag: Bag, carrier: Stretch | None = None) -> int:
    return prod(radix(stretch, carrier) for stretch in bag)


def around(bag: Bag, stretch: Stretch, carrier: Stretch | None = None) -> tuple[int, int, int]:
    """The shape that puts the digit of `stretch` in the middle."""
    position = next(index for index, other in enumerate(bag) if other is stretch)
    return size(bag[:position], carrier), radix(stretch, carrier), size(bag[position + 1 :], carrier)


def table_cells(bag: Bag) -> int:
    total = size(bag)
    return sum(total // radix(stretch) * len(stretch.agents) for stretch in bag)
