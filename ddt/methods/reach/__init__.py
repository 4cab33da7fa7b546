"""`reach`: the fastest delivery from the source to each place.

`places.py` says which vertices are places. One search outward from the source serves them all, and `one_by_one.py`
solves those that it leaves *open*, which means unproved. `reasons.py` says why a place has no schedule.

The places come in one or two *groups*. On a line, the target may be a vertex only because it is the target. The
schedules to other places must then not hand over there, so the target gets an instance of its own.

Each group has a `BestArrivals`, which holds the best schedule and bound for each of its places, by the number of the
vertex, and in ticks: the solvers' whole units of time. Its `time_to_beat` has an entry for every place: the time of the
best schedule, or else the first time that is too late. A bound of `never` lies past every optimum, whatever `within`
is, and means that there is no schedule at all.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from ddt.core.arrival import Arrival
from ddt.core.errors import InputError
from ddt.core.instance import Instance, require_instance
from ddt.core.limits import DEFAULT_MEMORY_MB, Limits
from ddt.core.numbers import Number, exact, readable
from ddt.io.display import show_time
from ddt.methods.reach.one_by_one import solve_one_by_one
from ddt.methods.reach.places import place_groups
from ddt.methods.reach.reasons import why_no_schedule
from ddt.methods.zones import inside_zones
from ddt.solvers.search.reach.arrivals import BestArrivals
from ddt.solvers.search.reach.sharing import SharingParameters, search_outward


def reach(
    instance: Instance,
    *,
    within: Number | None = None,
    time_limit: float | None = None,
    memory_limit: int = DEFAULT_MEMORY_MB,
    threads: int | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> dict[str, Arrival]:
    """Find the fastest delivery from the source to each place, as if that place alone were the target.

    Args:
        instance: The instance. Its target is a place like any other.
        within: A delivery time, in the instance's unit. Later schedules do not count, and are not looked for.
        time_limit: Seconds of wall time for all places together, after which the best so far is returned; None for no
            limit.
        memory_limit: Megabytes.
        threads: As for `solve`, for the places that need a solve of their own.
        on_progress: Called with the share of the places that are proved, from 0 to 1; an exception from it ends the
            run.

    Returns:
        An `Arrival` for each place, by its vertex: the soonest first, and those without a schedule last. The places
        are the two ends and the vertices in `instance.names`, or all vertices if that is empty.

    >>> from ddt import Agent
    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
    >>> [(place, int(arrival.time), arrival.carriers) for place, arrival in reach(line).items()]
    [('0', 0, ()), ('2', 2, ('van',)), ('6', 3, ('van', 'drone'))]
    >>> reach(line, within=2.5)["6"].reason
    'no schedule arrives within 2.5'
    """
    require_instance(instance)
    deadline = None if within is None else exact(within, "within")
    if deadline is not None and deadline < 0:
        raise InputError(f"within: the time must be zero or more, not {readable(deadline)}")
    limits = Limits(time_limit=time_limit, memory_limit=memory_limit, threads=threads)
    return find_arrivals(instance, deadline, limits, on_progress)


def find_arrivals(
    instance: Instance,
    within: Fraction | None,
    limits: Limits,
    on_progress: Callable[[float], None] | None = None,
    parameters: SharingParameters = SharingParameters(),  # noqa: B008, as it is frozen
) -> dict[str, Arrival]:
    """`reach`, with ready-made limits, and with the settings of the shared search."""
    groups = [BestArrivals(group.instance, group.places, within) for group in place_groups(instance)]
    if on_progress is not None:
        _report_to(on_progress, groups)
    for best in groups:
        search_outward(best, limits, parameters)
    why_stopped = solve_one_by_one(groups, limits)
    arrivals: dict[str, Arrival] = {}
    for best in groups:
        arrivals |= _arrivals(best, within, why_stopped, limits)
    return _soonest_first(instance, _with_zones(instance, arrivals))


def _report_to(on_progress: Callable[[float], None], groups: Sequence[BestArrivals]) -> None:
    """Report the share of the places that are proved: now, and after each new proof."""
    place_count = sum(len(best.time_to_beat) for best in groups)

    def report() -> None:
        open_count = sum(len(best.open) for best in groups)
        on_progress(1 - open_count / place_count)

    for best in groups:
        best.on_proof = report
    report()


def _arrivals(best: BestArrivals, within: Fraction | None, why_stopped: str, limits: Limits) -> dict[str, Arrival]:
    """The final answer for each place of one group, by its name.

    A place gets a reason if it is still open, if it has no schedule at all, or if it has none by the time `within`.
    """
    numbered = best.instance.numbered
    impossible = {place for place, bound in best.bounds.items() if bound >= best.never}
    reasons = dict.fromkeys(best.open, why_stopped) | why_no_schedule(best.instance, impossible, limits)
    if within is not None:
        too_late = best.time_to_beat.keys() - best.schedules.keys() - reasons.keys()
        reasons |= dict.fromkeys(too_late, f"no schedule arrives within {show_time(best.instance, within)}")
    return {
        numbered.names[place]: Arrival(
            time=ticks * numbered.tick if place in best.schedules else None,
            proved=place not in best.open,
            schedule=best.schedules.get(place),
            lower_bound=None if place in impossible else best.bounds[place] * numbered.tick,
            reason=reasons.get(place, ""),
        )
        for place, ticks in best.time_to_beat.items()
    }


def _with_zones(instance: Instance, arrivals: dict[str, Arrival]) -> dict[str, Arrival]:
    """Where a place has no schedule at all, say in its reason whether the place or the source is in a no-fly zone."""
    impossible = [place for place, arrival in arrivals.items() if arrival.lower_bound is None]
    if not impossible:
        return arrivals
    inside = inside_zones(instance, [instance.source, *impossible])
    amended = dict(arrivals)
    for place in impossible:
        reason = arrivals[place].reason
        if instance.source in inside:
            reason += "; the source lies inside a no-fly zone"
        if place in inside:
            reason += "; it lies inside a no-fly zone"
        amended[place] = replace(arrivals[place], reason=reason)
    return amended


def _soonest_first(instance: Instance, arrivals: dict[str, Arrival]) -> dict[str, Arrival]:
    """Sort the places by time, with those that have none last. At a tie, the source leads, then vertex order holds."""

    def rank(place: str) -> tuple[bool, Fraction, bool, int]:
        time = arrivals[place].time
        has_no_schedule = time is None
        return has_no_schedule, time or Fraction(0), place != instance.source, instance.numbered.number[place]

    return {place: arrivals[place] for place in sorted(arrivals, key=rank)}
