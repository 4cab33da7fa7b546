"""From the versions 1 to 3 of a certificate to version 4, the only one that the verifier reads.

Version 2 has *steps*, which split the schedules into cases and close each. They carry over almost as they are. The
versions 1 and 3 have the *labels* of a search, which are partial schedules, and these become a single step. Solvers
that write version 4 directly use the same two functions, `with_tidy_steps` and `with_search_labels`.

Version 4 counts time in *ticks*, in which every ride is whole, and groups identical agents into *teams*. A fault here
can only get a true certificate rejected, since the verifier checks the translation as it would any other certificate.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil

from ddt.certificates.certificate import Certificate, Layers
from ddt.certificates.digits import int_if_whole
from ddt.certificates.from_labels import SearchLabel, labels_step
from ddt.certificates.steps import LabelsAt, Step
from ddt.certificates.teams import levels_of, teams_of, tick_of
from ddt.checking.verifier.problem import Problem


def in_version_4(problem: Problem, certificate: Certificate) -> Certificate:
    """The certificate in version 4, with its schedule unchanged. A proof that held in its own version still holds."""
    if certificate.layers is not None:  # version 4
        return certificate
    if certificate.steps is not None:  # version 2, which always means the option `reach`
        return with_tidy_steps(problem, certificate, [replace(step, reach=True) for step in certificate.steps])
    if certificate.travel_labels is not None:  # version 3, in which every range counts
        labels = {v: [SearchLabel(*label) for label in own] for v, own in certificate.travel_labels.items()}
        ranges = [name for name, agent in problem.agents.items() if agent.range is not None]
        return with_search_labels(problem, certificate, labels, ranges)
    return with_search_labels(problem, certificate, _labels_of_version_1(problem, certificate))


def with_tidy_steps(
    problem: Problem, claim: Certificate, steps: Sequence[Step], ranges: Collection[str] = ()
) -> Certificate:
    """A certificate of version 4 with the claim's status, schedule and bound, and with these steps as its proof.

    The steps need only deal with *tidy* schedules, which have no needless handover and cross no bridge backward. That
    argument fails with handover places, so the certificate does not use it there. `ranges` names the agents whose range
    counts.
    """
    levels = levels_of(problem) if problem.places is None else None
    layers = Layers(teams_of(problem), tuple(ranges), tidy=levels)
    handovers = [step.vertices[0] for step in steps if step.rule == "handover"]
    origins = {problem.vertices[problem.source], *handovers}
    return _with_proof(claim, tick_of(problem), layers, [_for_the_verifier(problem, step, origins) for step in steps])


def with_search_labels(
    problem: Problem,
    claim: Certificate,
    labels: Mapping[str, Sequence[SearchLabel]],
    ranges: Collection[str] = (),
    counted: Sequence[str | None] = (),
) -> Certificate:
    """A certificate of version 4 with the claim, and with the labels of a search, by vertex, as its proof.

    `ranges` names the agents whose range counts. `counted` names those whose boardings the search has counted in its
    lower bound on the time that a label still needs, with None for the legs of all.
    """
    tick = tick_of(problem)
    teams = teams_of(problem)
    # A label at the target that does not beat the bound covers nothing that is not too late anyway.
    target = problem.vertices[problem.target]
    bound = None if claim.bound is None else claim.bound * claim.unit / tick
    arrivals = [label for label in labels.get(target, ()) if bound is None or label.time < bound]
    kept = {vertex: own for vertex, own in {**labels, target: arrivals}.items() if own}
    step = labels_step(problem, teams, kept, tick, set(ranges), counted)
    return _with_proof(claim, tick, Layers(teams, tuple(ranges), tidy=None), [step])


def _with_proof(claim: Certificate, tick: Fraction, layers: Layers, steps: Iterable[Step]) -> Certificate:
    """Put a certificate of version 4 together, with the claim's bound restated in ticks."""
    bound = None if claim.bound is None else int_if_whole(claim.bound * claim.unit / tick)
    return Certificate(claim.status, claim.schedule, tick, bound, steps=tuple(steps), layers=layers)


def _labels_of_version_1(problem: Problem, certificate: Certificate) -> dict[str, list[SearchLabel]]:
    """The labels of version 1, rounded up to ticks.

    Version 1 knows no loading times. So a label whose carrier has one becomes two: the package lies there at the
    label's time, and is on board after the loading, as if the carrier had picked it up anew.
    """
    tick = tick_of(problem)
    ticks_per_unit = int_if_whole(certificate.unit / tick)
    loading: dict[str | None, int] = {name: agent.loading // tick for name, agent in problem.agents.items()}
    labels: dict[str, list[SearchLabel]] = {}
    for vertex, own in certificate.labels.items():
        labels[vertex] = []
        for time, carrier, used in own:
            ticks = ceil(time * ticks_per_unit)
            loading_ticks = loading.get(carrier, 0)
            if loading_ticks:
                labels[vertex].append(SearchLabel(ticks, None, used))
            labels[vertex].append(SearchLabel(ticks + loading_ticks, carrier, used))
    return labels


def _for_the_verifier(problem: Problem, step: Step, origins: Collection[str]) -> Step:
    """The step without what version 2 allows and version 4 does not: names that do nothing, and negative numbers.

    `origins` are the vertices that can have a head start: the source, and those at which some step forces a handover.
    """
    head_starts = {vertex: start for vertex, start in step.tariff.head_starts if vertex in problem.number_of}
    lowest = min(head_starts.values(), default=0)
    if lowest < 0:  # only the differences between head starts count, so all may rise together
        head_starts = {vertex: head_starts.get(vertex, 0) - lowest for vertex in sorted(origins)}
    vertices = step.vertices
    if step.rule != "handover":  # a handover needs its one vertex, and an unknown one is for the verifier to reject
        vertices = tuple(vertex for vertex in vertices if vertex in problem.number_of)
    return replace(
        step,
        tariff=replace(step.tariff, head_starts=tuple(head_starts.items())),
        vertices=tuple(vertices),
        places=tuple(_without_negative_times(place) for place in step.places if _can_cover(problem, place)),
    )


def _can_cover(problem: Problem, place: LabelsAt) -> bool:
    """Whether these labels can be of use: their names are known, and they do not have the package delivered."""
    if place.vertex not in problem.number_of:
        return False
    if place.carrier is None:
        return problem.number_of[place.vertex] != problem.target
    return place.carrier in problem.agents


def _without_negative_times(place: LabelsAt) -> LabelsAt:
    """No partial schedule is earlier than time 0, so a label at 0 covers all that an earlier one does."""
    if all(label.time >= 0 for label in place.labels):
        return place
    return place._replace(labels=tuple(label._replace(time=max(0, label.time)) for label in place.labels))
