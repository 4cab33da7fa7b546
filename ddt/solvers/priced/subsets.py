"""The subset program: a dynamic program over sets of agents, for instances with waiting. It is a complete search.

It works in rounds, each with a *horizon*: a time past which schedules are left out for now. A round fills a
`SubsetTable`, which has the earliest time at each node of the layered graph for each set of agents that are still free.
(In that graph, a schedule is a path whose arcs board, ride and alight.)

*Prices* are Lagrangian charges for boarding each *group* of identical agents. From them, `ParetoFronts` bounds the
arrival of a package that is at a given node at a given time, with the waits that lie ahead. So the table needs only the
states that may arrive before the horizon. If no schedule does, the horizon is a lower bound, and the next round has a
wider one.

Each agent that the table keeps track of may double the number of states. So it tracks only the groups that have a
price, and those that some path has boarded too often. The others may be boarded any number of times, which only adds
paths, and so keeps the bounds true. The table does not check ranges, which also only adds paths.
"""

from collections.abc import Generator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from ddt.certificates.certificate import Certificate
from ddt.solvers.portfolio.technique import Expected, SharedState, Slices
from ddt.solvers.priced.labels.pareto_fronts import ParetoFronts
from ddt.solvers.priced.labels.subset_table import MOST_SEATS, SubsetTable
from ddt.solvers.priced.prices.lagrangian import PricedPaths
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.prices.proofs import ProofWriter
from ddt.solvers.priced.products import WAITING_PRICES


@dataclass(frozen=True)
class SubsetParameters:
    """The settings of the subset program."""

    widening: Fraction = Fraction(1, 250)
    """The distance between two horizons, as a share of the bound. Each round costs a few times as much as the last."""
    most_states: int = 8_000_000
    """The program gives up when a table has more states than this."""
    most_certified_states: int = 2_000_000
    """A larger table gives its bound without a proof. Each state is a label of the certificate, which takes about 30
    bytes in the file and several hundred in memory."""
    dijkstras_ahead: int = 1200
    """The program announces the work of this many Dijkstras before it starts, so that other techniques go first. On a
    large map where few agents compete, a narrow beam search is quicker."""


def subset_program(shared: SharedState) -> Slices:
    """The technique: raise the horizon until it meets the best schedule, or the table grows too large.

    The scheduler starts it again whenever there are better prices, as poor ones let the states multiply.
    """
    parameters = shared.parameters(SubsetParameters)
    pricing = shared.part(Pricing)
    prices = shared.needed(WAITING_PRICES)
    best = shared.best
    if not prices.units.is_plain:  # the table adds up costs as times, which those of a refined graph are not
        return
    yield Expected(parameters.dijkstras_ahead * pricing.graph.work)
    graph = pricing.tighten_graph()
    fronts = ParetoFronts(PricedPaths(graph, prices), graph.steps(best.ticks - 1))
    yield from fronts.search()

    overdrawn: list[int] = []  # the groups that some path has boarded too often
    # No schedule in this graph takes fewer ticks than `searched`. With ranges, the graph may hold only the schedules up
    # to some time, and `claim` caps the run's bound there. So the run's bound cannot tell when this loop is done.
    searched = 0
    while searched < best.ticks:
        tracked = sorted({*overdrawn, *graph.groups_to_track(prices.of_groups.tolist())})
        # A set has one bit, or seat, for each tracked agent, and one for each leg under a limit on handovers.
        seat_count = graph.counts[tracked].sum() + (graph.numbered.most_legs or 0)
        if seat_count > MOST_SEATS:
            return
        horizon = _next_horizon(max(searched, best.bound), best.ticks, parameters.widening)
        table = SubsetTable(shared, fronts, tracked)
        has_room = yield from table.fill(horizon - 1, parameters.most_states)
        if not has_room:
            return

        invalid_path = yield from _offer_paths(pricing, table, horizon)
        if invalid_path is None:
            searched = horizon
            write_proof = None
            if table.state_count <= parameters.most_certified_states:
                write_proof = partial(_certificate, pricing.proofs, table)
            pricing.claim(graph, horizon, write_proof, waits=True)
        else:
            boarded_too_often = pricing.note_overdrawn(invalid_path)
            if not boarded_too_often:  # then a leg is out of range, which no further round in this graph would mend
                return
            overdrawn += boarded_too_often
        yield 0


def _offer_paths(pricing: Pricing, table: SubsetTable, horizon: int) -> Generator[float, None, list[int] | None]:
    """Offer ever faster paths of the table to the incumbent, while one beats both it and the horizon.

    Return None once no such path is left. At a path that is no schedule, stop and return the groups that it boards.
    """
    best = pricing.best
    while legs := (yield from table.trace_back(min(horizon, best.ticks) - 1)):
        ticks_before = best.ticks
        pricing.offer_path(legs)
        boarded = [group for group, _ in legs]
        if pricing.note_overdrawn(boarded) or best.ticks == ticks_before:
            return boarded
    return None


def _next_horizon(bound: int, to_beat: int, widening: Fraction) -> int:
    """The first horizon above the bound, in ticks.

    Horizons are counted down from the time to beat in equal strides. So the last round, which costs the most, gains a
    whole stride and not a small remainder.
    """
    stride = int(bound * widening) + 1
    strides_to_go = max(0, to_beat - bound - 1) // stride
    return to_beat - strides_to_go * stride


def _certificate(proofs: ProofWriter, table: SubsetTable, bound: int) -> Certificate:
    """The proof of a bound, by the states of a table."""
    return proofs.certificate([table.as_proof_step(proofs)], bound)
