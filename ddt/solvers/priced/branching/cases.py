"""The tree that branch and price has explored, and the certificate that it amounts to.

A *case* is a set of schedules, and a node of the tree. It is *closed* once none of its schedules can beat the best one
known. Each node records the prices and the other means by which its case was bounded, so that the verifier can go
through the same cases and find the same bounds. The tree need not be finished: it proves the lowest bound of its open
cases at any time.

*Prices* are Lagrange multipliers for boarding the agents, and a *tariff* is their form in a certificate. Each step of a
certificate acts on the verifier's present case: it closes the case, splits it, or drops the arcs that a tariff rules
out. Bounds are in *ticks*, the instance's integer unit of time.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ddt.certificates.certificate import Certificate
from ddt.certificates.steps import Step
from ddt.solvers.priced.branching.splits import Split
from ddt.solvers.priced.labels.labelling import PricedLabelling
from ddt.solvers.priced.prices.exact_prices import ExactPrices
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.proofs import ProofWriter


@dataclass(eq=False)
class Subproblem:
    """A case, and what was done with it. All fields but `bound` are filled in when the case is examined.

    A case that its prices do not close has one of three outcomes, `closed_by`, `refined` or `split`, unless the
    search has given up there.
    """

    bound: int
    """The best lower bound on its schedules, in ticks. A case starts with the bound of its parent."""
    origins: list[int] = field(default_factory=list)
    """The source, and the vertices at which the case requires a handover."""
    prices: Prices | None = None
    """The best prices that column generation found for this case."""
    priced_bound: int = 0
    """The bound that `prices` prove, in ticks. It may be below the parent's."""
    drops_arcs: bool = False
    """Whether reduced-cost fixing at `prices` removed arcs, so that the outcome holds only for the arcs left."""
    closed_by: ExactPrices | PricedLabelling | None = None
    """The unrounded prices, or the label search, that closed the case where `prices` fell short."""
    refined: "Subproblem | None" = None
    """The only child: the same schedules, with their costs rounded more finely."""
    split: Split | None = None
    sides: "dict[bool, Subproblem]" = field(default_factory=dict)
    """The two children of a split, by whether the split holds in them."""


def by_cases(proofs: ProofWriter, root: Subproblem, bound: int) -> Certificate:
    """The certificate that no schedule beats `bound` ticks. Every open case must have at least that bound."""
    return proofs.certificate(_proof_steps(proofs, root, bound), bound)


def _proof_steps(proofs: ProofWriter, root: Subproblem, bound: int) -> Iterator[Step]:
    """Walk the tree depth first, and go no deeper than the first case whose own prices prove the bound."""
    stack = [root]
    while stack:
        case = stack.pop()
        # A case that was never examined has its bound from an ancestor's prices, so the walk has stopped there.
        assert case.prices is not None
        tariff = proofs.tariff(case.prices, case.origins)
        if case.priced_bound >= bound:
            yield Step("close", tariff)
            continue
        if case.drops_arcs:
            yield Step("drop", tariff)
        if isinstance(case.closed_by, ExactPrices):
            yield Step("close", proofs.tariff(case.closed_by, case.origins))
        elif isinstance(case.closed_by, PricedLabelling):
            yield case.closed_by.as_proof_step(proofs)
        elif case.refined is not None:
            stack.append(case.refined)
        else:
            assert case.split is not None
            yield case.split.as_proof_step(proofs)
            # The verifier has a stack too, and takes the side on which the split does not hold first.
            stack.append(case.sides[True])
            stack.append(case.sides[False])
