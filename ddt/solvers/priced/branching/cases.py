"""The tree of a branch and price, and its form as the steps of a certificate."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ddt.certificates.certificate import Certificate
from ddt.certificates.steps import Step
from ddt.solvers.priced.branching.rules import Split
from ddt.solvers.priced.labels.labelling import PricedLabelling
from ddt.solvers.priced.prices.exact_prices import ExactPrices
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.proofs import ProofWriter


@dataclass(eq=False)
class Subproblem:
    """A node of the tree: some of the schedules, and once it is closed, why none of them beats the incumbent."""

    bound: int
    """In ticks. It is at least that of its parent."""
    origins: list[int] = field(default_factory=list)
    prices: Prices | None = None
    priced_bound: int = 0
    """That of its own prices."""
    drops_arcs: bool = False
    closed_by: ExactPrices | PricedLabelling | None = None
    refined: "Subproblem | None" = None
    """The same schedules, in finer steps."""
    split: Split | None = None
    sides: "dict[bool, Subproblem]" = field(default_factory=dict)
    """The case in which the split holds, and that in which it does not."""


def by_cases(proofs: ProofWriter, root: Subproblem, bound: int) -> Certificate:
    return proofs.certificate(_steps(proofs, root, bound), bound)


def _steps(proofs: ProofWriter, root: Subproblem, bound: int) -> Iterator[Step]:
    waiting = [root]
    while waiting:
        case = waiting.pop()
        assert case.prices is not None  # a case that was never examined lies below one that closes
        tariff = proofs.tariff(case.prices, case.origins)
        if case.priced_bound >= bound:
            yield Step("close", tariff)
            continue
        if case.drops_arcs:
            yield Step("drop", tariff)
        if isinstance(case.closed_by, ExactPrices):
            yield Step("close", proofs.tariff(case.closed_by, case.origins))
        elif isinstance(case.closed_by, PricedLabelling):
            yield case.closed_by.as_step(proofs)
        elif case.refined is not None:
            waiting.append(case.refined)
        else:
            assert case.split is not None
            yield case.split.as_step(proofs)
            waiting += case.sides[True], case.sides[False]
