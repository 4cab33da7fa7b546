"""The loop behind every method that uses a model: build a model, run its engine, and repeat until there is a result.

A model leaves out what takes longer than a *horizon*, which keeps its numbers small. If no schedule is within the
horizon, the next model gets a wider one. A method's `Strategy` chooses each horizon, as part of a `Scale`, and builds
the model for it. The *engine*, CP-SAT or a MILP solver, runs the model, and `Evidence` decides what the runs prove.
"""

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
"""A relative difference between two times that rounding cannot explain."""


class EngineModel(Protocol):
    """A model that is built, and ready for its engine."""

    def run(self, limits: Limits, build_seconds: float, feed: Feed | None) -> Outcome:
        """Run the engine once, and put what it finds on its way into `feed`.

        `build_seconds` is how long the model took to build, from which the time to copy it is estimated.
        """

    def size(self) -> dict[str, int]:
        """The numbers of variables, constraints and non-zeros."""

    def forbid_overlong_legs(self, schedule: Schedule | None) -> bool:
        """Add a row against each leg of the schedule that is out of range. Return whether there was one."""


Built = TypeVar("Built", bound=EngineModel, covariant=True)


class Strategy(Protocol[Built]):
    """How a method makes its series of models for one instance."""

    @property
    def is_reduced(self) -> bool:
        """Whether the engine gets less than the formulation as it is stated."""

    @property
    def heuristic(self) -> Outcome:
        """A schedule and a bound that are known beforehand. Neither is taken for a proof."""

    def scale_after(self, tried: Scale | None, best: Schedule | None) -> Scale:
        """The scale of the next model. `tried` is the last one, if any, and `best` the best schedule so far."""

    def whole_scale(self) -> Scale:
        """A scale whose horizon leaves out no optimum, for a model that is run only once."""

    def build(self, scale: Scale, best: Schedule | None) -> Built:
        """The model for this scale. It may use `best` as a warm start."""


def solve_by_strategy(instance: Instance, limits: Limits, strategy: Strategy[EngineModel]) -> Result:
    """Build and run the strategy's models, on a wider scale for as long as the optimum lies past the horizon."""
    evidence = Evidence(instance, strategy.heuristic, limits.tolerance)
    evidence.report(limits)
    description = {"model": "reduced" if strategy.is_reduced else "whole"}
    scale = None
    result = None
    try:
        while result is None:
            scale = strategy.scale_after(scale, evidence.schedule)
            description |= horizon_of(instance, scale)
            outcome = _build_and_run(strategy, scale, evidence, limits)
            _require_optimum_matches_schedule(instance, outcome, limits.tolerance)
            result = evidence.conclude(outcome, scale)
            evidence.report(limits)
    except LimitReached as stop:
        result = evidence.unproved(str(stop))
    return replace(result, stats={**result.stats, **description})


def _build_and_run(strategy: Strategy[EngineModel], scale: Scale, evidence: Evidence, limits: Limits) -> Outcome:
    """Build the model for one scale, note its size in the statistics, and run it."""
    began = limits.elapsed()
    model = strategy.build(scale, evidence.schedule)
    evidence.stats |= model.size()
    # In the statistics, all the time so far that was not the engine's counts as building.
    evidence.stats["build_seconds"] = limits.elapsed() - evidence.stats.get("solve_seconds", 0)
    seconds_for_this_model = limits.elapsed() - began
    run = partial(model.run, limits, seconds_for_this_model, evidence.feed(limits, scale))
    return run_until_in_range(model, run)


def _require_optimum_matches_schedule(instance: Instance, outcome: Outcome, tolerance: Fraction) -> None:
    """Raise an error if a model's optimum is far below the checked time of its own schedule.

    That is the only sign of a missing constraint. Such a model is a relaxation, so it proves nothing false, and the
    fault would otherwise pass for a mere gap.
    """
    if outcome.status is not Status.OPTIMAL:
        return
    time = check(instance, outcome.schedule).time
    allowed_error = max(tolerance, _FAR_PAST_ROUNDING)
    if time is not None and outcome.bound < time * (1 - allowed_error):
        raise MethodError(
            f"the model's optimum is {approximate(outcome.bound)}, but its own schedule takes {approximate(time)}"
        )


def horizon_of(instance: Instance, scale: Scale) -> dict[str, str]:
    """The horizon, as an entry for `stats`. It tells apart the models that one method builds for one instance."""
    return {"horizon": approximate(scale.horizon * instance.numbered.tick, digits=15)}


def run_until_in_range(model: EngineModel, run: Callable[[], Outcome]) -> Outcome:
    """Call `run` until the model's optimum keeps every agent within its range, and merge the outcomes.

    A flow model's ranges are rounded, so its optimum may have a leg that is just too long. That leg is then forbidden,
    and the engine runs again. No feasible schedule is lost by this, so the bound of every run stays true.
    """
    outcome = run()
    stats = Counter(outcome.stats)
    while outcome.status is Status.OPTIMAL:
        try:
            if not model.forbid_overlong_legs(outcome.schedule):
                break
            again = run()
        except LimitReached as stop:
            # This outcome claims nothing, so it must not make the earlier bound count as rounded.
            again = replace(NOTHING, exact=True, detail=str(stop))
        stats.update(again.stats)
        outcome = replace(again, bound=max(again.bound, outcome.bound), exact=again.exact and outcome.exact)
    return replace(outcome, stats=dict(stats))
