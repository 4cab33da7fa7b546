"""`cpsat` and `milp`: the flow model on a network that our prices have reduced."""
