"""The proof that a priced search has found, as the steps of a certificate."""

from collections.abc import Iterator
from fractions import Fraction
from math import lcm

from ddt.bounds.distances import Prices
from ddt.bounds.labels import LabelSearch
from ddt.bounds.priced_graph import GROUND
from ddt.bounds.prices import proved_ticks
from ddt.checking.steps import LabelsAt, Step, Tariff
from ddt.solvers.priced import PricedSearch
from ddt.solvers.priced.branching import Subproblem
from ddt.solvers.priced.exact_prices import ExactPrices
from ddt.solvers.priced.splits import HandoverSplit, Split


class PricedProof:
    """The strongest that there is so far: by the prices alone, by the tree of cases, or by labels."""

    def __init__(self, search: PricedSearch, may_list_labels: bool = True) -> None:
        self._search, self._graph = search, search.pricing.graph
        self._names = self._graph.numbered.names
        self._agents = [self._graph.numbered.agent_names[group[0]] for group in self._graph.groups]
        self._labels = search.pricing.strongest_labels if may_list_labels else None
        self._by_prices = proved_ticks(self._graph, search.pricing.strongest_prices[0], search.best)
        self._by_cases = search.branching.bound if search.branching else 0
        self.bound = max(self._by_prices, self._by_cases, self._labels.bound if self._labels else 0)
        """In ticks."""

    def steps(self) -> Iterator[Step]:
        pricing, source = self._search.pricing, [self._graph.numbered.source]
        yield from (Step("drop", self._tariff(prices, source)) for prices in pricing.history)
        if self._by_prices >= self.bound:
            yield Step("close", self._tariff(pricing.strongest_prices[1], source))
        elif self._search.branching and self._by_cases >= self.bound:
            yield from self._tree(self._search.branching.root)
        else:
            assert self._labels is not None
            yield self._label_step(self._labels)

    def _tree(self, root: Subproblem) -> Iterator[Step]:
        waiting = [root]
        while waiting:
            case = waiting.pop()
            assert case.prices is not None  # a case that was never examined lies below one that closes
            tariff = self._tariff(case.prices, case.origins)
            if proved_ticks(self._graph, case.priced_bound, self._search.best) >= self.bound:
                yield Step("close", tariff)
                continue
            if case.drops_arcs:
                yield Step("drop", tariff)
            if isinstance(case.closed_by, ExactPrices):
                yield Step("close", self._tariff(case.closed_by, case.origins))
            elif case.closed_by is not None:
                yield self._label_step(case.closed_by)
            else:
                assert case.split is not None
                yield self._split_step(case.split)
                waiting += case.sides[True], case.sides[False]

    def _tariff(self, prices: Prices | ExactPrices, origins: list[int]) -> Tariff:
        if isinstance(prices, Prices):
            unit = self._graph.step
            of_groups, starts = (list(map(int, each.tolist())) for each in (prices.of_groups, prices.head_starts))
        else:
            unit = Fraction(1, lcm(*(number.denominator for number in (*prices.of_groups, *prices.head_starts))))
            of_groups, starts = (
                [int(number / unit) for number in each] for each in (prices.of_groups, prices.head_starts)
            )
        return Tariff(
            unit,
            tuple((agent, price) for agent, price in zip(self._agents, of_groups, strict=True) if price),
            tuple((self._names[vertex], start) for vertex, start in zip(origins, starts, strict=True) if start),
        )

    def _split_step(self, split: Split) -> Step:
        if isinstance(split, HandoverSplit):
            return Step("handover", vertices=(self._names[split.vertex],))
        vertices = tuple(self._names[vertex] for vertex in split.vertices)
        return Step("boards" if split.boards else "alights", agent=self._agents[split.group], vertices=vertices)

    def _label_step(self, search: LabelSearch) -> Step:
        graph = search.graph
        prices = tuple((self._agents[group], int(search.prices.of_groups[group])) for group in search.tracked)
        places = tuple(
            LabelsAt(
                self._names[graph.node_vertex[node]],
                None if (group := graph.node_group[node]) == GROUND else self._agents[group],
                tuple((time // search.per_tick, free) for time, free in labels),
            )
            for node, labels in search.settled.items()
            if labels
        )
        return Step("labels", Tariff(graph.step, prices), places=places)
