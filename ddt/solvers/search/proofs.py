"""The bounds of the relaxation and of the label search, written down as certificates for the verifier.

The relaxation lets every agent be boarded again. It gives each vertex a *potential*, a lower bound on its time to the
target, and the source's potential is a first bound. A round of the label search proves more, by the partial schedules,
or *labels*, that it has settled. It is an A* search, and its estimate of the time that a label still needs is the
*completion bound*. Its certificate lists the labels in names, in place of numbers and bits.

A certificate is written in the oldest version that can state it (version 2 is for proofs by prices):

- version 4 if the instance has *rules*, which are handover places, a limit on handovers, or ready times;
- else version 3 if it has *terms*, which are loading times, ranges that can bind, or one-way arcs;
- else version 1.

The certificates made here state only a bound. The caller adds the schedule and the status.
"""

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
from ddt.solvers.search.labelling import Round, Settled

_LabelsByVertex = Mapping[str, Sequence[SearchLabel]]


def exact_relaxation(shared: SharedState) -> Relaxation:
    """The relaxation in exact ticks, as a certificate needs it. The run's own will do unless it rounds its times."""
    if shared.relaxation.timebase.dropped_bits:
        return Relaxation(shared.numbered, shared.limits, exact=True)
    return shared.relaxation


def by_potential_alone(shared: SharedState) -> Certificate:
    """The certificate of the relaxation's bound, which any run can give.

    Version 1 lists the potential. From version 3 on, the verifier finds the potential itself.
    """
    relaxation = shared.part(exact_relaxation)
    if shared.numbered.has_rules:
        return _in_version_4(shared, {}, (), relaxation.bound)
    if relaxation.has_binding_terms:
        return _in_version_3(shared, {}, relaxation.bound)
    times = zip(shared.numbered.names, relaxation.potential, strict=True)
    potential = FrozenMap((name, time) for name, time in times if time is not None)
    return Certificate(Status.UNKNOWN, None, shared.numbered.tick, relaxation.bound, potential)


def by_labels(shared: SharedState, last: Round, count: int, counted: Sequence[int | None], bound: int) -> Certificate:
    """The certificate of a bound that the round `last` had proved when it had settled its first `count` labels.

    The round must have run forward, and in exact ticks. `counted` tells the verifier which completion bound it used.
    It has each agent that this bound lets be boarded only once, and None if the bound keeps to the limit on handovers.
    """
    labels = _needed_labels(shared, last, count, bound)
    if shared.numbered.has_rules:
        return _in_version_4(shared, labels, counted, bound)
    if shared.relaxation.has_binding_terms:
        return _in_version_3(shared, labels, bound)
    return _in_version_1(shared, labels, bound)


def _needed_labels(shared: SharedState, last: Round, count: int, bound: int) -> _LabelsByVertex:
    """The round's first `count` labels, in names, without those that their completion bound shows to be too late.

    A settled label is (time, carrier, used agents, length that the carrier has travelled). The carrier is one bit, or 0
    if the label names none. The used agents are bits too, with one more for each leg under a limit on handovers.
    """
    numbered = shared.numbered
    memory = last.memory
    claims_no_schedule = shared.best.relay is None and bound >= shared.best.ticks

    def is_needed(vertex: int, label: Settled) -> bool:
        time, carrier, used, _ = label
        if claims_no_schedule:  # no label is too late for that claim
            return True
        if shared.relaxation.limits_handovers and not carrier:  # this is the first label, which has no completion bound
            return True
        to_go = last.estimate(vertex, carrier, used)
        earliest_delivery = time if to_go is None else time + to_go
        return earliest_delivery < bound

    @cache
    def names_of(bits: int) -> tuple[str, ...]:
        return tuple(numbered.agent_names[agent] for agent in memory.agents_in(bits))

    @cache
    def pace_of(carrier: int) -> int:
        return numbered.paces[memory.agents_in(carrier)[0]] if carrier else 0

    def in_names(label: Settled) -> SearchLabel:
        time, carrier, used, travelled = label
        carrier_name = names_of(carrier)[0] if carrier else None
        travel_ticks = travelled * pace_of(carrier)
        legs = (used & memory.leg_bits).bit_count()
        return SearchLabel(time, carrier_name, names_of(used), travel_ticks, legs)

    needed = {}
    for vertex, count_at_vertex in Counter(last.settled_order[:count]).items():
        labels = [in_names(label) for label in last.settled[vertex][:count_at_vertex] if is_needed(vertex, label)]
        if labels:
            needed[numbered.names[vertex]] = labels
    return needed


def _in_version_1(shared: SharedState, labels: _LabelsByVertex, bound: int) -> Certificate:
    """Version 1 has the potential, the labels, and, for the labels' sake, the times at which agents can be where."""
    plain_labels = FrozenMap(
        (vertex, tuple(Label(label.time, label.carrier, tuple(label.used)) for label in at_vertex))
        for vertex, at_vertex in labels.items()
    )
    ready = FrozenMap(_ready_times(shared) if labels else {})
    return replace(by_potential_alone(shared), bound=bound, ready=ready, labels=plain_labels)


def _ready_times(shared: SharedState) -> dict[str, FrozenMap[str, int]]:
    """For each agent with a fixed start, the time at which it can be at each vertex of its area."""
    numbered = shared.numbered
    times = {}
    for agent, name in enumerate(numbered.agent_names):
        if numbered.starts[agent] is not None:
            times[name] = FrozenMap((numbered.names[v], shared.areas.ready(agent, v)) for v in numbered.areas[agent])
    return times


def _in_version_3(shared: SharedState, labels: _LabelsByVertex, bound: int | None) -> Certificate:
    """Version 3 has only the labels, each with its carrier's travel so far."""
    with_travel = FrozenMap(
        (vertex, tuple(TravelLabel(label.time, label.carrier, tuple(label.used), label.travel) for label in at_vertex))
        for vertex, at_vertex in labels.items()
    )
    return Certificate(Status.UNKNOWN, None, shared.numbered.tick, bound, travel_labels=with_travel)


def _in_version_4(
    shared: SharedState, labels: _LabelsByVertex, counted: Sequence[int | None], bound: int | None
) -> Certificate:
    """Version 4 is stated on the verifier's own form of the instance, into which the labels are translated."""
    names = shared.numbered.agent_names
    ranges = shared.relaxation.ranges
    with_binding_range = [name for name, its_range in zip(names, ranges, strict=True) if its_range is not None]
    counted_names = [None if agent is None else names[agent] for agent in counted]
    claim = Certificate(Status.UNKNOWN, None, shared.numbered.tick, bound)
    return with_search_labels(problem_of(shared.instance), claim, labels, with_binding_range, counted_names)
