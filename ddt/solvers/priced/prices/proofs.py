"""Lagrangian bounds, written as certificates of version 2."""

from collections.abc import Iterable, Sequence

from ddt.checking.certificate import Certificate
from ddt.checking.steps import Step, Tariff
from ddt.core.result import Status
from ddt.solvers.priced.graph.layered_graph import LayeredGraph
from ddt.solvers.priced.prices.exact_prices import ExactPrices
from ddt.solvers.priced.prices.lagrangian import Prices


class ProofWriter:
    """The names of one layered graph, and the prices by which its arcs were dropped."""

    def __init__(self, graph: LayeredGraph) -> None:
        self._numbered = graph.numbered
        self.vertices = graph.numbered.names
        self.agents = [graph.numbered.agent_names[group[0]] for group in graph.groups]
        self.drops: list[Prices] = []

    def certificate(self, steps: Iterable[Step], bound: int) -> Certificate:
        """The steps must close the case that the drops leave."""
        drops = (Step("drop", self.tariff(prices, [self._numbered.source])) for prices in self.drops)
        return Certificate(Status.UNKNOWN, None, self._numbered.tick, bound, steps=(*drops, *steps))

    def by_prices(self, prices: Prices | ExactPrices, bound: int) -> Certificate:
        return self.certificate([Step("close", self.tariff(prices, [self._numbered.source]))], bound)

    def tariff(self, prices: Prices | ExactPrices, origins: Sequence[int]) -> Tariff:
        if isinstance(prices, ExactPrices):
            unit, of_groups, head_starts = prices.in_one_unit()
        else:
            unit, (of_groups, head_starts) = prices.gauge.step, prices.in_full(origins)
        return Tariff(
            unit,
            tuple((agent, price) for agent, price in zip(self.agents, of_groups, strict=True) if price),
            tuple((self.vertices[vertex], start) for vertex, start in zip(origins, head_starts, strict=True) if start),
        )
