"""The label search for `reach`, which asks how soon the package can be at each of many *places*.

It is decremental state-space relaxation (Righini and Salani, 2008), with each round shared by all the places. A *round*
spreads partial schedules, or *labels*, outward from the source. It bans a second boarding only of the agents that the
`Memory` remembers, so the first label that it settles at a place is a lower bound for that place. If the label's path,
its *trail*, is a schedule, the place is proved. Otherwise the path is *repaired* if it can be, so that an agent that it
boards twice carries all the way between. The memory learns from all such paths before the next round.

A place is *open* until its bound meets its *time to beat*: the time of its best schedule or, while it has none, the
first time that is too late to be of interest.

The rounds give up when they cost more than they are likely to save. The caller then solves the open places one by one.
Times are in ticks, and work is in rough microseconds, estimated from counts.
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
    """The work of solving one place alone. A place that the first rounds leave open is seldom solved with less."""
    work_per_place_and_edge: float = 25
    """The work of setting up the instance for one place, for each edge of the graph."""
    share_of_the_time: float = 0.5
    """The share of the remaining time that each round after the first may take. The rest is kept for solving places
    alone, which may prove more of the hard ones."""


@collector_paused()
def search_outward(best: BestArrivals, limits: Limits, parameters: SharingParameters) -> None:
    """Improve the places until all are proved, a limit is reached, or the rounds cost more than they are worth."""
    with suppress(LimitReached):
        limits.check_time()
        _SharedRounds(best, limits, parameters).run()


class _SharedRounds:
    """The rounds of one search, and what each leaves to the next: the memory, and the work that has not paid off."""

    def __init__(self, best: BestArrivals, limits: Limits, parameters: SharingParameters) -> None:
        self.best = best
        self.limits = limits
        self.parameters = parameters
        self.shared = SharedState(best.instance, limits)
        self.memory = Memory(self.shared.relaxation)
        self.fastest_rides = _fastest_rides(self.shared.relaxation)
        edges = len(self.shared.numbered.ends)
        self.worth_of_a_place = parameters.work_per_place + parameters.work_per_place_and_edge * edges
        """The work that the rounds save by proving one place."""
        self.unpaid_work = 0.0
        """The work of the finished rounds that the places proved since have not made up for."""

    def run(self) -> None:
        self._bound_by_fastest_rides()
        # Where the paths of the first rounds seldom give a schedule, a heuristic finds some to beat.
        if self._has_range_without_return() or self.shared.numbered.most_legs is not None:
            self._find_greedy_schedules()
        may_go_on = self._run_round()
        while may_go_on and self.best.open:
            self._leave_time_for_solves()
            may_go_on = self._run_round()

    def _bound_by_fastest_rides(self) -> None:
        """Bound each place by the fastest agent on every edge, or rule the place out if no path leads there."""
        times, _ = dijkstra(self.fastest_rides, {self.shared.numbered.source: 0})
        for place in list(self.best.open):
            if place in times:
                self.best.raise_bound(place, times[place])
            else:
                self.best.rule_out(place)

    def _has_range_without_return(self) -> bool:
        """Whether some agent has a range and need not return to its start.

        The first rounds board such an agent again and again, for a fresh range each time, and those paths have no
        repair. An agent that must return stays near its start, so fresh ranges take it little further.
        """
        terms = zip(self.shared.relaxation.ranges, self.shared.numbered.returns, strict=True)
        return any(its_range is not None and not returns for its_range, returns in terms)

    def _find_greedy_schedules(self) -> None:
        """Give the places schedules by a heuristic round, where the exact rounds are slow to find any."""
        for vertex, trail, is_first in GreedyRound(self.shared, self._deadlines()).labels():
            if is_first and vertex in self.best.open:
                self.best.offer(vertex, from_steps(unwind(trail)))

    def _leave_time_for_solves(self) -> None:
        """Limit the next round to its share of the remaining time."""
        limits = self.limits
        if limits.time_limit is not None:
            seconds = self.parameters.share_of_the_time * limits.remaining()
            self.shared.limits = replace(limits, time_limit=limits.elapsed() + seconds)

    def _deadlines(self) -> dict[int, int]:
        """For each vertex, the time from which a package there is too late to improve on any open place's schedule.

        That is the largest, over the open places, of the place's time to beat less the fastest ride to it. With the
        signs turned, the largest becomes a smallest, which one Dijkstra from all those places finds.
        """
        seeds = {place: -self.best.time_to_beat[place] for place in self.best.open}
        negated_deadlines, _ = dijkstra(self.fastest_rides, seeds)
        return {vertex: -negated for vertex, negated in negated_deadlines.items()}

    def _run_round(self) -> bool:
        """Run one round for all open places, and return whether another is worth running."""
        best = self.best
        current = OutwardRound(self.shared, self.memory, self._deadlines())
        unreached = set(best.open)
        open_before = len(unreached)
        unproved_trails: list[Trail] = []
        try:
            # Labels come in the order of their times, and `current.now` is the time of the latest.
            for vertex, trail, is_first in current.labels():
                if is_first and vertex in unreached:
                    best.raise_bound(vertex, current.now)  # `best` caps each bound at the place's time to beat
                    best.offer(vertex, from_steps(unwind(trail)))  # it repairs the path, and may close the place
                    unreached.remove(vertex)
                    if vertex in best.open:
                        unproved_trails.append(trail)
                if not unreached:
                    break
                if self._unpaid_work_with(current, open_before) > self.worth_of_a_place * len(best.open):
                    return False
        finally:
            # Even a round that is cut short bounds the places that it has not come to.
            for place in unreached:
                best.raise_bound(place, current.now)
        # If any place is unreached here, the labels have run out. So nothing beats that place's time.
        for place in unreached:
            best.raise_bound(place, best.time_to_beat[place])
        self.unpaid_work = self._unpaid_work_with(current, open_before)
        return self._learn_from(unproved_trails, is_stalled=len(best.open) == open_before)

    def _unpaid_work_with(self, current: OutwardRound, open_before: int) -> float:
        """The unpaid work with this round's work added, and the worth of the places that it has proved taken off."""
        proved = open_before - len(self.best.open)
        return max(0, self.unpaid_work + current.work - self.worth_of_a_place * proved)

    def _learn_from(self, trails: list[Trail], is_stalled: bool) -> bool:
        """Remember the agents that these paths board twice, and return whether the memory has grown.

        If it has not, the next round would only repeat this one.

        An agent is remembered only at certain vertices, and a label that leaves those may board it again. A road map
        has many such detours, and a round finds only one for each place. So after a *stalled* round, which has proved
        no place, the agents that were boarded twice are remembered everywhere.
        """
        memory_before = self.memory.at.copy()  # one bit mask for each vertex
        boarded_twice: set[int] = set()
        for trail in trails:
            self.shared.limits.check_time()
            path = from_steps(unwind(trail))
            self.memory.learn_from(path)
            boardings = Counter(agent for agent, _ in path)
            boarded_twice.update(agent for agent, count in boardings.items() if count > 1)
        if is_stalled:
            all_vertices = range(len(self.shared.numbered.names))
            for agent in boarded_twice:
                self.memory.remember(agent, all_vertices)
        return self.memory.at != memory_before


def _fastest_rides(relaxation: Relaxation) -> list[list[tuple[int, int]]]:
    """The covered edges as a graph, each with the ticks of its fastest agent, whichever way that agent may cross it."""
    numbered = relaxation.numbered
    graph: list[list[tuple[int, int]]] = [[] for _ in numbered.names]
    for (u, v), length, agent in zip(numbered.ends, numbered.lengths, relaxation.on_edge.fastest(), strict=True):
        if agent is not None:
            ticks = length * numbered.paces[agent]
            graph[u].append((v, ticks))
            graph[v].append((u, ticks))
    return graph
