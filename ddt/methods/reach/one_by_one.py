"""A run of `auto` for each place that the shared search has left open."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from math import inf

from ddt.core.limits import LimitReached, Limits, Progress
from ddt.methods.portfolios import auto
from ddt.methods.reach.places import with_target
from ddt.solvers.portfolio.scheduler import run_portfolio
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.search.reach.arrivals import BestArrivals

_SHORTEST_TURN = 0.5  # seconds; in less, a hard place seldom gets past the relaxation
_GROWTH = 3  # each turn starts afresh, so a place's next one is at least this many times as long


class _TooLate(Exception):
    """Ends a run whose bound has passed the latest time that counts."""


def solve_one_by_one(groups: Sequence[BestArrivals], limits: Limits) -> str:
    """Give the open places turns, which share out the time that is left. Say why any are still open."""
    waiting = [(best, place) for best in groups for place in sorted(best.open)]
    why_stopped = ""
    for repeat in count():
        waiting = sorted(((best, place) for best, place in waiting if place in best.open), key=_urgency)
        if not waiting:
            break
        cut_short = []
        for done, (best, place) in enumerate(waiting):
            try:
                limits.check_time()
            except LimitReached as stop:
                return str(stop)
            seconds = max(limits.remaining() / (len(waiting) - done), _SHORTEST_TURN * _GROWTH**repeat)
            turn = _turn(limits, seconds)
            why_it_ended = _solve(best, place, turn) if place in best.open else ""
            if not turn.remaining():
                cut_short.append((best, place))
            elif place in best.open:  # more time would not help
                why_stopped = why_it_ended
        waiting = cut_short
    return why_stopped


def _urgency(entry: tuple[BestArrivals, int]) -> tuple[bool, Fraction]:
    """Places without a schedule go first. Then the nearest do, as they are the easiest to prove."""
    best, place = entry
    return place in best.schedules, best.bounds[place] * best.instance.numbered.tick


def _turn(limits: Limits, seconds: float) -> Limits:
    if seconds == inf:
        return limits
    return replace(limits, time_limit=limits.elapsed() + min(seconds, limits.remaining()))


def _solve(best: BestArrivals, place: int, limits: Limits) -> str:
    """Start from what is known of the place, and hand back what is found. Say why the run ended.

    The place is a vertex already, so both instances have the same numbers and the same tick.
    """
    numbered = best.instance.numbered
    instance = with_target(best.instance, numbered.names[place])

    def end_if_too_late(progress: Progress) -> None:
        if place not in best.schedules and progress.lower_bound >= best.ticks[place] * numbered.tick:
            raise _TooLate

    try:
        shared = SharedState(instance, replace(limits, on_progress=end_if_too_late))
        if place in best.relays:
            shared.best.offer(best.relays[place])
        shared.best.raise_bound(best.bounds[place], "search")
        why_it_ended = run_portfolio(shared, auto(instance, False))
    except _TooLate:
        best.raise_bound(place, best.ticks[place])
        return ""
    if shared.best.relay is not None:
        best.offer_along(shared.best.relay)
    best.raise_bound(place, shared.best.bound)  # never a proof that holds only within the tolerance
    return why_it_ended
