"""The forward pass with free starts: the paper's table D[event, used, carrier], in floating point.

A handover can slide toward the slower agent at no loss, until an interval ends or a leg vanishes. So in an optimum with
the fewest legs, a faster agent takes over at its own start, and any other at the carrier's end. Loading
times leave this true: sliding changes no boarding, and a leg that vanishes saves one.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import gcd, prod
from typing import Literal

import numpy as np

from ddt.core.limits import Limits
from ddt.solvers.paper.path.events import Event, plan_events
from ddt.solvers.paper.path.tables import Bag, Bits, State, Table, shape
from ddt.solvers.paper.states import StateCount
from ddt.structure.line import Line, Stretch


@dataclass
class Marks:
    """For one event, a bit for each choice that may be the best for the state to which it leads."""

    gives: dict[Stretch, Bits] = field(default_factory=dict)
    """By the old carrier's state: it puts the package down here."""
    takes: dict[Stretch, Bits] = field(default_factory=dict)
    """By the new carrier's state: it takes the package from the stretch that ends."""
    keeps: dict[Stretch, Bits] = field(default_factory=dict)
    """By the old state: the carrier goes on past the end of the stretch."""


class Sweep:
    """The tables at the target, and the marks of each event. Tables are stored flat, and reshaped for each use."""

    def __init__(self, line: Line, limits: Limits, count: StateCount) -> None:
        self.line, self.events = line, plan_events(line)
        exact_unit = _exact_unit(line)
        self.is_exact = exact_unit is not None
        self.unit = exact_unit or line.longest
        # Each addition is off by 2^-53 at most, relatively, and so is each term; a term may also underflow.
        # An event adds a ride and a loading time at most, so two equal times differ by half of this margin at most.
        self.margin = 1 + (len(self.events) + 2) * 2.0**-50
        self.tables: dict[Stretch, Table] = {}
        self.marks: list[Marks] = []
        stop = 0
        for event in self.events:
            limits.check_time()
            self._ride(stop, event.stop)
            self.marks.append(self._forget(event) if event.is_end else self._introduce(event))
            count.add_table(sum(map(len, self.tables.values())))
            stop = event.stop
        self._ride(stop, len(line.stops) - 1)

    def final_states(self) -> Iterator[State]:
        """The states that may be the best at the target."""
        last = self.events[-1]
        bag = last.others if last.is_end else last.bag
        limit = self._near(np.array(min(table.min() for table in self.tables.values())))
        for carrier, table in self.tables.items():
            for used in np.argwhere(table.reshape(shape(bag, carrier)) <= limit):
                yield State(carrier, tuple(used.tolist()))

    def _near(self, best: Table) -> Table:
        """The latest times that may equal the best ones, but for rounding."""
        return best if self.is_exact else best * self.margin + 1e-300

    def _ride(self, start: int, end: int) -> None:
        if start < end:
            for carrier, table in self.tables.items():
                table += self.line.riding(carrier, start, end) / self.unit

    def _loaded(self, handover: Table, taker: Stretch) -> Table:
        return handover + taker.loading / self.unit if taker.loading else handover

    def _introduce(self, event: Event) -> Marks:
        """The new stretch may take over, from a slower carrier: one that is no slower does better to go on."""
        new, old_bag = event.stretch, event.others
        marks = Marks()
        handover = np.full(prod(shape(old_bag)), np.inf)  # the earliest time here, with the carrier counted as used
        if event.stop == 0:
            handover[0] = 0
        else:
            givers = {carrier: _around(old_bag, carrier) for carrier in old_bag if carrier.pace > new.pace}
            for carrier, axes in givers.items():
                used = handover.reshape(axes)[:, 1:]
                _lower(used, self.tables[carrier].reshape(used.shape))
            limit = self._near(handover)
            for carrier, axes in givers.items():
                used = limit.reshape(axes)[:, 1:]
                marks.gives[carrier] = _within(self.tables[carrier].reshape(used.shape), used)
        self.tables[new] = self._loaded(handover, new)
        for carrier, table in self.tables.items():  # a new first axis, on which no agent is used yet
            grown = np.empty(len(table) * (len(new.agents) + (carrier is not new)))
            grown[: len(table)], grown[len(table) :] = table, np.inf
            self.tables[carrier] = grown
        return marks

    def _forget(self, event: Event) -> Marks:
        """The stretch that ends may hand over, to an agent that is no faster: a faster one takes over earlier."""
        ending, rest = event.stretch, event.others
        marks = Marks()
        arrivals = self.tables.pop(ending).reshape(_around(event.bag, ending, ending))
        handover = _least(arrivals)
        marks.gives[ending] = _within(arrivals, self._near(handover)[:, None])
        for carrier in rest:
            old = self.tables[carrier].reshape(_around(event.bag, ending, carrier))
            best = _least(old)
            offer = handover.reshape(_around(rest, carrier))[:, :-1] if carrier.pace >= ending.pace else None
            if offer is not None:
                offer = self._loaded(offer, carrier)
                _lower(best.reshape(offer.shape), offer)
            limit = self._near(best)
            marks.keeps[carrier] = _within(old, limit[:, None])
            if offer is not None:
                marks.takes[carrier] = _within(offer, limit.reshape(offer.shape))
            self.tables[carrier] = best.reshape(-1)
        return marks


def _exact_unit(line: Line) -> int | None:
    """A time that divides every ride and loading time, if all sums are short enough for floats in that unit."""
    longest = line.longest
    common_length = gcd(*line.distances)
    unit = 0
    for stretch in line.stretches:
        unit = gcd(unit, stretch.pace * common_length, stretch.loading)
        if unit and longest // unit >= 2**53:  # it can only shrink, and with long ticks each step is slow
            return None
    return unit or 1


def _around(bag: Bag, stretch: Stretch, carrier: Stretch | None = None) -> tuple[int, int, int]:
    """A table's shape with three axes: all before that of `stretch`, its own, and all after it."""
    sizes, axis = shape(bag, carrier), bag.index(stretch)
    return prod(sizes[:axis]), sizes[axis], prod(sizes[axis + 1 :])


def _order(table: Table) -> Literal["C", "F"]:
    """NumPy is many times slower when its inner loop is short, so the long first axis then takes that place."""
    return "F" if table.shape[-1] <= 4 else "C"


def _lower(table: Table, offer: Table) -> None:
    np.minimum(table, offer, out=table, order=_order(table))


def _within(table: Table, limit: Table) -> Bits:
    return np.packbits(np.less_equal(table, limit, out=np.empty(table.shape, bool), order=_order(table)))


def _least(table: Table) -> Table:
    """The minimum over the middle axis."""
    best = np.empty((table.shape[0], table.shape[2]))
    np.minimum(table[:, 0], table[:, -1], out=best, order=_order(table))
    for count in range(1, table.shape[1] - 1):
        _lower(best, table[:, count])
    return best
