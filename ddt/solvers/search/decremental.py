"""The label search: decremental state-space relaxation (Righini and Salani, 2008). It is exact for any instance.

The problem is a shortest path on which no agent is boarded twice. A *round* is one A* search over *labels*, which are
partial schedules. It bans a second boarding only of the agents that the `Memory` remembers, so its best path gives a
lower bound. If that path boards an agent twice, the agent is remembered from then on, and another round follows. Each
path is also repaired into a schedule, and the rounds end when the bound meets the best of those, the *incumbent*.

A round is only as fast as its *completion bound* is good: the lower bound on the time that a label still needs. The
first one is the time to the target in the *relaxation*, where every agent may be boarded again. It is improved in two
ways:

- When a round *floods* the graph with labels, `Guidance` starts it again with a bound that costs more to compute.
- When the lower bound is near the incumbent, a round runs on until it has every label that could beat the incumbent.
  The next round then starts from the other end, and takes its completion bound from those labels.

Exact times, in *ticks*, can have thousands of digits. The rounds then run in a *short timebase*, which rounds every
time down, until only that rounding is left between the bound and the incumbent. The last such round guides an exact
one, which has to look only at the labels that nearly tie.

An instance has *terms* if it has loading times, ranges, one-way arcs, handover places or a limit on handovers. They are
*binding* unless known to make no difference, like a range that no leg could exceed. With binding terms, all rounds run
forward, in exact ticks.
"""

from dataclasses import dataclass

from ddt.solvers.portfolio.technique import SharedState, Slices
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.schedules import Relay
from ddt.solvers.routing.timebase import Timebase
from ddt.solvers.search.completion_bounds import (
    by_carrier_and_legs,
    by_one_agent,
    by_opposite_round,
    by_potential,
    in_ticks,
    stronger_of,
)
from ddt.solvers.search.labelling import Round
from ddt.solvers.search.memory import Memory

BY_SEARCH = "search"
"""What `proved_by` says of the label search's bounds."""


@dataclass(frozen=True)
class SearchParameters:
    """The settings of the label search, and of its certifying form."""

    labels_per_slice: int = 1000
    """A round lets other techniques run after each *slice* of this many labels, which takes some milliseconds."""
    flood: float = 0.25
    """A round with this many labels for each vertex is flooding the graph, and needs a better completion bound."""
    wide_area: float = 0.5
    """An agent with this share of the vertices is worth the three Dijkstras of a completion bound of its own."""


def label_search(shared: SharedState) -> Slices:
    """The technique: run rounds until they prove the incumbent optimal, or that there is no schedule."""
    yield from _Rounds(shared).run()


class Guidance:
    """What guides a series of rounds: the memory, and a completion bound that is strengthened if a round floods.

    There are two stronger bounds, each of which is tried at most once. The certifying search uses them too.
    """

    def __init__(self, shared: SharedState, relaxation: Relaxation, may_count_wide_agent: bool = True) -> None:
        self._shared = shared
        self._relaxation = relaxation
        self._parameters = shared.parameters(SearchParameters)
        self.memory = Memory(relaxation)
        self.estimate = by_potential(relaxation, self.memory)
        """The completion bound for the next round."""
        self.counted: tuple[int | None, ...] = ()
        """For a certificate, the agents whose boardings the completion bound counts. None stands for all legs."""
        self.flood = int(self._parameters.flood * len(shared.numbered.names))
        """A round that settles more labels than this is flooding the graph."""
        self.may_count_wide_agent = may_count_wide_agent
        self._may_count_legs = True

    def count_wide_agent_if_flooded(self, current: Round) -> bool:
        """If the round floods the graph, make the completion bound exact for one agent that covers much of it.

        Return whether the bound has changed. The round must then start again.
        """
        if not self.may_count_wide_agent or current.settled_count <= self.flood:
            return False
        self.may_count_wide_agent = False
        widest = self.memory.wide_agent(self._parameters.wide_area)
        if widest is None:
            return False
        sharper = by_one_agent(self._relaxation, widest, self.memory.bit_of[widest], self._shared.limits)
        # The new bound ignores most terms, so only without them is it sure to be at least as strong as the old one.
        self.estimate = stronger_of(sharper, self.estimate) if self._relaxation.has_binding_terms else sharper
        self.counted += (widest,)
        # The new bound asks of each label whether it has used the agent, so no label may forget that.
        self.memory.remember(widest, range(len(self._shared.numbered.names)))
        return True

    def count_legs_if_flooded(self, current: Round) -> bool:
        """If the round floods the graph once for each allowed leg, make the completion bound count the legs left.

        Return whether the bound has changed. The round must then start again.
        """
        most_legs = self._shared.numbered.most_legs
        if most_legs is None or not self._may_count_legs or current.settled_count <= self.flood * most_legs:
            return False
        self._may_count_legs = False
        by_legs = self._relaxation.by_legs  # its times to the target with at most 0, 1, 2 legs and so on
        if not by_legs:  # its best path keeps to the limit anyway, or the time has run out
            return False
        self.estimate = stronger_of(by_carrier_and_legs(by_legs, self.memory), self.estimate)
        self.counted += (None,)
        path_within_the_limit = by_legs[-1].relay()
        if path_within_the_limit is not None:
            self._shared.best.offer(path_within_the_limit)
            self.memory.learn_from(path_within_the_limit)
        return True


class _Rounds:
    """The rounds of one search, and what each leaves to the next: the guidance, the direction and the timebase."""

    def __init__(self, shared: SharedState) -> None:
        self.shared = shared
        self.best = shared.best
        self.guidance = Guidance(shared, shared.relaxation)
        self.timebase = shared.relaxation.timebase
        self.is_backward = False
        self.has_turned = False
        """Whether the rounds have begun to alternate in direction, each guided by the one before."""
        self.may_turn = not shared.relaxation.has_binding_terms
        """Whether there may be backward rounds, which know no terms."""
        # A slice is short enough for a flood to be noticed as soon as it begins.
        self.labels_per_slice = min(shared.parameters(SearchParameters).labels_per_slice, self.guidance.flood + 1)

    def run(self) -> Slices:
        guidance = self.guidance
        while not self.best.is_proved:
            current = Round(self.shared, guidance.memory, guidance.estimate, self.timebase, backward=self.is_backward)
            while current.queue and current.path is None:
                if guidance.count_wide_agent_if_flooded(current):
                    break
                if guidance.count_legs_if_flooded(current):
                    self._claim_bound_within_the_limit_on_legs()
                    break
                yield self._advance(current)
            path = current.path
            if path is not None:
                yield from self._prepare_next_round(current, path)
                guidance.memory.learn_from(path)

    def _advance(self, current: Round) -> float:
        """Run one slice of the round, pass its bound on to the incumbent, and return the work."""
        work = current.advance(self.labels_per_slice)
        self.best.raise_bound(self.timebase.ticks(current.bound), BY_SEARCH)
        return work

    def _claim_bound_within_the_limit_on_legs(self) -> None:
        """Raise the lower bound to the relaxation's time for a package that lies at the source, within that limit.

        Without such a time, no schedule exists. A bound that meets the incumbent's `ticks` says so.
        """
        time = self.shared.relaxation.by_legs[-1].lying[self.shared.numbered.source]
        self.best.raise_bound(self.best.ticks if time is None else time, BY_SEARCH)

    def _prepare_next_round(self, current: Round, path: Relay) -> Slices:
        """Choose the direction and the timebase of the next round, now that this one has found its best path."""
        if self._is_only_rounding_left(path):
            # A backward round ignores waiting. So if the package may wait for an agent, the exact round stays forward.
            if not self.shared.numbered.may_wait:
                yield from self._finish_and_turn(current)
            self._change_to_exact_timebase()
        elif self._is_worth_finishing():
            yield from self._finish_and_turn(current)

    def _finish_and_turn(self, current: Round) -> Slices:
        """Run the round on to the incumbent's time, so that its labels can guide a round in the other direction."""
        while current.queue:
            yield self._advance(current)
        self.guidance.estimate = by_opposite_round(current.settled, self.guidance.memory.twins)
        self.guidance.may_count_wide_agent = False  # that bound is for forward rounds, and would replace this one
        self.is_backward = not self.is_backward
        self.has_turned = True

    def _change_to_exact_timebase(self) -> None:
        self.guidance.estimate = in_ticks(self.guidance.estimate, self.timebase)
        self.guidance.may_count_wide_agent = False  # that bound would be in the short timebase
        self.timebase = Timebase(self.shared.numbered.paces)

    def _is_worth_finishing(self) -> bool:
        """Whether it pays to run a round on to the incumbent's time.

        It does once the lower bound has come at least half of the way from the relaxation's bound to the incumbent.
        """
        if self.has_turned:
            return True
        first_bound = self.shared.relaxation.bound
        assert first_bound is not None  # otherwise there is no schedule, and no round has been run
        gained = self.best.bound - first_bound
        still_open = self.best.ticks - self.best.bound
        return self.may_turn and still_open <= gained

    def _is_only_rounding_left(self, path: Relay) -> bool:
        """Whether the round ran in a short timebase and its best path is a schedule, so more memory would not help."""
        is_rounded = self.timebase.dropped_bits > 0
        ignores_waiting = self.is_backward and self.shared.numbered.may_wait
        boards_twice = len({agent for agent, _ in path}) < len(path)
        return is_rounded and not ignores_waiting and not boards_twice
