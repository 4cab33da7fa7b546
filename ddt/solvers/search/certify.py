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
from ddt.routing.coverage import UNREACHED
from ddt.solvers.incumbent import Incumbent
from ddt.solvers.search import Search
from ddt.solvers.search.estimates import by_potential
from ddt.solvers.search.labels import Round

_SEARCH_SHARE = 0.85  # of the time limit; the rest is for writing the labels down


def search_with_proof(instance: Instance, limits: Limits) -> tuple[Result, Certificate]:
    if limits.time_limit is not None:
        limits = replace(limits, time_limit=limits.time_limit * _SEARCH_SHARE)
    best = Incumbent(instance.numbered, limits)
    search = Search(best)
    if not search.is_feasible:
        return Result(Status.INFEASIBLE), _certificate(search, None, Result(Status.INFEASIBLE))
    strongest: Round | None = None
    detail = ""
    while not best.is_proved and not detail:
        current, path = Round(search.coverage, search.memory, by_potential(search.potential), False, twins=0), None
        try:
            while path is None and current.queue:
                path = search.advance(current)
        except LimitReached as stop:
            detail = str(stop)
        if current.bound == best.bound:
            strongest = current
        if path is not None:
            best.offer(path)
            search.remember_reuse(path)
    result = best.result(detail)
    if limits.stop.reason is not None and not best.is_proved:  # writing the labels down would take too long
        strongest, best.bound = None, search.coverage.relaxed_bound
    return result, _certificate(search, strongest, result)


def _certificate(search: Search, strongest: Round | None, result: Result) -> Certificate:
    """Without a round, the potential alone proves the bound."""
    numbered, coverage, potential, bound = search.numbered, search.coverage, search.potential, search.best.bound
    names = numbered.names

    @cache
    def agents_of(mask: int) -> tuple[str, ...]:
        agents = []
        while rank := mask.bit_length():
            agents.append(numbered.agent_names[coverage.agents[rank]])
            mask ^= coverage.bits[rank]
        return tuple(agents)

    labels = {
        names[vertex]: tuple(
            Label(time, agents_of(carrier)[0] if carrier else None, agents_of(used))
            for time, carrier, used in settled
            if time + potential[vertex] < bound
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
        bound if search.is_feasible else None,
        FrozenMap((name, time) for name, time in zip(names, potential, strict=True) if time != UNREACHED),
        FrozenMap(ready),
        FrozenMap((vertex, listed) for vertex, listed in labels.items() if listed),
    )
