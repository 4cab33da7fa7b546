"""Lagrangian relaxation, and the techniques that build on it.

What makes the problem hard is the rule that no agent is boarded twice. The relaxation drops that rule, and charges a
*price* for each boarding instead. A cheapest path at any prices then gives a lower bound. Column generation finds good
prices, and the other techniques use them to find schedules and to close the gap that is left.

Each technique has a file here, or the folder `corridor`. The other folders hold their parts: the layered graph in
`graph`, the prices and their bounds in `prices`, label searches in `labels`, and the tree of cases in `branching`.

The paper's algorithms, `search` and the four named formulations never import this package. So they are independent
checks of the methods that do.
"""
