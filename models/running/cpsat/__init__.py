"""Running a model on CP-SAT.

`engine.py` runs any model. `model.py` is the base of our own formulations, and `users.py` wraps a user's.
`integer_time.py` and `scaling.py` fit exact times into CP-SAT's 64 bits.
"""
