"""The best schedule and the best lower bound for each place. Each only ever improves."""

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
    """An incumbent for each place. Places are the numbers of their vertices, and times are in ticks."""

    def __init__(self, instance: Instance, places: Iterable[str], within: Fraction | None = None) -> None:
        self.instance = instance
        numbered = instance.numbered
        self.areas = Areas(numbered)
        self.never = self.areas.longest_schedule() + 1
        """More than an optimum could take. A place with this bound has no schedule."""
        horizon = self.never if within is None else min(self.never, floor(within / numbered.tick) + 1)
        self.ticks = {numbered.number[place]: horizon for place in places}
        """The time to beat: that of the schedule or, without one, the first that is too late."""
        self.bounds = dict.fromkeys(self.ticks, 0)
        self.relays: dict[int, Relay] = {}
        self.schedules: dict[int, Schedule] = {}
        """The same relays, in names and with their times. Each has passed the checker."""
        self.open = set(self.ticks)
        """The places whose bound is still below the time to beat."""
        self.on_proof: Callable[[], None] = lambda: None
        self._checks = SharedChecks(instance)
        self.offer(numbered.source, [])

    def offer(self, place: int, path: Relay) -> None:
        """Repair a path from the source to the place that may board agents twice, and keep it if it is the best."""
        if place not in self.open:
            return
        relay = repaired(self.areas, path)
        ticks = self.areas.duration(relay)
        if ticks is None or ticks >= self.ticks[place]:
            return
        numbered = self.instance.numbered
        self.schedules[place] = self._checks.checked(relay, numbered.names[place], ticks * numbered.tick)
        self.relays[place] = relay
        self.ticks[place] = ticks
        if ticks < self.bounds[place]:
            raise MethodError(f"a schedule to {numbered.names[place]!r} beats its bound, which is a fault in reach")
        self._close_if_proved(place)

    def offer_along(self, relay: Relay) -> None:
        """Offer each beginning of a schedule to the place at which it ends."""
        now = 0
        for index, (agent, route) in enumerate(relay):
            now = self.areas.departure(agent, route[0], now)
            for end, (u, v) in enumerate(pairwise(route), start=2):
                now += self.areas.ride(agent, (u, v))
                if v in self.open and now < self.ticks[v]:
                    self.offer(v, [*relay[:index], (agent, route[:end])])

    def raise_bound(self, place: int, ticks: int) -> None:
        """No schedule that beats the place's time takes less than `ticks`."""
        if place in self.open:
            self.bounds[place] = max(self.bounds[place], min(ticks, self.ticks[place]))
            self._close_if_proved(place)

    def rule_out(self, place: int) -> None:
        """The place has no schedule, however late."""
        self.bounds[place] = self.never
        self._close_if_proved(place)

    def _close_if_proved(self, place: int) -> None:
        if self.bounds[place] >= self.ticks[place]:
            self.open.discard(place)
            self.on_proof()
