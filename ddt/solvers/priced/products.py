"""What the priced techniques hand on to each other.

A *product* is something that one technique publishes and others build on. A technique that needs a product starts when
it is there, and starts again with each new edition. `ddt.methods.portfolios` says who needs and gives what.

Most products here are *prices*: Lagrangian charges for boarding each agent. At any prices, a cheapest path gives a
lower bound. It is sought in a *layered graph*, which has a layer for each group of identical agents.
"""

from typing import TYPE_CHECKING

from ddt.solvers.portfolio.technique import Product

if TYPE_CHECKING:  # these modules load SciPy, which an easy instance never needs, though it imports this file
    from ddt.solvers.priced.prices.hints import Hint
    from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
    from ddt.solvers.priced.prices.pricing import Pricing
    from ddt.solvers.priced.prices.proofs import ProofWriter

HINT: "Product[Hint]" = Product("a heuristic's guess of the prices")
"""From the corridor search, a heuristic: prices and legs that column generation should try."""

RANGE_PRICES: "Product[tuple[PricedPaths, ProofWriter]]" = Product(
    "prices of ranges, which only an instance with ranges has"
)
"""From column generation, when it has priced the agents' ranges in the first layered graph.

It holds the cheapest paths at those prices, and the writer of proofs for that graph.
"""

ROUGH_PRICES: "Product[Pricing]" = Product("the first prices of column generation")
"""From column generation as it starts, so the prices still improve. Each new layered graph brings a new edition."""

SETTLED_PRICES: "Product[Pricing]" = Product("the final prices of column generation")
"""From column generation, when it has ended on the present layered graph."""

WAITING_PRICES: "Product[Prices]" = Product("prices that foresee the waits")
"""From the waiting bound: prices that are good when the package's waits for its carriers are counted too."""
