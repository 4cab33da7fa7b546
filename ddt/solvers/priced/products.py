"""What the priced techniques hand on to each other. The table of techniques says which needs and gives which."""

from typing import TYPE_CHECKING

from ddt.solvers.portfolio.technique import Product

if TYPE_CHECKING:  # the table is read before SciPy is wanted
    from ddt.solvers.priced.prices.hints import Hint
    from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
    from ddt.solvers.priced.prices.pricing import Pricing
    from ddt.solvers.priced.prices.proofs import ProofWriter

HINT: "Product[Hint]" = Product("a heuristic's guess of the prices")
RANGE_PRICES: "Product[tuple[PricedPaths, ProofWriter]]" = Product(
    "prices of ranges, which only an instance with ranges has"
)
"""The cheapest paths in the first graph, and the writer of the proofs for that graph."""
ROUGH_PRICES: "Product[Pricing]" = Product("the first prices of column generation")
"""There is a new edition whenever the layered graph is made anew."""
SETTLED_PRICES: "Product[Pricing]" = Product("the final prices of column generation")
WAITING_PRICES: "Product[Prices]" = Product("prices that foresee the waits")
