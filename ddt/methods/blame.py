"""Which handover rule is the reason that an instance has no schedule.

There are two such rules: a limit on the number of handovers, and a list of the places where they may happen. They are
lifted one after the other, and `auto` solves the instance again each time. The rule whose lifting brings a schedule
gets the blame. `solve` asks for this once it knows that the agents' areas do join the source to the target.
"""

from dataclasses import replace

from ddt.core.features import Feature
from ddt.core.instance import Instance
from ddt.core.limits import Limits, Progress, StopRequest
from ddt.core.result import Result, Status
from ddt.core.schedule import Schedule
from ddt.io.display import counted, quoted_place
from ddt.methods.portfolios import auto, solve_by
from ddt.methods.stuck import where_ranges_end

_MOST_SECONDS = 3  # for all the runs together
_MOST_PLACES_NAMED = 3
_GENERAL_REASON = "the areas join up, but no schedule keeps to all the terms and handover rules"


def why_rules_fail(instance: Instance, limits: Limits) -> str | None:
    """The reason, in words. It is only a general one if the time runs out.

    None means that the instance does have a schedule, so that the method which denied it is at fault.
    """
    seconds = min(_MOST_SECONDS, limits.remaining())
    limits = replace(limits, time_limit=limits.elapsed() + seconds, verbose=False, on_progress=None)
    freer = replace(instance, max_handovers=None)
    if instance.max_handovers is not None:
        result = _some_schedule(freer, limits)
        if result.schedule is not None:
            fewest = _fewest_handovers(freer, result.schedule, limits)
            if fewest <= instance.max_handovers:
                return None
            return f"no schedule keeps to the limit on handovers, but there is one with {counted(fewest, 'handover')}"
        if not result.proved:
            return _GENERAL_REASON
    if instance.handover_places is not None:
        # Every vertex becomes a place. With None instead, a line would lose the vertices that only the places name.
        freer = replace(freer, handover_places=instance.vertices)
        result = _some_schedule(freer, limits)
        if result.schedule is not None:
            return _too_few_places(instance, result.schedule)
        if not result.proved:
            return _GENERAL_REASON
    # There is no schedule even without the rules, which leaves only the ranges to blame.
    return where_ranges_end(freer, limits) if Feature.RANGE in instance.features else None


def _some_schedule(instance: Instance, limits: Limits) -> Result:
    """Run `auto` until its first schedule. Any schedule shows that one exists, however slow it is."""
    if not limits.remaining():
        return Result(Status.UNKNOWN)
    stop = StopRequest()

    def stop_at_a_schedule(progress: Progress) -> None:
        if progress.time is None:
            stop.reason = limits.stop.reason  # pass on the caller's own request to stop, if there is one
        else:
            stop.reason = "there is a schedule"

    return solve_by(auto, instance, replace(limits, stop=stop, on_progress=stop_at_a_schedule))


def _fewest_handovers(instance: Instance, schedule: Schedule, limits: Limits) -> int:
    """The fewest handovers of any schedule that is found in time, by asking for one fewer again and again."""
    handovers = _handovers(schedule)
    while handovers > 0:
        with_fewer = _some_schedule(replace(instance, max_handovers=handovers - 1), limits).schedule
        if with_fewer is None:
            break
        handovers = _handovers(with_fewer)
    return handovers


def _handovers(schedule: Schedule) -> int:
    return max(0, len(schedule.legs) - 1)


def _too_few_places(instance: Instance, schedule: Schedule) -> str | None:
    """Name the vertices at which the schedule changes hands against the instance's rule. None if there are none."""
    allowed = {instance.source, *(instance.handover_places or ())}
    pickups = [leg.route[0] for leg in schedule.legs]
    missing = [quoted_place(instance, vertex) for vertex in pickups if vertex not in allowed]
    if not missing:
        return None
    named = ", ".join(missing[:_MOST_PLACES_NAMED])
    if len(missing) > _MOST_PLACES_NAMED:
        named += f" and {len(missing) - _MOST_PLACES_NAMED} more"
    cause = "no schedule keeps to the handover places"
    handovers = counted(_handovers(schedule), "handover")
    return f"{cause}, but there is one with {handovers} that also changes hands at {named}"
