"""Which parts of a network a map can show, in the pictures and in the page alike. This needs no Matplotlib."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ddt.core.numbered import Numbered
from ddt.plans.movements import Movement
from ddt.plans.stress import Points

DENSE = 2.2
"""Edges for each vertex. Streets have fewer, so more are flights that cross each other."""

_MOST_STREETS = 8  # that meet at a junction; a vertex with more edges is a site with flights
_MOST_INK = 300  # the total length of flights that can still be told apart, in widths of the map


class VisibleNetwork:
    """The network without its flights, if they are so many that they would merge into a blot.

    The sites then stand for their flights. Streets beside them are kept.

    Attributes:
        edges: The numbers of the edges to draw.
        sites: The vertices at which a flight is left out.
        left_out: How many flights are left out.
    """

    def __init__(self, numbered: Numbered, points: Points) -> None:
        self._numbered = numbered
        ends = np.array(numbered.ends, int).reshape(-1, 2)
        self._is_hidden = _is_flight_in_a_blot(numbered, ends, points)
        self.edges: list[int] = np.flatnonzero(~self._is_hidden).tolist()
        self.sites: list[int] = np.unique(ends[self._is_hidden]).tolist()
        self.left_out = len(ends) - len(self.edges)

    @property
    def note(self) -> str:
        return f"The {self.left_out:,} possible flights are too many to draw." if self.left_out else ""

    def area(self, agent: int) -> tuple[list[int], list[int]]:
        """What stands for an agent's area: those of its edges that are drawn, and the vertices to be ringed."""
        edges = np.array(self._numbered.area_edges(agent), int)
        if len(edges) and not self._is_hidden[edges].any():
            return edges.tolist(), []
        return [], list(self._numbered.areas[agent])


def travelled_edges(numbered: Numbered, plan: Iterable[Movement]) -> set[int]:
    """The edges on which a plan is drawn. A step on a line that is not from one vertex to the next has none."""
    steps = (step for movement in plan for step in pairwise(map(numbered.number.get, movement.route)))
    return {numbered.incident[u][v] for u, v in steps if u is not None and v is not None and v in numbered.incident[u]}


def _is_flight_in_a_blot(numbered: Numbered, ends: np.ndarray, points: Points) -> np.ndarray:
    """An instance does not say which edges are flights, so they are told by how many meet at a vertex."""
    is_site = np.array([len(edges) > _MOST_STREETS for edges in numbered.incident])
    is_flight = np.array(is_site[ends].any(axis=1))
    if not _is_blot(points[ends[is_flight]]):
        return np.zeros_like(is_flight)
    # A street may end at a site too. It is then in the area of an agent that keeps to streets.
    for agent, area in enumerate(numbered.areas):
        if not is_site[list(area)].all() and len(edges := numbered.area_edges(agent)) <= DENSE * len(area):
            is_flight[edges] = False
    # What is left is no network of streets if it misses most vertices. It is then only the flights of remote sites.
    has_streets = 2 * np.count_nonzero(~is_flight) >= len(numbered.names)
    return is_flight if has_streets else np.ones_like(is_flight)


def _is_blot(segments: Points) -> bool:
    """Whether these lines, each a pair of points, would cover much of the part of the map in which they lie."""
    if not len(segments):
        return False
    ink = np.linalg.norm(segments[:, 0] - segments[:, 1], axis=1).sum()
    width = np.ptp(segments.reshape(-1, 2), axis=0).max()
    return bool(ink > _MOST_INK * width)
