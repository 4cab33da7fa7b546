"""Running a model: its scale, its limits, its engine, and what the engine's answer proves.

An *engine* is the CP-SAT or MILP solver that runs a model. Start at `driver.py`, which builds and runs a method's
models, and at `evidence.py`, which decides what they prove. `cpsat/` and `milp/` talk to the engines. `users.py` runs
a user's own model, and `extended.py` one of ours that a user has changed.
"""
