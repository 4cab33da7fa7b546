"""The best relay and the best lower bound so far."""

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.result import Result, Status
from ddt.routing.paths import Areas
from ddt.routing.relay import Relay, duration, to_schedule, without_loops, without_reuse


class Incumbent:
    def __init__(self, numbered: Numbered, limits: Limits) -> None:
        self.numbered, self.limits = numbered, limits
        self.areas = Areas(numbered)
        self.relay: Relay = []
        self.ticks = -1
        """Negative until there is a relay."""
        self.bound = 0

    @property
    def is_proved(self) -> bool:
        return self.bound == self.ticks

    def offer(self, path: Relay) -> None:
        """Repair a path that may board agents twice, and keep it if it is then the best."""
        relay = without_loops(without_reuse(self.areas, path))
        ticks = duration(self.areas, relay)
        if self.ticks < 0 or ticks < self.ticks:
            self.relay, self.ticks = relay, ticks
            self._report()

    def raise_bound(self, ticks: int) -> None:
        if ticks > self.bound:
            self.bound = ticks
            self._report()

    def _report(self) -> None:
        if self.limits.on_progress is not None:
            tick = self.numbered.tick
            self.limits.report(None if self.ticks < 0 else self.ticks * tick, self.bound * tick)

    def result(self, detail: str = "") -> Result:
        status = Status.OPTIMAL if self.is_proved else Status.FEASIBLE
        schedule, bound = to_schedule(self.numbered, self.relay), self.bound * self.numbered.tick
        return Result(status, schedule, lower_bound=bound, detail="" if self.is_proved else detail)
