"""The forward pass of the paper's program on a line: its table D[event, used, carrier], in floating point.

A *group* is a set of identical agents with their interval, and an *event* is its start or its end. A *position* is the
number of a vertex, counted from the source. The *bag* holds the groups that cover the present position. Each of them
has a table, with the earliest times at which one of its agents can be here with the package. A table has an axis for
each group in the bag, which counts the agents that are used, apart from the carrier.

The caller ensures that every edge is covered, that the package never waits for an agent to arrive, and that any vertex
allows a handover. Handovers are then needed only at events, since one can slide toward the slower agent at no loss,
until an interval ends or a leg vanishes. So in an optimum with the fewest legs, a faster agent takes over at its own
start, and any other at the carrier's end. Loading times leave this true: sliding changes no boarding, and a leg that
vanishes saves one.

Floats may rank two nearly equal times wrongly. So this pass only *marks* every choice that is within rounding error of
the best, and `exact_pass.py` decides between them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import gcd, prod
from typing import Literal

import numpy as np

from ddt.core.limits import Limits
from ddt.solvers.paper.path.events import Event, list_events
from ddt.solvers.paper.path.tables import UNDERFLOW, Bag, Bits, State, Table, axis_size, rounding_margin, shape
from ddt.solvers.paper.states import StateCount
from ddt.structure.line import Line, LineGroup

_EXACT_IN_FLOATS = 2**53  # floats hold every whole number below this
_SHORT_AXIS = 4  # a last axis of at most this many cells is too short for NumPy's inner loop


@dataclass
class EventMarks:
    """For one event, a bit for each choice that may be the best for the state to which it leads."""

    gives: dict[LineGroup, Bits] = field(default_factory=dict)
    """For each carrier, the states before the event in which it may hand the package over."""
    takes: dict[LineGroup, Bits] = field(default_factory=dict)
    """For each carrier, the states after an end in which it may have taken the package from the group that ended."""
    keeps: dict[LineGroup, Bits] = field(default_factory=dict)
    """For each carrier, the states before an end in which it may keep the package."""


class Sweep:
    """The forward pass, which runs when the object is made. It leaves the tables at the target, and all marks."""

    def __init__(self, line: Line, limits: Limits, count: StateCount) -> None:
        self.line = line
        self.events = list_events(line)
        self.marks: list[EventMarks] = []
        """The marks of each event."""
        exact_unit = _exact_unit(line)
        self.is_exact = exact_unit is not None
        """Whether the floats are whole numbers that are never rounded."""
        self._unit = line.longest if exact_unit is None else exact_unit
        """The exact time that is 1.0 in the tables. No schedule takes longer than `line.longest`."""
        self._margin = rounding_margin(len(self.events))
        self._tables: dict[LineGroup, Table] = {}
        """Each carrier's table. It is stored flat, and reshaped for each use."""

        position = 0
        for event in self.events:
            limits.check_time()
            self._ride(position, event.position)
            self.marks.append(self._forget(event) if event.is_end else self._introduce(event))
            count.add_table(sum(map(len, self._tables.values())))
            position = event.position
        self._ride(position, len(line.vertices) - 1)

    def final_states(self) -> Iterator[State]:
        """The states that may be the best at the target."""
        last = self.events[-1]
        bag = last.others if last.is_end else last.bag
        best = min(table.min() for table in self._tables.values())
        limit = self._latest_tie(np.array(best))
        for carrier, table in self._tables.items():
            for used in np.argwhere(table.reshape(shape(bag, carrier)) <= limit):
                yield State(carrier, tuple(used.tolist()))

    def _latest_tie(self, best: Table) -> Table:
        """For each best time, the latest time that may equal it but for rounding."""
        if self.is_exact:
            return best
        return best * self._margin + UNDERFLOW

    def _ride(self, start: int, end: int) -> None:
        """Let every carrier take the package from one position to another."""
        if start < end:
            for carrier, table in self._tables.items():
                table += self.line.riding(carrier, start, end) / self._unit

    def _after_loading(self, times: Table, taker: LineGroup) -> Table:
        if taker.loading == 0:
            return times
        return times + taker.loading / self._unit

    def _introduce(self, event: Event) -> EventMarks:
        """Add a group that starts here to the bag, and let it take over."""
        new = event.group
        marks = EventMarks()
        # The earliest times at which the package can be handed over here. Its last carrier counts as used.
        handover = np.full(prod(shape(event.others)), np.inf)
        if event.position == 0:
            handover[0] = 0  # the package lies at the source, and nobody is used
        else:
            self._collect_from_slower(event, handover, marks)
        self._tables[new] = self._after_loading(handover, new)

        # Every table gets a new first axis for the new group. Only the count 0 can be reached so far.
        for carrier, table in self._tables.items():
            grown = np.empty(len(table) * axis_size(new, carrier))
            grown[: len(table)] = table
            grown[len(table) :] = np.inf
            self._tables[carrier] = grown
        return marks

    def _collect_from_slower(self, event: Event, handover: Table, marks: EventMarks) -> None:
        """Fill `handover` from the carriers that are slower than the new group, and mark the best of them.

        A slower agent has a higher pace. A carrier that is no slower does better to go on.
        """
        old_bag = event.others
        slower = [carrier for carrier in old_bag if carrier.pace > event.group.pace]
        shapes = {giver: _three_axes(old_bag, giver) for giver in slower}
        # A giver is used once it hands over. So its table lines up with the counts from 1 up on its own axis.
        for giver in slower:
            giver_used = handover.reshape(shapes[giver])[:, 1:]
            _lower(giver_used, self._tables[giver].reshape(giver_used.shape))
        limit = self._latest_tie(handover)
        for giver in slower:
            giver_used = limit.reshape(shapes[giver])[:, 1:]
            marks.gives[giver] = _mark_within(self._tables[giver].reshape(giver_used.shape), giver_used)

    def _forget(self, event: Event) -> EventMarks:
        """Let a group that ends here hand over, and take it out of the bag.

        Its count no longer matters, so each table keeps the least time over that axis.
        """
        ending = event.group
        marks = EventMarks()
        arrivals = self._tables.pop(ending).reshape(_three_axes(event.bag, ending, carrier=ending))
        handover = _least_over_middle_axis(arrivals)
        marks.gives[ending] = _mark_within(arrivals, self._latest_tie(handover)[:, None])

        for carrier in event.others:
            keeping = self._tables[carrier].reshape(_three_axes(event.bag, ending, carrier))
            best = _least_over_middle_axis(keeping)
            taking = None
            if carrier.pace >= ending.pace:  # a faster agent would have taken over earlier
                # The last count on the carrier's axis is left out, as none of its agents is free then.
                one_is_free = handover.reshape(_three_axes(event.others, carrier))[:, :-1]
                taking = self._after_loading(one_is_free, carrier)
                _lower(best.reshape(taking.shape), taking)
            limit = self._latest_tie(best)
            marks.keeps[carrier] = _mark_within(keeping, limit[:, None])
            if taking is not None:
                marks.takes[carrier] = _mark_within(taking, limit.reshape(taking.shape))
            self._tables[carrier] = best.reshape(-1)
        return marks


def _exact_unit(line: Line) -> int | None:
    """A time that divides every ride and loading time, if floats can hold all sums exactly in that unit."""
    longest = line.longest
    common_length = gcd(*line.distances)
    unit = 0
    for group in line.groups:
        unit = gcd(unit, group.pace * common_length, group.loading)
        # Give up early: the unit can only shrink, and each gcd is slow where times have many digits.
        if unit > 0 and longest // unit >= _EXACT_IN_FLOATS:
            return None
    return max(unit, 1)  # the unit is 0 if nothing takes any time


def _three_axes(bag: Bag, middle: LineGroup, carrier: LineGroup | None = None) -> tuple[int, int, int]:
    """A shape for a carrier's table with three axes: all before that of the group `middle`, its own, and the rest."""
    sizes = shape(bag, carrier)
    axis = bag.index(middle)
    return prod(sizes[:axis]), sizes[axis], prod(sizes[axis + 1 :])


def _loop_order(table: Table) -> Literal["C", "F"]:
    """The order of NumPy's loops. A short inner loop is many times slower, so the first axis then takes its place."""
    return "F" if table.shape[-1] <= _SHORT_AXIS else "C"


def _lower(table: Table, times: Table) -> None:
    """Lower each cell of the table to the given time, where that is earlier."""
    np.minimum(table, times, out=table, order=_loop_order(table))


def _mark_within(table: Table, limit: Table) -> Bits:
    """A bit for each cell, which is set if its time is within the limit."""
    is_within = np.empty(table.shape, bool)
    np.less_equal(table, limit, out=is_within, order=_loop_order(table))
    return np.packbits(is_within)


def _least_over_middle_axis(table: Table) -> Table:
    """The same as `table.min(axis=1)`, in the faster order of loops."""
    least = np.empty((table.shape[0], table.shape[2]))
    np.minimum(table[:, 0], table[:, -1], out=least, order=_loop_order(table))
    for count in range(1, table.shape[1] - 1):
        _lower(least, table[:, count])
    return least
