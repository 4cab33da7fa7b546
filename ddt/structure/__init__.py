"""The structure of an instance: its intersection graph, tree decompositions, and the paper's transformation."""

from ddt.structure.decomposition import NiceNode, nice_decomposition, tree_decomposition
from ddt.structure.intersection import Parameters, intersection_graph, parameters
from ddt.structure.unique import Transformation, unique_intersections

__all__ = [
    "NiceNode",
    "Parameters",
    "Transformation",
    "intersection_graph",
    "nice_decomposition",
    "parameters",
    "tree_decomposition",
    "unique_intersections",
]
