"""A search whose last round is a proof.

Its rounds all run forward, guided by the plain potential, and treat identical agents as different. That is slower than
`search` can be, but it leaves the verifier with one kind of step to check.
"""

from functools import cache

from ddt.checking.certificate import Certificate, Label
from ddt.core.frozen import FrozenMap
from ddt.core.result import Status
from ddt.core.schedule import Schedule
from ddt.routing.bits import members
from ddt.routing.coverage import Coverage
from ddt.routing.incumbent import Incumbent
from ddt.solvers.search import Search
from ddt.solvers.search.estimates import by_potential
from ddt.solvers.search.labels import Round


class CertifyingSearch:
    """It can be run a little at a time. It shares the incumbent's schedule, and has a bound of its own."""

    def __init__(self, shared: Incumbent) -> None:
        is_exact = not shared.coverage.clock.dropped_bits
        self._coverage = shared.coverage if is_exact else Coverage(shared.numbered, exact=True)
        self._shared, self._own = shared, Incumbent(self._coverage, shared.limits)
        self._own.offer(shared.relay)
        self._search = Search(self._own)
        self._round: Round | None = None
        self._strongest: Round | None = None

    @property
    def bound(self) -> int:
        return self._own.bound

    def run_while_earning(self) -> None:
        while not self._own.is_proved and self._search.work < self._search.earned_work:
            self.run(self._search.earned_work)

    def run(self, until_work: int) -> None:
        search, own, coverage = self._search, self._own, self._coverage
        own.offer(self._shared.relay)
        while not own.is_proved and search.work < until_work:
            self._round = current = self._round or Round(
                coverage, search.memory, by_potential(coverage), coverage.clock, backward=False, twins_in_order=False
            )
            try:
                path = search.advance(current)
            finally:
                self._strongest = current if current.bound >= own.bound else self._strongest
            if path is not None:
                own.offer(path)
                self._shared.offer(path)
                search.memory.learn_from(path)
                self._round = None

    def certificate(self) -> Certificate:
        """After a request to stop, writing the labels down would take too long, and the potential has to do."""
        is_hurried = self._own.limits.stop.reason is not None and not self._own.is_proved
        strongest, bound = (None, self._coverage.relaxed_bound) if is_hurried else (self._strongest, self.bound)
        status = Status.OPTIMAL if bound == self._shared.ticks else Status.FEASIBLE
        return _certificate(self._coverage, strongest, bound, status, self._shared.result().schedule)


def infeasibility_certificate(coverage: Coverage) -> Certificate:
    return _certificate(Coverage(coverage.numbered, exact=True), None, None, Status.INFEASIBLE, None)


def _certificate(
    coverage: Coverage, strongest: Round | None, bound: int | None, status: Status, schedule: Schedule | None
) -> Certificate:
    """Without a round, the potential alone proves the bound."""
    numbered, potential = coverage.numbered, coverage.to_target.times
    names = numbered.names

    @cache
    def agents_of(bits: int) -> tuple[str, ...]:
        assert strongest is not None
        return tuple(numbered.agent_names[strongest.memory.agents[position]] for position in members(bits))

    labels = {
        names[vertex]: tuple(
            Label(time, agents_of(carrier)[0] if carrier else None, agents_of(used))
            for time, carrier, used in settled
            if time + (potential[vertex] or 0) < (bound or 0)
        )
        for vertex, settled in (strongest.settled if strongest else {}).items()
    }
    ready = {
        numbered.agent_names[agent]: FrozenMap(
            (names[v], coverage.areas.ready(agent, v)) for v in numbered.areas[agent]
        )
        for agent, start in enumerate(numbered.starts)
        if start is not None and labels
    }
    return Certificate(
        status,
        schedule,
        numbered.tick,
        bound,
        FrozenMap((name, time) for name, time in zip(names, potential, strict=True) if time is not None),
        FrozenMap(ready),
        FrozenMap((vertex, listed) for vertex, listed in labels.items() if listed),
    )
