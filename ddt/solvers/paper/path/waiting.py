"""The sweep for a line with waiting or handover places, where a handover does not slide to the end of an interval.

A table holds the earliest time at the present vertex for each set of agents that may have been used: an axis for each
stretch there, counting its agents. More agents never make it later, so a stretch that ends is simply given them all.
"""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

import numpy as np

from ddt.core.limits import Limits
from ddt.solvers.paper.path.tables import (
    AT_SOURCE,
    Bag,
    Bits,
    LinePlan,
    Pickup,
    State,
    Table,
    check_memory,
    check_ties,
    is_marked,
    marked_carriers,
    shape,
)
from ddt.solvers.paper.states import StateCount
from ddt.structure.line import Line, Stretch

_LATEST = 1e300


def edge_bags(line: Line) -> list[Bag]:
    """The stretches on each edge, with the newest first."""
    beginning: list[list[Stretch]] = [[] for _ in line.stops]
    for stretch in line.stretches:
        beginning[stretch.low].append(stretch)
    found: list[Bag] = [()]
    for stop in range(len(line.stops) - 1):
        found.append((*beginning[stop], *(stretch for stretch in found[-1] if stretch.high > stop)))
    return found[1:]


class _Marks(NamedTuple):
    """For one carrier on one edge, by its state: the choices that may be the best."""

    rides_on: Bits
    boards: Bits
    arrives_first: Bits


class _Step(NamedTuple):
    """The marked states at the far end of one edge, each with its predecessors."""

    carried: dict[State, list[State]]
    put_down: dict[State, list[State]]


class WaitingSweep:
    """The marks of a forward pass over every edge, and the exact pass that settles them.

    A state without a carrier is the package put down at a stop, by whichever carrier arrives first.
    """

    def __init__(self, line: Line, limits: Limits, count: StateCount) -> None:
        self.line, self.limits, self.bags = line, limits, edge_bags(line)
        self._unit = line.longest or 1
        self._margin = 1 + (len(line.stops) + 2) * 2.0**-50  # as in `Sweep`, with two additions for each stop
        self._marks: list[dict[Stretch, _Marks]] = []
        put_down: Table = np.zeros(())
        riding: dict[Stretch, Table] = {}
        for stop, (before, bag) in enumerate(zip([(), *self.bags], self.bags, strict=False)):
            riding = {carrier: _moved(riding[carrier], before, bag, carrier) for carrier in bag if carrier in riding}
            put_down = self._cross(stop, _moved(put_down, before, bag, None), riding)
            count.add_table(sum(table.size for table in riding.values()))
        self._reaches_target = bool(put_down.min() < np.inf)

    def _cross(self, stop: int, put_down: Table, riding: dict[Stretch, Table]) -> Table:
        """Take each carrier's table over the edge, and return the best of them."""
        bag = self.bags[stop]
        arrived, choices = np.full(shape(bag), np.inf), {}
        for axis, carrier in enumerate(bag):
            self.limits.check_time()
            boarding = np.maximum(put_down[_along(axis, slice(-1))], self._float(self.line.ready(carrier, stop)))
            if not self.line.may_pick_up[stop]:
                boarding = np.full(boarding.shape, np.inf)
            if carrier.loading:
                boarding += self._float(carrier.loading)
            going_on = riding.get(carrier, np.full((), np.inf))
            best = np.minimum(boarding, going_on)
            near = self._near(best)
            choices[carrier] = np.packbits(going_on <= near), np.packbits(boarding <= near)
            riding[carrier] = np.add(best, self._float(self.line.riding(carrier, stop, stop + 1)), out=best)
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

    def settle(self, most_states: float = inf) -> LinePlan | None:
        """An optimal plan, if any. Waiting depends on the time so far, so states are timed from the source on."""
        if not self._reaches_target:
            return None
        plans = {AT_SOURCE: LinePlan(0, None)}
        for stop, (carried, put_down) in enumerate(self._marked_steps(most_states)):
            plans = {
                state: _fastest(self._carry(plans[before], before, state, stop) for before in predecessors)
                for state, predecessors in carried.items()
            }
            plans |= {state: _fastest(plans[last] for last in carriers) for state, carriers in put_down.items()}
        return plans[self._at_target()]

    def _carry(self, plan: LinePlan, before: State, state: State, stop: int) -> LinePlan:
        """The plan, one edge longer."""
        carrier, (ticks, pickups) = state.carrier, plan
        assert carrier is not None
        if before.carrier is None:
            ticks = max(ticks, self.line.ready(carrier, stop)) + carrier.loading
            pickups = Pickup(carrier, stop, pickups)
        return LinePlan(ticks + self.line.riding(carrier, stop, stop + 1), pickups)

    def _at_target(self) -> State:
        return State(None, tuple(len(stretch.agents) for stretch in self.bags[-1]))

    def _marked_steps(self, most_states: float) -> list[_Step]:
        """The states that a best schedule may pass on each edge, found from the target back."""
        steps, wanted, count = [], {self._at_target()}, 0
        for stop in reversed(range(len(self.bags))):
            put_down = {state: self._first_carriers(stop, state) for state in wanted if state.carrier is None}
            riding = wanted.union(*put_down.values()) - put_down.keys()
            carried = {state: self._predecessors(stop, state) for state in self.limits.paced(riding)}
            steps.append(_Step(carried, put_down))
            wanted = set().union(*carried.values())
            count += len(carried) + len(put_down)
            check_memory(count, self.limits)
            check_ties(count, most_states)
        return steps[::-1]

    def _first_carriers(self, stop: int, state: State) -> list[State]:
        arrives_first = {carrier: marks.arrives_first for carrier, marks in self._marks[stop].items()}
        return list(marked_carriers(arrives_first, self.bags[stop], state.used))

    def _predecessors(self, stop: int, state: State) -> list[State]:
        assert state.carrier is not None
        bag, marks = self.bags[stop], self._marks[stop][state.carrier]
        count_of = dict(zip(bag, state.used, strict=True))
        used = tuple(count_of.get(stretch, len(stretch.agents)) for stretch in (self.bags[stop - 1] if stop else ()))
        choices = (state.carrier, marks.rides_on), (None, marks.boards)
        return [State(came_by, used) for came_by, bits in choices if is_marked(bits, bag, state.carrier, state.used)]


def _fastest(plans: Iterable[LinePlan]) -> LinePlan:
    return min(plans, key=lambda plan: plan.ticks)


def _along(axis: int, part: slice) -> tuple[slice, ...]:
    return (*[slice(None)] * axis, part)


def _moved(table: Table, before: Bag, bag: Bag, carrier: Stretch | None) -> Table:
    """The table on the axes of the next edge. It is the same however many agents of a new stretch may be used."""
    kept = table[tuple(slice(None) if stretch in bag else -1 for stretch in before)]
    return np.broadcast_to(kept, shape(bag, carrier))
