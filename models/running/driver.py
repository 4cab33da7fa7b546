"""Building a method's models and running them, until the evidence gives a result."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Protocol, TypeVar

from ddt.checking.checker import check
from ddt.core.errors import MethodError
from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.numbers import approximate
from ddt.core.result import Result, Status
from ddt.core.schedule import Schedule
from ddt.models.running.evidence import Evidence
from ddt.models.running.feed import Feed
from ddt.models.running.outcome import NOTHING, Outcome
from ddt.models.running.scale import Scale

_FAR_PAST_ROUNDING = Fraction(1, 100)


class EngineModel(Protocol):
    def run(self, limits: Limits, build_seconds: float, feed: Feed | None) -> Outcome: ...

    def size(self) -> dict[str, int]:
        """The numbers of variables, constraints and non-zeros."""

    def forbid_overlong_legs(self, schedule: Schedule | None) -> bool:
        """Add a row against each leg of the schedule that is out of range. Return whether there was one."""


Built = TypeVar("Built", bound=EngineModel, covariant=True)


class Strategy(Protocol[Built]):
    """How a method makes its models for one instance."""

    @property
    def is_reduced(self) -> bool:
        """Whether the engine gets less than the formulation as it is stated."""

    @property
    def heuristic(self) -> Outcome:
        """A schedule and a bound that are known beforehand. Neither is taken for a proof."""

    def scale_after(self, tried: Scale | None, best: Schedule | None) -> Scale: ...

    def whole_scale(self) -> Scale:
        """A complete scale, for a model that is run only once."""

    def build(self, scale: Scale, best: Schedule | None) -> Built: ...


def solve_by_strategy(instance: Instance, limits: Limits, strategy: Strategy[EngineModel]) -> Result:
    """Build and run the model, on a wider scale for as long as the optimum lies past the horizon."""
    evidence = Evidence(instance, strategy.heuristic, limits.tolerance)
    evidence.report(limits)
    result = scale = None
    facts = {"model": "reduced" if strategy.is_reduced else "whole"}
    try:
        while result is None:
            scale = strategy.scale_after(scale, evidence.schedule)
            facts |= horizon_of(instance, scale)
            began = limits.elapsed()
            model = strategy.build(scale, evidence.schedule)
            evidence.stats |= model.size()
            evidence.stats["build_seconds"] = limits.elapsed() - evidence.stats.get("solve_seconds", 0)
            run = partial(model.run, limits, limits.elapsed() - began, evidence.feed(limits, scale))
            outcome = run_until_in_range(model, run)
            _require_faithful(instance, outcome, limits.tolerance)
            result = evidence.conclude(outcome, scale)
            evidence.report(limits)
    except LimitReached as stop:
        result = evidence.unproved(str(stop))
    return replace(result, stats={**result.stats, **facts})


def _require_faithful(instance: Instance, outcome: Outcome, tolerance: Fraction) -> None:
    """A model that lacks a constraint proves nothing false. It shows only in an optimum below its own schedule."""
    time = check(instance, outcome.schedule).time if outcome.status is Status.OPTIMAL else None
    if time is not None and outcome.bound < time * (1 - max(tolerance, _FAR_PAST_ROUNDING)):
        optimum, taken = approximate(outcome.bound), approximate(time)
        raise MethodError(f"the model's optimum is {optimum}, but its own schedule takes {taken}")


def horizon_of(instance: Instance, scale: Scale) -> dict[str, str]:
    """For `stats`. The horizon tells apart the models that one method builds for one instance."""
    return {"horizon": approximate(scale.horizon * instance.numbered.tick, 15)}


def run_until_in_range(model: EngineModel, run: Callable[[], Outcome]) -> Outcome:
    """A flow model's ranges are rounded, so its optimum may have a leg that is too long. It then runs again."""
    outcome = run()
    stats = Counter(outcome.stats)
    while outcome.status is Status.OPTIMAL:
        try:
            if not model.forbid_overlong_legs(outcome.schedule):
                break
            again = run()
        except LimitReached as stop:
            again = replace(NOTHING, exact=True, detail=str(stop))
        stats.update(again.stats)
        outcome = replace(again, bound=max(again.bound, outcome.bound), exact=again.exact and outcome.exact)
    return replace(outcome, stats=dict(stats))
