"""The methods `cpsat` and `milp`: the flow model, on a network that our own solver's bounds have reduced.

`strategy.py` is the place to start. It takes prices from `prices.py`, with which `reductions.py` drops arcs.
"""
