"""The best schedule and the best lower bound for each place that `reach` is asked about. Each only ever improves.

A *place* is a vertex to which the package might be delivered, given by its number. Each place has a *time to beat*: the
time of its best schedule or, while it has none, the first time that is too late to be of interest. The place is *open*
until its bound reaches that time. Its schedule is then optimal, or it has none that is in time.

A schedule is held as a *relay*: a list of agents, each with its route. Times are in *ticks*, a unit in which every ride
takes a whole number.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import pairwise
from math import floor

from ddt.core.errors import MethodError
from ddt.core.instance import Instance
from ddt.core.schedule import Schedule
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.relay import repaired
from ddt.solvers.routing.schedules import Relay
from ddt.solvers.search.reach.checks import SharedChecks


class BestArrivals:
    """The schedules and bounds of all places. With `within`, a delivery after that time does not count."""

    def __init__(self, instance: Instance, places: Iterable[str], within: Fraction | None = None) -> None:
        self.instance = instance
        numbered = instance.numbered
        self.areas = Areas(numbered)
        self.never = self.areas.longest_schedule() + 1
        """More than an optimum could take. A place with this bound has no schedule."""
        too_late = self.never
        if within is not None:
            too_late = min(too_late, floor(within / numbered.tick) + 1)
        self.time_to_beat = {numbered.number[place]: too_late for place in places}
        """Each place's time to beat."""
        self.bounds = dict.fromkeys(self.time_to_beat, 0)
        """Each place's lower bound."""
        self.relays: dict[int, Relay] = {}
        """The best relay of each place that has one."""
        self.schedules: dict[int, Schedule] = {}
        """The same relays, in names and with their times. Each has passed the checker."""
        self.open = set(self.time_to_beat)
        """The places whose bound is still below their time to beat."""
        self.on_proof: Callable[[], None] = lambda: None
        """Is called whenever a place is closed, so that the caller can report progress."""
        self._checks = SharedChecks(instance)
        self.offer(numbered.source, [])  # the package is at the source already

    def offer(self, place: int, path: Relay) -> None:
        """Take a path from the source to the place, and keep it if it gives the best schedule so far.

        The path may board an agent twice. It is *repaired* first, so that such an agent carries all the way between.
        """
        if place not in self.open:
            return
        relay = repaired(self.areas, path)
        ticks = self.areas.duration(relay)  # None if the relay breaks a range or a handover rule
        if ticks is None or ticks >= self.time_to_beat[place]:
            return
        numbered = self.instance.numbered
        self.schedules[place] = self._checks.checked(relay, numbered.names[place], ticks * numbered.tick)
        self.relays[place] = relay
        self.time_to_beat[place] = ticks
        if ticks < self.bounds[place]:
            raise MethodError(f"a schedule to {numbered.names[place]!r} beats its bound, which is a fault in reach")
        self._close_if_proved(place)

    def offer_along(self, relay: Relay) -> None:
        """Offer each prefix of a schedule, edge by edge, to the place at which that prefix ends."""
        now = 0
        for index, (agent, route) in enumerate(relay):
            now = self.areas.departure(agent, route[0], now)
            for edges_crossed, (u, v) in enumerate(pairwise(route), start=1):
                now += self.areas.ride(agent, (u, v))
                if v in self.open and now < self.time_to_beat[v]:
                    leg_so_far = (agent, route[: edges_crossed + 1])
                    self.offer(v, [*relay[:index], leg_so_far])

    def raise_bound(self, place: int, ticks: int) -> None:
        """Record that no schedule that beats the place's time takes less than `ticks`."""
        if place in self.open:
            self.bounds[place] = max(self.bounds[place], min(ticks, self.time_to_beat[place]))
            self._close_if_proved(place)

    def rule_out(self, place: int) -> None:
        """Record that an open place has no schedule, however late."""
        self.bounds[place] = self.never
        self._close_if_proved(place)

    def _close_if_proved(self, place: int) -> None:
        if self.bounds[place] >= self.time_to_beat[place]:
            self.open.discard(place)
            self.on_proof()
