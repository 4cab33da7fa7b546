"""The label search of the method `search`: decremental state-space relaxation. Start at `decremental.py`."""
