"""From engine runs to a result. This is the one place where a model's answer is called optimal."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Protocol

from ddt.core.checker import check
from ddt.core.errors import MethodError
from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.numbers import TOLERANCE
from ddt.core.result import Result, Status
from ddt.core.schedule import Schedule
from ddt.models.scale import Scale


@dataclass(frozen=True)
class Outcome:
    """What an engine says of one model. `bound` is a time."""

    status: Status
    schedule: Schedule | None = None
    bound: Fraction = Fraction(0)
    exact: bool = False
    stats: Mapping[str, float | str] = field(default_factory=dict)


class Model(Protocol):
    def run(self, limits: Limits) -> Outcome: ...


def solve_model(
    instance: Instance, limits: Limits, scale: Scale, build: Callable[[Scale], Model], known: Schedule | None = None
) -> Result:
    """Build and run the model, on a wider scale for as long as the optimum lies past the horizon."""
    state = _State(instance, known)
    try:
        while True:
            began = limits.elapsed()
            model = build(scale)
            state.stats["build_seconds"] = float(state.stats.get("build_seconds", 0)) + limits.elapsed() - began
            outcome = model.run(limits)
            if result := state.conclude(outcome, scale):
                return result
            scale = scale.widened()
    except LimitReached as stop:
        return state.unproved(str(stop))


class _State:
    def __init__(self, instance: Instance, known: Schedule | None) -> None:
        self.instance = instance
        self.schedule: Schedule | None = None
        self.time: Fraction | None = None
        self.bound = Fraction(0)
        self.exact = True
        self.stats: dict[str, float | str] = {}
        self._offer(known)

    def conclude(self, outcome: Outcome, scale: Scale) -> Result | None:
        """The result, or None when the scale must be widened."""
        self.stats.update(outcome.stats)
        self.exact &= outcome.exact
        if not self._offer(outcome.schedule) and outcome.status is Status.OPTIMAL:
            raise MethodError("the engine calls its solution optimal, but it is not a feasible schedule")
        if outcome.status is Status.INFEASIBLE and scale.complete and self.time is None:
            return Result(Status.INFEASIBLE, exact=self.exact, stats=self.stats)
        horizon = scale.horizon * self.instance.numbered.tick
        bound = horizon if outcome.status is Status.INFEASIBLE else min(outcome.bound, horizon)
        slack = 1 if self.exact else 1 + TOLERANCE
        if self.time is not None:
            if bound > self.time * slack or (outcome.status is Status.INFEASIBLE and self.time <= horizon):
                self.bound = Fraction(0)
                return self.unproved("a checked schedule contradicts the engine's bound, so the bound is discarded")
            bound = min(bound, self.time)
        self.bound = max(self.bound, bound)
        if outcome.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            return self.unproved("the time limit was reached")
        if self.time is not None and self.time <= self.bound * slack:
            return Result(Status.OPTIMAL, self.schedule, lower_bound=self.bound, exact=self.exact, stats=self.stats)
        if scale.complete or (self.time is not None and self.time <= horizon):
            return self.unproved("the engine finished, but its tolerances leave a gap above 1e-6")
        return None

    def unproved(self, detail: str) -> Result:
        status = Status.UNKNOWN if self.schedule is None else Status.FEASIBLE
        return Result(status, self.schedule, lower_bound=self.bound, exact=self.exact, detail=detail, stats=self.stats)

    def _offer(self, schedule: Schedule | None) -> bool:
        """Keep the schedule if it is the best so far. After a time-out, an engine's values may be infeasible."""
        time = check(self.instance, schedule).time
        if time is not None and (self.time is None or time <= self.time):
            self.schedule, self.time = schedule, time
        return time is not None
