"""A network as its file has it: with one-way arcs, loops, parallel edges and attributes."""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from ddt.core.errors import InputError
from ddt.core.numbers import Number, to_float
from ddt.importing.coordinates import Point, System
from ddt.importing.options import Notes
from ddt.importing.tables import Row, Table
from ddt.importing.tables.cells import is_blank, likeness
from ddt.importing.tables.units import LENGTHS, factor, quantity

Pair = tuple[str, str]


@dataclass(slots=True)
class Link:
    u: str
    v: str
    row: Row
    is_one_way: bool
    """If so, it runs from `u` to `v`."""
    length: Fraction = Fraction(0)
    course: list[Point] | None = None
    """Its points from end to end, if it is not straight."""


@dataclass
class Network:
    table: Table
    notes: Notes
    links: list[Link] = field(default_factory=list)
    positions: dict[str, Point] = field(default_factory=dict)
    system: System = field(default_factory=System)
    metres: Fraction | None = None
    """In a unit of length, if that is known."""
    plane_metres: Fraction | None = None
    """The same for coordinates without a system."""
    has_unknown_scale: bool = False
    """Whether coordinates without a system or a unit do not fit the lengths either."""
    length_column: int | None = None
    """None if the lengths are measured."""
    is_drawn: bool = False
    """Whether the links were made of lines."""
    direction_doubts: list[str] = field(default_factory=list)
    """Warnings about its one-way streets, which matter only if an agent obeys those."""
    asymmetries: list[str] = field(default_factory=list)
    """Warnings that matter only if an agent does not obey them."""
    aliases: dict[str, str] = field(default_factory=dict)
    """The vertex for each other id that its file gives it."""
    names: dict[str, list[str]] = field(default_factory=dict)
    """By vertex, what people call it."""
    zones: set[str] = field(default_factory=set)
    """Vertices that no route may pass through."""
    vertex_table: Table | None = None
    """The attributes of the vertices, if a table has any."""
    vertex_rows: dict[str, Row] = field(default_factory=dict)

    def tidy(self) -> None:
        """Drop what is of no use, and report ids that may be meant as one."""
        notes = self.notes
        notes.count(sum(link.u == link.v for link in self.links), "loops", "dropped")
        placed = len(self.positions)
        self.keep([link for link in self.links if link.u != link.v])
        if not (vertices := self.vertices()):
            raise InputError("the network has no edges")
        notes.count(placed - len(self.positions), "vertices without an edge", "dropped")
        notes.count(len(vertices) - len(self.positions) if self.positions else 0, "vertices", "without a position")
        if blank := next(filter(is_blank, vertices), None):
            notes.warn(
                f"{blank!r} is taken as a vertex; if it stands for a missing id, it joins edges that do not meet"
            )
        spellings = defaultdict(list)
        for vertex in vertices:
            spellings[likeness(vertex)].append(vertex)
        if alike := [names for names in spellings.values() if len(names) > 1]:
            first, second, *_ = alike[0]
            things = f"ids such as {first!r} and {second!r} that differ only in letter case, zeros or marks"
            notes.warn(f"{things} are kept apart: {len(alike):,}")

    def keep(self, links: list[Link]) -> None:
        """Drop the other links, and the vertices that only those had."""
        self.links = links
        vertices = self.vertices()
        self.positions = {vertex: point for vertex, point in self.positions.items() if vertex in vertices}

    def vertices(self) -> dict[str, None]:
        return dict.fromkeys(end for link in self.links for end in (link.u, link.v))

    @property
    def is_of_sites(self) -> bool:
        """Sites are held as one loop each, and any other network has lost its loops."""
        return all(link.u == link.v for link in self.links)

    def placed_links(self) -> list[Link]:
        return [link for link in self.links if link.u in self.positions and link.v in self.positions]

    def measure(self, links: list[Link]) -> list[float]:
        """The length of each on the map: along its course, or else from end to end."""
        at = self.positions
        steps = [list(pairwise(link.course or (at[link.u], at[link.v]))) for link in links]
        starts, ends = ([step[side] for own in steps for step in own] for side in (0, 1))
        owners = np.array([index for index, own in enumerate(steps) for _ in own], dtype=int)
        return list(map(float, np.bincount(owners, self.system.distances(starts, ends), len(links))))

    def graph(self) -> Any:
        """With the shortest `length` between each pair of neighbours."""
        return nx.Graph((u, v, {"length": length}) for (u, v), length in shortest_lengths(self.links).items())

    @property
    def map_metres(self) -> Fraction | None:
        """In a unit of the distances between points, if that is known."""
        return Fraction(1) if self.system.is_known else self.plane_metres or self.metres

    def map_distance(self, given: Number, what: str) -> float:
        """An option such as `5 m`, in the unit of the distances between points."""
        value, unit = quantity(given, what)
        if value < 0:
            raise InputError(f"{what} cannot be negative")
        return self.on_the_map(value, factor(unit, LENGTHS, what) if unit else None)

    def on_the_map(self, distance: Fraction, metres: Fraction | None) -> float:
        """`metres` is the distance's unit, if it has one."""
        if metres and self.has_unknown_scale:
            self.notes.warn(
                "the coordinates do not fit the lengths, so a radius or another distance on the map may be far off; "
                "give --crs, or their unit in their headings, as in x_m"
            )
        found = to_float(distance * metres / (self.map_metres or 1) if metres else distance)
        return float("inf") if found is None else found

    def show(self, distance: float) -> str:
        """A distance between points."""
        return shown_length(distance, self.map_metres if self.system.is_known or self.plane_metres else None)


def shortest_lengths(links: list[Link]) -> dict[Pair, Fraction]:
    lengths: dict[Pair, Fraction] = {}
    for link in links:
        pair = (link.u, link.v) if link.u < link.v else (link.v, link.u)
        if pair not in lengths or link.length < lengths[pair]:
            lengths[pair] = link.length
    return lengths


def shown_length(length: float, metres: Fraction | None) -> str:
    if metres is None:
        return f"{length:,.1f}" if length >= 1 or not length else f"{length:.2g}"
    length *= float(metres)
    return f"{length / 1000:,.1f} km" if length >= 10_000 else f"{shown_length(length, None)} m"
