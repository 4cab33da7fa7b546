"""The label search in a plain form, whose last round is a certificate: of version 1, or with practical terms of 3.

Its rounds all run forward, in exact ticks, guided by the potential alone, and treat identical agents as different. That
is slower than `label_search`, but it leaves the verifier with one kind of step to check.
"""

from collections import Counter
from dataclasses import replace
from functools import cache, partial

from ddt.checking.certificate import Certificate, Label, TravelLabel
from ddt.core.frozen import FrozenMap
from ddt.core.result import Status
from ddt.solvers.portfolio.technique import SharedState, Slices
from ddt.solvers.routing.bits import members
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.search.completion_bounds import by_potential
from ddt.solvers.search.decremental import SearchParameters
from ddt.solvers.search.labelling import Round
from ddt.solvers.search.memory import Memory


def certifying_search(shared: SharedState) -> Slices:
    relaxation = shared.part(_exact_relaxation)
    memory = Memory(relaxation)
    estimate = by_potential(relaxation, memory)
    while True:
        current = Round(shared, memory, estimate, relaxation.clock, backward=False, twins_in_order=False)
        while current.queue and current.path is None:
            work = current.advance(shared.parameters(SearchParameters).labels_per_slice)
            # A round that has no schedule to beat goes on past the longest one, and only its end proves anything there.
            is_open = current.queue or current.path is not None
            bound = min(current.bound, shared.best.ticks - (shared.best.relay is None and bool(is_open)))
            if current.queue:  # with ranges, keys may fall along a path, and the labels prove only the lowest open one
                bound = min(bound, current.queue[0][0])
            shared.best.raise_bound(bound, "search", partial(_by_labels, shared, current, current.count, bound))
            yield work
        memory.learn_from(current.path or [])


def by_potential_alone(shared: SharedState) -> Certificate:
    """The relaxation's bound, which any run can certify."""
    relaxation, names = shared.part(_exact_relaxation), shared.numbered.names
    if relaxation.has_terms:  # its verifier finds the potential itself
        return Certificate(Status.UNKNOWN, None, shared.numbered.tick, relaxation.bound, travel_labels=FrozenMap())
    times = zip(names, relaxation.potential, strict=True)
    potential = FrozenMap((name, time) for name, time in times if time is not None)
    return Certificate(Status.UNKNOWN, None, shared.numbered.tick, relaxation.bound, potential)


def _exact_relaxation(shared: SharedState) -> Relaxation:
    return (
        Relaxation(shared.numbered, shared.limits, exact=True)
        if shared.relaxation.clock.dropped_bits
        else shared.relaxation
    )


def _by_labels(shared: SharedState, last: Round, count: int, bound: int) -> Certificate:
    """With the first `count` labels of the round, which had proved the bound."""
    numbered, names, agents = shared.numbered, shared.numbered.names, last.memory.agents
    is_endless = shared.best.relay is None and bound >= shared.best.ticks  # the claim is then that nothing arrives

    @cache
    def names_of(bits: int) -> tuple[str, ...]:
        return tuple(numbered.agent_names[agents[position]] for position in members(bits))

    def label(time: int, carrier: int, used: int, travelled: int) -> TravelLabel:
        pace = numbered.paces[agents[carrier.bit_length() - 1]] if carrier else 0
        return TravelLabel(time, names_of(carrier)[0] if carrier else None, names_of(used), travelled * pace)

    def is_needed(vertex: int, time: int, carrier: int, used: int, _: int) -> bool:
        return is_endless or time + (last.estimate(vertex, carrier, used) or 0) < bound

    settled = {v: last.settled[v][:number] for v, number in Counter(last.settled_order[:count]).items()}
    needed = ((v, tuple(label(*each) for each in own if is_needed(v, *each))) for v, own in settled.items())
    labels = FrozenMap((names[vertex], own) for vertex, own in needed if own)
    if shared.relaxation.has_terms:
        return Certificate(Status.UNKNOWN, None, numbered.tick, bound, travel_labels=labels)
    ready = FrozenMap(
        (name, FrozenMap((names[v], shared.areas.ready(agent, v)) for v in numbered.areas[agent]))
        for agent, name in enumerate(numbered.agent_names)
        if numbered.starts[agent] is not None and labels
    )
    plain = FrozenMap((vertex, tuple(Label(*each[:3]) for each in own)) for vertex, own in labels.items())
    return replace(by_potential_alone(shared), bound=bound, ready=ready, labels=plain)
