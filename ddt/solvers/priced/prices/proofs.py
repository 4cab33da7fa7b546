"""Writing Lagrangian bounds as certificates, which the verifier checks without trusting the solver.

The *layered graph* has a layer for each *group* of identical agents, or *twins*, and every schedule is a path in it. A
path may board an agent twice, but pays a *price* for each boarding. The cheapest path, less the most that a true
schedule could pay, gives a lower bound.

A certificate is a list of *steps*, which the verifier applies to a layered graph of its own. A step may `drop` the arcs
that prices rule out, or `list` whole legs in place of some agents' arcs. It may also `close` the proof by prices, or by
`labels`, which are the partial schedules of a search. A step states its prices as a *tariff*. docs/certificates.md has
the rules.

A technique proves its bound only for the solver's present graph, which has lost arcs since the run began. So each
certificate first repeats how that graph came about, and then has the technique's own steps.

A certificate is written in version 2 of the format where that can state it, and otherwise in version 4.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Literal, NamedTuple

from ddt.certificates.certificate import Certificate
from ddt.certificates.steps import Step, Tariff
from ddt.certificates.teams import problem_of
from ddt.certificates.translation import with_tidy_steps
from ddt.core.result import Status
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.graph.seats import Seats
from ddt.solvers.priced.prices.exact_prices import ExactPrices
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.tariffs import tariff_of


class _Listing(NamedTuple):
    """How a graph that lists legs was made from the first graph of the run."""

    drops: Sequence[Prices]
    """The prices by which the first graph had lost arcs until then."""
    prices: Prices
    """The prices by which the legs were chosen."""
    groups: Collection[int]
    """The groups of twin agents whose legs were listed."""


class ProofWriter:
    """The writer of certificates for one layered graph. It knows how that graph came about.

    The steps that it puts first leave the verifier with no arc that this graph lacks. Where the graph lists only the
    best legs, that holds for any bound up to its *horizon*, the lowest bound of a leg that was left out.
    """

    def __init__(self, shared: SharedState, groups: Sequence[Sequence[int]], listing: _Listing | None = None) -> None:
        self._shared = shared
        self._numbered = shared.numbered
        self._groups = groups
        self._listing = listing
        self.vertices = shared.numbered.names
        """The name of each vertex."""
        self.agents = [shared.numbered.agent_names[twins[0]] for twins in groups]
        """For each group of twins, the name of its first agent, which stands for the group in a certificate."""
        self.drops: list[Prices] = []
        """The prices by which this graph has lost arcs, in their order. `Pricing` adds to them."""

    def after_listing(self, prices: Prices, groups: Collection[int]) -> "ProofWriter":
        """The writer for a graph that is made from this one, by listing those legs of `groups` that `prices` choose."""
        return ProofWriter(self._shared, self._groups, _Listing(tuple(self.drops), prices, groups))

    def version(self, waits: bool) -> Literal[2, 4]:
        """The oldest version that can state a proof for this instance. `waits` says whether the proof counts waits.

        Version 2 knows no handover rules and no ranges, and its bounds cannot count the waits that lie ahead.
        """
        if waits or self._numbered.has_rules or self._shared.relaxation.has_ranges:
            return 4
        return 2

    # Whole certificates. Each shows that no schedule beats `bound` ticks.

    def certificate(self, steps: Iterable[Step], bound: int) -> Certificate:
        """A certificate that ends in a technique's own steps, which must prove the bound for this writer's graph."""
        all_steps = (*self._listing_steps(), *map(self._drop, self.drops), *steps)
        claim = Certificate(Status.UNKNOWN, None, self._numbered.tick, bound, steps=all_steps)
        if self.version(waits=any(step.waits for step in all_steps)) == 2:
            return claim
        return self._in_version_4(claim, all_steps)

    def by_prices(self, prices: Prices | ExactPrices, bound: int) -> Certificate:
        """The certificate for a bound that the cheapest path at these prices proves."""
        return self.certificate([Step("close", self._tariff_from_source(prices))], bound)

    def by_waits(self, prices: Prices, bound: int) -> Certificate:
        """The certificate for a bound that these prices prove once waits are counted.

        Only a `labels` step can count the waits ahead. This one lists no label: with the waits, no path from the source
        beats the bound, so there is no partial schedule to follow.
        """
        return self.certificate([Step("labels", self._tariff_from_source(prices), waits=True)], bound)

    # The parts of certificates

    def tariff(self, prices: Prices | ExactPrices, origins: Sequence[int]) -> Tariff:
        """The prices as a step states them. `origins` are the source and the handovers that branching has required."""
        return tariff_of(self._numbered, self._groups, prices, origins)

    def tariff_of_seats(self, seats: Seats, unit: Fraction, per_unit: int = 1) -> Tariff:
        """The tariff of a `labels` step, in a unit of `unit` ticks. A price of `per_unit` in `seats` is one such unit.

        A *seat* is a bit of a label, for an agent that is still free or a leg that is still allowed. The verifier
        numbers the seats in the order of the tariff's prices, so even a price of zero is stated.
        """
        prices: list[tuple[str | None, int]] = []
        if seats.of_legs:
            prices.append((None, seats.price_of_a_leg // per_unit))
        for group in seats.tracked:
            prices.append((self.agents[group], seats.price_of_group[group] // per_unit))
        return Tariff(unit, tuple(prices))

    def _tariff_from_source(self, prices: Prices | ExactPrices) -> Tariff:
        return self.tariff(prices, [self._numbered.source])

    def _drop(self, prices: Prices) -> Step:
        return Step("drop", self._tariff_from_source(prices))

    def _listing_steps(self) -> Iterator[Step]:
        """The steps that lead from the first graph of the run to this one. There are none if this is the first."""
        listing = self._listing
        if listing is None:
            return
        yield from map(self._drop, listing.drops)
        drop_by_listing_prices = self._drop(listing.prices)
        yield drop_by_listing_prices
        if listing.groups:
            agents = tuple(self.agents[group] for group in sorted(listing.groups))
            yield Step("list", drop_by_listing_prices.tariff, agents=agents)
            # The same prices now drop more, as a listed leg pays for its agent's whole range, however little it uses.
            yield drop_by_listing_prices

    def _in_version_4(self, claim: Certificate, steps: Sequence[Step]) -> Certificate:
        """The claim in version 4, which spells out what version 2 implies, and names the ranges that count."""
        ranges = self._shared.relaxation.ranges
        with_range = [
            name for name, twins in zip(self.agents, self._groups, strict=True) if ranges[twins[0]] is not None
        ]
        stated_steps = [_with_reach(step) for step in steps]
        return with_tidy_steps(problem_of(self._shared.instance), claim, stated_steps, with_range)


def _with_reach(step: Step) -> Step:
    """The step, with the option `reach` set if it has labels.

    Our label searches forget each free agent that no path onward can board, so that its price is not refunded. The
    verifier must do the same to follow them. In version 2 it always does, but in version 4 only if `reach` says so.
    """
    return replace(step, reach=True) if step.rule == "labels" else step
