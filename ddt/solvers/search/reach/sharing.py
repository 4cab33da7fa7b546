"""Decremental state-space relaxation, with each round shared by all the places that are still open.

The first label that a round settles at a place is a lower bound for it. If its path is a schedule, the place is proved.
Otherwise the path's repair may be a schedule, and the memory learns from all such paths before the next round.
"""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace

from ddt.core.collector import collector_paused
from ddt.core.limits import LimitReached, Limits
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.routing.paths import dijkstra
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.relay import Trail, from_steps, unwind
from ddt.solvers.search.memory import Memory
from ddt.solvers.search.reach.arrivals import BestArrivals
from ddt.solvers.search.reach.rounds import GreedyRound, OutwardRound


@dataclass(frozen=True)
class SharingParameters:
    """When the rounds give up. They may do as much work as solving the open places one by one is likely to take."""

    work_per_place: float = 300_000
    """In rough microseconds: a place that the first rounds leave open is seldom solved sooner."""
    work_per_place_and_edge: float = 25
    """To set up an instance for one target."""
    share_of_the_time: float = 0.5
    """Of the time that is left, for each round but the first. Solves of their own may prove more of the hard places."""


@collector_paused()
def search_outward(best: BestArrivals, limits: Limits, parameters: SharingParameters) -> None:
    """Improve the places until all are proved, a limit is reached, or the rounds cost more than they are worth."""
    with suppress(LimitReached):
        limits.check_time()
        _SharedRounds(best, limits, parameters).run()


class _SharedRounds:
    """What one round leaves to the next: the memory, and the work that has not yet paid off."""

    def __init__(self, best: BestArrivals, limits: Limits, parameters: SharingParameters) -> None:
        self.best = best
        self.limits = limits
        self.parameters = parameters
        self.shared = SharedState(best.instance, limits)
        self.memory = Memory(self.shared.relaxation)
        self.fastest_rides = _fastest_rides(self.shared.relaxation)
        edges = len(self.shared.numbered.ends)
        self.worth_of_a_place = parameters.work_per_place + parameters.work_per_place_and_edge * edges
        self.unpaid_work = 0.0

    def run(self) -> None:
        self._bound_by_fastest_rides()
        if self._has_batteries_that_compete() or self.shared.numbered.most_legs is not None:
            self._find_greedy_schedules()
        may_go_on = self._run_round()
        while may_go_on and self.best.open:
            self._leave_time_for_solves()
            may_go_on = self._run_round()

    def _bound_by_fastest_rides(self) -> None:
        times = dijkstra(self.fastest_rides, {self.shared.numbered.source: 0})[0]
        for place in list(self.best.open):
            if place in times:
                self.best.raise_bound(place, times[place])
            else:
                self.best.rule_out(place)

    def _has_batteries_that_compete(self) -> bool:
        """An agent with a range that need not return is boarded again and again, and such paths have no repair."""
        terms = zip(self.shared.relaxation.ranges, self.shared.numbered.returns, strict=True)
        return any(most is not None and not returns for most, returns in terms)

    def _find_greedy_schedules(self) -> None:
        """For instances on which the rounds are slow to find any."""
        for vertex, trail, is_first in GreedyRound(self.shared, self._deadlines()).labels():
            if is_first and vertex in self.best.open:
                self.best.offer(vertex, from_steps(unwind(trail)))

    def _leave_time_for_solves(self) -> None:
        limits = self.limits
        if limits.time_limit is not None:
            seconds = self.parameters.share_of_the_time * limits.remaining()
            self.shared.limits = replace(limits, time_limit=limits.elapsed() + seconds)

    def _deadlines(self) -> dict[int, int]:
        """For each vertex, the latest of the open places' times to beat, each less the fastest rides to that place."""
        seeds = {place: -self.best.ticks[place] for place in self.best.open}
        return {vertex: -time for vertex, time in dijkstra(self.fastest_rides, seeds)[0].items()}

    def _run_round(self) -> bool:
        """Say whether another round is worth running."""
        best = self.best
        current = OutwardRound(self.shared, self.memory, self._deadlines())
        waiting = set(best.open)
        open_before = len(waiting)
        faulty: list[Trail] = []
        try:
            for vertex, trail, is_first in current.labels():
                if is_first and vertex in waiting:
                    best.raise_bound(vertex, current.now)
                    best.offer(vertex, from_steps(unwind(trail)))
                    waiting.remove(vertex)
                    if vertex in best.open:
                        faulty.append(trail)
                if not waiting:
                    break
                if self._unpaid(current, open_before) > self.worth_of_a_place * len(best.open):
                    return False
        finally:  # a round that is cut short still bounds the places that it has not come to
            for place in waiting:
                best.raise_bound(place, current.now)
        for place in waiting:  # the labels have run out, so nothing beats its time
            best.raise_bound(place, best.ticks[place])
        self.unpaid_work = self._unpaid(current, open_before)
        return self._learn_from(faulty, is_stalled=len(best.open) == open_before)

    def _unpaid(self, current: OutwardRound, open_before: int) -> float:
        """The work of the rounds, less the worth of the places that they have proved since it was done."""
        proved = open_before - len(self.best.open)
        return max(0, self.unpaid_work + current.work - self.worth_of_a_place * proved)

    def _learn_from(self, trails: list[Trail], is_stalled: bool) -> bool:
        """Say whether the memory has grown. If not, the next round would only repeat this one.

        On a map, an agent can be forgotten along many detours, and a round finds only one for each place. So after a
        round that proves nothing, the agents that were boarded twice are remembered everywhere.
        """
        before = self.memory.at.copy()
        boarded_twice: set[int] = set()
        for trail in trails:
            self.shared.limits.check_time()
            path = from_steps(unwind(trail))
            self.memory.learn_from(path)
            boarded_twice.update(agent for agent, legs in Counter(agent for agent, _ in path).items() if legs > 1)
        for agent in boarded_twice if is_stalled else ():
            self.memory.remember(agent, range(len(before)))
        return self.memory.at != before


def _fastest_rides(relaxation: Relaxation) -> list[list[tuple[int, int]]]:
    """The covered edges as a graph, each with the ticks of its fastest agent in either direction."""
    numbered = relaxation.numbered
    graph: list[list[tuple[int, int]]] = [[] for _ in numbered.names]
    for (u, v), length, agent in zip(numbered.ends, numbered.lengths, relaxation.on_edge.fastest(), strict=True):
        if agent is not None:
            ticks = length * numbered.paces[agent]
            graph[u].append((v, ticks))
            graph[v].append((u, ticks))
    return graph
