"""The events of the paper's sweep along a line: the starts and ends of the agents' intervals, from source to target.

A *position* is the number of a vertex, counted from the source. A *group* is a set of identical agents, with their
common interval from the position `low` to the position `high`. The *bag* holds the groups that have started and not yet
ended. In the paper's words, a start introduces a group to the bag, and an end forgets it.
"""

from typing import NamedTuple

from ddt.solvers.paper.path.tables import Bag
from ddt.structure.line import Line, LineGroup


class Event(NamedTuple):
    """The start or the end of a group."""

    position: int
    is_end: bool
    group: LineGroup
    bag: Bag
    """The bag with the group in it: after a start, or before an end."""
    others: Bag
    """The same bag without the group."""


def list_events(line: Line) -> list[Event]:
    """The events in order. An end at the target is no event, since the sweep is over by then."""
    target = len(line.vertices) - 1
    starts = [(group.low, False, group) for group in line.groups]
    ends = [(group.high, True, group) for group in line.groups if group.high < target]
    # Sort by the position, and put starts before ends at a tie, so that intervals that only touch can hand over.
    in_order = sorted(starts + ends, key=lambda event: event[:2])

    events = []
    bag: Bag = ()
    for position, is_end, group in in_order:
        if is_end:
            others = tuple(other for other in bag if other is not group)
            events.append(Event(position, is_end, group, bag, others))
            bag = others
        else:
            others = bag
            bag = (group, *others)
            events.append(Event(position, is_end, group, bag, others))
    return events
