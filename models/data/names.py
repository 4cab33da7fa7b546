"""Names for variables and constraints that every file format and solver accepts, whatever the user called things.

The notes that a saved model carries about its objective are here too.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from ddt.core.numbered import Numbered
from ddt.core.numbers import approximate

OTHER_OBJECTIVE_NOTE = "the objective is not the delivery time"

_LONGEST_NAME = 18  # a prefix and four names must fit in the 100 characters that the LP format allows
_ROOM_FOR_INDEX = 7  # a dot and six digits


def safe_names(names: Sequence[str]) -> list[str]:
    """Each name in letters and digits, distinct from the others even where case is ignored.

    A name that had to change, or that would clash with another, gets its index after a dot. No unchanged name has a
    dot, so the index keeps them all apart.

    >>> safe_names(["van", "Zürich HB", "s", "S"])
    ['van', 'ZurichHB.1', 's.2', 'S.3']
    """
    plain_names = [_letters_and_digits(name)[:_LONGEST_NAME] for name in names]
    occurrences = Counter(plain.lower() for plain in plain_names)
    safe = []
    for index, (name, plain) in enumerate(zip(names, plain_names, strict=True)):
        if plain and plain == name and occurrences[plain.lower()] == 1:
            safe.append(name)
        else:
            safe.append(f"{plain[: _LONGEST_NAME - _ROOM_FOR_INDEX]}.{index}")
    return safe


def _letters_and_digits(name: str) -> str:
    """The ASCII letters and digits of the name. A letter with an accent loses only the accent."""
    return re.sub(r"[^A-Za-z0-9]", "", unicodedata.normalize("NFKD", name))


class Names:
    """The safe name of each agent and each vertex of an instance, by its number."""

    def __init__(self, numbered: Numbered) -> None:
        self.agent = safe_names(numbered.agent_names)
        self.vertex = safe_names(numbered.names)


def unit_note(unit: Fraction) -> str:
    """The note in a saved model that says how much time one unit of its objective stands for."""
    return f"delivery time = objective x {approximate(unit, 15)}"
