"""The sweep for a line with fixed starts, where a handover may be at any vertex.

A table holds the earliest time at the present vertex for each set of agents that may have been used: an axis for each
stretch there, counting its agents. More agents never make it later, so a stretch that ends is simply given them all.
As for free starts, the tables hold floats, and the choices that they mark are followed back in exact integers.
"""

from dataclasses import dataclass
from math import prod

import numpy as np
from numpy.typing import NDArray

from ddt.core.limits import LimitReached, Limits
from ddt.structure.line import Line, Stretch

Table = NDArray[np.float64]
Bits = NDArray[np.uint8]
Bag = tuple[Stretch, ...]
Counts = tuple[int, ...]
State = tuple[Stretch | None, Counts]
"""The stretch that has brought the package here, or None for the best of them; and the agents that it may have used
before that."""
Legs = tuple[Stretch, int, "Legs"] | None
"""The last leg's stretch and first stop, and the legs before it."""

_BYTES_PER_STATE = 1000
_LATEST = 1e300


def bags(line: Line) -> list[Bag]:
    """The stretches on each edge, with the newest first."""
    beginning: list[list[Stretch]] = [[] for _ in line.stops]
    for stretch in line.stretches:
        beginning[stretch.low].append(stretch)
    found: list[Bag] = [()]
    for stop in range(len(line.stops) - 1):
        found.append((*beginning[stop], *(stretch for stretch in found[-1] if stretch.high > stop)))
    return found[1:]


def cells(bag: Bag) -> int:
    return sum(prod(_shape(bag, carrier)) for carrier in bag)


def _shape(bag: Bag, carrier: Stretch | None = None) -> Counts:
    return tuple(len(stretch.agents) + (stretch is not carrier) for stretch in bag)


@dataclass
class _Marks:
    """For one carrier on one edge, by its state: the choices that may be the best."""

    rides_on: Bits
    boards: Bits
    is_first: Bits


class WaitingSweep:
    def __init__(self, line: Line, limits: Limits) -> None:
        self.line, self.limits, self.bags = line, limits, bags(line)
        self._unit = line.distances[-1] * max(stretch.pace for stretch in line.stretches) or 1
        self._margin = 1 + (len(line.stops) + 2) * 2.0**-50
        self._marks: list[dict[Stretch, _Marks]] = []
        lying: Table = np.zeros(())
        riding: dict[Stretch, Table] = {}
        for stop, (before, bag) in enumerate(zip([(), *self.bags], self.bags, strict=False)):
            riding = {carrier: _moved(riding[carrier], before, bag, carrier) for carrier in bag if carrier in riding}
            lying = self._cross(stop, _moved(lying, before, bag, None), riding)

    def _cross(self, stop: int, lying: Table, riding: dict[Stretch, Table]) -> Table:
        """Take each carrier's table over the edge, and return the best of them."""
        bag, length = self.bags[stop], self.line.distances[stop + 1] - self.line.distances[stop]
        arrived, choices = np.full(_shape(bag), np.inf), {}
        for axis, carrier in enumerate(bag):
            self.limits.check_time()
            boarding = np.maximum(lying[_along(axis, slice(-1))], self._float(self.line.ready(carrier, stop)))
            going_on = riding.get(carrier, np.full((), np.inf))
            best = np.minimum(boarding, going_on)
            near = self._near(best)
            choices[carrier] = np.packbits(going_on <= near), np.packbits(boarding <= near)
            riding[carrier] = np.add(best, self._float(length * carrier.pace), out=best)
            with_carrier = arrived[_along(axis, slice(1, None))]
            np.minimum(with_carrier, best, out=with_carrier)
        near = self._near(arrived)
        self._marks.append(
            {
                carrier: _Marks(*choices[carrier], np.packbits(riding[carrier] <= near[_along(axis, slice(1, None))]))
                for axis, carrier in enumerate(bag)
            }
        )
        return arrived

    def _float(self, ticks: int) -> float:
        return ticks / self._unit if ticks < self._unit * int(_LATEST) else _LATEST

    def _near(self, best: Table) -> Table:
        return np.where(best < np.inf, best * self._margin + 1e-300, -1)

    def settle(self) -> tuple[int, list[tuple[Stretch, int, int]]]:
        """The optimum in ticks, and its legs as a stretch, a first stop and a last stop."""
        last = len(self.bags) - 1
        needed = self._needed_states()
        times: dict[State, tuple[int, Legs]] = {(None, ()): (0, None)}
        for stop in range(last + 1):
            length, before, times = self.line.distances[stop + 1] - self.line.distances[stop], times, {}
            for state in sorted(needed[stop], key=lambda state: state[0] is None):
                if (carrier := state[0]) is None:
                    offers = [times[source] for source in needed[stop][state]]
                else:
                    offers = [
                        self._leaving(stop, carrier, source[0], *before[source]) for source in needed[stop][state]
                    ]
                ticks, legs = min(offers, key=lambda offer: offer[0])
                times[state] = ticks + (0 if carrier is None else length * carrier.pace), legs
        ticks, legs = times[None, _everyone(self.bags[last])]
        listed: list[tuple[Stretch, int, int]] = []
        while legs:
            listed.append((legs[0], legs[1], listed[-1][1] if listed else last + 1))
            legs = legs[2]
        return ticks, listed[::-1]

    def _leaving(
        self, stop: int, carrier: Stretch, came_by: Stretch | None, ticks: int, legs: Legs
    ) -> tuple[int, Legs]:
        if came_by is carrier:
            return ticks, legs
        return max(ticks, self.line.ready(carrier, stop)), (carrier, stop, legs)

    def _needed_states(self) -> list[dict[State, list[State]]]:
        """From the target back: after each edge, the states that a best schedule may pass, and their sources."""
        needed: list[dict[State, list[State]]] = []
        wanted: set[State] = {(None, _everyone(self.bags[-1]))}
        count = 0
        for stop in reversed(range(len(self.bags))):
            sources = {state: self._carriers(stop, state[1]) for state in wanted if state[0] is None}
            riding = {state for state in wanted.union(*sources.values()) if state[0] is not None}
            earlier = {state: self._origins(stop, state) for state in self.limits.paced(riding)}
            needed.append(sources | earlier)
            wanted = set().union(*earlier.values())
            if (count := count + len(needed[-1])) * _BYTES_PER_STATE > self.limits.memory_limit * 2**20:
                raise LimitReached(f"the states that nearly tie would outgrow {self.limits.memory_limit} MB")
        return needed[::-1]

    def _carriers(self, stop: int, counts: Counts) -> list[State]:
        bag = self.bags[stop]
        states = [
            (carrier, (*counts[:axis], counts[axis] - 1, *counts[axis + 1 :]))
            for axis, carrier in enumerate(bag)
            if counts[axis]
        ]
        return [state for state in states if _is_marked(self._marks[stop][state[0]].is_first, bag, state)]

    def _origins(self, stop: int, state: State) -> list[State]:
        carrier, bag = state[0], self.bags[stop]
        assert carrier is not None
        count_of, marks = dict(zip(bag, state[1], strict=True)), self._marks[stop][carrier]
        counts = tuple(count_of.get(stretch, len(stretch.agents)) for stretch in (self.bags[stop - 1] if stop else ()))
        choices = (carrier, marks.rides_on), (None, marks.boards)
        return [(came_by, counts) for came_by, bits in choices if _is_marked(bits, bag, state)]


def _everyone(bag: Bag) -> Counts:
    return tuple(len(stretch.agents) for stretch in bag)


def _along(axis: int, part: slice) -> tuple[slice, ...]:
    return (*[slice(None)] * axis, part)


def _moved(table: Table, before: Bag, bag: Bag, carrier: Stretch | None) -> Table:
    """The table on the axes of the next edge. It is the same however many agents of a new stretch may be used."""
    kept = table[tuple(slice(None) if stretch in bag else -1 for stretch in before)]
    return np.broadcast_to(kept, _shape(bag, carrier))


def _is_marked(bits: Bits, bag: Bag, state: State) -> bool:
    cell = 0
    for size, count in zip(_shape(bag, state[0]), state[1], strict=True):
        cell = cell * size + count
    return bool(bits.item(cell >> 3) & (128 >> (cell & 7)))
