"""Beam search with a growing width. It finds schedules that wait well, and at last it is a complete search."""

from dataclasses import dataclass
from functools import partial
from math import inf, log

from ddt.checking.certificate import Certificate
from ddt.solvers.portfolio.technique import IDLE, Expected, SharedState, Slices
from ddt.solvers.priced.labels.labelling import PricedLabelling
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
from ddt.solvers.priced.prices.pricing import Pricing
from ddt.solvers.priced.prices.proofs import ProofWriter


@dataclass(frozen=True)
class BeamParameters:
    first_width: int = 16
    """Enough for a proof where few agents compete."""
    widening: int = 4
    """All earlier searches together then cost about a third of the last."""
    fading: float = 5
    """Each widening lets it wait this many turns more. Narrow beams often prove, and wide ones seldom."""
    last_width: float = inf


def beam_search(shared: SharedState, parameters: BeamParameters = BeamParameters()) -> Slices:
    pricing, width = shared.part(Pricing), parameters.first_width
    while pricing.is_improving:
        yield IDLE
    yield Expected(5 * pricing.graph.work)
    gauge = pricing.graph.gauge
    while width <= parameters.last_width:
        while pricing.is_improving:
            yield IDLE
        if gauge is not pricing.graph.gauge:  # the steps were refined, and narrow beams may do again
            gauge, width = pricing.graph.gauge, parameters.first_width
        for prices in (pricing.prices, Prices.none(pricing.graph)):  # without prices, more of the waiting counts
            pricing.fix_arcs(PricedPaths(pricing.graph, prices))
        # Prices that foresee the waits may guide the labels better, or not.
        guides = [prices for prices in (pricing.waiting_prices, pricing.prices) if prices is not None]
        for labelling in [PricedLabelling(pricing, pricing.graph, prices) for prices in guides]:
            for work in labelling.search(width):
                yield work
                yield Expected(work * parameters.fading * log(width / parameters.first_width, parameters.widening))
            shared.best.raise_bound(labelling.bound, "priced", partial(_by_labels, pricing.proofs, labelling))
            yield 4 * labelling.graph.work
        width *= parameters.widening


def _by_labels(proofs: ProofWriter, labelling: PricedLabelling) -> Certificate:
    return proofs.certificate([labelling.as_step(proofs)], labelling.bound)
