"""A dynamic program over subsets of agents, for instances with waiting. It is a complete search.

A state is a node of the layered graph and the set of seats that are still free. The states of a node are arrays, so
NumPy extends hundreds at once, and millions in seconds. A state goes once its completion bound passes a horizon.
That gives the earliest time of each state in rounded steps. A search back from the target, in exact ticks, then decides
whether any schedule is within the horizon. If none is, the horizon is a lower bound, and the next one is wider.
"""

from collections.abc import Generator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from heapq import heappop, heappush
from itertools import count

import numpy as np
from numpy.typing import NDArray

from ddt.certificates.certificate import Certificate
from ddt.certificates.steps import LabelsAt, SeatLabel, Step
from ddt.solvers.portfolio.technique import Expected, SharedState, Slices
from ddt.solvers.priced.graph.arrays import Floats
from ddt.solvers.priced.graph.layered_graph import GROUND
from ddt.solvers.priced.graph.seats import Seats
from ddt.solvers.priced.labels.pareto_fronts import ParetoFronts
from ddt.solvers.priced.prices.lagrangian import PricedPaths
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.prices.proofs import ProofWriter
from ddt.solvers.priced.products import WAITING_PRICES
from ddt.solvers.routing.relay import Trail, unwind

Sets = NDArray[np.int64]

_MOST_SEATS = 62  # a set is one integer
_BYTES_PER_STATE = 100  # with those that are on their way to a node
_WORK_PER_SLICE = 30_000


@dataclass(frozen=True)
class SubsetParameters:
    widening: Fraction = Fraction(1, 250)
    """Of the horizon, as a share of the bound. Each costs a few times as much as the last."""
    most_states: int = 8_000_000
    most_certified_states: int = 2_000_000
    """Each is a label of the certificate, which takes about 30 bytes in the file and several hundred in memory."""
    dijkstras_ahead: int = 1200
    """It waits as long as that many take. On a large map with few rivals, a narrow beam is quicker."""


def subset_program(shared: SharedState) -> Slices:
    """It starts again whenever there are better prices, as poor ones let the states multiply."""
    parameters = shared.parameters(SubsetParameters)
    pricing = shared.part(Pricing)
    prices = shared.needed(WAITING_PRICES)
    best = shared.best
    if not prices.units.is_plain:
        return
    yield Expected(parameters.dijkstras_ahead * pricing.graph.work)
    graph = pricing.tightened_graph()
    fronts = ParetoFronts(PricedPaths(graph, prices), graph.steps(best.ticks - 1))
    yield from fronts.search()
    overdrawn: list[int] = []  # only these and the priced groups are tracked, as each other would double the states
    searched = 0  # no schedule in the graph is faster; where the graph lacks legs, less than that is claimed
    while searched < best.ticks:
        tracked = sorted({*overdrawn, *graph.dear_groups(prices.of_groups.tolist())})
        if graph.counts[tracked].sum() + (graph.numbered.most_legs or 0) > _MOST_SEATS:
            return
        horizon = _next_horizon(max(searched, best.bound), best.ticks, parameters.widening)
        table = _Table(shared, fronts, tracked)
        if not (yield from table.fill(horizon - 1, parameters.most_states)):
            return
        while legs := (yield from table.trace_back(min(horizon, best.ticks) - 1)):
            ticks_before = best.ticks
            pricing.offer_path(legs)
            if too_often := pricing.overdrawn(group for group, _ in legs):
                overdrawn += too_often
                break
            if best.ticks == ticks_before:  # a leg is out of range, so there will be a new graph
                return
        else:
            searched = horizon
            has_proof = sum(map(len, table.sets)) <= parameters.most_certified_states
            pricing.claim(graph, horizon, partial(_by_states, pricing.proofs, table) if has_proof else None, waits=True)
        yield 0


def _by_states(proofs: ProofWriter, table: "_Table", bound: int) -> Certificate:
    return proofs.certificate([table.as_step(proofs)], bound)


def _next_horizon(bound: int, to_beat: int, widening: Fraction) -> int:
    """Horizons are counted down from the incumbent, so that the last, which costs the most, gains a whole step."""
    step = int(bound * widening) + 1
    return to_beat - max(0, to_beat - bound - 1) // step * step


class _Table:
    """For each node, its sets of free seats in ascending order, and the earliest time of each, in steps."""

    def __init__(self, shared: SharedState, fronts: ParetoFronts, tracked: list[int]) -> None:
        self.shared, self.fronts, self.graph = shared, fronts, fronts.paths.graph
        self.seats = Seats(self.graph, tracked, [int(price) for price in fronts.paths.prices.of_groups])
        self.sets: list[Sets] = [np.zeros(0, np.int64)] * len(self.graph.node_vertex)
        self.times: list[Floats] = [np.zeros(0)] * len(self.graph.node_vertex)
        self._deadlines: dict[tuple[int, int], int] = {}
        """For a node and a set, the last tick from which the latest search back has found a way to the target."""
        everyone = sum(self.seats.of_group) + self.seats.of_legs
        self._worth_of_byte = [
            np.array([self.seats.worth(byte << shift & everyone) for byte in range(256)], float)
            for shift in range(0, everyone.bit_length(), 8)
        ]

    def fill(self, latest: int, most_states: int) -> Generator[float, None, bool]:
        """With the states of all schedules that take at most `latest` ticks. Say whether there was room for them."""
        graph, source = self.graph, self.graph.numbered.source
        arriving = {source: [(np.array([self.seats.in_reach[source]], np.int64), np.zeros(1))]}
        cutoff, order, states, work = graph.steps(latest), self._order(), 0, 0.0
        while arriving:  # an arc that goes against the order needs another sweep
            for node in filter(arriving.__contains__, order):
                sets, times = map(np.concatenate, zip(*arriving.pop(node), strict=True))
                states -= len(self.sets[node])
                new_sets, new_times = self._merge(node, sets, times, cutoff)
                states += len(self.sets[node])
                arcs = range(graph.first_arc[node], graph.first_arc[node + 1]) if len(new_sets) else ()
                for arc in arcs:
                    left, may_pass = self._after(arc, new_sets)
                    later = np.maximum(new_times[may_pass], graph.ready[arc]) + graph.costs[arc]
                    arriving.setdefault(graph.heads.item(arc), []).append((left[may_pass], later))
                if (work := work + 40 + 8 * len(arcs) + 0.15 * len(sets)) > _WORK_PER_SLICE:
                    self.shared.memory.hold(states * _BYTES_PER_STATE, "too many agents compete: the states")
                    if states > most_states:
                        return False
                    yield work
                    work = 0
        return True

    def trace_back(self, latest: int) -> Generator[float, None, list[tuple[int, list[int]]]]:
        """The legs of a path that takes at most `latest` ticks, exactly; or none if there is no such path."""
        graph, source, target = self.graph, self.graph.numbered.source, self.graph.numbered.target
        into, first_into = graph.by_head()
        queue: list[tuple[float, int, int, int, int, Trail]] = []
        self._deadlines = {}
        deadlines = self._deadlines
        ages = count()

        def reach(node: int, places: NDArray[np.intp], deadline: int, trail: Trail) -> None:
            """Of equals the newest goes first, and the one with the most time to spare before all."""
            for place in places.tolist():
                free, spare = self.sets[node].item(place), graph.steps(deadline) - self.times[node].item(place)
                if spare >= 0 and deadline > deadlines.get((node, free), -1):
                    deadlines[node, free] = deadline
                    heappush(queue, (-spare, -next(ages), node, free, deadline, (node, trail)))

        reach(target, np.arange(len(self.sets[target])), latest, None)
        while queue:
            _, _, node, free, deadline, trail = heappop(queue)
            if node == source:
                return graph.legs_along(unwind(trail)[::-1])
            for arc in into[first_into[node] : first_into[node + 1]].tolist():
                tail, (ready, duration) = graph.tails.item(arc), graph.exact_times(arc)
                if ready + duration <= deadline:
                    left, may_pass = self._after(arc, self.sets[tail])
                    places = np.arange(len(left))[may_pass]
                    reach(tail, places[left[places] == free], deadline - duration, trail)
            yield 15 * int(first_into[node + 1] - first_into[node])
        return []

    def as_step(self, proofs: ProofWriter) -> Step:
        """The states as the step of a certificate, once the search back has found no path."""
        graph = self.graph
        places = []
        for node, sets in enumerate(self.sets):
            group = graph.node_group.item(node)
            # To the verifier, a listed leg is one arc, which has no node on its way.
            if len(sets) and node != graph.numbered.target and group not in graph.listed:
                carrier = None if group == GROUND else proofs.agents[group]
                places.append(LabelsAt(proofs.vertices[graph.node_vertex[node]], carrier, self._labels_at(node)))
        return Step("labels", proofs.tariff_of_seats(self.seats, graph.units.step), places=tuple(places), waits=True)

    def _labels_at(self, node: int) -> tuple[SeatLabel, ...]:
        """A rounded time may be early enough to reach the target, though the true one is not.

        The search back has shown that no state is reached by its deadline, so its label is put just past that.
        """
        per_step, per_tick = self.graph.units.step.as_integer_ratio()
        labels = []
        for free, steps in zip(self.sets[node].tolist(), self.times[node].tolist(), strict=True):
            ticks = -(-int(steps) * per_step // per_tick)
            labels.append(SeatLabel(max(ticks, self._deadlines.get((node, free), -1) + 1), 0, free))
        return tuple(labels)

    def _order(self) -> list[int]:
        """By the relaxation's time to go. At a vertex: the layers, the ground, and the layers that were boarded."""
        graph, potential = self.graph, self.shared.relaxation.potential
        rank = np.argsort(sorted(range(len(potential)), key=lambda vertex: -(potential[vertex] or 0)))
        layers = np.flatnonzero(graph.node_group != GROUND)
        nodes = np.concatenate([layers, np.flatnonzero(graph.node_group == GROUND), layers])
        order: list[int] = nodes[np.argsort(rank[graph.node_vertex[nodes]], kind="stable")].tolist()
        return order

    def _after(self, arc: int, sets: Sets) -> tuple[Sets, NDArray[np.bool_] | slice]:
        """The seats that are left after an arc, of those that are still in reach; and which sets have a seat for it."""
        in_reach = self.seats.in_reach[self.graph.heads.item(arc)]
        may_pass: NDArray[np.bool_] | None = None
        if arc < len(self.graph.boarded):
            for seats in filter(None, (self.seats.of_group[self.graph.boarded.item(arc)], self.seats.of_legs)):
                vacant = sets & seats
                sets = sets ^ (vacant & -vacant)
                may_pass = vacant != 0 if may_pass is None else may_pass & (vacant != 0)
        return sets & in_reach, slice(None) if may_pass is None else may_pass

    def _merge(self, node: int, sets: Sets, times: Floats, cutoff: float) -> tuple[Sets, Floats]:
        """Enter the states that may lead to a schedule within the cutoff. Return those that are new or earlier."""
        bounds = self.fronts.at(node, times)
        for index, worth in enumerate(self._worth_of_byte):
            bounds -= worth[sets >> 8 * index & 255]
        if not (is_hopeful := bounds <= cutoff).any():
            return sets[:0], times[:0]
        known = len(self.sets[node])
        sets = np.concatenate([self.sets[node], sets[is_hopeful]])
        times = np.concatenate([self.times[node], times[is_hopeful]])
        order = np.lexsort((times, sets))  # it is stable, so a known state stays before an equal one
        ordered = sets[order]
        earliest = order[np.concatenate([[True], ordered[1:] != ordered[:-1]])]
        self.sets[node], self.times[node] = sets[earliest], times[earliest]
        new = earliest[earliest >= known]
        return sets[new], times[new]
