"""The labels of a round, written as a certificate: of version 1, with practical terms of 3, and with rules of 4."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from ddt.certificates.certificate import Certificate, Label, TravelLabel
from ddt.certificates.from_labels import SearchLabel
from ddt.certificates.teams import problem_of
from ddt.certificates.translation import with_search_labels
from ddt.core.frozen import FrozenMap
from ddt.core.result import Status
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.search.labelling import Round

_LabelsByVertex = Mapping[str, Sequence[SearchLabel]]


def exact_relaxation(shared: SharedState) -> Relaxation:
    if shared.relaxation.clock.dropped_bits:
        return Relaxation(shared.numbered, shared.limits, exact=True)
    return shared.relaxation


def by_potential_alone(shared: SharedState) -> Certificate:
    """The relaxation's bound, which any run can certify. From version 3 on, the verifier finds the potential itself."""
    relaxation = shared.part(exact_relaxation)
    if shared.numbered.has_rules:
        return _in_version_4(shared, {}, (), relaxation.bound)
    if relaxation.has_terms:
        return _in_version_3(shared, {}, relaxation.bound)
    times = zip(shared.numbered.names, relaxation.potential, strict=True)
    potential = FrozenMap((name, time) for name, time in times if time is not None)
    return Certificate(Status.UNKNOWN, None, shared.numbered.tick, relaxation.bound, potential)


def by_labels(shared: SharedState, last: Round, count: int, counted: Sequence[int | None], bound: int) -> Certificate:
    """With the first `count` labels of the round, which had proved the bound.

    `counted` has the agents whose boardings its completion bound has counted, and None if it has counted the legs.
    """
    labels = _needed_labels(shared, last, count, bound)
    if shared.numbered.has_rules:
        return _in_version_4(shared, labels, counted, bound)
    if shared.relaxation.has_terms:
        return _in_version_3(shared, labels, bound)
    return _in_version_1(shared, labels, bound)


def _needed_labels(shared: SharedState, last: Round, count: int, bound: int) -> _LabelsByVertex:
    """Those that their completion bound does not show to be too late."""
    numbered = shared.numbered
    memory = last.memory
    is_endless = shared.best.relay is None and bound >= shared.best.ticks  # the claim is then that nothing arrives

    @cache
    def names_of(bits: int) -> tuple[str, ...]:
        return tuple(numbered.agent_names[agent] for agent in memory.agents_in(bits))

    @cache
    def pace_of(carrier: int) -> int:
        return numbered.paces[memory.agents_in(carrier)[0]] if carrier else 0

    def label(time: int, carrier: int, used: int, travelled: int) -> SearchLabel:
        name = names_of(carrier)[0] if carrier else None
        legs = (used & memory.leg_bits).bit_count()
        return SearchLabel(time, name, names_of(used), travelled * pace_of(carrier), legs)

    def is_needed(vertex: int, time: int, carrier: int, used: int, _: int) -> bool:
        # Where handovers are limited, only the first label has no carrier, and it has no completion bound either.
        if is_endless or (shared.relaxation.limits_handovers and not carrier):
            return True
        return time + (last.estimate(vertex, carrier, used) or 0) < bound

    settled = {v: last.settled[v][:number] for v, number in Counter(last.settled_order[:count]).items()}
    needed = ((v, [label(*each) for each in own if is_needed(v, *each)]) for v, own in settled.items())
    return {numbered.names[vertex]: own for vertex, own in needed if own}


def _in_version_1(shared: SharedState, labels: _LabelsByVertex, bound: int) -> Certificate:
    numbered = shared.numbered
    ready = FrozenMap(
        (name, FrozenMap((numbered.names[v], shared.areas.ready(agent, v)) for v in numbered.areas[agent]))
        for agent, name in enumerate(numbered.agent_names)
        if numbered.starts[agent] is not None and labels
    )
    plain = FrozenMap(
        (vertex, tuple(Label(each.time, each.carrier, tuple(each.used)) for each in own))
        for vertex, own in labels.items()
    )
    return replace(by_potential_alone(shared), bound=bound, ready=ready, labels=plain)


def _in_version_3(shared: SharedState, labels: _LabelsByVertex, bound: int | None) -> Certificate:
    with_travel = FrozenMap(
        (vertex, tuple(TravelLabel(each.time, each.carrier, tuple(each.used), each.travel) for each in own))
        for vertex, own in labels.items()
    )
    return Certificate(Status.UNKNOWN, None, shared.numbered.tick, bound, travel_labels=with_travel)


def _in_version_4(
    shared: SharedState, labels: _LabelsByVertex, counted: Sequence[int | None], bound: int | None
) -> Certificate:
    names = shared.numbered.agent_names
    binding = [name for name, most in zip(names, shared.relaxation.ranges, strict=True) if most is not None]
    quotas = [None if agent is None else names[agent] for agent in counted]
    claim = Certificate(Status.UNKNOWN, None, shared.numbered.tick, bound)
    return with_search_labels(problem_of(shared.instance), claim, labels, binding, quotas)
