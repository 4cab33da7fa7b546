"""The only loop that decides which technique runs next.

It is weighted fair queueing: each technique has a clock that goes forward by its work divided by its share, and the one
whose clock is furthest behind has the next turn. Work is counted and not timed, so the turns are the same on any
machine. Only what the second core finds comes in by the clock.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from ddt.core.features import ANY_INSTANCE, Scope
from ddt.core.limits import LimitReached
from ddt.solvers.portfolio.technique import IDLE, Expected, SharedState, Slices, Technique


class Slot(NamedTuple):
    """A technique's place in a portfolio."""

    name: str
    technique: Technique
    share: float = 1
    scope: Scope = ANY_INSTANCE
    """It is left out on other instances."""
    certifies: bool = False
    """Whether it works towards a certificate, so that it still runs when only that is missing."""


class Tier(NamedTuple):
    """Slots that join together, once the earlier ones have done some work, or have nothing left to do."""

    after: float
    slots: Callable[[], Sequence[Slot]]
    """A function, so that the libraries of a tier are imported only if it is reached."""


@dataclass(frozen=True)
class Patience:
    """How long a run goes on when it has its answer, and lacks only a certificate or the last digits of exactness."""

    work: float = 20e6
    """Long enough for a second proof of a small instance, and short enough to wait for."""
    times_the_work_so_far: float = 3
    """A second proof may well be harder than the first."""


@dataclass
class _Running:
    slot: Slot
    slices: Slices
    clock: float
    is_idle: bool = False
    """It has found nothing to do since the shared state last changed."""
    was_at_work: bool = False


def run_portfolio(
    shared: SharedState, tiers: Sequence[Tier], wants_certificate: bool = False, patience: Patience = Patience()
) -> str:
    """Run until the incumbent is proved, or certified if that is wanted. Say why it stopped short, if it did."""
    running: list[_Running] = []
    try:
        return _take_turns(shared, list(tiers), running, wants_certificate, patience)
    finally:
        for each in running:
            each.slices.close()  # one on the second core now hands in what it has


def _take_turns(
    shared: SharedState, waiting: list[Tier], running: list[_Running], wants_certificate: bool, patience: Patience
) -> str:
    best = shared.best
    work, most_work, now, why_stopped = 0.0, inf, 0.0, "no technique has anything left to try"
    while not (best.is_certified if wants_certificate else best.is_proved) and work < most_work:
        if not shared.limits.remaining():
            return "the time limit was reached"
        if best.is_answered and most_work == inf:
            most_work = work + patience.work + patience.times_the_work_so_far * work
        ready = [each for each in running if not each.is_idle and (each.slot.certifies or not best.is_proved)]
        if waiting and (work >= waiting[0].after or not ready):
            slots = (slot for slot in waiting.pop(0).slots() if not slot.scope.obstacle(shared.instance))
            running += [_Running(slot, slot.technique(shared), now) for slot in slots]
            continue
        if not ready:
            break
        current = min(ready, key=lambda each: each.clock)
        now = current.clock = max(now, current.clock)  # one that was idle has saved nothing up
        try:
            done = next(current.slices)
        except (StopIteration, LimitReached) as end:  # where one runs out of memory, another may still do
            running.remove(current)
            why_stopped, done = str(end) or why_stopped, 0
        if done is IDLE and not current.was_at_work:
            current.is_idle = True
            continue
        # A slice that ends in `IDLE` may have finished some work, for which others were waiting.
        current.was_at_work, done = done is not IDLE, 0 if done is None else done
        current.clock += done / current.slot.share
        work += 0 if isinstance(done, Expected) else done
        for each in running:
            each.is_idle = False
    return why_stopped if shared.limits.remaining() else "the time limit was reached"
