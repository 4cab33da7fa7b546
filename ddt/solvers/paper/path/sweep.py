"""The forward pass: the paper's table D[event, used, carrier], in floating point."""

from dataclasses import dataclass, field
from math import gcd
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ddt.core.limits import Limits
from ddt.solvers.paper.path.events import Event, around, size, without
from ddt.structure.line import Line, Stretch

Table = NDArray[np.float64]
Bits = NDArray[np.uint8]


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
    def __init__(self, line: Line, events: list[Event], limits: Limits) -> None:
        self.line, self.events = line, events
        paces = [stretch.pace for stretch in line.stretches]
        longest, step = line.distances[-1] * max(paces), gcd(*paces) * gcd(*line.distances) or 1
        self.is_exact = longest // step < 2**53
        self.unit = step if self.is_exact else longest
        # Each addition is off by 2^-53 at most, relatively, and so is each term; a term may also underflow.
        self.margin = 1 + (len(events) + 2) * 2.0**-50
        self.tables: dict[Stretch, Table] = {}
        self.marks: list[Marks] = []
        stop = 0
        for event in events:
            limits.check_time()
            self._advance(stop, stop := event.stop)
            self.marks.append(self._introduce(event) if event.introduces else self._forget(event))
        self._advance(stop, len(line.stops) - 1)

    def finishes(self) -> list[tuple[Stretch, int]]:
        """The carriers and table positions that may be the best at the target."""
        limit = self._near(np.array(min(table.min() for table in self.tables.values())))
        return [
            (carrier, int(cell)) for carrier, table in self.tables.items() for cell in np.flatnonzero(table <= limit)
        ]

    def _near(self, best: Table) -> Table:
        return best if self.is_exact else best * self.margin + 1e-300

    def _advance(self, start: int, end: int) -> None:
        if length := self.line.distances[end] - self.line.distances[start]:
            for carrier, table in self.tables.items():
                table += length * carrier.pace / self.unit

    def _introduce(self, event: Event) -> Marks:
        """The new stretch may take over, from a slower carrier: one that is no slower does better to go on."""
        new, old_bag = event.stretch, event.bag[1:]
        marks = Marks()
        lying = np.full(size(old_bag), np.inf)
        if event.stop == 0:
            lying[0] = 0
        else:
            shapes = {carrier: around(old_bag, carrier) for carrier in old_bag if carrier.pace > new.pace}
            for carrier, shape in shapes.items():
                used = lying.reshape(shape)[:, 1:]
                _lower(used, self.tables[carrier].reshape(used.shape))
            limit = self._near(lying)
            for carrier, shape in shapes.items():
                used = limit.reshape(shape)[:, 1:]
                marks.gives[carrier] = _within(self.tables[carrier].reshape(used.shape), used)
        self.tables[new] = lying
        for carrier, table in self.tables.items():
            grown = np.empty(len(table) * (len(new.agents) + (carrier is not new)))
            grown[: len(table)], grown[len(table) :] = table, np.inf
            self.tables[carrier] = grown
        return marks

    def _forget(self, event: Event) -> Marks:
        """The stretch that ends may hand over, to an agent that is no faster: a faster one takes over earlier."""
        gone, rest = event.stretch, without(event.bag, event.stretch)
        marks = Marks()
        ending = self.tables.pop(gone).reshape(around(event.bag, gone, gone))
        lying = _least(ending)
        marks.gives[gone] = _within(ending, self._near(lying)[:, None])
        for carrier in rest:
            old = self.tables[carrier].reshape(around(event.bag, gone, carrier))
            best = _least(old)
            offer = lying.reshape(around(rest, carrier))[:, :-1] if carrier.pace >= gone.pace else None
            if offer is not None:
                _lower(best.reshape(offer.shape), offer)
            limit = self._near(best)
            marks.keeps[carrier] = _within(old, limit[:, None])
            if offer is not None:
                marks.takes[carrier] = _within(offer, limit.reshape(offer.shape))
            self.tables[carrier] = best.reshape(-1)
        return marks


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
    for digit in range(1, table.shape[1] - 1):
        _lower(best, table[:, digit])
    return best
