"""The scheduler: the one loop that decides which technique of a portfolio runs next.

A *technique* is a generator that improves the best schedule or the best bound of a run, which are kept in the
*incumbent*. In each of its turns it does one *slice* of work. A *portfolio*, such as the method `auto`, is a list of
techniques, each with its share of the work. They join the run in *tiers*, so an easy instance never pays for the late
ones. Some techniques need a *product* that another one publishes, such as prices. Each new value of a product is an
*edition*, with which those techniques start again.

A slice ends by yielding the work that it has done. Instead, it may yield an `Expected`, which *announces* the work of a
large slice to come, so that cheaper ones go first. Or it yields `IDLE`, if it has to wait for other techniques.

The turns follow weighted fair queueing. After a turn, a technique has to wait for its work divided by its share, and
the technique with the shortest wait left has the next turn. So over time, each works in proportion to its share.

*Work* is in rough microseconds. It is estimated from counts and never timed, so the turns are the same on any machine.
Only a technique that works in a child process, on a second core, has results that come in by the clock.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

from ddt.core.features import ANY_INSTANCE, Scope
from ddt.core.limits import LimitReached
from ddt.solvers.portfolio.log import RunLog
from ddt.solvers.portfolio.technique import BY_RELAXATION, IDLE, Expected, Product, SharedState, Slices, Technique

_ONLY_EDITION = 0
"""A technique that needs no product is treated as if its product had just this edition. So it starts exactly once."""


class Slot(NamedTuple):
    """A technique's place in a portfolio."""

    name: str
    technique: Technique
    share: float = 1
    """The technique's part of the work, relative to the shares of the others."""
    scope: Scope = ANY_INSTANCE
    """The instances that the technique takes. On any other, it is left out."""
    certifies: bool = False
    """Whether the technique works towards a certificate, so that it still runs when only the certificate is missing."""
    needs: Product[Any] | None = None
    """The technique has no turn without this product, and starts again with each new edition of it."""
    gives: tuple[Product[Any], ...] = ()
    """The products that the technique may publish."""


class Tier(NamedTuple):
    """Slots that join the run together."""

    after: float
    """The tier joins once the run has done this much work, or sooner if the earlier tiers have nothing left to do."""
    slots: Callable[[], Sequence[Slot]]
    """Makes the slots. This is a function so that the libraries of a tier are imported only if the tier is reached."""


@dataclass(frozen=True)
class Patience:
    """How long a run goes on when it has its answer, and lacks only a certificate or an exact proof.

    An answer lacks an exact proof if the solver that proved it had to round the numbers. The run is allowed the sum of
    a fixed amount of work and a multiple of the work that the answer took.
    """

    work: float = 20e6
    """The fixed amount: long enough for a second proof of a small instance, and short enough to wait for."""
    times_the_work_so_far: float = 3
    """The multiple. It is above 1 because a second proof may well be harder than the first."""


@dataclass(eq=False)
class _Member:
    """A slot that has joined the run, and the state of its technique."""

    slot: Slot
    slices: Slices | None = None
    """The running generator. It is None before the technique's start, and after its end."""
    edition: int | None = None
    """The edition of the needed product with which the technique last started. None if it has never started."""
    wait: float = 0
    """The work that each other technique may do before this one's next turn, for each unit of its own share."""
    has_announced: bool = False
    """Whether the technique's last turn announced a large slice, which is still to come."""
    is_idle: bool = False
    """Whether the technique has found nothing to do, and no turn since then can have changed that."""
    was_at_work: bool = False
    """Whether the technique's last turn ended in anything but `IDLE`."""


def run_portfolio(shared: SharedState, tiers: Sequence[Tier], wants_certificate: bool = False) -> str:
    """Run the techniques until the incumbent is proved optimal, or until it has a certificate if one is wanted.

    The outcome is left in `shared.best`. The text that is returned says why the run stopped, in case it fell short.
    """
    scheduler = _Scheduler(shared, tiers)
    try:
        scheduler.run(wants_certificate)
    finally:
        scheduler.close()
    return scheduler.why_stopped if shared.limits.remaining() else "the time limit was reached"


class _Scheduler:
    """One run of a portfolio."""

    def __init__(self, shared: SharedState, tiers: Sequence[Tier]) -> None:
        self.shared = shared
        self.later_tiers = list(tiers)
        """The tiers that have not joined yet."""
        self.members: list[_Member] = []
        self.work = 0.0
        """The work that all techniques together have done."""
        self.why_stopped = "no technique has anything left to try"
        self.log = RunLog(shared)
        self.log.improvements(BY_RELAXATION)  # the schedule and the bound that the incumbent starts with

    def run(self, wants_certificate: bool) -> None:
        """Give out turns until the goal is met, the time or the patience runs out, or no technique can go on."""
        best = self.shared.best
        patience = self.shared.parameters(Patience)
        work_limit = inf
        while not self._has_met_goal(wants_certificate):
            if self.work >= work_limit or not self.shared.limits.remaining():
                return
            if best.is_answered and work_limit == inf:
                work_limit = self.work + patience.work + patience.times_the_work_so_far * self.work
            self._start_on_new_editions()
            ready = [member for member in self.members if self._is_ready(member)]
            if self._is_next_tier_due(ready):
                self._admit_next_tier()
            elif ready:
                self._give_turn(min(ready, key=lambda member: member.wait))
                self._keep_to_the_memory_limit()
            else:
                return

    def close(self) -> None:
        """Stop every technique, and log those that never got the product that they need."""
        for member in self.members:
            self._stop(member)
            # A technique on the second core hands in its last results as it is stopped.
            self.log.improvements(member.slot.name)
            if member.edition is None and member.slot.needs is not None and not self.shared.best.is_proved:
                self.log.note(member.slot.name, f"never started: it needs {member.slot.needs.name}")

    def _has_met_goal(self, wants_certificate: bool) -> bool:
        best = self.shared.best
        return best.is_certified if wants_certificate else best.is_proved

    def _present_edition(self, slot: Slot) -> int | None:
        """The edition of the product that the slot needs, or None while that product is missing."""
        return _ONLY_EDITION if slot.needs is None else self.shared.edition(slot.needs)

    def _start_on_new_editions(self) -> None:
        """Start, or start again, each technique whose product has an edition that the technique has not seen."""
        for member in self.members:
            edition = self._present_edition(member.slot)
            if edition is not None and edition != member.edition:
                self._stop(member)
                member.slices = member.slot.technique(self.shared)
                member.edition = edition
                member.wait = 0
                member.has_announced = False

    def _is_ready(self, member: _Member) -> bool:
        """Whether the member can use a turn. Once the optimum is proved, only work on its certificate is of use."""
        if member.slices is None or member.is_idle or self._present_edition(member.slot) is None:
            return False
        return member.slot.certifies or not self.shared.best.is_proved

    def _is_next_tier_due(self, ready: Sequence[_Member]) -> bool:
        """Whether the next tier is to join now.

        It joins early if no member is ready, or if all that are ready have announced large slices. Otherwise the tier
        would have to wait until one of those slices was done.
        """
        if not self.later_tiers:
            return False
        return self.work >= self.later_tiers[0].after or all(member.has_announced for member in ready)

    def _admit_next_tier(self) -> None:
        tier = self.later_tiers.pop(0)
        for slot in tier.slots():
            if not slot.scope.obstacle(self.shared.instance):
                self.members.append(_Member(slot))

    def _give_turn(self, member: _Member) -> None:
        """Let the member's technique run one slice."""
        assert member.slices is not None
        self._count_down_waits(member.wait)
        self.shared.memory_budget.holder = member.slot.name
        try:
            work = next(member.slices)
        except StopIteration:
            self._stop(member)
            work = 0
        except LimitReached as limit:
            # The run goes on: where one technique runs out of memory, another may still succeed.
            self._stop_at_limit(member, str(limit))
            work = 0
        self.log.improvements(member.slot.name)
        self._charge(member, work)
        self._update_idleness(member, ended_idle=work is IDLE)

    def _count_down_waits(self, waited: float) -> None:
        """Shorten every wait by `waited`, the wait that was left to the member whose turn begins.

        Waits are counted from the present, and not as deadlines on a common clock. After one huge wait, such a clock
        would be so large a float that adding the work of a later slice would no longer change it.
        """
        for member in self.members:
            member.wait = max(0, member.wait - waited)

    def _charge(self, member: _Member, work: float | None) -> None:
        """Make the member wait for the work that it has done or announced. Only work that is done adds to the total."""
        member.has_announced = isinstance(work, Expected)
        if work is IDLE:
            return
        member.wait += work / member.slot.share
        if not member.has_announced:
            self.work += work

    def _update_idleness(self, member: _Member, ended_idle: bool) -> None:
        """After the member's turn, wake all idle members, unless that turn cannot have changed anything for them.

        The first idle turn after some work may still have finished that work, for which others were waiting. So only a
        further idle turn puts the member to sleep.
        """
        if ended_idle and not member.was_at_work:
            member.is_idle = True
        else:
            for each in self.members:
                each.is_idle = False
        member.was_at_work = not ended_idle

    def _keep_to_the_memory_limit(self) -> None:
        """Stop the technique that holds the most memory, until the others fit within the limit together."""
        while overdraft := self.shared.memory_budget.overdraft():
            largest = next(member for member in self.members if member.slot.name == overdraft.holder)
            self._stop_at_limit(largest, overdraft.reason)

    def _stop_at_limit(self, member: _Member, reason: str) -> None:
        self._stop(member)
        self.why_stopped = reason
        if self.shared.limits.remaining():  # the time limit stops every technique, which needs no note
            self.log.note(member.slot.name, f"stopped: {reason}")

    def _stop(self, member: _Member) -> None:
        """End the member's technique if it is running, and release the memory that it held."""
        if member.slices is not None:
            member.slices.close()
        member.slices = None
        self.shared.memory_budget.release(member.slot.name)
