"""The two branching rules, and pseudo-cost branching (Bénichou and others, 1971) to choose among their splits."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import fmean, median_high

import numpy as np

from ddt.certificates.steps import Step
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.graph.arrays import Floats
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.master import NEARLY_ZERO, Key, fractional_handovers
from ddt.solvers.priced.prices.proofs import ProofWriter

_UNTRIED_SHARE = 0.5  # of the usual gain, which a split that was never tried is expected to make
_HALVING_BONUS = 4  # for a handover in the middle of the fractional ones, which halves what is left to decide
_UNTRIED_KIND = 1e30
_LONGEST_LEAP = 1000  # times the median one


@dataclass(frozen=True)
class HandoverSplit:
    """Either there is a handover at the vertex, or there is none."""

    vertex: int

    def side(self, graph: LayeredGraph, holds: bool) -> LayeredGraph:
        return graph.with_handover(self.vertex) if holds else graph.without_handover(self.vertex)

    def as_step(self, proofs: ProofWriter) -> Step:
        return Step("handover", vertices=(proofs.vertices[self.vertex],))


@dataclass(frozen=True)
class StopSplit:
    """An agent without a twin boards, or alights, only at these vertices, or only at others."""

    group: int
    boards: bool
    vertices: tuple[int, ...]

    def side(self, graph: LayeredGraph, holds: bool) -> LayeredGraph:
        arcs, vertices = graph.stops(self.group, self.boards)
        is_kept = np.ones(len(graph.costs), bool)
        is_kept[arcs] = np.isin(vertices, self.vertices) == holds
        return graph.only(is_kept)

    def as_step(self, proofs: ProofWriter) -> Step:
        vertices = tuple(proofs.vertices[vertex] for vertex in self.vertices)
        return Step("boards" if self.boards else "alights", agent=proofs.agents[self.group], vertices=vertices)


Split = HandoverSplit | StopSplit
Subject = int | tuple[int, bool]
"""The vertex of a handover split; or the group of a stop split, and whether it is about boarding."""


@dataclass(frozen=True)
class Option:
    """A split that would cut off the master's flow."""

    kind: type
    subject: Subject
    """Options with one subject are expected to gain alike."""
    moved: tuple[float, float]
    """How much of the flow has to move if the split does not hold, and if it does."""
    threshold: float = 0


class PseudoCosts:
    """What each split has raised the bound by, for each unit of flow that it moved."""

    def __init__(self, shared: SharedState) -> None:
        self._progress = _progress(shared)
        """For each vertex, from 0 at the target to at most 1 at the source."""
        self._gains: dict[tuple[Subject, bool], list[float]] = defaultdict(list)
        self._usual: dict[type, list[float]] = defaultdict(list)

    def options(self, graph: LayeredGraph, carried: Mapping[Key, float]) -> list[Option]:
        stops: dict[tuple[int, bool], dict[float, float]] = defaultdict(lambda: defaultdict(float))
        for (group, pickup, dropoff), flow in carried.items():
            if flow < 1 - NEARLY_ZERO and len(graph.groups[group]) == 1:
                stops[group, True][self._progress[pickup]] += flow
                stops[group, False][self._progress[dropoff]] += flow
        settled = {graph.numbered.target, *graph.origins}
        options = [
            Option(HandoverSplit, vertex, (flow, 1 - flow))
            for vertex, flow in fractional_handovers(carried).items()
            if vertex not in settled
        ]
        return options + [option for subject, flows in stops.items() for option in _best_cut(subject, flows)]

    def choose(self, graph: LayeredGraph, options: Sequence[Option]) -> tuple[Option, Split, list[bool]]:
        """The option that promises most on both sides, its split, and its sides with the cheaper first."""
        usual: dict[type, float] = {
            kind: fmean(self._usual[kind]) if self._usual[kind] else _UNTRIED_KIND
            for kind in (HandoverSplit, StopSplit)
        }

        def rise(option: Option, holds: bool) -> float:
            seen = self._gains.get((option.subject, holds))
            return (fmean(seen) if seen else _UNTRIED_SHARE * usual[option.kind]) * option.moved[holds] + 1

        vertices = sorted((each.subject for each in options if isinstance(each.subject, int)), key=self._progress.item)
        middle: dict[Subject, float] = {
            v: min(at, len(vertices) - 1 - at) / len(vertices) for at, v in enumerate(vertices)
        }

        def promise(option: Option) -> float:
            return rise(option, False) * rise(option, True) * (1 + _HALVING_BONUS * middle.get(option.subject, 0))

        option = max(options, key=promise)
        return option, self._split_of(graph, option), sorted((False, True), key=lambda holds: rise(option, holds))

    def learn(self, option: Option, holds: bool, gain: float) -> None:
        for seen in (self._gains[option.subject, holds], self._usual[option.kind]):
            seen.append(max(0, gain) / option.moved[holds])

    def _split_of(self, graph: LayeredGraph, option: Option) -> Split:
        if isinstance(option.subject, int):
            return HandoverSplit(option.subject)
        group, boards = option.subject
        vertices = np.unique(graph.stops(group, boards)[1])
        return StopSplit(group, boards, tuple(vertices[self._progress[vertices] <= option.threshold].tolist()))


def _progress(shared: SharedState) -> Floats:
    """The relaxation's times to the target, as shares. A huge leap is cut short, or floats would show nothing else."""
    whole = shared.relaxation.clock.cutoff(shared.best.ticks)
    times = [min(time or 0, whole) for time in shared.relaxation.potential]
    levels = sorted(set(times))
    leaps = [higher - lower for lower, higher in pairwise(levels)]
    longest = _LONGEST_LEAP * median_high(leaps or [0])
    height = dict(zip(levels, accumulate((min(leap, longest) for leap in leaps), initial=0), strict=True))
    top = height[levels[-1]] + min(whole - levels[-1], longest) or 1
    return np.array([height[time] / top for time in times])


def _best_cut(subject: tuple[int, bool], flows: Mapping[float, float]) -> Iterator[Option]:
    """Between the two neighbouring places of one agent's stops that leave the most flow the furthest apart."""
    places = sorted(flows)
    total, moment = sum(flows.values()), sum(place * flow for place, flow in flows.items())
    cuts = []
    below = below_moment = 0.0
    for place, following in pairwise(places):
        below, below_moment = below + flows[place], below_moment + place * flows[place]
        distance = (moment - below_moment) / (total - below) - below_moment / below
        cuts.append(Option(StopSplit, subject, (below * distance, (total - below) * distance), (place + following) / 2))
    if cuts and min((best := max(cuts, key=lambda cut: cut.moved[0] * cut.moved[1])).moved) > NEARLY_ZERO:
        yield best
