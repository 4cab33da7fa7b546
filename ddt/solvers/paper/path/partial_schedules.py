"""The partial schedules that the exact passes of the method `path` build on a line.

On a line, a schedule is given by its pickups alone: each leg ends where the next begins, and the last at the target.
The pickups form a linked list, so that many partial schedules can share what they have in common.

A *stop* is the number of a vertex, counted from the source. A *stretch* is a set of identical agents.
"""

from typing import NamedTuple

from ddt.solvers.routing.schedules import Relay
from ddt.structure.line import Line, Stretch


class Pickup(NamedTuple):
    """An agent of the stretch takes the package at the stop."""

    stretch: Stretch
    stop: int
    link: "Pickup | None"
    """The pickup that was added before this one. It is later on the line if the pass runs from the target back."""


class PartialSchedule(NamedTuple):
    """The beginning or the end of a schedule, or all of it."""

    ticks: int
    """Its exact time, in the instance's integer unit."""
    pickups: Pickup | None

    def relay(self, line: Line) -> Relay:
        """The legs of a whole schedule in order, each as an agent and its route."""
        pickups = self._pickups_in_order()
        target = len(line.stops) - 1
        dropoffs = [*(pickup.stop for pickup in pickups[1:]), target]
        unused_agents = {stretch: iter(stretch.agents) for stretch in line.stretches}
        return [
            (next(unused_agents[pickup.stretch]), line.stops[pickup.stop : dropoff + 1])
            for pickup, dropoff in zip(pickups, dropoffs, strict=True)
        ]

    def _pickups_in_order(self) -> list[Pickup]:
        pickups = []
        pickup = self.pickups
        while pickup is not None:
            pickups.append(pickup)
            pickup = pickup.link
        # Only the first pickup of a schedule is at the source, so the two ends tell in which direction the list runs.
        if pickups[0].stop > pickups[-1].stop:
            pickups.reverse()
        return pickups
