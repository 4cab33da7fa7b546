"""The second stage of `reach`: a run of `auto` for each place that the shared search has left open, or unproved.

The places take turns, in rounds, so that one hard place cannot use up the time of all. A turn is an equal share of the
time that is left. A place whose turn was cut short gets a longer one in the next round.

A `BestArrivals` holds the best schedule and bound for each of its places, in ticks: the solvers' whole units of time.
Each run starts from that knowledge and adds to it. A schedule to one place also serves the places that it passes.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import NamedTuple

from ddt.core.limits import LimitReached, Limits, Progress
from ddt.methods.portfolios import auto
from ddt.methods.reach.places import with_target
from ddt.solvers.portfolio.scheduler import run_portfolio
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.search.reach.arrivals import BestArrivals

_SHORTEST_TURN = 0.5  # seconds; in less, a hard place seldom gets past the relaxation
_TURN_GROWTH = 3  # each turn starts afresh, so the shortest turn grows by this factor from round to round


class _TooLate(Exception):
    """Ends a run whose bound has passed the latest time that counts."""


class _Task(NamedTuple):
    """A place to solve, and the record of its group of places."""

    best: BestArrivals
    place: int

    @property
    def is_open(self) -> bool:
        return self.place in self.best.open


def solve_one_by_one(groups: Sequence[BestArrivals], limits: Limits) -> str:
    """Solve the open places, as far as the limits allow. Return the reason why any are still open."""
    tasks = [_Task(best, place) for best in groups for place in sorted(best.open)]
    why_stopped = ""
    shortest_turn = _SHORTEST_TURN
    while tasks:
        tasks.sort(key=_urgency)
        cut_short = []
        for done, task in enumerate(tasks):
            try:
                limits.check_time()
            except LimitReached as stop:
                return str(stop)
            if not task.is_open:  # the run for another place has settled this one too
                continue
            equal_share = limits.remaining() / (len(tasks) - done)
            turn = _limits_of_turn(limits, max(equal_share, shortest_turn))
            why_turn_ended = _solve_place(task.best, task.place, turn)
            if not turn.remaining():
                cut_short.append(task)
            elif task.is_open:  # the run gave up with time to spare, so a longer turn would not help
                why_stopped = why_turn_ended
        tasks = [task for task in cut_short if task.is_open]
        shortest_turn *= _TURN_GROWTH
    return why_stopped


def _urgency(task: _Task) -> tuple[bool, Fraction]:
    """A key to sort by. Places without a schedule go first. Then the nearest do, as they are the easiest to prove."""
    best, place = task
    has_schedule = place in best.schedules
    return has_schedule, best.bounds[place] * best.instance.numbered.tick


def _limits_of_turn(limits: Limits, seconds: float) -> Limits:
    if seconds == inf:
        return limits
    return replace(limits, time_limit=limits.elapsed() + min(seconds, limits.remaining()))


def _solve_place(best: BestArrivals, place: int, limits: Limits) -> str:
    """Run `auto` from what `best` knows of the place, and tell `best` what it finds. Return why the run ended.

    The place is a vertex already, so making it the target changes neither the vertices' numbers nor the tick.
    """
    numbered = best.instance.numbered
    instance = with_target(best.instance, numbered.names[place])

    def end_if_too_late(progress: Progress) -> None:
        # While a place has no schedule, its time to beat is the first time that is too late to count.
        if place not in best.schedules and progress.lower_bound >= best.time_to_beat[place] * numbered.tick:
            raise _TooLate

    try:
        shared = SharedState(instance, replace(limits, on_progress=end_if_too_late))
        if place in best.relays:
            shared.best.offer(best.relays[place])
        shared.best.raise_bound(best.bounds[place], "search")
        why_stopped = run_portfolio(shared, auto(instance, False))
    except _TooLate:
        best.raise_bound(place, best.time_to_beat[place])
        return ""
    if shared.best.relay is not None:
        best.offer_along(shared.best.relay)
    # Only the exact bound is taken over, and never an engine's proof that holds just within the tolerance.
    best.raise_bound(place, shared.best.bound)
    return why_stopped
