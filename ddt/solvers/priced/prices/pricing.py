"""What the Lagrangian techniques share: the layered graph, the best prices so far, and the restricted master."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial

from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.graph.gauge import STEP_BITS
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.exact_prices import exact_bound
from ddt.solvers.priced.prices.lagrangian import PricedLeg, PricedPaths, Prices
from ddt.solvers.priced.prices.master import NEARLY_ZERO, Key, RestrictedMaster
from ddt.solvers.priced.prices.proofs import ProofWriter
from ddt.solvers.priced.prices.refinement import refine
from ddt.solvers.routing.relay import named_legs, whole_route

_WORTH_DROPPING = 0.1  # of the arcs; each drop copies the graph, and adds a step to the certificate


class Pricing:
    """The Lagrangian state of a run. Techniques get it by `shared.part(Pricing)`."""

    def __init__(self, shared: SharedState) -> None:
        self.shared, self.best = shared, shared.best
        self.is_improving = False
        """Whether column generation is at work on the prices and the master."""
        self.bound_without_waiting = 0
        """In ticks: the best that prices have proved."""
        relay = self.best.relay or []
        whole = LayeredGraph(shared.areas, sorted(shared.relaxation.groups), self.best.ticks, shared.limits)
        self.graph = whole.without_backward_crossings(whole_route(relay))
        """Without the arcs that only a schedule no faster than the incumbent could use."""
        self.prices = Prices.none(self.graph)
        self.waiting_prices: Prices | None = None
        """Prices that foresee the waits, once there are any."""
        self.contested: set[int] = set()
        """The groups that some cheapest path has boarded too often."""
        self.proofs = ProofWriter(self.graph)
        self.master = RestrictedMaster(self.graph)
        group_of = {agent: index for index, group in enumerate(self.graph.groups) for agent in group}
        self.master.add(
            PricedLeg(group_of[agent], route[0], route[-1], self.graph.steps(self._carrying(agent, route)))
            for agent, route in relay
        )

    def _carrying(self, agent: int, route: Sequence[int]) -> int:
        return self.shared.areas.ride(agent, route) + self.shared.numbered.loadings[agent]

    def refine(self, unseen: float) -> bool:
        """Go over to finer steps if the prices leave less than this share of the old ones open, and say whether."""
        limits, to_beat, margin = self.shared.limits, self.best.ticks, unseen * 2**STEP_BITS
        without_waits = sum(self._carrying(agent, route) for agent, route in self.best.relay or [])
        if self.best.is_proved or (without_waits - self.bound_without_waiting) / self.graph.gauge.step > margin:
            return False
        paths, nearly = PricedPaths(self.graph, self.prices), self.graph.steps(to_beat) - margin
        if paths.bound < nearly and PricedPaths(self.graph.only(paths.arc_bounds < nearly), self.prices).bound < nearly:
            return False  # some route avoids the waits
        self.fix_arcs(paths)
        if not self.master.solve(limits):
            return False
        exact = exact_bound(self.graph, self.master, self.prices, to_beat, limits)
        if exact.closes(to_beat):
            self.best.raise_bound(to_beat, "priced", partial(self.proofs.by_prices, exact.prices, to_beat))
            return False
        if (finer := refine(exact, self.master, to_beat, without_waits)) is not None:
            self.graph, self.master, self.prices = finer
            self.waiting_prices = None
        return finer is not None

    def adopt(self, paths: PricedPaths) -> None:
        """Take these prices as the best, and claim their bound."""
        self.prices, bound = paths.prices, self.proved_ticks(paths.bound)
        self.bound_without_waiting = max(self.bound_without_waiting, bound)
        self.best.raise_bound(bound, "priced", partial(self.proofs.by_prices, paths.prices, bound))

    def proved_ticks(self, bound: float) -> int:
        """From a bound in the steps of the shared graph."""
        return self.graph.gauge.proved_ticks(bound, self.best.ticks)

    def reduced(self, paths: PricedPaths) -> LayeredGraph:
        """Reduced-cost fixing: their graph without the arcs whose bound meets the incumbent, if enough would go."""
        graph = paths.graph
        is_hopeful = paths.arc_bounds <= graph.steps(self.best.ticks - 1)
        return graph.only(is_hopeful) if is_hopeful.sum() < (1 - _WORTH_DROPPING) * len(is_hopeful) else graph

    def fix_arcs(self, paths: PricedPaths) -> None:
        """Reduce the shared graph, for which the paths must be."""
        if (smaller := self.reduced(paths)) is not self.graph:
            self.graph = smaller
            self.proofs.drops.append(paths.prices)

    def overdrawn(self, boarded: Iterable[int]) -> list[int]:
        """The groups that a path boards more often than they have agents. They are contested from now on."""
        groups = [group for group, count in Counter(boarded).items() if count > self.graph.counts[group]]
        self.contested.update(groups)
        return groups

    def offer_flow(self, master: RestrictedMaster) -> None:
        """Offer the master's flow, if it is whole and seems to beat the incumbent."""
        carried = master.carried()
        if master.value > master.graph.steps(self.best.ticks) or min(carried.values(), default=1) < 1 - NEARLY_ZERO:
            return
        onward = {key[1]: key for key in carried}
        path, vertex = [], self.shared.numbered.source
        while vertex in onward:
            path.append(onward.pop(vertex))
            vertex = path[-1][2]
        self._offer_legs(path)

    def _offer_legs(self, path: list[Key]) -> None:
        groups, areas = self.graph.groups, self.shared.areas
        if path and path[-1][2] == self.shared.numbered.target:
            self.best.offer(
                named_legs(groups, [(group, areas.route(groups[group][0], *ends)) for group, *ends in path])
            )
