"""The partial schedules that the exact passes of the method `path` build on a line.

On a line, a schedule is given by its pickups alone: each leg ends where the next begins, and the last at the target.
The pickups form a linked list, so that many partial schedules can share what they have in common.

A *position* is the number of a vertex, counted from the source. A *group* is a set of identical agents.
"""

from typing import NamedTuple

from ddt.solvers.routing.schedules import Relay
from ddt.structure.line import Line, LineGroup


class Pickup(NamedTuple):
    """An agent of the group takes the package at the position."""

    group: LineGroup
    position: int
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
        target = len(line.vertices) - 1
        dropoffs = [*(pickup.position for pickup in pickups[1:]), target]
        unused_agents = {group: iter(group.agents) for group in line.groups}
        return [
            (next(unused_agents[pickup.group]), line.vertices[pickup.position : dropoff + 1])
            for pickup, dropoff in zip(pickups, dropoffs, strict=True)
        ]

    def _pickups_in_order(self) -> list[Pickup]:
        pickups = []
        pickup = self.pickups
        while pickup is not None:
            pickups.append(pickup)
            pickup = pickup.link
        # Only the first pickup of a schedule is at the source, so the two ends tell in which direction the list runs.
        if pickups[0].position > pickups[-1].position:
            pickups.reverse()
        return pickups
