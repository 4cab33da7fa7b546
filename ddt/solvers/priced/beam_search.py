"""Beam search with a growing width. It finds schedules that wait well, and in the end it is a complete search.

Each search is a `PricedLabelling`: an A* on the *layered graph*, which has a layer for each group of identical agents,
and in which a schedule is a path. It counts exact times, with the waits for late agents. Lagrangian *prices*, which are
charges for boarding an agent, guide it. Its *width* is the number of *labels*, or partial schedules, that may go on
from each vertex. The best one that it turns away gives a lower bound. The width grows until that bound meets the best
schedule.

The three techniques here differ only in the graph that they search, and in the prices that guide them. Each is a
generator that takes turns with others. It yields the work that it has done, or as `Expected`, work that it announces.
"""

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

# Estimates of work, counted in runs of Dijkstra on the layered graph.
_DIJKSTRAS_TO_START = 5
_DIJKSTRAS_PER_SEARCH = 4  # what a search costs besides its labels


@dataclass(frozen=True)
class BeamParameters:
    """The settings of the beam searches."""

    first_width: int = 16
    """The width of the first search. It is enough for a proof where few agents compete."""
    widening: int = 4
    """The factor by which the width grows. At 4, all earlier searches together cost about a third of the last."""
    cheap_search: float = 60
    """A search gets its full share of the time until it has done the work of this many Dijkstras, as such short
    searches often prove the optimum."""
    fading: float = 5
    """Longer searches seldom prove it, so they give way. Each time that a search's work grows by the factor `widening`
    past `cheap_search`, the other techniques get this many more turns for each of its own."""
    last_width: float = inf
    """No search is wider than this."""


def beam_search(shared: SharedState) -> Slices:
    """Beam search at the final prices of column generation."""
    pricing = shared.needed(SETTLED_PRICES)
    yield from _widening_beams(pricing, pricing.tighten_graph, pricing.prices, pricing.proofs)


def waiting_beam_search(shared: SharedState) -> Slices:
    """Beam search at prices that foresee the waits. They guide it better on some instances, and far worse on others."""
    pricing = shared.part(Pricing)
    yield from _widening_beams(pricing, pricing.tighten_graph, shared.needed(WAITING_PRICES), pricing.proofs)


def range_beam_search(shared: SharedState) -> Slices:
    """Beam search on the first graph of an instance with ranges, where each layer is still a copy of an area.

    Later graphs list only the most promising legs, so their bounds hold only up to some time. Where waits matter, that
    time may stay below the optimum. The first graph lacks no leg, and the search itself keeps to the ranges.
    """
    paths, proofs = shared.needed(RANGE_PRICES)
    yield from _widening_beams(shared.part(Pricing), lambda: paths.graph, paths.prices, proofs)


def _widening_beams(
    pricing: Pricing, latest_graph: Callable[[], LayeredGraph], prices: Prices, proofs: ProofWriter
) -> Slices:
    """Run ever wider searches and claim their bounds. Each asks for the graph anew, as arcs may have been dropped."""
    parameters = pricing.shared.parameters(BeamParameters)
    width = parameters.first_width
    yield Expected(_DIJKSTRAS_TO_START * pricing.graph.work)
    while width <= parameters.last_width:
        graph = latest_graph()
        labelling = PricedLabelling(pricing, graph, prices)
        yield from _search_and_give_way(labelling, width, parameters)
        pricing.claim(graph, labelling.bound, partial(_certificate, proofs, labelling))
        if labelling.bound >= pricing.best.ticks:
            return
        yield _DIJKSTRAS_PER_SEARCH * graph.work
        width *= parameters.widening


def _search_and_give_way(labelling: PricedLabelling, width: int, parameters: BeamParameters) -> Slices:
    """Run one search. The longer it has run, the more work it announces after each slice, which delays its turn."""
    cheap_work = parameters.cheap_search * labelling.graph.work
    work_so_far = 0.0
    for work in labelling.search(width):
        work_so_far += work
        yield work
        widenings_past_cheap = log(max(1, work_so_far / cheap_work), parameters.widening)
        yield Expected(work * parameters.fading * widenings_past_cheap)


def _certificate(proofs: ProofWriter, labelling: PricedLabelling, bound: int) -> Certificate:
    """The proof of a bound, by the labels of a search."""
    return proofs.certificate([labelling.as_proof_step(proofs)], bound)
