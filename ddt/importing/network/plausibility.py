"""Geometry that cannot be meant: a position far from all the others, and a length that its ends rule out."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import nlargest
from itertools import pairwise
from statistics import median

import numpy as np
from numpy.typing import NDArray

from ddt.core.numbers import approximate, to_float, to_text
from ddt.importing.coordinates import Array, Point, System
from ddt.importing.network import Link, Network, shown_length
from ddt.importing.network.scale import fits_some_unit
from ddt.importing.options import Notes, some_of

# A stray point is this many times as far from the middle as all the rest are.
_GAP_ON_THE_GROUND, _GAP_IN_THE_PLANE = 10, 100
_GAP_WITH_A_CAUSE = 3  # where a usual slip explains it
_LEAST_STRAY_METRES = 100_000
_OPEN_SEA_METRES = 500_000  # round longitude and latitude 0,0

_ROUNDING_METRES = 50  # a length in tenths of a kilometre may be this far off
_ROUNDING_IN_THE_PLANE = 0.1  # of a usual edge
_MOST_SHORTCUT = 2
_MOST_MISFIT = 50  # a time or a cost may differ from edge to edge by nearly as much
_LEAST_NO_ROUTE = 999
_GAP_BELOW_NO_ROUTE = 50  # the longest length over the next one


def check_geometry(network: Network, noun: str = "vertex") -> None:
    named = [(f"the {noun} {vertex!r}", point) for vertex, point in network.positions.items()]
    for link in network.links:
        named += [(f"a point of {network.table.label(link.row)}", point) for point in (link.course or ())[1:-1]]
    warn_of_strays(named, network.system, network.notes)
    if network.length_column is not None:
        _warn_of_misfits(network)
        _warn_of_stand_in_for_no_route(network)
        _warn_of_zeros_without_positions(network)
    elif not network.is_drawn:
        _warn_of_shared_positions(network, noun)


def warn_of_strays(named: Sequence[tuple[str, Point]], system: System, notes: Notes) -> None:
    """Of the points that lie far from the rest, as after a failed search for an address, or a slip of the hand."""
    points = np.array(list(dict.fromkeys(point for _, point in named))).reshape(-1, 2)
    points = points[np.isfinite(system.in_space(points)).all(axis=1)]
    if len(points) < 2:
        return
    is_stray = _beyond_a_gap(points, system) | _is_null_island(points, system)
    strays = set(map(tuple, points[is_stray].tolist()))
    if found := [(name, point) for name, point in named if point in strays]:
        (name, (x, y)), *others = found
        gap = shown_length(system.distances([(x, y)], points[~is_stray]).min(), system.metres)
        cause = "0,0 often stands for a missing position" if x == y == 0 else "check its signs, order and decimal marks"
        more = sorted({other for other, _ in others} - {name})
        likewise = f". Also far off: {some_of(more)}" if more else ""
        notes.warn(f"{name} is at {x:.10g},{y:.10g}, which is {gap} from the rest; {cause}{likewise}")


def without_slips(points: Array) -> list[Array]:
    """What may have been meant, if the coordinates were swapped or a sign was lost."""
    return [points[:, ::-1], points * (-1, 1), points * (1, -1)]


def _beyond_a_gap(points: Array, system: System) -> NDArray[np.bool_]:
    """The rest are always more than half of the points."""
    space = system.in_space(points)
    middle = space[np.linalg.norm(space - np.median(space, axis=0), axis=1).argmin()]

    def reach(some: Array) -> Array:
        return np.asarray(np.linalg.norm(system.in_space(some) - middle, axis=1))

    own = reach(points)
    ordered = np.sort(own)[len(own) // 2 :]

    def radius_of_the_rest(gap: float) -> float:
        return float(min(ordered[:-1][ordered[1:] > gap * ordered[:-1]], default=np.inf))

    is_stray = own > radius_of_the_rest(_GAP_ON_THE_GROUND if system.is_known else _GAP_IN_THE_PLANE)
    if system.is_known:
        radius = radius_of_the_rest(_GAP_WITH_A_CAUSE)
        for mended in without_slips(points) if radius < np.inf else ():
            is_stray |= (own > radius) & (reach(mended) < own / _GAP_WITH_A_CAUSE) & (reach(mended) <= 2 * radius)
        is_stray &= own > _LEAST_STRAY_METRES
    return np.asarray(is_stray | (~points.any(axis=1) & (own > radius_of_the_rest(_GAP_ON_THE_GROUND))))


def _is_null_island(points: Array, system: System) -> NDArray[np.bool_]:
    is_origin = np.asarray(~points.any(axis=1))
    is_alone = system.is_known and is_origin.any()
    is_alone = is_alone and system.distances([(0, 0)], points[~is_origin]).min() > _OPEN_SEA_METRES
    return np.asarray(is_origin & is_alone)


def _warn_of_shared_positions(network: Network, noun: str) -> None:
    """Where lengths are measured, a position that was copied by mistake makes a way of no length."""
    first: dict[Point, str] = {}
    if twins := [(first[at], name) for name, at in network.positions.items() if first.setdefault(at, name) != name]:
        earlier, later = twins[0]
        network.notes.warn(
            f"the {noun} {later!r} has the same position as {earlier!r}, so they are no distance apart; "
            f"repeated positions: {len(twins):,}"
        )


def _warn_of_misfits(network: Network) -> None:
    """Each row's length is held against its length on the map, at the scale that most rows have."""
    links = network.placed_links()
    first: dict[int, Link] = {}
    given: dict[int, float] = defaultdict(float)
    spans: dict[int, float] = defaultdict(float)
    for link, span in zip(links, network.measure(links), strict=True):
        first.setdefault(row := id(link.row), link)
        given[row] += to_float(link.length) or 0
        spans[row] += span
    if not any(spans.values()):
        return
    scale = median([given[row] / span for row, span in spans.items() if span and given[row]] or [1])
    is_known = network.system.is_known
    rounding = _ROUNDING_METRES if is_known else _ROUNDING_IN_THE_PLANE * median(spans.values())
    shortcut = _MOST_SHORTCUT if is_known and fits_some_unit(scale) else _MOST_MISFIT
    misfits = [
        row
        for row, span in spans.items()
        if span > rounding and not (span - rounding) / shortcut <= given[row] / scale <= span * _MOST_MISFIT
    ]
    if misfits:
        row = min(misfits, key=lambda each: (given[each] / spans[each], -spans[each]))
        link = first[row]
        ends = "" if network.is_drawn else f", from {link.u!r} to {link.v!r},"
        network.notes.warn(
            f"{network.table.label(link.row)}{ends} has the length {given[row]:.10g}, but is "
            f"{network.show(spans[row])} long on the map; lengths that do not fit the map are used as given: "
            f"{len(misfits):,}"
        )


def _warn_of_stand_in_for_no_route(network: Network) -> None:
    """Programs write a huge number, such as 2147483647 or 9999, where there is no route."""
    longest = nlargest(3, {link.length for link in network.links if link.length})  # there may be two such numbers
    for suspect, below in [] if network.is_drawn else pairwise(longest):
        is_all_nines = set(to_text(suspect)) == {"9"}
        if suspect >= _LEAST_NO_ROUTE and suspect > below * (2 if is_all_nines else _GAP_BELOW_NO_ROUTE):
            links = [link for link in network.links if link.length >= suspect]
            network.notes.warn(
                f"the length {approximate(links[0].length, 12)}, as from {links[0].u!r} to {links[0].v!r}, is far "
                f"above the rest; if it stands for no route, remove it; edges that are so long: {len(links):,}"
            )
            return


def _warn_of_zeros_without_positions(network: Network) -> None:
    """Without a map, another edge between the same ends shows that they are apart."""
    zeros = [link for link in network.links if not link.length and not {link.u, link.v} <= network.positions.keys()]
    apart = {frozenset((link.u, link.v)) for link in network.links if link.length} if zeros else set()
    if doubtful := [link for link in zeros if frozenset((link.u, link.v)) in apart]:
        link = doubtful[0]
        network.notes.warn(
            f"{network.table.label(link.row)}, from {link.u!r} to {link.v!r}, has the length 0, but another edge "
            f"between them is longer; such zeros are used as given: {len(doubtful):,}"
        )
