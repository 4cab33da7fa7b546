"""Labelling algorithms on the layered graph, which several techniques use.

`labelling.py` is the A* of the beam searches and of branch and price, and `moves.py` lists the moves that its labels
make. `subset_table.py` is the table of the subset program, and `pareto_fronts.py` has the bounds that prune that table.
"""
