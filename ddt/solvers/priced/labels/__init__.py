"""Labelling algorithms on the layered graph, which several techniques use."""
