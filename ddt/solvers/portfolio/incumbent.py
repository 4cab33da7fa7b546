"""The incumbent: the best schedule and the best lower bound of a run. Each only ever improves.

A run lets several *techniques*, such as heuristics and searches, take turns. All report to one incumbent, and the run's
result is read from it. A schedule is held as a *relay*: a list of agents, each with its route. Times are in *ticks*, a
unit in which every ride takes a whole number.

Everything is measured against the *time to beat*. That is the time of the best schedule, or, while there is none, a
time longer than any optimum. So one test, whether the bound has reached the time to beat, proves either that the
schedule is optimal or that there is no schedule at all.

A bound may come with a *proof*, which the independent verifier can check. The best bound that has one is kept as well.
"""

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
    """A lower bound that the verifier would accept."""

    bound: int
    write: Callable[[], Certificate]
    """Writes the proof down, as a certificate with no schedule. That takes time, so it is left until the run ends."""


class Incumbent:
    """The best relay, the best bound, and the best bound that has a proof."""

    def __init__(self, areas: Areas, limits: Limits) -> None:
        self._areas = areas
        self._limits = limits
        self._relay: Relay | None = None
        self._ticks = areas.longest_schedule() + 1
        self._bound = 0
        self._bound_by = ""
        """The name of the method that found the bound. It is empty until the first bound is reported."""
        self._proof: Proof | None = None
        self._reserve_proof: Proof | None = None
        self._nearly_proved_by: str | None = None
        """The name of an *engine*, such as CP-SAT, that has proved the relay optimal, but only with rounded numbers."""

    @property
    def relay(self) -> Relay | None:
        """The best schedule so far, or None if none has been found."""
        return self._relay

    @property
    def ticks(self) -> int:
        """The time to beat."""
        return self._ticks

    @property
    def bound(self) -> int:
        """The best lower bound so far, with or without a proof."""
        return self._bound

    @property
    def proof(self) -> Proof | None:
        """The best proof so far, apart from the one in reserve."""
        return self._proof

    @property
    def strongest_proof(self) -> Proof | None:
        """The best proof, or the one in reserve if that proves more."""
        proofs = [proof for proof in (self._proof, self._reserve_proof) if proof is not None]
        return max(proofs, key=lambda proof: proof.bound, default=None)

    @property
    def is_proved(self) -> bool:
        """Whether the bound shows that the relay is optimal, or, without a relay, that there is no schedule."""
        return self._bound >= self._ticks

    @property
    def is_certified(self) -> bool:
        """Whether a bound with a proof shows the same."""
        return self._proof is not None and self._proof.bound >= self._ticks

    @property
    def is_answered(self) -> bool:
        """Whether the answer is proved, either exactly or within the tolerance of an engine that had to round."""
        return self.is_proved or self._nearly_proved_by is not None

    def offer(self, path: Relay) -> None:
        """Repair a path from the source to the target that may board agents twice, and keep it if it is the best.

        The repaired relay is timed here, so a technique need not be right about its path's time or feasibility.
        """
        if not self._leads_from_source_to_target(path):
            raise MethodError("a technique offered a path that does not lead from the source to the target")
        relay = repaired(self._areas, path)
        ticks = self._areas.duration(relay)
        if ticks is not None and ticks < self._ticks:
            self._relay = relay
            self._ticks = ticks
            self._report_progress()

    def raise_bound(self, ticks: int, by: str, write_proof: Callable[[], Certificate] | None = None) -> None:
        """Record that no schedule that beats the incumbent takes less than `ticks`, as the method `by` has found.

        The claim says nothing of the incumbent itself, so the bound is capped at the time to beat.
        """
        ticks = min(ticks, self._ticks)
        if write_proof is not None and (self._proof is None or ticks > self._proof.bound):
            self._proof = Proof(ticks, write_proof)
        is_first_bound = not self._bound_by
        if ticks > self._bound or is_first_bound:
            self._bound = ticks
            self._bound_by = by
            self._report_progress()

    def keep_in_reserve(self, proof: Proof) -> None:
        """Keep, as a fallback, a proof that needs a newer version of the certificate format than the instance does.

        It does not count for `is_certified`, so a run that wants a certificate goes on to seek one in the older format.
        """
        if self._reserve_proof is None or proof.bound > self._reserve_proof.bound:
            self._reserve_proof = proof

    def look_as_far_as_the_verifier(self) -> None:
        """Without a relay, raise the time to beat past the verifier's own limit on the time of an optimum.

        The verifier accepts that there is no schedule only from a bound above that limit. Call this before any bound is
        raised, because bounds are capped at the time to beat.
        """
        if self._relay is None:
            self._ticks = max(self._ticks, self._areas.longest_for_the_verifier() + 1)

    def accept_within_tolerance(self, by: str) -> None:
        """Record that the engine `by` has proved the relay optimal, but had to round the numbers to do so."""
        self._nearly_proved_by = by

    def result(self, why_stopped: str = "") -> Result:
        """The result of the run, in names and in the instance's units. `why_stopped` explains an open answer."""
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

    def _leads_from_source_to_target(self, path: Relay) -> bool:
        numbered = self._areas.numbered
        route = whole_route(path)
        if not route:
            return numbered.source == numbered.target
        return route[0] == numbered.source and route[-1] == numbered.target

    def _report_progress(self) -> None:
        """Tell the user's callback the best time and the bound. An instance with no schedule has neither to tell."""
        is_infeasible = self.is_proved and self._relay is None
        if self._limits.on_progress is None or is_infeasible:
            return
        tick = self._areas.numbered.tick
        time = None if self._relay is None else self._ticks * tick
        self._limits.report(time, self._bound * tick)
