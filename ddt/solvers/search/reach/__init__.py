"""The label search from the source to many places at once, for `reach`. Start at `sharing.py`."""
