"""The only loop that decides which technique runs next.

It is weighted fair queueing. After a turn, a technique has to wait for its work divided by its share, and the one with
the shortest wait left has the next turn. Work is counted and not timed, so the turns are the same on any machine. Only
what the second core finds comes in by the clock.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

from ddt.core.features import ANY_INSTANCE, Scope
from ddt.core.limits import LimitReached
from ddt.solvers.portfolio.log import RunLog
from ddt.solvers.portfolio.technique import BY_RELAXATION, IDLE, Expected, Product, SharedState, Slices, Technique


class Slot(NamedTuple):
    """A technique's place in a portfolio."""

    name: str
    technique: Technique
    share: float = 1
    scope: Scope = ANY_INSTANCE
    """It is left out on other instances."""
    certifies: bool = False
    """Whether it works towards a certificate, so that it still runs when only that is missing."""
    needs: Product[Any] | None = None
    """It has no turn without this product, and starts again with each new edition of it."""
    gives: tuple[Product[Any], ...] = ()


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


@dataclass(eq=False)
class _Member:
    """A slot that has joined the run."""

    slot: Slot
    slices: Slices | None = None
    """None before its start, and after its end."""
    edition: int | None = None
    """That of the product that it needs, when it last started."""
    wait: float = 0
    """The work that the others may do first, for each unit of their shares."""
    has_announced: bool = False
    """Its next slice is one that it has announced as large."""
    is_idle: bool = False
    """It has found nothing to do since the shared state last changed."""
    was_at_work: bool = False


def run_portfolio(shared: SharedState, tiers: Sequence[Tier], wants_certificate: bool = False) -> str:
    """Run until the incumbent is proved, or certified if that is wanted. Say why it stopped short, if it did."""
    scheduler = _Scheduler(shared, tiers)
    try:
        scheduler.run(wants_certificate)
    finally:
        scheduler.close()
    return scheduler.why_stopped if shared.limits.remaining() else "the time limit was reached"


class _Scheduler:
    def __init__(self, shared: SharedState, tiers: Sequence[Tier]) -> None:
        self.shared = shared
        self.tiers = list(tiers)
        """Those that have not joined yet."""
        self.members: list[_Member] = []
        self.work = 0.0
        self.why_stopped = "no technique has anything left to try"
        self.log = RunLog(shared)
        self.log.improvements(BY_RELAXATION)

    def run(self, wants_certificate: bool) -> None:
        best = self.shared.best
        patience = self.shared.parameters(Patience)
        most_work = inf
        while not (best.is_certified if wants_certificate else best.is_proved):
            if self.work >= most_work or not self.shared.limits.remaining():
                return
            if best.is_answered and most_work == inf:
                most_work = self.work + patience.work + patience.times_the_work_so_far * self.work
            self._start_what_has_its_product()
            ready = [member for member in self.members if self._is_ready(member)]
            if self._is_next_tier_due(ready):
                slots = self.tiers.pop(0).slots()
                self.members += [_Member(slot) for slot in slots if not slot.scope.obstacle(self.shared.instance)]
            elif ready:
                self._give_turn(min(ready, key=lambda member: member.wait))
                self._keep_to_the_memory_limit()
            else:
                return

    def close(self) -> None:
        for member in self.members:
            self._stop(member)  # one on the second core now hands in what it has
            self.log.improvements(member.slot.name)
            if member.edition is None and member.slot.needs is not None and not self.shared.best.is_proved:
                self.log.note(member.slot.name, f"never started: it needs {member.slot.needs.name}")

    def _present_edition(self, slot: Slot) -> int | None:
        return 0 if slot.needs is None else self.shared.edition(slot.needs)

    def _start_what_has_its_product(self) -> None:
        for member in self.members:
            edition = self._present_edition(member.slot)
            if edition is not None and edition != member.edition:
                self._stop(member)
                member.slices = member.slot.technique(self.shared)
                member.edition = edition
                member.wait = 0
                member.has_announced = False

    def _is_ready(self, member: _Member) -> bool:
        if member.slices is None or member.is_idle or self._present_edition(member.slot) is None:
            return False
        return member.slot.certifies or not self.shared.best.is_proved

    def _is_next_tier_due(self, ready: Sequence[_Member]) -> bool:
        """A tier also comes early if only large slices are left, as it would otherwise have to wait for one."""
        if not self.tiers:
            return False
        return self.work >= self.tiers[0].after or all(member.has_announced for member in ready)

    def _give_turn(self, member: _Member) -> None:
        assert member.slices is not None
        # Waits are counted from the present. On a clock, one huge wait would leave no digits for later work.
        waited = member.wait
        for each in self.members:
            each.wait = max(0, each.wait - waited)
        self.shared.memory.holder = member.slot.name
        try:
            done = next(member.slices)
        except StopIteration:
            self._stop(member)
            done = 0
        except LimitReached as limit:  # where one runs out of memory, another may still do
            self._stop_at_limit(member, str(limit))
            done = 0
        self.log.improvements(member.slot.name)
        self._charge(member, done)

    def _charge(self, member: _Member, done: float | None) -> None:
        # A slice that ends in `IDLE` may have finished some work, for which others were waiting.
        may_have_changed_something = done is not IDLE or member.was_at_work
        member.was_at_work = done is not IDLE
        member.has_announced = isinstance(done, Expected)
        member.is_idle = done is IDLE
        if done is not None:
            member.wait += done / member.slot.share
            self.work += 0 if member.has_announced else done
        if may_have_changed_something:
            for each in self.members:
                each.is_idle = False

    def _keep_to_the_memory_limit(self) -> None:
        while overdraft := self.shared.memory.overdraft():
            holder, reason = overdraft
            self._stop_at_limit(next(member for member in self.members if member.slot.name == holder), reason)

    def _stop_at_limit(self, member: _Member, reason: str) -> None:
        self._stop(member)
        self.why_stopped = reason
        if self.shared.limits.remaining():
            self.log.note(member.slot.name, f"stopped: {reason}")

    def _stop(self, member: _Member) -> None:
        if member.slices is not None:
            member.slices.close()
        member.slices = None
        self.shared.memory.release(member.slot.name)
