"""A search whose last round is a proof.

Its rounds all run forward, guided by the plain potential, and treat identical agents as different. That is slower than
`search` can be, but it leaves the verifier with one kind of step to check.
"""

from dataclasses import replace
from functools import cache

from ddt.checking.certificate import Certificate, Label
from ddt.core.frozen import FrozenMap
from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.result import Result, Status
from ddt.routing.bits import members
from ddt.routing.coverage import Coverage
from ddt.routing.incumbent import Incumbent
from ddt.solvers.search import Search
from ddt.solvers.search.estimates import by_potential
from ddt.solvers.search.labels import Round

_SEARCH_SHARE = 0.85  # of the time limit; the rest is for writing the labels down


def search_with_proof(instance: Instance, limits: Limits) -> tuple[Result, Certificate]:
    if limits.time_limit is not None:
        limits = replace(limits, time_limit=limits.time_limit * _SEARCH_SHARE)
    coverage = Coverage(instance.numbered, exact=True)
    if coverage.relaxed_bound is None:
        return Result(Status.INFEASIBLE), _certificate(coverage, None, None, Result(Status.INFEASIBLE))
    best = Incumbent(coverage, limits)
    search = Search(best)
    strongest: Round | None = None
    detail = ""
    while not best.is_proved and not detail:
        current = Round(
            coverage, search.memory, by_potential(coverage), coverage.clock, backward=False, twins_in_order=False
        )
        path = None
        try:
            while path is None and current.queue:
                path = search.advance(current)
        except LimitReached as stop:
            detail = str(stop)
        if current.bound == best.bound:
            strongest = current
        if path is not None:
            best.offer(path)
            search.memory.learn_from(path)
    result = best.result(detail)
    if limits.stop.reason is not None and not best.is_proved:  # writing the labels down would take too long
        strongest, best.bound = None, coverage.relaxed_bound
    return result, _certificate(coverage, strongest, best.bound, result)


def _certificate(coverage: Coverage, strongest: Round | None, bound: int | None, result: Result) -> Certificate:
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
        result.status,
        result.schedule,
        numbered.tick,
        bound,
        FrozenMap((name, time) for name, time in zip(names, potential, strict=True) if time is not None),
        FrozenMap(ready),
        FrozenMap((vertex, listed) for vertex, listed in labels.items() if listed),
    )
