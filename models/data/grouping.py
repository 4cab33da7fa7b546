"""The index sets of a sum, such as the arcs that enter each vertex."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


def grouped(pairs: Iterable[tuple[Key, Value]]) -> dict[Key, list[Value]]:
    """The values that come with each key. Any other key has an empty list."""
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return groups


def by_vertex(variables: Mapping[tuple[int, int], Value]) -> dict[int, list[Value]]:
    """From a variable for each agent and vertex to the variables of all agents at each vertex."""
    return grouped((vertex, variable) for (_, vertex), variable in variables.items())
