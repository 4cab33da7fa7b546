"""The backward pass: the same recurrence in exact integers, over the marked choices only."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

from ddt.core.limits import LimitReached, Limits
from ddt.solvers.paper.path.events import Event, around, without
from ddt.solvers.paper.path.sweep import Bits, Marks, Sweep
from ddt.structure.line import Line, Stretch

State = tuple[Stretch | None, int]
"""A carrier, and a position in its table. At the source there is no carrier yet."""
Step = Callable[[Stretch, int], Iterable[State]]

_BYTES_PER_STATE = 1000


def settle(line: Line, sweep: Sweep, limits: Limits) -> tuple[int, list[tuple[Stretch, int, int]]]:
    """The optimum in ticks, and its legs as a stretch, a first stop and a last stop."""
    most = 1 if sweep.is_exact else None  # without rounding, every marked choice is truly a best one
    stop = last = len(line.stops) - 1
    states: dict[State, tuple[int, Any]] = dict.fromkeys(sweep.finishes()[:most], (0, None))
    for event, marks in zip(reversed(sweep.events), reversed(sweep.marks), strict=True):
        length = line.distances[stop] - line.distances[event.stop]
        stop = event.stop
        step = _before_introduction(event, marks) if event.introduces else _before_forgetting(event, marks)
        earlier: dict[State, tuple[int, Any]] = {}
        for (carrier, cell), (ticks, pickups) in limits.paced(states.items()):
            ticks += 0 if carrier is None else length * carrier.pace
            for state in [(None, 0)] if carrier is None else islice(step(carrier, cell), most):
                if state not in earlier or ticks < earlier[state][0]:
                    earlier[state] = ticks, pickups if state[0] is carrier else (carrier, stop, pickups)
            if len(earlier) * _BYTES_PER_STATE > limits.memory_limit * 2**20:
                raise LimitReached(f"the states that nearly tie would outgrow {limits.memory_limit} MB")
        states = earlier
    ticks, pickups = states[None, 0]
    legs = []
    while pickups:
        carrier, first, pickups = pickups
        legs.append((carrier, first, pickups[1] if pickups else last))
    return ticks, legs


def _marked(bits: Bits, cell: int) -> int:
    return bits.item(cell >> 3) & 128 >> (cell & 7)


def _before_introduction(event: Event, marks: Marks) -> Step:
    shapes = {giver: around(event.bag[1:], giver) for giver in marks.gives}

    def step(carrier: Stretch, cell: int) -> Iterator[State]:
        if carrier is not event.stretch:
            yield carrier, cell
        elif event.stop == 0:
            yield None, 0
        else:
            for giver, (_, digits, low_size) in shapes.items():
                rest, low = divmod(cell, low_size)
                high, digit = divmod(rest, digits)
                if digit and _marked(marks.gives[giver], old := (high * (digits - 1) + digit - 1) * low_size + low):
                    yield giver, old

    return step


def _before_forgetting(event: Event, marks: Marks) -> Step:
    gone, rest = event.stretch, without(event.bag, event.stretch)
    shapes = {carrier: around(event.bag, gone, carrier) for carrier in event.bag}
    own_shapes = {carrier: around(rest, carrier) for carrier in marks.takes}

    def with_any_count(carrier: Stretch, cell: int, bits: Bits) -> Iterator[State]:
        _, digits, low_size = shapes[carrier]
        high, low = divmod(cell, low_size)
        for digit in range(digits):
            if _marked(bits, old := (high * digits + digit) * low_size + low):
                yield carrier, old

    def step(carrier: Stretch, cell: int) -> Iterator[State]:
        yield from with_any_count(carrier, cell, marks.keeps[carrier])
        if carrier in marks.takes and _marked(marks.takes[carrier], cell):
            _, digits, low_size = own_shapes[carrier]
            high, within = divmod(cell, (digits - 1) * low_size)
            yield from with_any_count(gone, high * digits * low_size + within, marks.gives[gone])

    return step
