"""The label search in a form that the verifier can follow, so that its last round is a certificate.

Its rounds all run forward, and in exact ticks. That is slower than `label_search`, but it leaves the verifier with one
step to check. The versions 1 and 3 of certificates know only the potential as a completion bound, and treat identical
agents as different. An instance with handover rules needs version 4, which has neither restriction.
"""

from functools import partial

from ddt.solvers.portfolio.technique import SharedState, Slices
from ddt.solvers.search.completion_bounds import by_carrier_and_legs, by_one_agent, by_potential, stronger_of
from ddt.solvers.search.decremental import SearchParameters
from ddt.solvers.search.labelling import Round
from ddt.solvers.search.memory import Memory
from ddt.solvers.search.proofs import by_labels, exact_relaxation


def certifying_search(shared: SharedState) -> Slices:
    yield from _CertifyingRounds(shared).run()


class _CertifyingRounds:
    """What one round leaves to the next: the memory and the completion bound."""

    def __init__(self, shared: SharedState) -> None:
        self.shared = shared
        self.parameters = shared.parameters(SearchParameters)
        self.relaxation = shared.part(exact_relaxation)
        self.memory = Memory(self.relaxation)
        self.estimate = by_potential(self.relaxation, self.memory)
        self.counted: tuple[int | None, ...] = ()
        """The agents whose boardings the completion bound counts. None stands for the legs of all."""
        self.is_version_4 = shared.numbered.has_rules
        self.may_sharpen = self.is_version_4
        self.may_count_legs = shared.numbered.most_legs is not None
        self.flood = int(self.parameters.flood * len(shared.numbered.names))

    def run(self) -> Slices:
        clock = self.relaxation.clock
        while True:
            current = Round(
                self.shared, self.memory, self.estimate, clock, backward=False, twins_in_order=self.is_version_4
            )
            while current.queue and current.path is None:
                if self._sharpens(current) or self._counts_legs(current):
                    break
                work = current.advance(self.parameters.labels_per_slice)
                self._claim(current)
                yield work
            self.memory.learn_from(current.path or [])

    def _claim(self, current: Round) -> None:
        best = self.shared.best
        bound = min(current.bound, best.ticks)
        is_open = bool(current.queue) or current.path is not None
        if is_open and best.relay is None:
            # A round that has no schedule to beat goes on past the longest one, and only its end proves anything there.
            bound = min(bound, best.ticks - 1)
        if current.queue:  # with ranges, keys may fall along a path, and the labels prove only the lowest open one
            bound = min(bound, current.queue[0][0])
        best.raise_bound(bound, "search", partial(by_labels, self.shared, current, current.count, self.counted, bound))

    def _counts_legs(self, current: Round) -> bool:
        """Say whether a round that floods the graph for each leg is to start again, with a bound for the legs left."""
        if not self.may_count_legs or current.count <= self.flood * (self.shared.numbered.most_legs or 0):
            return False
        self.may_count_legs = False
        by_legs = self.relaxation.by_legs
        if not by_legs:
            return False
        self.estimate = stronger_of(by_carrier_and_legs(by_legs, self.memory), self.estimate)
        self.counted += (None,)
        if (path := by_legs[-1].relay()) is not None:
            self.shared.best.offer(path)
            self.memory.learn_from(path)
        return True

    def _sharpens(self, current: Round) -> bool:
        """Say whether a round that floods the graph is to start again, with the completion bound of one wide agent."""
        if not self.may_sharpen or current.count <= self.flood:
            return False
        self.may_sharpen = False
        widest = self.memory.wide_agent(self.parameters.wide_area)
        if widest is None:
            return False
        sharper = by_one_agent(self.relaxation, widest, self.memory.bit_of[widest], self.shared.limits)
        self.estimate = stronger_of(sharper, self.estimate)
        self.counted += (widest,)
        self.memory.remember(widest, range(len(self.shared.numbered.names)))
        return True
