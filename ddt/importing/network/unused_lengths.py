"""Columns that look like lengths, but were not taken for them."""

import re
from collections import defaultdict
from contextlib import suppress

import numpy as np

from ddt.core.errors import InputError
from ddt.core.numbers import to_float
from ddt.importing.network import Network
from ddt.importing.network.lengths import TIME_WORDS, heading_words, unit_in_heading
from ddt.importing.tables import Row
from ddt.importing.tables.columns import pass_over
from ddt.importing.tables.roles import LENGTH
from ddt.importing.tables.units import LENGTHS

_LENGTH_WORD = re.compile(
    r"leng|distan|(?<![a-z])(len|dist|mileage)(?![a-z])|l(ä|ae)nge(?!n)|entfernung|longueur|lunghezza|comprimento|afstand"
)
_OTHER_MEASURE = re.compile(r"wid|height|elev|alt|depth|clear|radius|ascent|descent|climb|speed|per\b|\b[xyz]\b")
_AGREEMENT = 0.05


def report_unused_lengths(network: Network) -> None:
    """A warning for each such column, unless it agrees with the lengths that the edges got."""
    table, used = network.table, network.length_column
    instead = "the edges are measured" if used is None else f"the length is {table.headings[used]!r}"
    for column in range(len(table.headings)):
        if column in table.mentioned or column in table.filled_by.get(LENGTH, ()):
            continue
        pairs = _given_and_used(network, column) if _looks_like_a_length(network, column) else []
        if pairs and not _agree(network, column, pairs):
            pass_over(table, [LENGTH], instead, [column], "it looks like a length and differs")
        elif pairs and used is None:
            network.notes.add(f"{instead}, so {table.headings[column]!r} is not used; --length takes it")
            table.mentioned.add(column)


def _looks_like_a_length(network: Network, column: int) -> bool:
    table = network.table
    words = heading_words(table.headings[column])
    if _LENGTH_WORD.search(f"{table.headings[column].lower()} {' '.join(words)}"):
        return True
    if unit_in_heading(table, column) is not None:
        return not _OTHER_MEASURE.search(" ".join(words)) and not TIME_WORDS & {*words}
    is_weight = table.keys[column] in LENGTH.keys + LENGTH.makeshifts or bool(TIME_WORDS & {*words})
    return is_weight and network.length_column is None


def _given_and_used(network: Network, column: int) -> list[tuple[float, float]]:
    """For each row that has a number in the column: that, and the length of the row's links."""
    rows: dict[int, Row] = {}
    totals: dict[int, float] = defaultdict(float)
    for link in network.links:
        rows[link.row.number] = link.row
        totals[link.row.number] += to_float(link.length) or 0
    pairs = []
    for number, row in rows.items():
        with suppress(InputError):
            pairs.append((to_float(network.table.quantity(row, column)[0]) or 0, totals[number]))
    return pairs


def _agree(network: Network, column: int, pairs: list[tuple[float, float]]) -> bool:
    """In the units that they state, or else in any."""
    if network.length_column is None and "shapeleng" in network.table.keys[column]:
        return True  # a GIS measured the same lines, perhaps in degrees
    given, used = np.array(pairs).T
    own, every = unit_in_heading(network.table, column), set(LENGTHS.values())
    ratios = {a / b for a in ([own] if own else every) for b in ([network.metres] if network.metres else every)}
    rounding = _AGREEMENT * float(np.median(used))
    return any(np.allclose(given * float(ratio), used, rtol=_AGREEMENT, atol=rounding) for ratio in ratios)
