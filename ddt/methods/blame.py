"""Which handover rule is the reason that an instance has no schedule."""

from dataclasses import replace

from ddt.core.features import Feature
from ddt.core.instance import Instance
from ddt.core.limits import Limits, Progress, StopRequest
from ddt.core.result import Result, Status
from ddt.core.schedule import Schedule
from ddt.io.display import counted, quoted_place
from ddt.methods.portfolios import auto, solve_by
from ddt.methods.stuck import where_ranges_end

_MOST_SECONDS = 3
_MOST_NAMED = 3
_CAUSE = "the areas join up, but no schedule keeps to all the terms and handover rules"


def why_rules_fail(instance: Instance, limits: Limits) -> str | None:
    """For an instance whose areas join up. It is solved again without each rule, as far as the limits allow.

    None if that turns up a schedule that keeps to the rules after all.
    """
    seconds = min(_MOST_SECONDS, limits.remaining())
    limits = replace(limits, time_limit=limits.elapsed() + seconds, verbose=False, on_progress=None)
    freer = replace(instance, max_handovers=None)
    if instance.max_handovers is not None:
        result = _some_schedule(freer, limits)
        if result.schedule is not None:
            fewest = _fewest_handovers(freer, result.schedule, limits)
            reason = f"no schedule keeps to the limit on handovers, but there is one with {counted(fewest, 'handover')}"
            return reason if fewest > instance.max_handovers else None
        if not result.proved:
            return _CAUSE
    if instance.handover_places is not None:
        freer = replace(freer, handover_places=instance.vertices)  # on a line, the places must stay vertices
        result = _some_schedule(freer, limits)
        if result.schedule is not None:
            return _too_few_places(instance, result.schedule)
        if not result.proved:
            return _CAUSE
    return where_ranges_end(freer, limits) if Feature.RANGE in instance.features else None


def _some_schedule(instance: Instance, limits: Limits) -> Result:
    """The first that is found, as it need not be fast."""
    if not limits.remaining():
        return Result(Status.UNKNOWN)
    stop = StopRequest()

    def stop_at_a_schedule(progress: Progress) -> None:
        stop.reason = limits.stop.reason if progress.time is None else "there is a schedule"

    return solve_by(auto, instance, replace(limits, stop=stop, on_progress=stop_at_a_schedule))


def _fewest_handovers(instance: Instance, schedule: Schedule, limits: Limits) -> int:
    """Of any schedule that is found in time, by asking for one fewer again and again."""
    while len(schedule.legs) > 1:
        fewer = _some_schedule(replace(instance, max_handovers=len(schedule.legs) - 2), limits).schedule
        if fewer is None:
            break
        schedule = fewer
    return max(0, len(schedule.legs) - 1)


def _too_few_places(instance: Instance, schedule: Schedule) -> str | None:
    allowed = {instance.source, *(instance.handover_places or ())}
    further = [quoted_place(instance, leg.route[0]) for leg in schedule.legs if leg.route[0] not in allowed]
    if not further:
        return None
    named = ", ".join(further[:_MOST_NAMED])
    if len(further) > _MOST_NAMED:
        named += f" and {len(further) - _MOST_NAMED} more"
    cause = "no schedule keeps to the handover places"
    handovers = counted(len(schedule.legs) - 1, "handover")
    return f"{cause}, but there is one with {handovers} that also changes hands at {named}"
