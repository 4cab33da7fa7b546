"""Lagrange multipliers: the bounds that they give, the linear program that finds them, and their owner."""
