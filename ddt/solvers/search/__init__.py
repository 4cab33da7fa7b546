"""Search with growing memory: exact for any instance, with free or fixed starts.

Each round bans a second boarding only of the agents that it remembers, so its best path is a lower bound. If that
path boards an agent twice, the agent is remembered from then on, and the search goes on with another round.
"""

from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.result import Result, Status
from ddt.routing.coverage import UNREACHED, Coverage
from ddt.routing.relay import Relay, from_trail
from ddt.solvers.incumbent import Incumbent
from ddt.solvers.search.estimates import by_one_agent, by_opposite_round, by_potential
from ddt.solvers.search.labels import Round

_BYTES_PER_LABEL = 2500  # with its offers, its share of the queue, and its trail
_BATCH = 2000
_COMPARISONS_PER_LABEL = 50


def solve_search(instance: Instance, limits: Limits) -> Result:
    search = Search(Incumbent(instance.numbered, limits))
    if not search.is_feasible:
        return Result(Status.INFEASIBLE)
    try:
        search.run()
    except LimitReached as stop:
        return search.best.result(str(stop))
    return search.best.result()


class Search:
    """It can be run a little at a time, while other methods improve the incumbent that it shares with them."""

    def __init__(self, best: Incumbent) -> None:
        self.best, self.limits, self.numbered = best, best.limits, best.numbered
        self.coverage = coverage = Coverage(self.numbered, best.areas)
        self.potential = coverage.to_target[0]
        self.is_feasible = coverage.relaxed_bound != UNREACHED
        self.memory = [0] * len(self.numbered.names)
        self.work = 0
        """Labels settled, with more for those that took many comparisons."""
        self._interchangeable = coverage.twins | coverage.twins << 1
        self._remembered: set[int] = set()
        self._estimate = by_potential(self.potential)
        self._is_backward = self._is_guided = self._is_sharpened = False
        self._round: Round | None = None
        self._path: Relay | None = None
        """The best path of the present round, once it is found."""
        if self.is_feasible:
            path = coverage.relaxed_relay()
            best.raise_bound(coverage.relaxed_bound)
            best.offer(path)
            self.remember_reuse(path)

    def run(self, until_work: float = float("inf")) -> None:
        while not self.best.is_proved and self.work < until_work:
            self._step()

    def _step(self) -> None:
        if self._round is None:
            self._round = Round(self.coverage, self.memory, self._estimate, self._is_backward, self.coverage.twins)
        current = self._round
        path = self.advance(current)
        if path is not None and self._path is None:
            self._path = path
            self.best.offer(path)
            if not self._is_worth_finishing():
                self._next_round()
        elif not current.queue:
            self._estimate = by_opposite_round(current.settled, self._interchangeable)
            self._is_backward, self._is_guided = not self._is_backward, True
            self._next_round()
        elif not (self._is_guided or self._is_sharpened or self._path) and current.count > len(self.memory) // 4:
            self._sharpen()

    def _is_worth_finishing(self) -> bool:
        """Going on to the cutoff makes this round a guide for the next. That pays once the cutoff is near."""
        gained = self.best.bound - self.coverage.relaxed_bound
        return self._is_guided or self.best.ticks - self.best.bound <= gained

    def advance(self, current: Round) -> Relay | None:
        """Settle a batch of labels, or fewer if one reaches the goal: then return its path."""
        self.limits.check_time()
        before = current.count + current.comparisons // _COMPARISONS_PER_LABEL
        try:
            trail = current.advance(self.best.ticks, min(_BATCH, 1 + len(self.memory) // 4), self.limits)
        finally:
            self.work += current.count + current.comparisons // _COMPARISONS_PER_LABEL - before
            self.best.raise_bound(current.bound)
        if trail is None and current.count * _BYTES_PER_LABEL > self.limits.memory_limit * 2**20:
            raise LimitReached(f"too many agents compete: the labels would outgrow {self.limits.memory_limit} MB")
        if trail is None:
            return None
        path = from_trail(trail)
        return path if current.goal == self.numbered.target else [(agent, route[::-1]) for agent, route in path[::-1]]

    def _next_round(self) -> None:
        self.remember_reuse(self._path or [])
        self._round = self._path = None

    def _sharpen(self) -> None:
        """A round that floods the graph starts again with a better estimate, if one agent covers most of it."""
        self._is_sharpened = True
        areas = self.numbered.areas
        widest = max(self._remembered, key=lambda agent: len(areas[agent]), default=None)
        if widest is not None and 2 * len(areas[widest]) >= len(self.memory):
            bit = self.coverage.bit_of[widest]
            if not bit & self._interchangeable:
                self._estimate = by_one_agent(self.coverage, widest, self.limits)
                if len(areas[widest]) < len(self.memory):
                    self.memory = [mask | bit for mask in self.memory]
                self._round = None

    def remember_reuse(self, path: Relay) -> None:
        """Remember an agent that is boarded twice, and its twins, inside its area and along the detour."""
        previous: dict[int, int] = {}
        for index, (agent, _) in enumerate(path):
            if agent in previous:
                places = [vertex for _, route in path[previous[agent] + 1 : index] for vertex in route]
                places += () if agent in self._remembered else self.numbered.areas[agent]
                self._remembered.add(agent)
                bits, memory = self.coverage.group_bits[agent], self.memory
                for vertex in places:
                    memory[vertex] = memory[vertex] | bits if memory[vertex] else bits  # most share one object
            previous[agent] = index
