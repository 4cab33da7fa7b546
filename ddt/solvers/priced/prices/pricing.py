"""The owner of what the Lagrangian techniques share: the layered graph, and the best prices so far.

The *layered graph* has a layer for each *group* of twin agents, and a schedule is a path in it. *Prices* are charges
for boarding each group, at which the cheapest path gives a lower bound. They come from the *master*, a linear program
over legs. Schedules are timed in exact *ticks*, and the graph rounds costs down to *steps*, of a power of two ticks.

Techniques read the graph and the prices, and offer what they find. Only `Pricing` changes them, and only it claims a
bound. So it can keep each change on record for the certificate. The graph changes in three ways:

- Reduced-cost fixing drops the arcs that cannot be part of a schedule faster than the *incumbent*, the best one known.
- With ranges, a new graph *lists* the best legs that are in range. It holds every schedule up to its *horizon*.
  The first graph then only serves to price the ranges, and `GraphSeries` makes each next one.
- Refinement makes the steps finer, when the gap has become too small for them.

The bound of the cheapest path ignores that the package may have to wait for an agent. *Waiting prices* are a second set
of prices, which another technique offers with a bound that does count those waits.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from ddt.certificates.certificate import Certificate
from ddt.solvers.portfolio.incumbent import Proof
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.graph.cost_units import STEP_BITS
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.exact_bounds import exact_bound
from ddt.solvers.priced.prices.graph_series import GraphSeries
from ddt.solvers.priced.prices.lagrangian import PricedLeg, PricedPaths, Prices
from ddt.solvers.priced.prices.master import PENALTY_STEPS, LegId, RestrictedMaster, allowed_legs
from ddt.solvers.priced.prices.proofs import ProofWriter
from ddt.solvers.priced.prices.refinement import refine
from ddt.solvers.priced.products import WAITING_PRICES
from ddt.solvers.routing.relay import named_legs

WriteProof = Callable[[int], Certificate]
"""A function that writes down the proof of a bound in ticks. It may be asked to prove less than was found."""

_METHOD = "priced"  # what a result names as `proved_by`


@dataclass(frozen=True)
class PricingParameters:
    """The settings of the shared Lagrangian state."""

    worth_dropping: float = 0.1
    """The share of the arcs that a drop must remove. Each drop copies the graph, and lengthens the certificate."""
    notable_gain: Fraction = Fraction(1, 2000)
    """New waiting prices must raise their bound by this share, since the searches that they guide then start again."""
    unseen_gap: float = 1e-5
    """A gap calls for finer steps if it is below this share of the time that the steps were chosen to span."""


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
        """The writer of certificates for the present graph. Each graph of the series has its own."""
        self._proofs_in_areas = self.proofs
        """The writer for the first graph, which has a copy of each area, and from which legs are listed."""
        self._bound_without_waiting = 0
        self._start_from(graph, prices, self._legs_of_the_incumbent(graph))

    def _start_from(self, graph: LayeredGraph, prices: Prices, legs: Iterable[PricedLeg]) -> None:
        """Take up a new graph, and forget all that held only for the last one."""
        self._graph = graph
        self._paths = PricedPaths(graph, prices)
        """The cheapest paths at the best prices. Their graph may be from before the last drop."""
        self._no_prices = Prices.none(graph)
        self._waiting_bound = -1
        """The bound of the waiting prices that were last published, in ticks."""
        self._fixed_against: dict[Prices, int] = {}
        """For prices that reduced-cost fixing has tried, the incumbent's time when it last did."""
        self._master_value = float(PENALTY_STEPS)
        self._master_legs: dict[LegId, float] = {(leg.group, leg.pickup, leg.dropoff): leg.steps for leg in legs}
        """The cost of each leg that a new master starts with."""
        self.shared.withdraw(WAITING_PRICES)
        self._claim_by_prices()

    # What techniques read

    @property
    def graph(self) -> LayeredGraph:
        """The present graph. It lacks the arcs that were found to serve only schedules no faster than the incumbent."""
        return self._graph

    @property
    def is_preliminary(self) -> bool:
        """Whether the graph only serves to price the ranges. `ROUGH_PRICES` are not published for it."""
        return self._graph.range_shares is not None

    @property
    def prices(self) -> Prices:
        """The prices with the best bound so far."""
        return self._paths.prices

    @property
    def priced_bound(self) -> float:
        """The bound of the best prices, in steps."""
        return self._paths.bound

    @property
    def bound_without_waiting(self) -> int:
        """The best bound that prices alone have proved, in ticks. It counts no time that the package waits."""
        return self._bound_without_waiting

    @property
    def contested(self) -> frozenset[int]:
        """The groups that some cheapest path has boarded more often than they have agents."""
        return frozenset(self._contested)

    @property
    def master_value(self) -> float:
        """The value of column generation's master at its last solve, in steps."""
        return self._master_value

    def paths(self) -> PricedPaths:
        """The cheapest paths in the present graph, at the best prices."""
        if self._paths.graph is not self._graph:
            self._paths = PricedPaths(self._graph, self.prices)
            self._claim_by_prices()  # with fewer arcs, the same prices may prove more
        return self._paths

    def paths_in_areas(self) -> PricedPaths:
        """The cheapest paths in the first graph, which has a copy of each area. Legs are chosen for listing by them."""
        paths = self._series.paths_in_areas
        return self.paths() if paths is None else paths

    def new_master(self, graph: LayeredGraph) -> RestrictedMaster:
        """A restricted master of the caller's own, with the legs that column generation has found."""
        master = RestrictedMaster(graph)
        master.add(PricedLeg(*leg, steps) for leg, steps in self._master_legs.items())
        return master

    def proved_ticks(self, bound: float) -> int:
        """A bound in the steps of the present graph, as whole ticks. It is at most the incumbent's time."""
        return self._graph.units.proved_ticks(bound, self.best.ticks)

    # Claiming bounds

    def claim(
        self, graph: LayeredGraph, ticks: int, write_proof: WriteProof | None = None, waits: bool = False
    ) -> None:
        """Raise the run's bound, since no schedule in the graph that beats the incumbent takes less than `ticks`.

        `waits` says that the proof counts the waits that lie ahead of the package.
        """
        if graph.horizon is not None and ticks >= graph.horizon:
            # A schedule that the graph does not hold may take as little as the horizon.
            ticks = graph.horizon
            self._series.has_reached_horizon = True
        ticks = min(ticks, self.best.ticks)

        if write_proof is None or not self._can_certify(waits):
            self.best.raise_bound(ticks, _METHOD)
        elif self._needs_newer_version(waits):
            # The run goes on in search of a proof in the older version, and falls back on this one.
            self.best.raise_bound(ticks, _METHOD)
            self.best.keep_in_reserve(Proof(ticks, partial(write_proof, ticks)))
        else:
            self.best.raise_bound(ticks, _METHOD, partial(write_proof, ticks))

    def _can_certify(self, waits: bool) -> bool:
        """Whether this run keeps a proof, which depends on the version of certificates that the proof needs.

        A proof needs version 4 if it counts waits, or if the instance has ranges or handover rules. It is then kept
        only if the run was asked for a certificate, since only such a run keeps to what the verifier can follow, as in
        how it prices ranges. Any other proof is of version 2, and is always kept.
        """
        return self.proofs.version(waits) == 2 or self.shared.is_certifiable

    def _needs_newer_version(self, waits: bool) -> bool:
        """Whether a proof needs a newer version of certificates than other proofs for this instance do."""
        return self.proofs.version(waits) > self.proofs.version(waits=False)

    def _claim_by_prices(self) -> None:
        ticks = self.proved_ticks(self._paths.bound)
        self._bound_without_waiting = max(self._bound_without_waiting, ticks)
        self.claim(self._graph, ticks, partial(self.proofs.by_prices, self.prices))

    # What techniques offer

    def offer_prices(self, paths: PricedPaths) -> bool:
        """Take the prices of these paths if their bound is the best so far, and return whether it is.

        The paths must be in the present graph, and not in a part of it, since their bound is claimed for the whole run.
        """
        assert paths.graph is self._graph
        if paths.bound <= self._paths.bound:
            return False
        self._paths = paths
        self._claim_by_prices()
        return True

    def offer_waiting_prices(self, prices: Prices, bound: float) -> None:
        """Claim the bound, in steps, that the prices prove with waits counted. Publish them if it is notably better."""
        ticks = self.proved_ticks(bound)
        self.claim(self._graph, ticks, partial(self.proofs.by_waits, prices), waits=True)
        if ticks > self._waiting_bound * (1 + self._parameters.notable_gain):
            self._waiting_bound = ticks
            self.shared.publish(WAITING_PRICES, prices)

    def offer_master(self, master: RestrictedMaster) -> None:
        """Keep the value and the legs of column generation's master, which has just been solved, and offer its flow."""
        self._master_value = master.value
        self._master_legs = master.steps_by_leg()
        self.offer_flow(master)

    def offer_last_master(self, master: RestrictedMaster) -> None:
        """Take the master with which column generation has ended. Its prices and flow say whose legs to list."""
        if self.is_preliminary:
            self._series.choose_legs_by(self.paths())
        self._series.note_legs(master.carried())

    def offer_flow(self, master: RestrictedMaster) -> None:
        """Offer a master's flow as a schedule, if it is one whole path and seems to beat the incumbent."""
        if master.value <= master.graph.steps(self.best.ticks):
            legs = [self._with_route(leg) for leg in master.whole_path()]
            if legs:
                self.offer_path(legs)

    def _with_route(self, leg: LegId) -> tuple[int, list[int]]:
        """The leg's group, and its fastest route from the pickup to the drop-off."""
        group, pickup, dropoff = leg
        agent = self._graph.groups[group][0]
        return group, self.shared.areas.route(agent, pickup, dropoff)

    def offer_path(self, legs: Sequence[tuple[int, list[int]]]) -> None:
        """Offer a path as a schedule, with each leg as a group and its route. The incumbent repairs and times it."""
        self.best.offer(named_legs(self._graph.groups, legs))
        self._series.note_legs((group, route[0], route[-1]) for group, route in legs)

    def note_overdrawn(self, boarded: Iterable[int]) -> list[int]:
        """The groups that a path boards more often than they have agents. They count as contested from now on."""
        groups = [group for group, count in Counter(boarded).items() if count > self._graph.counts[group]]
        self._contested.update(groups)
        return groups

    # Reduced-cost fixing

    def tighten_graph(self) -> LayeredGraph:
        """Drop arcs by all prices that have not yet been tried against this incumbent, and return the graph."""
        for prices in self._prices_for_fixing():
            if self._fixed_against.get(prices) == self.best.ticks:
                continue
            self._fixed_against[prices] = self.best.ticks
            paths = self.paths() if prices is self.prices else PricedPaths(self._graph, prices)
            smaller = self.without_hopeless_arcs(paths)
            if smaller is not self._graph:
                self._graph = smaller
                self.proofs.drops.append(prices)
        return self._graph

    def _prices_for_fixing(self) -> list[Prices]:
        candidates = [self.prices]
        if self._graph.has_waiting:
            # An arc's bound counts the wait for its agent or the prices paid so far, whichever is more, and then takes
            # all prices off. So without prices, more of the waiting counts.
            candidates.append(self._no_prices)
        waiting_prices = self.shared.latest(WAITING_PRICES)
        if waiting_prices is not None:
            candidates.append(waiting_prices)
        return candidates

    def without_hopeless_arcs(self, paths: PricedPaths) -> LayeredGraph:
        """The graph of `paths` without the arcs whose bound meets the incumbent, or that very graph if too few do."""
        graph = paths.graph
        is_hopeful = paths.arc_bounds <= graph.steps(self.best.ticks - 1)
        is_worth_it = is_hopeful.sum() < (1 - self._parameters.worth_dropping) * len(is_hopeful)
        return graph.only(is_hopeful) if is_worth_it else graph

    # New graphs, where agents have ranges

    def work_of_new_graph(self) -> float | None:
        """The work to announce before `make_new_graph`. None if the present graph needs no other list of legs."""
        return self._series.work_of_next(self._graph)

    def make_new_graph(self) -> None:
        """Go on to the next graph of the series."""
        graph, prices = self._series.next(self._graph)
        has_started_over = graph.range_shares is not None
        if has_started_over:
            self._proofs_in_areas = ProofWriter(self.shared, graph.groups)
            self.proofs = self._proofs_in_areas
        else:
            self.proofs = self._proofs_in_areas.after_listing(self.paths_in_areas().prices, graph.listed)
        self._bound_without_waiting = 0
        self._start_from(graph, prices, [*self._legs_to_keep(graph), *self._legs_of_the_incumbent(graph)])

    def _legs_to_keep(self, graph: LayeredGraph) -> list[PricedLeg]:
        """The legs of column generation that a new graph has too. None are kept if it counts costs in other units."""
        if graph.units is not self._graph.units:
            return []
        return [PricedLeg(*leg, self._master_legs[leg]) for leg in allowed_legs(graph, list(self._master_legs))]

    def _legs_of_the_incumbent(self, graph: LayeredGraph) -> list[PricedLeg]:
        group_of_agent = {agent: group for group, twins in enumerate(graph.groups) for agent in twins}
        return [
            PricedLeg(group_of_agent[agent], route[0], route[-1], graph.steps(self._carrying_time(agent, route)))
            for agent, route in self.best.relay or []
        ]

    def _carrying_time(self, agent: int, route: Sequence[int]) -> int:
        """The ticks that a leg takes to load and to ride, without any wait."""
        return self.shared.areas.ride(agent, route) + self.shared.numbered.loadings[agent]

    # Finer steps

    def refine(self, master: RestrictedMaster) -> bool:
        """Go over to finer steps if the present ones are too coarse for the gap. Return whether the graph is new.

        Unrounded prices are tried first. If they close the gap, the bound is claimed, and no new graph is needed.
        """
        limits = self.shared.limits
        to_beat = self.best.ticks
        without_waits = sum(self._carrying_time(agent, route) for agent, route in self.best.relay or [])
        if self.shared.is_finished or not self._is_gap_unseen(without_waits):
            return False
        graph = self.tighten_graph()
        if not master.solve(limits):
            return False

        exact = exact_bound(graph, master, self.prices, to_beat, limits)
        if exact.closes(to_beat):
            self.claim(graph, to_beat, partial(self.proofs.by_prices, exact.prices))
            return False
        finer = refine(exact, master, to_beat, without_waits)
        if finer is None:
            return False
        self._start_from(finer.graph, finer.prices, finer.legs)
        return True

    def _is_gap_unseen(self, without_waits: int) -> bool:
        """Whether the gap is too small for the steps. `without_waits` is the incumbent's time if nobody had to wait."""
        margin = self._parameters.unseen_gap * 2**STEP_BITS  # the steps were chosen to span 2**STEP_BITS
        gap_without_waits = (without_waits - self._bound_without_waiting) / self._graph.units.step
        if gap_without_waits > margin:
            return False
        paths = self.paths()
        near_incumbent = self._graph.steps(self.best.ticks) - margin
        if paths.bound >= near_incumbent:
            return True
        # The rest of the gap is waiting, and is no true gap if every route has to wait. The bound of an arc does count
        # the wait for its agent. So see whether a clearly faster route is left without the arcs that wait long.
        without_long_waits = self._graph.only(paths.arc_bounds < near_incumbent)
        return bool(PricedPaths(without_long_waits, self.prices).bound >= near_incumbent)
