"""The owner of what the Lagrangian techniques share: the layered graph, and the best prices so far.

Techniques read these, and offer what they find. Only this class changes them, and only it claims a bound.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import compress

import numpy as np

from ddt.certificates.certificate import Certificate
from ddt.solvers.portfolio.incumbent import Proof
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.graph.cost_units import STEP_BITS
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.exact_prices import exact_bound
from ddt.solvers.priced.prices.graph_series import GraphSeries
from ddt.solvers.priced.prices.lagrangian import PricedLeg, PricedPaths, Prices
from ddt.solvers.priced.prices.master import PENALTY_STEPS, Key, RestrictedMaster
from ddt.solvers.priced.prices.proofs import ProofWriter
from ddt.solvers.priced.prices.refinement import refine
from ddt.solvers.priced.products import WAITING_PRICES
from ddt.solvers.routing.relay import named_legs

WriteProof = Callable[[int], Certificate]
"""It writes down the proof of a bound in ticks, which may be lower than the one that was found."""


@dataclass(frozen=True)
class PricingParameters:
    worth_dropping: float = 0.1
    """The share of the arcs that a drop must remove. Each copies the graph, and adds a step to the certificate."""
    notable_gain: Fraction = Fraction(1, 2000)
    """New waiting prices must raise their bound by this share, since the searches that they guide then start again."""
    unseen_gap: float = 1e-5
    """A gap below this share of the graph's range calls for finer steps."""


class Pricing:
    """The Lagrangian state of a run. Techniques get it as a product of column generation."""

    def __init__(self, shared: SharedState) -> None:
        self.shared = shared
        self.best = shared.best
        self._parameters = shared.parameters(PricingParameters)
        self._contested: set[int] = set()
        self._series = GraphSeries(shared)
        graph, prices = self._series.first()
        self.proofs = ProofWriter(shared, graph.groups)
        """For the present graph. Each graph of the series has its own."""
        self._proofs_in_areas = self.proofs
        """For the first graph, from which the legs are listed."""
        self._bound_without_waiting = 0
        self._start_from(graph, prices, self._legs_of_the_incumbent(graph))

    def _start_from(self, graph: LayeredGraph, prices: Prices, legs: Iterable[PricedLeg]) -> None:
        self._graph = graph
        self._paths = PricedPaths(graph, prices)
        """Those at the best prices. Their graph may be from before the last drop."""
        self._no_prices = Prices.none(graph)
        self._waiting_bound = -1
        self._fixed_against: dict[Prices, int] = {}
        """For prices by which arcs have been dropped, the incumbent's time when that was last done."""
        self._master_value = float(PENALTY_STEPS)
        self._master_legs = {(leg.group, leg.pickup, leg.dropoff): leg.steps for leg in legs}
        self.shared.withdraw(WAITING_PRICES)
        self._claim_by_prices()

    @property
    def graph(self) -> LayeredGraph:
        """It lacks the arcs that were found to serve only schedules no faster than the incumbent."""
        return self._graph

    @property
    def prices(self) -> Prices:
        return self._paths.prices

    @property
    def priced_bound(self) -> float:
        """That of the best prices, in steps."""
        return self._paths.bound

    @property
    def bound_without_waiting(self) -> int:
        """In ticks: the best that prices have proved."""
        return self._bound_without_waiting

    @property
    def contested(self) -> frozenset[int]:
        """The groups that some cheapest path has boarded too often."""
        return frozenset(self._contested)

    @property
    def master_value(self) -> float:
        """That of column generation's restricted master, in steps."""
        return self._master_value

    def paths(self) -> PricedPaths:
        """The cheapest paths in the present graph, at the best prices."""
        if self._paths.graph is not self._graph:
            self._paths = PricedPaths(self._graph, self.prices)
            self._claim_by_prices()
        return self._paths

    def paths_in_areas(self) -> PricedPaths:
        """Those in the first graph, by which legs are chosen."""
        return self._series.paths_in_areas or self.paths()

    def new_master(self, graph: LayeredGraph) -> RestrictedMaster:
        """A restricted master of the caller's own, with the legs that column generation has found."""
        master = RestrictedMaster(graph)
        master.add(PricedLeg(*key, steps) for key, steps in self._master_legs.items())
        return master

    def tightened_graph(self) -> LayeredGraph:
        """The graph, after reduced-cost fixing by all prices that have not yet been tried against the incumbent."""
        candidates = [self.prices]
        if self._graph.has_waiting:
            candidates.append(self._no_prices)  # without prices, more of the waiting counts
        if waiting_prices := self.shared.latest(WAITING_PRICES):
            candidates.append(waiting_prices)
        for prices in candidates:
            if self._fixed_against.get(prices) != self.best.ticks:
                self._fixed_against[prices] = self.best.ticks
                smaller = self.reduced(self.paths() if prices is self.prices else PricedPaths(self._graph, prices))
                if smaller is not self._graph:
                    self._graph = smaller
                    self.proofs.drops.append(prices)
        return self._graph

    def reduced(self, paths: PricedPaths) -> LayeredGraph:
        """Reduced-cost fixing: their graph without the arcs whose bound meets the incumbent, if enough would go."""
        graph = paths.graph
        is_hopeful = paths.arc_bounds <= graph.steps(self.best.ticks - 1)
        is_worth_it = is_hopeful.sum() < (1 - self._parameters.worth_dropping) * len(is_hopeful)
        return graph.only(is_hopeful) if is_worth_it else graph

    def claim(
        self, graph: LayeredGraph, ticks: int, write_proof: WriteProof | None = None, waits: bool = False
    ) -> None:
        """No schedule in the graph that beats the incumbent takes less than that.

        `waits` says that the proof counts the waits that lie ahead, which only version 4 of certificates can.
        """
        if graph.horizon is not None and ticks >= graph.horizon:
            ticks = graph.horizon
            self._series.has_reached_horizon = True
        ticks = min(ticks, self.best.ticks)
        is_version_4 = waits or self.proofs.needs_version_4
        if write_proof is None or (is_version_4 and not self.shared.is_certifiable):
            self.best.raise_bound(ticks, "priced")
        elif is_version_4 and not self.proofs.needs_version_4:
            self.best.raise_bound(ticks, "priced")
            self.best.keep_in_reserve(Proof(ticks, partial(write_proof, ticks)))
        else:
            self.best.raise_bound(ticks, "priced", partial(write_proof, ticks))

    def proved_ticks(self, bound: float) -> int:
        """From a bound in the steps of the shared graph."""
        return self._graph.units.proved_ticks(bound, self.best.ticks)

    def offer_prices(self, paths: PricedPaths) -> bool:
        """Take the prices of these paths if their bound is the best, and say whether it is."""
        if paths.bound <= self._paths.bound:
            return False
        self._paths = paths
        self._claim_by_prices()
        return True

    def _claim_by_prices(self) -> None:
        bound = self.proved_ticks(self._paths.bound)
        self._bound_without_waiting = max(self._bound_without_waiting, bound)
        self.claim(self._graph, bound, partial(self.proofs.by_prices, self.prices))

    def offer_waiting_prices(self, prices: Prices, bound: float) -> None:
        """`bound` is what they prove with the waits, in steps."""
        ticks = self.proved_ticks(bound)
        self.claim(self._graph, ticks, partial(self.proofs.by_waits, prices), waits=True)
        if ticks > self._waiting_bound * (1 + self._parameters.notable_gain):
            self._waiting_bound = ticks
            self.shared.publish(WAITING_PRICES, prices)

    def offer_master(self, master: RestrictedMaster) -> None:
        """Keep the value and the legs of column generation's master, which has just been solved."""
        self._master_value = master.value
        self._master_legs = master.steps_by_leg()
        self.offer_flow(master)

    def offer_flow(self, master: RestrictedMaster) -> None:
        """Offer a master's flow as a schedule, if it is whole and seems to beat the incumbent."""
        if master.value <= master.graph.steps(self.best.ticks) and (path := master.whole_path()):
            self.offer_path([self._routed(key) for key in path])

    def _routed(self, key: Key) -> tuple[int, list[int]]:
        group, pickup, dropoff = key
        return group, self.shared.areas.route(self._graph.groups[group][0], pickup, dropoff)

    def offer_path(self, legs: Sequence[tuple[int, list[int]]]) -> None:
        """Each leg is a group and its route."""
        self.best.offer(named_legs(self._graph.groups, legs))
        self._series.note_legs((group, route[0], route[-1]) for group, route in legs)

    def overdrawn(self, boarded: Iterable[int]) -> list[int]:
        """The groups that a path boards more often than they have agents. They are contested from now on."""
        groups = [group for group, count in Counter(boarded).items() if count > self._graph.counts[group]]
        self._contested.update(groups)
        return groups

    @property
    def is_preliminary(self) -> bool:
        """Whether the graph prices the ranges. It is then for column generation alone, which asks for the next."""
        return self._graph.range_shares is not None

    def offer_last_master(self, master: RestrictedMaster) -> None:
        """Column generation has ended with this master, whose flow may break a range."""
        if self.is_preliminary:
            self._series.choose_legs_by(self.paths())
        self._series.note_legs(master.carried())

    def work_of_new_graph(self) -> float | None:
        """What to announce for it. None unless the present graph has legs that are out of range, or lacks some."""
        return self._series.work_of_next(self._graph)

    def make_new_graph(self) -> None:
        graph, prices = self._series.next(self._graph)
        if graph.range_shares is None:
            self.proofs = self._proofs_in_areas.after_listing(self.paths_in_areas().prices, graph.listed)
        else:
            self._proofs_in_areas = ProofWriter(self.shared, graph.groups)
            self.proofs = self._proofs_in_areas
        self._bound_without_waiting = 0
        self._start_from(graph, prices, [*self._legs_to_keep(graph), *self._legs_of_the_incumbent(graph)])

    def _legs_to_keep(self, graph: LayeredGraph) -> list[PricedLeg]:
        """The legs of column generation that a new graph has too."""
        if graph.units is not self._graph.units:
            return []
        keys = list(self._master_legs)
        is_allowed = graph.allows(*np.array(keys, np.intp).reshape(-1, 3).T)
        return [PricedLeg(*key, self._master_legs[key]) for key in compress(keys, is_allowed)]

    def refine(self, master: RestrictedMaster) -> bool:
        """Go over to finer steps if the present ones are too coarse for the gap, and say whether that was done."""
        limits = self.shared.limits
        to_beat = self.best.ticks
        without_waits = sum(self._carrying(agent, route) for agent, route in self.best.relay or [])
        if self.shared.is_finished or not self._is_gap_unseen(without_waits):
            return False
        graph = self.tightened_graph()
        if not master.solve(limits):
            return False
        exact = exact_bound(graph, master, self.prices, to_beat, limits)
        if exact.closes(to_beat):
            self.claim(graph, to_beat, partial(self.proofs.by_prices, exact.prices))
            return False
        finer = refine(exact, master, to_beat, without_waits)
        if finer is not None:
            self._start_from(finer.graph, finer.prices, finer.legs)
        return finer is not None

    def _is_gap_unseen(self, without_waits: int) -> bool:
        """`without_waits` is what the incumbent would take if nobody had to wait."""
        margin = self._parameters.unseen_gap * 2**STEP_BITS
        if (without_waits - self._bound_without_waiting) / self._graph.units.step > margin:
            return False
        paths = self.paths()
        nearly = self._graph.steps(self.best.ticks) - margin
        if paths.bound >= nearly:
            return True
        # The rest of the gap is waiting. It is no gap if every route has to wait.
        without_long_waits = self._graph.only(paths.arc_bounds < nearly)
        return bool(PricedPaths(without_long_waits, self.prices).bound >= nearly)

    def _legs_of_the_incumbent(self, graph: LayeredGraph) -> list[PricedLeg]:
        group_of = {agent: index for index, group in enumerate(graph.groups) for agent in group}
        return [
            PricedLeg(group_of[agent], route[0], route[-1], graph.steps(self._carrying(agent, route)))
            for agent, route in self.best.relay or []
        ]

    def _carrying(self, agent: int, route: Sequence[int]) -> int:
        return self.shared.areas.ride(agent, route) + self.shared.numbered.loadings[agent]
