"""The dynamic program for a line on which agents may be late, or handovers are allowed only at some places.

An agent is *late* if the package has to wait for it, because of its fixed start or its ready time. The paper leaves
these cases out. A handover can then be needed at any vertex, and not only at the end of an agent's interval. But the
package still moves only toward the target, and an earlier arrival is never worse. So this sweep crosses one edge at a
time. Before each edge, the package rides on, or is put down and boards an unused agent, waiting if need be.

A *position* is the number of a vertex, counted from the source, and also of the edge after it. A *group* is a set of
identical agents, and the *bag* of an edge holds the groups that cover it. There is a table of earliest times for each
group that may be carrying, and one for a package that has been put down. A table has an axis for each group in the bag,
which says how many of its agents *may* have been used, apart from the carrier. To allow more agents never makes a time
later, so a group that leaves the bag is simply allowed all of its agents. A *state* is one cell of one table.

The forward pass works in floats, and *marks* every choice that is within rounding error of the best. The exact pass
collects the states that marked choices lead through, and times only those, in the instance's integer *ticks*.
"""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

import numpy as np

from ddt.core.limits import Limits
from ddt.solvers.paper.path.partial_schedules import PartialSchedule, Pickup
from ddt.solvers.paper.path.tables import (
    AT_SOURCE,
    UNDERFLOW,
    Bag,
    Bits,
    State,
    Table,
    check_memory,
    check_ties,
    is_marked,
    marked_carriers,
    rounding_margin,
    shape,
)
from ddt.solvers.paper.states import StateCount
from ddt.structure.line import Line, LineGroup

_LATEST = 1e300  # later times are cut to this, to fit in a float; they then tie, and the exact pass tells them apart
_BEFORE_ALL_TIMES = -1

# Slices of one group's axis in a table without a carrier. Each lines up with the table in which that group carries.
_ONE_IS_FREE = slice(None, -1)  # the counts before one of its agents boards
_ONE_IS_USED = slice(1, None)  # the counts after that agent has put the package down


def edge_bags(line: Line) -> list[Bag]:
    """The groups that cover each edge, with the newest first."""
    starting_at: list[list[LineGroup]] = [[] for _ in line.vertices]
    for group in line.groups:
        starting_at[group.low].append(group)
    bags = []
    bag: Bag = ()
    for position in range(len(line.vertices) - 1):
        going_on = [group for group in bag if group.high > position]
        bag = (*starting_at[position], *going_on)
        bags.append(bag)
    return bags


class _CarrierMarks(NamedTuple):
    """For one carrier on one edge, a bit for each of its states and each choice that may be the best there."""

    rides_on: Bits
    """The carrier had the package on the edge before."""
    boards: Bits
    """The carrier picks the package up at the start of this edge."""
    arrives_first: Bits
    """No carrier is sooner at the end of this edge, so this one may be the one that puts the package down there."""


class _MarkedStates(NamedTuple):
    """The states at the end of one edge that an optimal schedule may pass, each with its marked predecessors."""

    carried: dict[State, list[State]]
    """The states with a carrier. Their predecessors are at the end of the edge before."""
    put_down: dict[State, list[State]]
    """The states without a carrier. Their predecessors are the carried states of this edge."""


class WaitingSweep:
    """Both passes. The forward pass runs when the object is made, and leaves its marks for `exact_pass`."""

    def __init__(self, line: Line, limits: Limits, count: StateCount) -> None:
        self._line = line
        self._limits = limits
        self._bags = edge_bags(line)
        self._unit = max(line.longest, 1)
        """The ticks that are 1.0 in the tables."""
        self._margin = rounding_margin(len(line.vertices))  # a wait is a maximum, which adds no error
        self._marks: list[dict[LineGroup, _CarrierMarks]] = []
        """For each edge, the marks of each carrier."""

        put_down: Table = np.zeros(())  # at the source, at time 0, with an empty bag
        carried: dict[LineGroup, Table] = {}
        for position, bag in enumerate(self._bags):
            old_bag = self._bag_before(position)
            put_down = _on_new_axes(put_down, old_bag, bag, None)
            carried = {
                carrier: _on_new_axes(carried[carrier], old_bag, bag, carrier) for carrier in bag if carrier in carried
            }
            put_down = self._cross_edge(position, put_down, carried)
            count.add_table(sum(table.size for table in carried.values()))
        self._reaches_target = bool(put_down.min() < np.inf)

    def _bag_before(self, position: int) -> Bag:
        return self._bags[position - 1] if position > 0 else ()

    def _cross_edge(self, position: int, put_down: Table, carried: dict[LineGroup, Table]) -> Table:
        """Take the tables in `carried` over the edge, mark the choices, and return `put_down` for the edge's end."""
        bag = self._bags[position]
        first_arrival = np.full(shape(bag), np.inf)
        rides_on = {}
        boards = {}
        for axis, carrier in enumerate(bag):
            self._limits.check_time()
            by_boarding = self._departures(carrier, position, put_down[_on_axis(axis, _ONE_IS_FREE)])
            by_riding_on = carried.get(carrier, np.full((), np.inf))
            times = np.minimum(by_boarding, by_riding_on)
            limit = self._latest_tie(times)
            rides_on[carrier] = np.packbits(by_riding_on <= limit)
            boards[carrier] = np.packbits(by_boarding <= limit)

            times += self._as_float(self._line.riding(carrier, position, position + 1))
            carried[carrier] = times
            carrier_used = first_arrival[_on_axis(axis, _ONE_IS_USED)]
            np.minimum(carrier_used, times, out=carrier_used)

        limit = self._latest_tie(first_arrival)
        marks = {}
        for axis, carrier in enumerate(bag):
            arrives_first = np.packbits(carried[carrier] <= limit[_on_axis(axis, _ONE_IS_USED)])
            marks[carrier] = _CarrierMarks(rides_on[carrier], boards[carrier], arrives_first)
        self._marks.append(marks)
        return first_arrival

    def _departures(self, carrier: LineGroup, position: int, package_times: Table) -> Table:
        """When a new carrier can leave the position, for each time at which the package is put down there."""
        if not self._line.may_pick_up[position]:
            return np.full(package_times.shape, np.inf)
        departures = np.maximum(package_times, self._as_float(self._line.ready(carrier, position)))
        if carrier.loading:
            departures += self._as_float(carrier.loading)
        return departures

    def _as_float(self, ticks: int) -> float:
        return ticks / self._unit if ticks < self._unit * int(_LATEST) else _LATEST

    def _latest_tie(self, best: Table) -> Table:
        """For each best time, the latest that may equal it but for rounding. Nothing ties with an unreachable state."""
        return np.where(best < np.inf, best * self._margin + UNDERFLOW, _BEFORE_ALL_TIMES)

    def exact_pass(self, most_states: float = inf) -> PartialSchedule | None:
        """An optimal schedule, if there is any. Raise `ManyTiesError` if that needs more than `most_states` states.

        A wait depends on the time so far. So the marked states are first found from the target back, and then timed
        from the source on.
        """
        if not self._reaches_target:
            return None
        fastest = {AT_SOURCE: PartialSchedule(0, None)}
        for position, marked in enumerate(self._marked_states(most_states)):
            earlier = fastest
            fastest = {}
            for state, predecessors in marked.carried.items():
                fastest[state] = _fastest(
                    self._carry(earlier[before], before, state, position) for before in predecessors
                )
            for state, predecessors in marked.put_down.items():
                fastest[state] = _fastest(fastest[before] for before in predecessors)
        return fastest[self._final_state()]

    def _carry(self, so_far: PartialSchedule, before: State, state: State, position: int) -> PartialSchedule:
        """Extend a partial schedule that ends in the state `before` over one edge, with the carrier of `state`."""
        carrier = state.carrier
        assert carrier is not None
        ticks, pickups = so_far
        if before.carrier is None:
            ticks = max(ticks, self._line.ready(carrier, position)) + carrier.loading
            pickups = Pickup(carrier, position, pickups)
        return PartialSchedule(ticks + self._line.riding(carrier, position, position + 1), pickups)

    def _final_state(self) -> State:
        """The package is put down at the target, and every agent may have been used."""
        return State(None, tuple(len(group.agents) for group in self._bags[-1]))

    def _marked_states(self, most_states: float) -> list[_MarkedStates]:
        """For each edge, the states from which marked choices lead to the final state."""
        by_edge = []
        wanted = {self._final_state()}
        total = 0
        for position in reversed(range(len(self._bags))):
            put_down = {state: self._first_carriers(position, state) for state in wanted if state.carrier is None}
            with_carrier = wanted.union(*put_down.values()) - put_down.keys()
            carried = {state: self._predecessors(position, state) for state in self._limits.paced(with_carrier)}
            by_edge.append(_MarkedStates(carried, put_down))
            wanted = set().union(*carried.values())
            total += len(carried) + len(put_down)
            check_memory(total, self._limits)
            check_ties(total, most_states)
        return by_edge[::-1]

    def _first_carriers(self, position: int, state: State) -> list[State]:
        """The marked predecessors of a state without a carrier: those whose carrier may be the first over the edge."""
        arrives_first = {carrier: marks.arrives_first for carrier, marks in self._marks[position].items()}
        return list(marked_carriers(arrives_first, self._bags[position], state.used))

    def _predecessors(self, position: int, state: State) -> list[State]:
        """The marked predecessors of a state with a carrier, which either rode on or boarded at this position."""
        carrier = state.carrier
        assert carrier is not None
        bag = self._bags[position]
        marks = self._marks[position][carrier]
        count_of = dict(zip(bag, state.used, strict=True))
        # A group that has just left the bag was allowed all of its agents.
        used_before = tuple(count_of.get(group, len(group.agents)) for group in self._bag_before(position))
        predecessors = []
        if is_marked(marks.rides_on, bag, carrier, state.used):
            predecessors.append(State(carrier, used_before))
        if is_marked(marks.boards, bag, carrier, state.used):
            predecessors.append(State(None, used_before))
        return predecessors


def _fastest(schedules: Iterable[PartialSchedule]) -> PartialSchedule:
    return min(schedules, key=lambda schedule: schedule.ticks)


def _on_axis(axis: int, part: slice) -> tuple[slice, ...]:
    """An index that takes a part of one axis, and all of every other."""
    earlier_axes = (slice(None),) * axis
    return (*earlier_axes, part)


def _on_new_axes(table: Table, old_bag: Bag, bag: Bag, carrier: LineGroup | None) -> Table:
    """A table of one edge, on the axes of the next edge's bag.

    A group that has ended is allowed all of its agents, which is the last index of its axis. A new group has not
    carried yet, so the times are the same all along its axis. New groups come first, where broadcasting adds axes.
    """
    without_ended = table[tuple(slice(None) if group in bag else -1 for group in old_bag)]
    return np.broadcast_to(without_ended, shape(bag, carrier))
