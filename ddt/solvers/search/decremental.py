"""Decremental state-space relaxation (Righini and Salani, 2008): exact for any instance.

Each round bans a second boarding only of the agents that it remembers, so its best path is a lower bound. If that
path boards an agent twice, the agent is remembered from then on, and another round follows.

Where ticks are long, the rounds run by a short clock until only its rounding is left between the bound and the best
schedule. That round then guides an exact one, which has to look only at the labels that nearly tie.
"""

from dataclasses import dataclass

from ddt.solvers.portfolio.technique import SharedState, Slices
from ddt.solvers.routing.clock import Clock
from ddt.solvers.routing.schedules import Relay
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


@dataclass(frozen=True)
class SearchParameters:
    labels_per_slice: int = 1000
    """Some milliseconds."""
    flood: float = 0.25
    """A round with this many labels for each vertex is flooding the graph, and needs a better completion bound."""
    wide_area: float = 0.5
    """An agent with this share of the vertices is worth the three Dijkstras of a completion bound of its own."""


def label_search(shared: SharedState) -> Slices:
    yield from _Rounds(shared, shared.parameters(SearchParameters)).run()


class _Rounds:
    """What one round leaves to the next: the memory, the direction, the completion bound and the clock."""

    def __init__(self, shared: SharedState, parameters: SearchParameters) -> None:
        self.shared, self.best, self.parameters = shared, shared.best, parameters
        self.memory = Memory(shared.relaxation)
        self.estimate, self.clock = by_potential(shared.relaxation, self.memory), shared.relaxation.clock
        self.is_backward = self.is_guided = False
        self.may_sharpen = True
        self.may_count_legs = shared.numbered.most_legs is not None
        self.may_turn = not shared.relaxation.has_terms
        """A backward round knows no practical terms."""
        self.flood = int(parameters.flood * len(shared.numbered.names))

    def run(self) -> Slices:
        while not self.best.is_proved:
            current = Round(self.shared, self.memory, self.estimate, self.clock, backward=self.is_backward)
            while current.queue and current.path is None:
                if self._sharpens(current) or self._counts_legs(current):
                    break
                yield self._advance(current)
            if (path := current.path) is not None:
                yield from self._prepare_next_round(current, path)
                self.memory.learn_from(path)

    def _advance(self, current: Round) -> float:
        work = current.advance(min(self.parameters.labels_per_slice, self.flood + 1))
        self.best.raise_bound(self.clock.ticks(current.bound), "search")
        return work

    def _prepare_next_round(self, current: Round, path: Relay) -> Slices:
        """A round that runs on to the incumbent's time is a completion bound for one in the other direction."""
        may_wait, needs_exact_clock = self.shared.numbered.may_wait, self._is_only_rounding_left(path)
        # A backward round knows no waiting, so with fixed starts it could not finish the proof.
        if not may_wait if needs_exact_clock else self._is_worth_finishing():
            while current.queue:
                yield self._advance(current)
            self.estimate = by_opposite_round(current.settled, self.memory.twins)
            self.is_backward, self.is_guided, self.may_sharpen = not self.is_backward, True, False
        if needs_exact_clock:
            self.estimate, self.clock = in_ticks(self.estimate, self.clock), Clock(self.shared.numbered.paces)
            self.may_sharpen = False

    def _is_worth_finishing(self) -> bool:
        """It pays once the bound has come at least half of the way to the incumbent."""
        gained = self.best.bound - (self.shared.relaxation.bound or 0)
        return self.is_guided or (self.may_turn and self.best.ticks - self.best.bound <= gained)

    def _is_only_rounding_left(self, path: Relay) -> bool:
        """By a short clock, the round's best path is a schedule, so more memory would not raise the bound."""
        ignores_waiting = self.is_backward and self.shared.numbered.may_wait
        boards_twice = len({agent for agent, _ in path}) < len(path)
        return self.clock.dropped_bits > 0 and not ignores_waiting and not boards_twice

    def _counts_legs(self, current: Round) -> bool:
        """Say whether a round that floods the graph for each leg is to start again, with a bound for the legs left."""
        if not self.may_count_legs or current.count <= self.flood * (self.shared.numbered.most_legs or 0):
            return False
        self.may_count_legs = False
        by_legs = self.shared.relaxation.by_legs
        if not by_legs:
            return False
        self.estimate = stronger_of(by_carrier_and_legs(by_legs, self.memory), self.estimate)
        if (path := by_legs[-1].relay()) is not None:
            self.best.offer(path)
            self.memory.learn_from(path)
        bound = by_legs[-1].lying[self.shared.numbered.source]
        self.best.raise_bound(self.best.ticks if bound is None else bound, "search")
        return True

    def _sharpens(self, current: Round) -> bool:
        """Say whether a round that floods the graph is to start again, with the completion bound of one wide agent."""
        if not self.may_sharpen or current.count <= self.flood:
            return False
        self.may_sharpen = False
        memory = self.memory
        widest = memory.wide_agent(self.parameters.wide_area)
        if widest is None:
            return False
        sharper = by_one_agent(self.shared.relaxation, widest, memory.bit_of[widest], self.shared.limits)
        self.estimate = stronger_of(sharper, self.estimate) if self.shared.relaxation.has_terms else sharper
        memory.remember(widest, range(len(self.shared.numbered.names)))
        return True
