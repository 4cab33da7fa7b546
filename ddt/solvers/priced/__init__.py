"""Lagrangian relaxation, and the techniques that build on it: one file for each, with their parts in the folders.

The paper's algorithms, `search` and the four named formulations never import this, so they can check those that do.
"""
