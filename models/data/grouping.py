"""Grouping by a key, with which the formulations collect the terms of a sum, such as the arcs that enter a vertex."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


def grouped(pairs: Iterable[tuple[Key, Value]]) -> dict[Key, list[Value]]:
    """The values that come with each key, in their order. Looking up any other key adds it, with an empty list."""
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return groups


def by_vertex(variables: Mapping[tuple[int, int], Value]) -> dict[int, list[Value]]:
    """The variables of all agents at each vertex, given a variable for each pair of an agent and a vertex."""
    return grouped((vertex, variable) for (_, vertex), variable in variables.items())
