"""Running a model on one of the MILP solvers behind PuLP.

`engine.py` runs any model, on one of the solvers in `backends/`. `model.py` is the base of our own formulations, and
`users.py` wraps a user's. All of it works under both PuLP 3 and PuLP 4.
"""
