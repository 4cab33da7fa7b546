"""A network as its file has it: with one-way arcs, loops, parallel edges and attributes."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from statistics import median

from ddt.core.errors import InputError, require_extra
from ddt.core.instance import LONGITUDE_LATITUDE
from ddt.core.numbers import Number
from ddt.importing.units import LENGTHS, factor

Point = tuple[float, float]


@dataclass(frozen=True)
class Options:
    from_column: str | None
    to_column: str | None
    length: str | None
    length_unit: str | None
    speed: Number | None
    overlap: bool
    encoding: str | None
    decimal: str | None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark is . or , and not {self.decimal!r}")
        if (self.from_column is None) != (self.to_column is None):
            raise InputError("name both the --from and the --to column, or neither")


@dataclass(slots=True)
class Link:
    u: str
    v: str
    length: Fraction | None
    """None until it is measured between the positions."""
    attributes: Mapping[str, object]
    """By the keys of their names."""
    is_one_way: bool = False


@dataclass
class Network:
    links: list[Link] = field(default_factory=list)
    positions: dict[str, Point] = field(default_factory=dict)
    crs: str | None = None
    metres: Fraction | None = None
    """In a unit of length, if that is known."""
    length_name: str = ""
    """The key of the column or attribute that gave the lengths."""
    notes: list[str] = field(default_factory=list)

    def note(self, count: int, things: str, fate: str) -> None:
        if count:
            self.notes.append(f"{things} {fate}: {count:,}")

    def finish(self, crs: str | None, length_unit: str | None) -> None:
        """Once the positions are in: settle the units, measure what has no length, and drop what is of no use."""
        arcs = {(link.u, link.v) for link in self.links}
        self.note(
            sum(link.is_one_way and (link.v, link.u) not in arcs for link in self.links), "one-way arcs", "made two-way"
        )
        self.note(sum(link.u == link.v for link in self.links), "loops", "dropped")
        self.links = [link for link in self.links if link.u != link.v]
        if not self.links:
            raise InputError("the network has no edges")
        vertices = {end for link in self.links for end in (link.u, link.v)}
        self.note(len(self.positions.keys() - vertices), "vertices without an edge", "dropped")
        self.positions = {vertex: point for vertex, point in self.positions.items() if vertex in vertices}
        self.note(len(vertices) - len(self.positions) if self.positions else 0, "vertices", "without a position")
        alike = [name for name, count in Counter(vertex.casefold() for vertex in vertices).items() if count > 1]
        self.note(len(alike), f"ids such as {min(alike, default='')!r} that differ only in letter case", "kept apart")
        self.crs = standard_crs(crs or self.crs) or self._guess_crs()
        if self.crs == LONGITUDE_LATITUDE and not self._are_degrees_possible():
            raise InputError("the coordinates are too large for longitude and latitude; name their system with --crs")
        if length_unit is not None:
            self.metres = factor(length_unit, LENGTHS, "the length unit")
        self._measure()

    def _are_degrees_possible(self) -> bool:
        return all(abs(x) <= 180 and abs(y) <= 90 for x, y in self.positions.values())

    def _guess_crs(self) -> str | None:
        """Degrees give themselves away: an edge is far longer than its ends are apart."""
        apart = ((link, math.dist(*ends)) for link in self.links if len(ends := self._ends(link)) == 2)
        ratios = [link.length / Fraction(distance) for link, distance in apart if distance and link.length is not None]
        if not ratios or median(ratios) < 30 or not self._are_degrees_possible():
            return None
        self.notes.append("the coordinates are taken as longitude and latitude")
        return LONGITUDE_LATITUDE

    def _ends(self, link: Link) -> list[Point]:
        return [self.positions[end] for end in (link.u, link.v) if end in self.positions]

    def _measure(self) -> None:
        unmeasured = [link for link in self.links if link.length is None]
        for link in unmeasured:
            if len(self._ends(link)) < 2:
                raise InputError(
                    f"edge {link.u!r}-{link.v!r} has no length; name the column with --length, or give --nodes"
                )
        if not unmeasured:
            return
        starts, ends = zip(*map(self._ends, unmeasured), strict=True)
        is_geodesic = self.crs == LONGITUDE_LATITUDE
        for link, distance in zip(unmeasured, self.distances(starts, ends), strict=True):
            link.length = Fraction(f"{distance:.3f}" if is_geodesic else f"{distance:.9g}")
        self.metres = Fraction(1) if is_geodesic else self.metres
        self.notes.append("lengths are geodesic, in metres" if is_geodesic else "lengths are straight-line distances")

    def distances(self, starts: Sequence[Point], ends: Sequence[Point]) -> list[float]:
        """In metres for longitude and latitude, and otherwise in the coordinates' own unit."""
        if self.crs != LONGITUDE_LATITUDE:
            return list(map(math.dist, starts, ends))
        require_extra("pyproj", "geo", "measuring on the globe")
        from pyproj import Geod

        columns = [[point[axis] for point in points] for points in (starts, ends) for axis in (0, 1)]
        return list(Geod(ellps="WGS84").inv(columns[0], columns[1], columns[2], columns[3])[2])


def standard_crs(crs: object) -> str | None:
    """OSMnx and GeoJSON have several spellings of longitude and latitude."""
    if not crs:
        return None
    is_degrees = re.search(r"epsg:+4326\b|crs84|proj=longlat|^wgs ?84$", str(crs).lower())
    return LONGITUDE_LATITUDE if is_degrees else str(crs)
