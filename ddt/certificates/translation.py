"""From the versions 1 to 3 of a certificate to version 4."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil

from ddt.certificates.certificate import Certificate, Layers, whole
from ddt.certificates.from_labels import SearchLabel, labels_step
from ddt.certificates.steps import LabelsAt, Step
from ddt.certificates.teams import levels_of, teams_of, tick_of
from ddt.checking.verifier.problem import Problem


def in_version_4(problem: Problem, certificate: Certificate) -> Certificate:
    """If the old checks hold for it, so do the new ones. Its schedule stays as it is."""
    if certificate.layers is not None:
        return certificate
    if certificate.steps is not None:
        return with_tidy_steps(problem, certificate, [replace(step, reach=True) for step in certificate.steps])
    if certificate.travel_labels is not None:
        labels = {v: [SearchLabel(*label) for label in own] for v, own in certificate.travel_labels.items()}
        ranges = [name for name, agent in problem.agents.items() if agent.range is not None]
        return with_search_labels(problem, certificate, labels, ranges)
    return with_search_labels(problem, certificate, _labels_of_version_1(problem, certificate))


def with_tidy_steps(
    problem: Problem, claim: Certificate, steps: Sequence[Step], ranges: Collection[str] = ()
) -> Certificate:
    """The claim with steps that speak of tidy schedules, in ticks. `ranges` names the agents whose range counts."""
    layers = Layers(teams_of(problem), tuple(ranges), levels_of(problem) if problem.places is None else None)
    origins = {problem.vertices[problem.source], *(step.vertices[0] for step in steps if step.rule == "handover")}
    return _with_proof(claim, tick_of(problem), layers, [_for_the_verifier(problem, step, origins) for step in steps])


def with_search_labels(
    problem: Problem,
    claim: Certificate,
    labels: Mapping[str, Sequence[SearchLabel]],
    ranges: Collection[str] = (),
    counted: Sequence[str | None] = (),
) -> Certificate:
    """The claim with the labels of a label search, whose schedules need not be tidy.

    `counted` names the agents whose boardings its completion bound has counted, with None for the legs of all.
    """
    tick = tick_of(problem)
    teams = teams_of(problem)
    # A label at the target that does not beat the bound covers nothing that is not too late anyway.
    target = problem.vertices[problem.target]
    bound = None if claim.bound is None else claim.bound * claim.unit / tick
    arrivals = [label for label in labels.get(target, ()) if bound is None or label.time < bound]
    kept = {vertex: own for vertex, own in {**labels, target: arrivals}.items() if own}
    step = labels_step(problem, teams, kept, tick, set(ranges), counted)
    return _with_proof(claim, tick, Layers(teams, tuple(ranges), None), [step])


def _with_proof(claim: Certificate, tick: Fraction, layers: Layers, steps: Iterable[Step]) -> Certificate:
    bound = None if claim.bound is None else whole(claim.bound * claim.unit / tick)
    return Certificate(claim.status, claim.schedule, tick, bound, steps=tuple(steps), layers=layers)


def _labels_of_version_1(problem: Problem, certificate: Certificate) -> dict[str, list[SearchLabel]]:
    """Version 1 knows no loading times. So a label's carrier gets its own on top, as it would when it boarded anew."""
    tick = tick_of(problem)
    ticks_per_unit = whole(certificate.unit / tick)
    loading: dict[str | None, int] = {name: agent.loading // tick for name, agent in problem.agents.items()}
    labels: dict[str, list[SearchLabel]] = {}
    for vertex, own in certificate.labels.items():
        labels[vertex] = []
        for time, carrier, used in own:
            ticks = ceil(time * ticks_per_unit)
            if loading.get(carrier):
                labels[vertex].append(SearchLabel(ticks, None, used))
            labels[vertex].append(SearchLabel(ticks + loading.get(carrier, 0), carrier, used))
    return labels


def _for_the_verifier(problem: Problem, step: Step, origins: Collection[str]) -> Step:
    """Without the names that do nothing, which version 2 allows, and with no head start below zero."""
    head_starts = {vertex: start for vertex, start in step.tariff.head_starts if vertex in problem.number_of}
    lowest = min(head_starts.values(), default=0)
    if lowest < 0:  # only their differences count
        head_starts = {vertex: head_starts.get(vertex, 0) - lowest for vertex in sorted(origins)}
    vertices = step.vertices if step.rule == "handover" else filter(problem.number_of.__contains__, step.vertices)
    return replace(
        step,
        tariff=replace(step.tariff, head_starts=tuple(head_starts.items())),
        vertices=tuple(vertices),
        places=tuple(_from_time_zero(place) for place in step.places if _can_cover(problem, place)),
    )


def _can_cover(problem: Problem, place: LabelsAt) -> bool:
    if place.vertex not in problem.number_of:
        return False
    return (
        problem.number_of[place.vertex] != problem.target if place.carrier is None else place.carrier in problem.agents
    )


def _from_time_zero(place: LabelsAt) -> LabelsAt:
    if all(label.time >= 0 for label in place.labels):
        return place
    return place._replace(labels=tuple(label._replace(time=max(0, label.time)) for label in place.labels))
