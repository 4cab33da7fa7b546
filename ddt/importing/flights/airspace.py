"""The lengths and shapes of flights between numbered sites."""

import math
from fractions import Fraction
from itertools import groupby

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from ddt.core.drawing import Line, Polygon
from ddt.core.errors import InputError
from ddt.importing.coordinates import Array, System
from ddt.importing.flights.detours import Detours
from ddt.importing.flights.zones import Zones

Indices = NDArray[np.intp]

MOST_BENDS = 3_000_000

_PAIRS_AT_ONCE = 100_000
_CHORD_SHARE = 0.99  # a geodesic is longer than this share of the chord through a ball of the equator's radius
_DIGITS_IN_THE_PLANE = 10


class Airspace:
    """`lengths` starts as lower bounds, which cost little. `measure` makes true those that may matter.

    A length is a whole number of `unit`, or infinite where there is no way.
    """

    def __init__(self, points: Array, system: System, zones: Zones | None) -> None:
        self._points, self._system, self._zones = points, system, zones
        in_space = system.in_space(points)
        if system.is_known:
            self.unit = Fraction(1, 1000)
        else:
            self.unit = Fraction(10) ** (
                math.ceil(math.log10(np.ptp(points, axis=0).max() or 1)) - _DIGITS_IN_THE_PLANE
            )
        self.lengths = cdist(in_space, in_space)
        self.lengths *= (_CHORD_SHARE if system.is_known else 1) / float(self.unit)
        np.floor(self.lengths, out=self.lengths)
        self.shapes: dict[tuple[int, int], Line] = {}
        self.is_closed = np.zeros(len(points), dtype=bool)
        """For each site, whether it is inside a zone."""
        if zones is not None:
            self.is_closed = zones.obstacles.hold(zones.to_chart(points))
        self.lengths[self.is_closed, :] = self.lengths[:, self.is_closed] = np.inf
        self._detours: Detours | None = None
        self._bends = 0

    def measure(self, tails: Indices, heads: Indices, longest: float = math.inf) -> None:
        """The pairs come in the order of their tails. A detour over `longest` may be taken as no way."""
        for first in range(0, len(tails), _PAIRS_AT_ONCE):
            us, vs = tails[first : first + _PAIRS_AT_ONCE], heads[first : first + _PAIRS_AT_ONCE]
            distances = self._system.distances(self._points[us], self._points[vs])
            if self._zones is not None:
                charted = self._zones.to_chart(self._points)
                blocked = self._zones.obstacles.block(charted[us], charted[vs])
                pairs = list(zip(us[blocked].tolist(), vs[blocked].tolist(), strict=True))
                distances[blocked] = self._go_round(self._zones, pairs, (longest + 1) * float(self.unit))
            self.lengths[us, vs] = self.lengths[vs, us] = np.rint(distances / float(self.unit))

    def zone_outlines(self) -> list[Polygon]:
        """Of those that a picture of the flights needs."""
        if self._zones is None:
            return []
        return self._zones.outlines(None if self._detours is None else self._detours.in_the_way)

    def _go_round(self, zones: Zones, pairs: list[tuple[int, int]], longest: float) -> list[float]:
        lengths = []
        for site, own in groupby(pairs, key=lambda pair: pair[0]):
            self._detours = self._detours or Detours(zones, self._points)
            others = [other for _, other in own]
            for other, (length, shape) in zip(others, self._detours.ways(site, others, longest), strict=True):
                lengths.append(length)
                self.shapes[site, other] = shape
                self._bends += len(shape)
            if self._bends > MOST_BENDS:
                raise InputError(
                    f"the flights round the zones would have over {MOST_BENDS:,} bends, which is the limit; "
                    "simplify the zones, or give fewer sites or shorter ranges"
                )
        return lengths
