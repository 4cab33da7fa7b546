"""Conditions on attributes, such as `highway=primary|secondary & bridge!=yes`: a fleet's `where`, and two options."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from ddt.core.errors import InputError, suggestion
from ddt.importing.network import Network
from ddt.importing.options import Notes
from ddt.importing.tables import Row, Table
from ddt.importing.tables.cells import NO, YES, identifier, key

# Each format has its own way to save a Boolean. A single letter may as well be the name of a line.
_TRUTHS = {word: str(int(word in YES)) for word in YES | NO if word.isalpha() and len(word) > 1}
_PLURALS = {"edge": "edges", "site": "sites", "vertex": "vertices", "zone": "zones"}
_CONDITION = re.compile(r"\s*([^!=<>]+?)\s*(!=|==?)(.*)")


def matching(where: str, network: Network, what: str) -> list[int]:
    """The numbers of the links that meet every condition."""
    return matching_rows(where, network.table, [link.row for link in network.links], "edge", network.notes, what)


def matching_rows(where: str, table: Table, rows: Sequence[Row], thing: str, notes: Notes, what: str) -> list[int]:
    """As `rows_meeting`, where a condition that none meets cannot be meant."""
    chosen, doubts = rows_meeting(where, table, rows, thing, what)
    for doubt in doubts:
        notes.warn(f"{what}: {doubt}")
    if not chosen:
        raise InputError(f"{what}: no {thing} has {where!r}")
    return chosen


def has_attributes(table: Table, where: str) -> bool:
    """Whether the table has all that the conditions speak of."""
    matches = map(_CONDITION.fullmatch, _conditions(where, table.headings))
    return all(match and table.spelled(match[1]) is not None for match in matches)


def rows_meeting(where: str, table: Table, rows: Sequence[Row], thing: str, what: str) -> tuple[list[int], list[str]]:
    """The indices of the rows that meet every condition, and the doubts about each condition that has some.

    `thing` is what a row stands for, such as `edge`.
    """
    all_doubts = []
    things = _PLURALS[thing]
    chosen = list(range(len(rows)))
    for condition in _conditions(where, table.headings):
        if not (match := _CONDITION.fullmatch(condition)):
            raise InputError(f"{what}: expected NAME=VALUE or NAME!=VALUE, got {condition.strip()!r}")
        column = table.named(name := match[1], f"{what}: the {things} have no attribute")
        table.mentioned.add(column)
        values = [_values(table.cell(row, column)) for row in rows]
        typed = {_plain(value): value.strip() for value in match[3].split("|")}
        wanted, present = set(typed), set[str]().union(*set(values))
        meets = [wanted.isdisjoint(own) == (match[2] == "!=") for own in values]
        doubts = [f"{condition.strip()!r} excludes no {thing}"] if all(meets) else []
        for value in sorted(wanted - present):
            if re.search("[=<>]", value):
                raise InputError(f"{what}: expected NAME=VALUE or NAME!=VALUE, joined by &, got {condition.strip()!r}")
            is_list = not present.isdisjoint(map(_plain, re.split(r"[,;/]|\s+or\s+", value)))
            hint = " (write | between values)" if is_list else suggestion(value, present)
            doubts.append(f"no {thing} has {name}={typed[value]}{hint}")
        for value in sorted(present - wanted):
            if key(value) in map(key, wanted) and not re.search(r"\d", value):
                doubts.append(f"{things} with {name}={value!r} do not match, though it is close")
        if doubts:
            all_doubts.append("; ".join(doubts))
        chosen = [index for index in chosen if meets[index]]
    return chosen, all_doubts


def _conditions(where: str, headings: list[str]) -> list[str]:
    """A value may hold an & too, as in `line=Hammersmith & City`."""
    names = "|".join([r"[\w:.]+", *map(re.escape, headings)])
    return re.split(rf"(?:&+|\band\b)(?=\s*(?:{names})\s*!?=)", where, flags=re.IGNORECASE)


def _plain(value: str) -> str:
    text = identifier(unicodedata.normalize("NFKC", value).strip().strip("'\"").casefold())
    return _TRUTHS.get(text, text)


@lru_cache(maxsize=4096)
def _values(text: str) -> frozenset[str]:
    """An edge may have several: OSMnx writes `['primary', 'service']`, and OpenStreetMap `walk;bike`."""
    if text.startswith("[") and text.endswith("]"):
        return frozenset(map(_plain, re.findall(r"'[^']*'|\"[^\"]*\"|[^,\s]+", text[1:-1])))
    return frozenset(map(_plain, [text, *text.split(";")]))
