"""The layered graph, on which the priced techniques work. Start with `layered_graph.py`.

`building.py` lays out the first graph of an instance from `directed_edges.py`, and leaves out the arcs that
`handovers.py` and `bridges.py` show to be needless. `cost_units.py` says what its costs mean in exact time.
`batteries.py`, `range_shares.py` and `leg_lists.py` deal with ranges. `seats.py` and `components.py` tell a search
which agents it may still board.
"""
