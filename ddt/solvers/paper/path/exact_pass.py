"""The exact pass of the paper's program on a line: the recurrence of `Sweep`, from the target back, in integers.

A *group* is a set of identical agents with their interval, and an *event* is its start or its end. The *bag* holds the
groups that cover the present point: `event.bag` has the event's own group in it, and `event.others` does not. A *state*
is the group that carries the package, and the number of used agents in each group of the bag, apart from the carrier.

`Sweep` has gone through the events in floats. At each, it has *marked* every choice that may be the best for the state
to which it leads. Rounding may have marked too many choices, but never too few. So the marked choices hold an optimal
schedule, and it is enough to time those exactly. The marks are kept by carrier: `gives` has the states in which it may
hand the package over, `keeps` those in which it may ride on past an end, and `takes` those that it may reach by taking
over at an end.
"""

from collections.abc import Iterator
from itertools import islice
from math import inf

from ddt.core.limits import Limits
from ddt.solvers.paper.path.events import Event
from ddt.solvers.paper.path.partial_schedules import PartialSchedule, Pickup
from ddt.solvers.paper.path.sweep import EventMarks, Sweep
from ddt.solvers.paper.path.tables import (
    AT_SOURCE,
    State,
    axis_size,
    check_memory,
    check_ties,
    is_marked,
    marked_carriers,
)
from ddt.structure.line import LineGroup


def exact_pass(sweep: Sweep, limits: Limits, most_states: float = inf) -> PartialSchedule:
    """An optimal schedule. Undo the events one by one, and keep each state's fastest *completion* to the target.

    The package must never have to wait for an agent, so that a completion takes the same time whenever it begins.
    The pass raises `ManyTiesError` once it has visited more than `most_states` states.
    """
    most_choices = 1 if sweep.is_exact else None  # without rounding, every marked choice is a best one
    completions = dict.fromkeys(islice(sweep.final_states(), most_choices), PartialSchedule(0, None))
    next_position = len(sweep.line.vertices) - 1  # the completions begin here
    states_visited = 0
    for event, marks in zip(reversed(sweep.events), reversed(sweep.marks), strict=True):
        states_visited += len(completions)
        check_ties(states_visited, most_states)
        predecessors = _before_end if event.is_end else _before_start
        earlier: dict[State, PartialSchedule] = {}
        if AT_SOURCE in completions:  # that schedule is whole, and the remaining starts at the source do not change it
            earlier[AT_SOURCE] = completions[AT_SOURCE]
        for state, (ticks, pickups) in limits.paced(completions.items()):
            carrier = state.carrier
            if carrier is None:
                continue
            ticks += sweep.line.riding(carrier, event.position, next_position)
            for before in islice(predecessors(event, marks, carrier, state), most_choices):
                takes_over = before.carrier is not carrier
                total = ticks + carrier.loading if takes_over else ticks
                if before not in earlier or total < earlier[before].ticks:
                    all_pickups = Pickup(carrier, event.position, pickups) if takes_over else pickups
                    earlier[before] = PartialSchedule(total, all_pickups)
            check_memory(len(earlier), limits)
        completions = earlier
        next_position = event.position
    return completions[AT_SOURCE]


def _before_start(event: Event, marks: EventMarks, carrier: LineGroup, state: State) -> Iterator[State]:
    """The marked predecessors of a state, across the start of a group. Only the new group can take over here."""
    used = state.used[1:]  # the new group has the first count
    if carrier is not event.group:
        yield State(carrier, used)
    elif event.position == 0:
        yield AT_SOURCE
    else:
        yield from marked_carriers(marks.gives, event.others, used)


def _before_end(event: Event, marks: EventMarks, carrier: LineGroup, state: State) -> Iterator[State]:
    """The marked predecessors of a state, across the end of a group.

    The carrier either had the package already, or took it from the group that ends. The state no longer has a count
    for that group, so every count is tried.
    """
    ending = event.group
    axis = event.bag.index(ending)
    old_carriers = {carrier: marks.keeps[carrier]}
    if carrier in marks.takes and is_marked(marks.takes[carrier], event.others, carrier, state.used):
        old_carriers[ending] = marks.gives[ending]
    for old_carrier, bits in old_carriers.items():
        for count in range(axis_size(ending, old_carrier)):
            used = (*state.used[:axis], count, *state.used[axis:])
            if is_marked(bits, event.bag, old_carrier, used):
                yield State(old_carrier, used)
