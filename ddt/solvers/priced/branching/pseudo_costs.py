"""The branching rule: which split branch and price makes next, by pseudo-costs (Bénichou and others, 1971).

The restricted master sends one unit of flow from the source to the target, along legs. A *split* is a statement about
a schedule, and has two *sides*: the statement *holds* on one, and not on the other. Where the flow is fractional, a
split can forbid it on both of its sides:

- If only part of the flow changes hands at a vertex, a `HandoverSplit` asks for all of it or none.
- If an agent boards, or alights, at several vertices, a `StopSplit` keeps it to those nearer the target or to the rest.
  Nearness is a vertex's *position*, which runs from 0 at the target to at most 1, and follows the time still to go.

Some flow then has to move, and the master's value rises. A *pseudo-cost* is the mean rise that like splits have
brought so far, for each unit of flow that they moved. The rule takes the split that promises most on both sides.

All this only guides. Any split is sound, so a poor choice costs time but cannot make a bound wrong.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import fmean, median_high
from typing import NamedTuple

import numpy as np

from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.branching.splits import HandoverSplit, Split, StopSplit
from ddt.solvers.priced.graph.arrays import Floats
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.master import NEARLY_ZERO, LegId, fractional_handovers

_UNTRIED_SHARE = 0.5
"""A subject that was never split on is expected to gain this share of the mean for its kind of split."""
_UNTRIED_KIND = 1e30
"""The mean for a kind of split that was never made. It is huge, so that each kind is tried early."""
_HALVING_BONUS = 4
"""The weight of the preference for the middle one of the fractional handovers, which halves what is left to decide."""
_LONGEST_LEAP = 1000
"""In positions, a difference between two successive times counts as at most this many times the median difference."""


class Stop(NamedTuple):
    """One end of the leg of an agent that has no *twin*, or identical agent, and so is alone in its group.

    Twins share their arcs, and two of them could stop on different sides of a split.
    """

    group: int
    boards: bool
    """Whether it is the pickup. Otherwise it is the drop-off."""


Subject = int | Stop
"""What a split is about: the vertex of a `HandoverSplit`, or the stop of a `StopSplit`."""


@dataclass(frozen=True)
class Option:
    """A split that would forbid the master's present flow."""

    subject: Subject
    """Options with the same subject share their pseudo-costs."""
    moved_if_holds: float
    moved_otherwise: float
    """How much flow has to move on each side. For a stop, the flow is weighted by how far it moves."""
    threshold: float = 0
    """For a stop: the split holds if the agent stops at this position or nearer to the target."""

    @property
    def kind(self) -> type[Split]:
        return StopSplit if isinstance(self.subject, Stop) else HandoverSplit

    def moved(self, holds: bool) -> float:
        return self.moved_if_holds if holds else self.moved_otherwise


class BranchingChoice(NamedTuple):
    """The option that the rule has chosen."""

    option: Option
    split: Split
    holds_first: bool
    """Whether the split holds on the side to examine first, which is the side whose bound should rise less."""


class PseudoCosts:
    """The gains of the splits made so far, and the choice of the next split by them."""

    def __init__(self, shared: SharedState) -> None:
        self._position = _positions(shared)
        self._gains_of_side: dict[tuple[Subject, bool], list[float]] = defaultdict(list)
        """By subject and by whether the split held: each rise of the master's value, for a unit of flow moved."""
        self._gains_of_kind: dict[type[Split], list[float]] = defaultdict(list)
        """The same gains, by the kind of split."""

    def options(self, graph: LayeredGraph, carried: Mapping[LegId, float]) -> list[Option]:
        """The splits that would forbid a flow. `carried` has the flow on each leg."""
        return [*_handover_options(graph, carried), *self._stop_options(graph, carried)]

    def choose(self, graph: LayeredGraph, options: Sequence[Option]) -> BranchingChoice:
        """The option with the highest product of the rises that are expected on its two sides."""
        mean_of_kind = {kind: self._mean_gain(kind) for kind in (HandoverSplit, StopSplit)}
        centrality = self._centralities(options)

        def expected_rise(option: Option, holds: bool) -> float:
            gains = self._gains_of_side.get((option.subject, holds))
            pseudo_cost = fmean(gains) if gains else _UNTRIED_SHARE * mean_of_kind[option.kind]
            return pseudo_cost * option.moved(holds) + 1  # without the 1, a side with no gain would hide the other

        def score(option: Option) -> float:
            bonus = 1 + _HALVING_BONUS * centrality.get(option.subject, 0)
            return expected_rise(option, False) * expected_rise(option, True) * bonus

        best = max(options, key=score)
        holds_first = expected_rise(best, True) < expected_rise(best, False)
        return BranchingChoice(best, self._split_of(graph, best), holds_first)

    def learn(self, option: Option, holds: bool, rise: float) -> None:
        """Record that the master's value rose by this much on one side of the option's split."""
        gain = max(0, rise) / option.moved(holds)
        self._gains_of_side[option.subject, holds].append(gain)
        self._gains_of_kind[option.kind].append(gain)

    def _stop_options(self, graph: LayeredGraph, carried: Mapping[LegId, float]) -> list[Option]:
        """One option for each stop whose flow is spread over several positions."""
        flows_by_position: dict[Stop, dict[float, float]] = defaultdict(lambda: defaultdict(float))
        for (group, pickup, dropoff), flow in carried.items():
            has_twin = len(graph.groups[group]) > 1
            if flow < 1 - NEARLY_ZERO and not has_twin:
                flows_by_position[Stop(group, boards=True)][self._position[pickup]] += flow
                flows_by_position[Stop(group, boards=False)][self._position[dropoff]] += flow
        options = (_best_threshold(stop, flows) for stop, flows in flows_by_position.items())
        return [option for option in options if option is not None]

    def _mean_gain(self, kind: type[Split]) -> float:
        gains = self._gains_of_kind[kind]
        return fmean(gains) if gains else _UNTRIED_KIND

    def _centralities(self, options: Sequence[Option]) -> dict[Subject, float]:
        """Rank the handovers among the options by position: 0 for the first and the last, up to 1/2 in the middle."""
        vertices = [option.subject for option in options if not isinstance(option.subject, Stop)]
        vertices.sort(key=self._position.item)
        count = len(vertices)
        return {vertex: min(rank, count - 1 - rank) / count for rank, vertex in enumerate(vertices)}

    def _split_of(self, graph: LayeredGraph, option: Option) -> Split:
        if not isinstance(option.subject, Stop):
            return HandoverSplit(option.subject)
        group, boards = option.subject
        _, stop_vertices = graph.stops(group, boards)
        vertices = np.unique(stop_vertices)
        near_target = vertices[self._position[vertices] <= option.threshold]
        return StopSplit(group, boards, tuple(near_target.tolist()))


def _handover_options(graph: LayeredGraph, carried: Mapping[LegId, float]) -> list[Option]:
    """One option for each vertex at which only part of the flow changes hands."""
    already_decided = {graph.numbered.target, *graph.origins}  # the origins are the source and the required handovers
    return [
        Option(vertex, moved_if_holds=1 - flow, moved_otherwise=flow)
        for vertex, flow in fractional_handovers(carried).items()
        if vertex not in already_decided
    ]


def _best_threshold(stop: Stop, flows: Mapping[float, float]) -> Option | None:
    """The best split of a stop, given its flow at each position. None if no split would move flow on both sides.

    A threshold between two neighbouring positions divides the flow into a part below it and a part above. Each side of
    the split makes one part move over to the other, by about the distance between their mean positions. The best
    threshold has the largest product of these two movements.
    """
    total_flow = sum(flows.values())
    total_moment = sum(position * flow for position, flow in flows.items())
    flow_below = 0.0
    moment_below = 0.0
    candidates = []
    for position, next_position in pairwise(sorted(flows)):
        flow_below += flows[position]
        moment_below += position * flows[position]
        flow_above = total_flow - flow_below
        distance = (total_moment - moment_below) / flow_above - moment_below / flow_below
        candidates.append(
            Option(
                stop,
                moved_if_holds=flow_above * distance,
                moved_otherwise=flow_below * distance,
                threshold=(position + next_position) / 2,
            )
        )
    if not candidates:
        return None
    best = max(candidates, key=lambda option: option.moved_otherwise * option.moved_if_holds)
    return best if min(best.moved_otherwise, best.moved_if_holds) > NEARLY_ZERO else None


def _positions(shared: SharedState) -> Floats:
    """The position of each vertex: the relaxation's time from there to the target, as a share of the time to beat.

    A huge leap between two successive times is shortened first. Beside it, floats could not tell the others apart.
    """
    to_beat = shared.relaxation.timebase.cutoff(shared.best.ticks)
    times = [min(time or 0, to_beat) for time in shared.relaxation.potential]  # None where the target is out of reach
    distinct_times = sorted(set(times))
    leaps = [later - earlier for earlier, later in pairwise(distinct_times)]
    longest_leap = _LONGEST_LEAP * median_high(leaps) if leaps else 0
    shortened_leaps = [min(leap, longest_leap) for leap in leaps]
    shortened_time = dict(zip(distinct_times, accumulate(shortened_leaps, initial=0), strict=True))
    latest = distinct_times[-1]
    shortened_to_beat = shortened_time[latest] + min(to_beat - latest, longest_leap)
    return np.array([shortened_time[time] / max(1, shortened_to_beat) for time in times])
