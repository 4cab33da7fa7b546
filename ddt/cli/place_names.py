"""From what a user types for a place to its vertex, and from the vertices in a message to their names."""

import re
import unicodedata
from collections import defaultdict
from difflib import get_close_matches

from ddt.cli.terminal import warn
from ddt.core.concurrency import computed_once
from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.core.numbers import exact, to_text
from ddt.io.display import quoted_place

_MOST_LISTED = 5


class PlaceNames:
    """An exact vertex id comes first, then an exact name, and then a name or an id in another letter case."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    def knows(self, text: str) -> bool:
        return self._as_id(text) is not None or _folded(text) in self._by_folded_name

    def find(self, text: str, flag: str) -> str | None:
        """The vertex, or None if the text is neither an id nor a name. A name of several places is refused."""
        named = [vertex for vertex, names in self._instance.names.items() if text in names]
        vertex = self._as_id(text)
        if vertex is not None:
            others = [other for other in named if other != vertex]
            if others:
                taken = self._listed([vertex])
                warn(f"{flag}: {text!r} is taken as the id of {taken}, but is also a name of {self._listed(others)}")
            return vertex
        named = named or self._by_folded_name.get(_folded(text), [])
        if len(named) > 1:
            raise InputError(f"{flag}: {text!r} names several places: {self._listed(named)}; give the id of one")
        return named[0] if named else None

    def suggestion(self, text: str) -> str:
        """A clause to append to a message about an unknown place; empty when no name or id is close."""
        typed = _folded(text)
        close = get_close_matches(typed, list(self._by_folded_name), n=1)
        close = close or [name for name in self._by_folded_name if typed in name.split()]
        if not close:
            return ""
        vertex = self._by_folded_name[close[0]][0]
        spelling = next(name for name in self._spellings(vertex) if _folded(name) == close[0])
        return f" (did you mean {spelling!r}?)"

    def _as_id(self, text: str) -> str | None:
        """On a line, every number is a coordinate, and becomes a vertex once it is used."""
        if not self._instance.is_line:
            return text if text in self._instance.numbered.number else None
        try:
            return to_text(exact(text))
        except InputError:
            return None

    def _spellings(self, vertex: str) -> tuple[str, ...]:
        return *self._instance.names.get(vertex, ()), vertex

    @computed_once
    def _by_folded_name(self) -> dict[str, list[str]]:
        """Ids count as names here, since a list of sites without codes has its names as its ids."""
        found: dict[str, list[str]] = defaultdict(list)
        for vertex in self._instance.vertices:
            for name in dict.fromkeys(map(_folded, self._spellings(vertex))):
                found[name].append(vertex)
        return dict(found)

    def _listed(self, vertices: list[str]) -> str:
        listed = ", ".join(_name_and_id(self._instance, vertex) for vertex in vertices[:_MOST_LISTED])
        return listed + (f" and {len(vertices) - _MOST_LISTED:,} more" if vertices[_MOST_LISTED:] else "")


def with_names(instance: Instance, message: str) -> str:
    """Each quoted id of a named vertex gets its name: `'101'` becomes `'Lab' (id 101)`."""
    shown = {repr(vertex): _name_and_id(instance, vertex) for vertex in instance.names if repr(vertex) in message}
    if not shown:
        return message
    return re.sub("|".join(map(re.escape, shown)), lambda match: shown[match[0]], message)


def _name_and_id(instance: Instance, vertex: str) -> str:
    name = quoted_place(instance, vertex)
    return name if name == repr(vertex) else f"{name} (id {vertex})"


def _folded(name: str) -> str:
    """Without what a typist cannot see or need not mind: the letter case, extra spaces, and how accents are stored."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
