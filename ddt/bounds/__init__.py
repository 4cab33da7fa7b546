"""Lower bounds and what they rule out: prices, time windows and reductions.

The paper's algorithms and the four named formulations never import this, so they can check the methods that do.
"""
