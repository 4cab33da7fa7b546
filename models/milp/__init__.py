"""Models for PuLP, and the solvers behind it."""
