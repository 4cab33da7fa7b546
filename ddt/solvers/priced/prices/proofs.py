"""Lagrangian bounds, written as certificates: of version 2 where that can state them, and otherwise of version 4."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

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
    """How a graph was made from the first one."""

    drops: Sequence[Prices]
    """Those of the first graph."""
    prices: Prices
    """Those by which the legs were chosen."""
    groups: Collection[int]


class ProofWriter:
    """The names of one layered graph, how its legs were listed, and the prices by which its arcs were dropped.

    The steps that it puts first leave the verifier with no arc that this graph lacks, for any bound up to its horizon.
    """

    def __init__(self, shared: SharedState, groups: Sequence[Sequence[int]], listing: _Listing | None = None) -> None:
        self._shared = shared
        self._numbered = shared.numbered
        self._groups = groups
        self._listing = listing
        self.vertices = shared.numbered.names
        self.agents = [shared.numbered.agent_names[group[0]] for group in groups]
        self.drops: list[Prices] = []
        self.needs_version_4 = shared.numbered.has_rules or shared.relaxation.has_ranges

    def after_listing(self, prices: Prices, groups: Collection[int]) -> "ProofWriter":
        """The writer for a graph that lists the legs of these groups, as those prices in this graph choose them."""
        return ProofWriter(self._shared, self._groups, _Listing(tuple(self.drops), prices, groups))

    def certificate(self, steps: Iterable[Step], bound: int) -> Certificate:
        """The steps must close the case that the listing and the drops leave."""
        all_steps = (*self._listing_steps(), *map(self._drop, self.drops), *steps)
        claim = Certificate(Status.UNKNOWN, None, self._numbered.tick, bound, steps=all_steps)
        if not self.needs_version_4 and not any(step.waits for step in all_steps):
            return claim
        ranges = self._shared.relaxation.ranges
        binding = [name for name, group in zip(self.agents, self._groups, strict=True) if ranges[group[0]] is not None]
        # Version 2 takes it for granted that a label's seats are only those in reach, and version 4 must be told.
        stated = [replace(step, reach=True) if step.rule == "labels" else step for step in all_steps]
        return with_tidy_steps(problem_of(self._shared.instance), claim, stated, binding)

    def by_prices(self, prices: Prices | ExactPrices, bound: int) -> Certificate:
        return self.certificate([Step("close", self.tariff(prices, [self._numbered.source]))], bound)

    def by_waits(self, prices: Prices, bound: int) -> Certificate:
        """It needs no label, as the package is too late at the source already."""
        return self.certificate([Step("labels", self.tariff(prices, [self._numbered.source]), waits=True)], bound)

    def tariff(self, prices: Prices | ExactPrices, origins: Sequence[int]) -> Tariff:
        return tariff_of(self._numbered, self._groups, prices, origins)

    def tariff_of_seats(self, seats: Seats, step: Fraction, per_step: int = 1) -> Tariff:
        """For a `labels` step, whose seats are in the order of its prices. Theirs count `per_step` to a step."""
        prices: list[tuple[str | None, int]] = []
        if seats.of_legs:
            prices.append((None, seats.price_of_a_leg // per_step))
        prices += [(self.agents[group], seats.price_of_group[group] // per_step) for group in seats.tracked]
        return Tariff(step, tuple(prices))

    def _drop(self, prices: Prices) -> Step:
        return Step("drop", self.tariff(prices, [self._numbered.source]))

    def _listing_steps(self) -> Iterator[Step]:
        if self._listing is None:
            return
        drops, prices, groups = self._listing
        by_range_prices = self._drop(prices)
        yield from map(self._drop, drops)
        yield by_range_prices
        if groups:
            yield Step("list", by_range_prices.tariff, agents=tuple(self.agents[group] for group in sorted(groups)))
            yield by_range_prices  # each listed leg now pays for its whole range
