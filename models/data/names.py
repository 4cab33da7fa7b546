"""Names for variables and constraints that every file format and solver accepts, whatever the user called things."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from ddt.core.numbered import Numbered
from ddt.core.numbers import approximate

OTHER_OBJECTIVE_NOTE = "the objective is not the delivery time"
_LONGEST = 18  # four parts and a prefix must fit in the LP format's 100 characters


def safe_names(names: Sequence[str]) -> list[str]:
    """Each name in letters and digits. One that had to change gets its index after a dot, so all stay distinct."""
    plain = [re.sub(r"[^A-Za-z0-9]", "", unicodedata.normalize("NFKD", name))[:_LONGEST] for name in names]
    counts = Counter(text.lower() for text in plain)
    return [
        text if text and text == name and counts[text.lower()] == 1 else f"{text[: _LONGEST - 7]}.{index}"
        for index, (name, text) in enumerate(zip(names, plain, strict=True))
    ]


class Names:
    def __init__(self, numbered: Numbered) -> None:
        self.agent = safe_names(numbered.agent_names)
        self.vertex = safe_names(numbered.names)


def unit_note(unit: Fraction) -> str:
    """What a saved model says of its objective."""
    return f"delivery time = objective x {approximate(unit, 15)}"
