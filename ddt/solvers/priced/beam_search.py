"""Beam search with a growing width. It finds schedules that wait well, and at last it is a complete search."""

from dataclasses import dataclass
from functools import partial
from math import inf, log

from ddt.checking.certificate import Certificate
from ddt.solvers.portfolio.technique import Expected, SharedState, Slices
from ddt.solvers.priced.labels.labelling import PricedLabelling
from ddt.solvers.priced.prices.proofs import ProofWriter
from ddt.solvers.priced.products import SETTLED_PRICES, WAITING_PRICES


@dataclass(frozen=True)
class BeamParameters:
    first_width: int = 16
    """Enough for a proof where few agents compete."""
    widening: int = 4
    """All earlier searches together then cost about a third of the last."""
    fading: float = 5
    """Each widening lets it wait this many turns more. Narrow beams often prove, and wide ones seldom."""
    last_width: float = inf


def beam_search(shared: SharedState) -> Slices:
    parameters = shared.parameters(BeamParameters)
    pricing = shared.needed(SETTLED_PRICES)
    width = parameters.first_width
    yield Expected(5 * pricing.graph.work)
    while width <= parameters.last_width:
        graph = pricing.tightened_graph()
        turns_to_wait = parameters.fading * log(width / parameters.first_width, parameters.widening)
        # Prices that foresee the waits may guide the labels better, or not.
        for prices in filter(None, (shared.latest(WAITING_PRICES), pricing.prices)):
            labelling = PricedLabelling(pricing, graph, prices)
            for work in labelling.search(width):
                yield work
                yield Expected(work * turns_to_wait)
            pricing.claim(labelling.bound, partial(_by_labels, pricing.proofs, labelling))
            if labelling.bound >= shared.best.ticks:
                return
            yield 4 * graph.work
        width *= parameters.widening


def _by_labels(proofs: ProofWriter, labelling: PricedLabelling) -> Certificate:
    return proofs.certificate([labelling.as_step(proofs)], labelling.bound)
