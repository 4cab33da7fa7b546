"""Good prices for an instance, and with them a bound, a good schedule and a smaller graph.

Column generation finds the prices: the duals of a `LegProgram` are the next to try, and the cheapest paths at those
prices bring new legs. Every step is counted in work, never in time, so a longer run goes on from a shorter one.
"""

from collections import Counter
from itertools import pairwise
from math import inf

from ddt.bounds.distances import Distances, PricedLeg, Prices
from ddt.bounds.labels import LabelSearch
from ddt.bounds.leg_program import NEARLY_ZERO, Key, LegProgram
from ddt.bounds.pinning import pinned_path
from ddt.bounds.priced_graph import PricedGraph
from ddt.bounds.waiting_prices import WaitingPrices
from ddt.routing.incumbent import Incumbent
from ddt.routing.relay import named_legs

MOST_LEGS = 3000
_EXTRA_PATHS = 30
_MOST_ROUNDS, _PATIENCE = 400, 16
_SMOOTHING = 0.6  # duals jump about; staying near the best prices so far saves rounds
_CLOSE_ENOUGH = 1e-6
_PINNING_ROUNDS, _DROP_EVERY = (4, 8, 24, 32, 48, 96), 4
_PINNING_SHARE = 0.3  # of the way from the bound to the incumbent
_WORTH_DROPPING = 0.1  # of the arcs
_COARSE = 1000  # a relay this much better than the graph's ceiling calls for finer steps
_QUICK_WIDTH, _TRIAL_WIDTH = 16, 64
_WAITING_ROUNDS, _LABELS_PER_ROUND, _WAITING_LABELS = 70, 60_000, 400_000


class Pricing:
    """It improves the incumbent as it goes, so nothing is lost when a limit stops it."""

    def __init__(self, best: Incumbent) -> None:
        self.best = best
        self.bound_without_waiting = 0
        self.strongest_labels: LabelSearch | None = None
        self._start()

    def _start(self) -> None:
        best = self.best
        self._ceiling = best.ticks
        whole = PricedGraph(best.areas, sorted(best.coverage.groups), best.ticks, best.limits)
        self.graph = whole.without_backward_crossings(best.route())
        """Without the arcs that only a schedule no faster than the incumbent could use."""
        self.prices = Prices.none(self.graph)
        self.strongest_prices = 0.0, self.prices
        """The best bound that prices alone prove, in steps, and those prices."""
        self.history: list[Prices] = []
        """The prices by which arcs were dropped, in turn."""
        self.program = LegProgram(self.graph)
        self.program.add(self._legs_of_incumbent())
        self._contested: set[int] = set()

    def tighten(self) -> None:
        self._generate_legs()
        while not self.best.is_proved and self.best.ticks * _COARSE < self._ceiling:
            self._start()
            self._generate_legs()
        self.bound_without_waiting = self.best.bound
        if self.graph.has_waiting and not self.best.is_proved:
            self._account_for_waiting()

    def search_labels(self, width: int, prices: Prices | None = None) -> LabelSearch:
        search = LabelSearch(self.graph, prices or self.prices, self.best, self._contested)
        self.best.raise_bound(search.run(width))
        if self.strongest_labels is None or search.bound > self.strongest_labels.bound:
            self.strongest_labels = search
        return search

    def pin(self) -> None:
        """Among the arcs whose bounds are nearest to the best, where it is quick."""
        if (distances := Distances(self.graph, self.prices)).bound == inf:
            return
        threshold = distances.bound + _PINNING_SHARE * (self.graph.steps(self.best.ticks) - distances.bound)
        path = pinned_path(self.graph.only(distances.arc_bounds <= threshold), self.prices, self.best.limits)
        self.program.add(path)
        offer_legs(self.graph, [leg[:3] for leg in path], self.best)

    def drop_arcs(self, distances: Distances | None = None) -> None:
        distances = distances or Distances(self.graph, self.prices)
        if (smaller := without_hopeless_arcs(distances, self.best)) is not self.graph:
            self.graph = smaller
            self.history.append(distances.prices)

    def _account_for_waiting(self) -> None:
        """Labels see each wait when they come to it. Prices that foresee the waits may guide them better, or not."""
        self.search_labels(_QUICK_WIDTH)
        if self.best.is_proved:
            return
        self.drop_arcs()
        self.drop_arcs(Distances(self.graph, Prices.none(self.graph)))
        foreseeing = WaitingPrices(self.graph, self.prices, self._contested, self.best.limits)
        self.prices = foreseeing.prices
        plain_bound = self.search_labels(_TRIAL_WIDTH).bound
        for _ in range(_WAITING_ROUNDS):
            if self.best.is_proved or foreseeing.is_done or foreseeing.count > _WAITING_LABELS:
                break
            foreseeing.improve(_LABELS_PER_ROUND)
            self.best.raise_bound(proved_ticks(self.graph, foreseeing.bound, self.best))
        if not self.best.is_proved and self.search_labels(_TRIAL_WIDTH, foreseeing.prices).bound >= plain_bound:
            self.prices = foreseeing.prices

    def _generate_legs(self) -> None:
        best, program = self.best, self.program
        distances = Distances(self.graph, self.prices)
        strongest, bound, improved = distances, distances.bound, 0
        self._adopt(distances)
        program.add(self._note_contests(distances.best_legs()))
        for count in range(_MOST_ROUNDS):
            if best.is_proved or count > improved + _PATIENCE or not program.solve(best.limits):
                break
            offer_flow(program, best)
            if program.value - bound <= _CLOSE_ENOUGH * bound:
                break
            duals, value = program.prices(self.graph).of_groups, program.value
            program.forget_poor_legs(MOST_LEGS)
            if count in _PINNING_ROUNDS:
                self.pin()
            if count % _DROP_EVERY == 0:
                self.drop_arcs(strongest if strongest.graph is self.graph else None)
            for weight in (_SMOOTHING, 0):
                trial = Prices.whole(self.graph, weight * self.prices.of_groups + (1 - weight) * duals)
                distances = Distances(self.graph, trial)
                if distances.bound > bound:
                    strongest, bound, improved = distances, distances.bound, count
                    self._adopt(distances)
                is_new = program.add(self._note_contests(distances.best_legs()))
                if program.add(distances.legs_below(value, _EXTRA_PATHS)) or is_new:
                    break
            else:
                break

    def _adopt(self, distances: Distances) -> None:
        self.prices, self.strongest_prices = distances.prices, (distances.bound, distances.prices)
        self.best.raise_bound(proved_ticks(self.graph, distances.bound, self.best))

    def _note_contests(self, path: list[PricedLeg]) -> list[PricedLeg]:
        taken = Counter(leg.group for leg in path)
        self._contested |= {group for group, count in taken.items() if count > self.graph.counts[group]}
        return path

    def _legs_of_incumbent(self) -> list[PricedLeg]:
        numbered = self.best.numbered
        group_of = {agent: index for index, group in enumerate(self.graph.groups) for agent in group}
        legs = []
        for agent, route in self.best.relay:
            length = sum(numbered.lengths[numbered.incident[u][v]] for u, v in pairwise(route))
            legs.append(
                PricedLeg(group_of[agent], route[0], route[-1], self.graph.steps(length * numbered.paces[agent]))
            )
        return legs


def proved_ticks(graph: PricedGraph, bound: float, best: Incumbent) -> int:
    """A graph holds only the schedules that beat the incumbent, so its bound says no more than that."""
    return min(best.ticks, graph.ticks(min(max(0, bound), graph.steps(best.ticks) + 1)))


def without_hopeless_arcs(distances: Distances, best: Incumbent) -> PricedGraph:
    """The same graph, if too few would go to be worth it."""
    graph = distances.graph
    is_hopeful = distances.arc_bounds <= graph.steps(best.ticks - 1)
    return graph.only(is_hopeful) if is_hopeful.sum() < (1 - _WORTH_DROPPING) * len(is_hopeful) else graph


def offer_flow(program: LegProgram, best: Incumbent) -> None:
    """Offer the program's flow, if it is whole and seems to beat the incumbent."""
    carried = program.carried()
    if program.value > program.graph.steps(best.ticks) or any(flow < 1 - NEARLY_ZERO for flow in carried.values()):
        return
    onward = {key[1]: key for key in carried}
    path, vertex = [], best.numbered.source
    while vertex in onward:
        path.append(onward.pop(vertex))
        vertex = path[-1][2]
    offer_legs(program.graph, path, best)


def offer_legs(graph: PricedGraph, path: list[Key], best: Incumbent) -> None:
    if path and path[-1][2] == best.numbered.target:
        legs = [(group, best.areas.route(graph.groups[group][0], *ends)) for group, *ends in path]
        best.offer(named_legs(graph.groups, legs))
