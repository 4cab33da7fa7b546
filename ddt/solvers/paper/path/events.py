"""The events of the paper's sweep along a line: the starts and ends of the agents' intervals, from source to target.

A *stop* is the number of a vertex, counted from the source. A *stretch* is a set of identical agents, with their common
interval from the stop `low` to the stop `high`. The *bag* holds the stretches that have started and not yet ended. In
the paper's words, a start introduces a stretch to the bag, and an end forgets it.
"""

from typing import NamedTuple

from ddt.solvers.paper.path.tables import Bag
from ddt.structure.line import Line, Stretch


class Event(NamedTuple):
    """The start or the end of a stretch."""

    stop: int
    is_end: bool
    stretch: Stretch
    bag: Bag
    """The bag with the stretch in it: after a start, or before an end."""
    others: Bag
    """The same bag without the stretch."""


def list_events(line: Line) -> list[Event]:
    """The events in order. An end at the target is no event, since the sweep is over by then."""
    target = len(line.stops) - 1
    starts = [(stretch.low, False, stretch) for stretch in line.stretches]
    ends = [(stretch.high, True, stretch) for stretch in line.stretches if stretch.high < target]
    # Sort by the stop, and put starts before ends at a tie, so that intervals that only touch can hand over.
    in_order = sorted(starts + ends, key=lambda event: event[:2])

    events = []
    bag: Bag = ()
    for stop, is_end, stretch in in_order:
        if is_end:
            others = tuple(other for other in bag if other is not stretch)
            events.append(Event(stop, is_end, stretch, bag, others))
            bag = others
        else:
            others = bag
            bag = (stretch, *others)
            events.append(Event(stop, is_end, stretch, bag, others))
    return events
