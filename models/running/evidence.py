"""From an engine's outcomes to a result. This is the one place where a model's answer is called optimal.

An *engine* is the CP-SAT or MILP solver, and an *outcome* is what it says of one model. Our models leave out what takes
longer than a *horizon*, so a method may need several, with ever wider horizons. A model's `Scale` holds its horizon,
and is *complete* if no optimum that is still to be found lies past it. The horizon counts *ticks*, a unit in which
every schedule takes a whole number. All other times here are in the instance's own unit.

A schedule is called optimal only if all of these hold:

- The checker accepts the schedule. Its time is the checker's, never the engine's.
- The engine has finished its last run, and was not stopped by a limit.
- The engine's bound meets that time: exactly if every run was exact, and otherwise within the tolerance.
- The schedule does not contradict what the engine claims.
"""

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
    """The best checked schedule and the best lower bound, over all of an engine's runs on one instance.

    `heuristic` has a schedule and a bound that are known before any run. Its schedule is checked like any other. Its
    bound is shown as progress and in a result without a proof, but never helps to prove a schedule optimal.
    """

    def __init__(self, instance: Instance, heuristic: Outcome = NOTHING, tolerance: Fraction = TOLERANCE) -> None:
        self.instance = instance
        self.tolerance = tolerance
        self.schedule: Schedule | None = None
        """The fastest schedule that the checker has accepted."""
        self.time: Fraction | None = None
        """The delivery time of `schedule`, by the checker."""
        self.bound = Fraction(0)
        """The best lower bound with which a run of the engine has ended."""
        self.exact = True
        """Whether no run so far rests on rounding or on floating point."""
        self.stats: dict[str, float] = {}
        self._heuristic_bound = heuristic.bound
        self._reported_time: Fraction | None = None
        self._reported_bound = Fraction(0)
        self._keep_if_best(heuristic.schedule)

    @property
    def best_bound(self) -> Fraction:
        """The better of the engine's bound and the heuristic's."""
        return max(self.bound, self._heuristic_bound)

    def conclude(self, outcome: Outcome, scale: Scale | None) -> Result | None:
        """Add the outcome of one run, and return the result, or None if a model with a wider horizon is needed.

        `scale` is None for a user's own model, which has no horizon and so counts as complete.
        """
        self._record(outcome)
        is_complete = scale is None or scale.is_complete
        if outcome.status is Status.INFEASIBLE and is_complete and self.time is None:
            return Result(Status.INFEASIBLE, exact=self.exact, stats=self.stats)

        if scale is None:
            # The engine's bound holds as it is, and also stands in for the horizon in the tests below.
            bound = outcome.bound
            horizon = outcome.bound
        else:
            bound = self._bound_for_instance(outcome, scale)
            horizon = self._horizon_time(scale)
        has_schedule_within_horizon = self.time is not None and self.time <= horizon

        is_wrongly_infeasible = outcome.status is Status.INFEASIBLE and has_schedule_within_horizon
        if is_wrongly_infeasible or self._is_above_schedule(max(bound, self.bound)):
            self.bound = Fraction(0)
            return self.unproved("a checked schedule contradicts the engine's bound, so the bound is discarded")
        if self.time is not None:
            bound = min(bound, self.time)  # a bound that is not exact may be above the time, within the tolerance
        self.bound = max(self.bound, bound)

        has_finished = outcome.status in (Status.OPTIMAL, Status.INFEASIBLE)
        if not has_finished:
            return self.unproved(outcome.detail)
        if self._bound_meets_schedule():
            return Result(Status.OPTIMAL, self.schedule, lower_bound=self.bound, exact=self.exact, stats=self.stats)
        if is_complete or has_schedule_within_horizon:
            # This model left out no better schedule, so a wider horizon would not close the gap.
            return self.unproved(
                f"the engine finished, but leaves a gap above the tolerance of {approximate(self.tolerance)}"
            )
        return None

    def unproved(self, detail: str) -> Result:
        """A result with the best schedule and bound so far, which claims no proof. `detail` says why not."""
        status = Status.UNKNOWN if self.schedule is None else Status.FEASIBLE
        return Result(
            status, self.schedule, lower_bound=self.best_bound, exact=self.exact, detail=detail, stats=self.stats
        )

    def _record(self, outcome: Outcome) -> None:
        """Take over a run's statistics, its exactness and its schedule."""
        for key, value in outcome.stats.items():
            self.stats[key] = self.stats.get(key, 0) + value
        self.exact &= outcome.exact
        is_feasible = self._keep_if_best(outcome.schedule)
        # After a time-out an engine's values may be no schedule at all, but after a proof they must be one.
        if outcome.status is Status.OPTIMAL and not is_feasible:
            raise MethodError("the engine calls its solution optimal, but it is not a feasible schedule")

    def _keep_if_best(self, schedule: Schedule | None) -> bool:
        """Check the schedule, and keep it if none so far is faster. Return whether it is feasible."""
        time = check(self.instance, schedule).time
        if time is None:
            return False
        if self.time is None or time <= self.time:
            self.schedule = schedule
            self.time = time
        return True

    def _horizon_time(self, scale: Scale) -> Fraction:
        return scale.horizon * self.instance.numbered.tick

    def _bound_for_instance(self, outcome: Outcome, scale: Scale) -> Fraction:
        """The lower bound that an outcome gives for all schedules, including those that its model left out.

        A schedule that was left out takes longer than the horizon, and so at least one whole tick longer.
        """
        least_left_out = self._horizon_time(scale) + self.instance.numbered.tick
        if outcome.status is Status.INFEASIBLE:
            return least_left_out
        return min(outcome.bound, least_left_out)

    def _with_tolerance(self, time: Fraction) -> Fraction:
        """The largest time that still counts as equal to this one. Exact evidence gets no tolerance."""
        return time if self.exact else time * (1 + self.tolerance)

    def _is_above_schedule(self, bound: Fraction) -> bool:
        """Whether the best schedule is faster than this lower bound allows."""
        return self.time is not None and bound > self._with_tolerance(self.time)

    def _bound_meets_schedule(self) -> bool:
        return self.time is not None and self.time <= self._with_tolerance(self.bound)

    # Progress, for the caller's `on_progress`.

    def feed(self, limits: Limits, scale: Scale | None) -> Feed | None:
        """A feed that takes what the engine finds during its next run, or None if nobody follows the progress."""
        if limits.on_progress is None:
            return None
        return Feed(partial(self._receive_progress, limits, scale))

    def report(self, limits: Limits, running_bound: Fraction = Fraction(0)) -> None:
        """Tell `on_progress` of a better schedule or bound, if there is one."""
        bound = max(self.best_bound, running_bound, self._reported_bound)
        if self.time is not None:
            bound = min(bound, self.time)
        if self.time != self._reported_time or bound != self._reported_bound:
            self._reported_time = self.time
            self._reported_bound = bound
            limits.report(self.time, bound)

    def _receive_progress(
        self, limits: Limits, scale: Scale | None, schedules: list[Schedule], bound: Fraction
    ) -> None:
        """Keep the best schedule of a running engine. Its bound is only shown: a result has the bound at the end."""
        for schedule in schedules:
            self._keep_if_best(schedule)
        if scale is not None:
            bound = min(bound, self._horizon_time(scale))
        self.report(limits, bound)
