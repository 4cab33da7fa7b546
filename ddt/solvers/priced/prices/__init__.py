"""Prices, which are Lagrange multipliers: charges for boarding an agent, at which a cheapest path is a lower bound.

- The bound that prices prove: `lagrangian`, with `path_trees`. Start here.
- The search for good prices: `master`, with `linear`; and `hints`.
- The owner of the best prices and of the layered graph: `pricing`, with `graph_series` and `listing`.
- Where floats are too coarse: `exact_prices`, with `elimination`; `exact_bounds`; and `refinement`.
- Bounds written as certificates: `proofs` and `tariffs`.
"""
