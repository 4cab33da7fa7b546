"""The best schedule and the best lower bound of a run. Each only ever improves."""

from collections.abc import Callable
from typing import NamedTuple

from ddt.certificates.certificate import Certificate
from ddt.core.errors import MethodError
from ddt.core.limits import Limits
from ddt.core.result import Result, Status
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.relay import repaired, whole_route
from ddt.solvers.routing.schedules import Relay, to_schedule


class Proof(NamedTuple):
    """A bound that the verifier would accept, and a function that writes it down as a certificate with no schedule."""

    bound: int
    write: Callable[[], Certificate]


class Incumbent:
    """The best relay, the best bound, and the best bound that has a proof. Times are in ticks."""

    def __init__(self, areas: Areas, limits: Limits) -> None:
        self._areas, self._limits = areas, limits
        self._relay: Relay | None = None
        self._ticks = areas.longest_schedule() + 1
        self._bound, self._bound_by = 0, ""
        self._proof: Proof | None = None
        self._reserve: Proof | None = None
        self._nearly_proved_by: str | None = None

    @property
    def relay(self) -> Relay | None:
        return self._relay

    @property
    def ticks(self) -> int:
        """The time to beat: that of the relay, or without one, more than an optimum could take."""
        return self._ticks

    @property
    def bound(self) -> int:
        return self._bound

    @property
    def proof(self) -> Proof | None:
        return self._proof

    @property
    def strongest_proof(self) -> Proof | None:
        """The proof, or the one in reserve if that proves more."""
        proofs = [proof for proof in (self._proof, self._reserve) if proof is not None]
        return max(proofs, key=lambda proof: proof.bound, default=None)

    @property
    def is_proved(self) -> bool:
        """Whether the relay is optimal, or, without one, whether there is no schedule."""
        return self._bound >= self._ticks

    @property
    def is_certified(self) -> bool:
        return self._proof is not None and self._proof.bound >= self._ticks

    @property
    def is_answered(self) -> bool:
        """Whether it is proved, if only within the tolerance."""
        return self.is_proved or self._nearly_proved_by is not None

    def offer(self, path: Relay) -> None:
        """Repair a path from the source to the target that may board agents twice, and keep it if it is the best."""
        numbered, route = self._areas.numbered, whole_route(path)
        if (route[0], route[-1]) != (numbered.source, numbered.target) if route else numbered.source != numbered.target:
            raise MethodError("a technique offered a path that does not lead from the source to the target")
        relay = repaired(self._areas, path)
        if (ticks := self._areas.duration(relay)) is not None and ticks < self._ticks:
            self._relay, self._ticks = relay, ticks
            self._report()

    def raise_bound(self, ticks: int, by: str, write_proof: Callable[[], Certificate] | None = None) -> None:
        """No schedule that beats the incumbent takes less than `ticks`, as the method `by` has found."""
        ticks = min(ticks, self._ticks)
        if write_proof is not None and (self._proof is None or ticks > self._proof.bound):
            self._proof = Proof(ticks, write_proof)
        if ticks > self._bound or not self._bound_by:
            self._bound, self._bound_by = ticks, by
            self._report()

    def keep_in_reserve(self, proof: Proof) -> None:
        """A proof that needs a newer version of certificates than the instance does. It does not end the run."""
        if self._reserve is None or proof.bound > self._reserve.bound:
            self._reserve = proof

    def look_as_far_as_the_verifier(self) -> None:
        """Without a relay, the time to beat must pass every schedule that the verifier allows for. Call it first."""
        if self._relay is None:
            self._ticks = max(self._ticks, self._areas.longest_for_the_verifier() + 1)

    def accept_within_tolerance(self, by: str) -> None:
        """An engine that had to round has proved the relay optimal."""
        self._nearly_proved_by = by

    def result(self, why_stopped: str = "") -> Result:
        numbered = self._areas.numbered
        schedule = None if self._relay is None else to_schedule(numbered, self._relay)
        bound = self._bound * numbered.tick
        if not self.is_answered:
            status = Status.UNKNOWN if schedule is None else Status.FEASIBLE
            return Result(status, schedule, lower_bound=bound, detail=why_stopped)
        stats = {"proved_by": self._bound_by if self.is_proved else str(self._nearly_proved_by)}
        if schedule is None:
            return Result(Status.INFEASIBLE, stats=stats)
        return Result(Status.OPTIMAL, schedule, lower_bound=bound, exact=self.is_proved, stats=stats)

    def _report(self) -> None:
        if self._limits.on_progress is not None and not (self.is_proved and self._relay is None):
            tick = self._areas.numbered.tick
            self._limits.report(None if self._relay is None else self._ticks * tick, self._bound * tick)
