"""From an engine's outcomes to a result. This is the one place where a model's answer is called optimal."""

from fractions import Fraction
from functools import partial

from ddt.checking.checker import check
from ddt.core.errors import MethodError
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.numbers import TOLERANCE, approximate
from ddt.core.result import Result, Status
from ddt.core.schedule import Schedule
from ddt.models.running.feed import Feed
from ddt.models.running.outcome import NOTHING, Outcome
from ddt.models.running.scale import Scale


class Evidence:
    """What the engine's runs on one instance add up to."""

    def __init__(self, instance: Instance, heuristic: Outcome = NOTHING, tolerance: Fraction = TOLERANCE) -> None:
        self.instance, self.tolerance = instance, tolerance
        self.schedule: Schedule | None = None
        self.time: Fraction | None = None
        self.bound = Fraction(0)
        self.exact = True
        self.stats: dict[str, float] = {}
        self._reported: tuple[Fraction | None, Fraction] = (None, Fraction(0))
        self._prior_bound = heuristic.bound
        self._offer(heuristic.schedule)

    @property
    def best_bound(self) -> Fraction:
        return max(self.bound, self._prior_bound)

    def conclude(self, outcome: Outcome, scale: Scale | None) -> Result | None:
        """The result, or None when the scale must be widened. A user's model has no scale."""
        self.stats |= {key: self.stats.get(key, 0) + value for key, value in outcome.stats.items()}
        self.exact &= outcome.exact
        if not self._offer(outcome.schedule) and outcome.status is Status.OPTIMAL:
            raise MethodError("the engine calls its solution optimal, but it is not a feasible schedule")
        is_complete = scale is None or scale.complete
        if outcome.status is Status.INFEASIBLE and is_complete and self.time is None:
            return Result(Status.INFEASIBLE, exact=self.exact, stats=self.stats)
        horizon = outcome.bound if scale is None else scale.horizon * self.instance.numbered.tick
        beyond = horizon if scale is None else horizon + self.instance.numbered.tick  # times are whole ticks
        bound = beyond if outcome.status is Status.INFEASIBLE else min(outcome.bound, beyond)
        slack = 1 if self.exact else 1 + self.tolerance
        if self.time is not None:
            is_refuted = outcome.status is Status.INFEASIBLE and self.time <= horizon
            if is_refuted or max(bound, self.bound) > self.time * slack:
                self.bound = Fraction(0)
                return self.unproved("a checked schedule contradicts the engine's bound, so the bound is discarded")
            bound = min(bound, self.time)
        self.bound = max(self.bound, bound)
        if outcome.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            return self.unproved(outcome.detail)
        if self.time is not None and self.time <= self.bound * slack:
            return Result(Status.OPTIMAL, self.schedule, lower_bound=self.bound, exact=self.exact, stats=self.stats)
        if is_complete or (self.time is not None and self.time <= horizon):
            return self.unproved(
                f"the engine finished, but leaves a gap above the tolerance of {approximate(self.tolerance)}"
            )
        return None

    def unproved(self, detail: str) -> Result:
        status = Status.UNKNOWN if self.schedule is None else Status.FEASIBLE
        return Result(
            status, self.schedule, lower_bound=self.best_bound, exact=self.exact, detail=detail, stats=self.stats
        )

    def feed(self, limits: Limits, scale: Scale | None) -> Feed | None:
        """For an engine's next run, if anybody follows its progress."""
        return None if limits.on_progress is None else Feed(partial(self._hear, limits, scale))

    def report(self, limits: Limits, running_bound: Fraction = Fraction(0)) -> None:
        """Tell `on_progress` of a better schedule or bound, if there is one."""
        bound = max(self.best_bound, running_bound, self._reported[1])
        state = self.time, bound if self.time is None else min(bound, self.time)
        if state != self._reported:
            self._reported = state
            limits.report(*state)

    def _hear(self, limits: Limits, scale: Scale | None, schedules: list[Schedule], bound: Fraction) -> None:
        """The bound of a running engine is only shown. A result has the one with which the engine ends."""
        for schedule in schedules:
            self._offer(schedule)
        self.report(limits, bound if scale is None else min(bound, scale.horizon * self.instance.numbered.tick))

    def _offer(self, schedule: Schedule | None) -> bool:
        """Keep the schedule if it is the best so far. After a time-out, an engine's values may be infeasible."""
        time = check(self.instance, schedule).time
        if time is not None and (self.time is None or time <= self.time):
            self.schedule, self.time = schedule, time
        return time is not None
