"""Beam search with a growing width. It finds schedules that wait well, and at last it is a complete search."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import inf, log

from ddt.certificates.certificate import Certificate
from ddt.solvers.portfolio.technique import Expected, SharedState, Slices
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.labels.labelling import PricedLabelling
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.prices.proofs import ProofWriter
from ddt.solvers.priced.products import RANGE_PRICES, SETTLED_PRICES, WAITING_PRICES


@dataclass(frozen=True)
class BeamParameters:
    first_width: int = 16
    """Enough for a proof where few agents compete."""
    widening: int = 4
    """All earlier searches together then cost about a third of the last."""
    cheap_search: float = 60
    """In Dijkstras. A search that takes no more has the beam's full share, as such searches often prove."""
    fading: float = 5
    """Longer ones seldom do. For each widening past that size, it lets the others have this many turns more."""
    last_width: float = inf


def beam_search(shared: SharedState) -> Slices:
    pricing = shared.needed(SETTLED_PRICES)
    yield from _widening_beams(pricing, pricing.tightened_graph, pricing.prices, pricing.proofs)


def waiting_beam_search(shared: SharedState) -> Slices:
    """Prices that foresee the waits guide the labels better on some instances, and far worse on others."""
    pricing = shared.part(Pricing)
    yield from _widening_beams(pricing, pricing.tightened_graph, shared.needed(WAITING_PRICES), pricing.proofs)


def range_beam_search(shared: SharedState) -> Slices:
    """On the copies of the areas, which have no horizon. Where waits matter, no list of legs may reach far enough."""
    paths, proofs = shared.needed(RANGE_PRICES)
    yield from _widening_beams(shared.part(Pricing), lambda: paths.graph, paths.prices, proofs)


def _widening_beams(
    pricing: Pricing, latest_graph: Callable[[], LayeredGraph], prices: Prices, proofs: ProofWriter
) -> Slices:
    parameters = pricing.shared.parameters(BeamParameters)
    width = parameters.first_width
    yield Expected(5 * pricing.graph.work)
    while width <= parameters.last_width:
        graph = latest_graph()
        labelling = PricedLabelling(pricing, graph, prices)
        work_of_search = 0.0
        for work in labelling.search(width):
            work_of_search += work
            yield work
            size = work_of_search / (parameters.cheap_search * graph.work)
            yield Expected(work * parameters.fading * log(max(1, size), parameters.widening))
        pricing.claim(graph, labelling.bound, partial(_by_labels, proofs, labelling))
        if labelling.bound >= pricing.best.ticks:
            return
        yield 4 * graph.work
        width *= parameters.widening


def _by_labels(proofs: ProofWriter, labelling: PricedLabelling, bound: int) -> Certificate:
    return proofs.certificate([labelling.as_step(proofs)], bound)
