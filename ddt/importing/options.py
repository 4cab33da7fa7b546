"""What the user asked for, and what the import has to say."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ddt.core.errors import InputError
from ddt.core.numbers import Number, exact
from ddt.importing.tables import Table
from ddt.importing.tables.roles import FROM, LENGTH, TO, Choice
from ddt.importing.tables.units import LENGTHS, factor
from ddt.io.text import InputWarning

WARNING = "warning: "
_MOST_NAMED = 5


@dataclass(frozen=True)
class Options:
    from_column: str | None = None
    to_column: str | None = None
    length: str | None = None
    length_unit: str | None = None
    crs: object = None
    layer: str | None = None
    join: Number | None = None
    max_snap: Number | None = None
    speed: Number | None = None
    overlap: bool = False
    split_areas: bool = False
    encoding: str | None = None
    decimal: str | None = None
    loading: Number | None = None
    one_way: bool = False
    handover_at: str | None = None
    max_handovers: int | None = None
    columns: tuple[Choice, ...] = ()
    avoid_where: str | None = None
    reserve: Number | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark is . or , and not {self.decimal!r}")
        for name, condition in (("handover_at", self.handover_at), ("avoid_where", self.avoid_where)):
            if not isinstance(condition, str | None):
                raise InputError(f"{name}: expected a condition such as 'kind=clinic', got {condition!r}")
        if (self.from_column is None) != (self.to_column is None):
            raise InputError("name both the --from and the --to column, or neither")

    def with_chosen_edge_columns(self) -> "Options":
        """`--column from=A` is another way to write `--from A`, and so for `to` and `length`."""
        given = {FROM: self.from_column, TO: self.to_column, LENGTH: self.length}
        others = []
        for choice in self.columns:
            role = choice.role_in("network")
            if role not in given:
                others.append(choice)
            elif given[role] in (None, choice.heading):
                given[role] = choice.heading
            else:
                raise InputError(f"the column for {role.name} is given as both {given[role]!r} and {choice.heading!r}")
        return replace(self, from_column=given[FROM], to_column=given[TO], length=given[LENGTH], columns=tuple(others))

    @property
    def speaks_of_sites(self) -> bool:
        """Whether a `--column` names their table, as in `sites.name=Hospital`."""
        return any(choice.kind == "sites" for choice in self.columns)

    @property
    def reserve_share(self) -> Fraction:
        """Of each range, the share that stays unused."""
        if self.reserve is None:
            return Fraction(0)
        if isinstance(self.reserve, str) and self.reserve.strip().endswith("%"):
            share = exact(self.reserve.strip().removesuffix("%").strip(), "--reserve") / 100
        else:
            share = exact(self.reserve, "--reserve")
        if not 0 <= share < 1:
            raise InputError(f"--reserve: expected a share of the range below 100%, such as 15%, got {self.reserve!r}")
        return share

    @property
    def length_metres(self) -> Fraction | None:
        return None if self.length_unit is None else factor(self.length_unit, LENGTHS, "the length unit")


class Notes:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.tables: list[Table] = []
        """All that were read, which are accounted for at the end."""
        self.has_snapped = False
        """Whether any point was looked for on the network."""

    def add(self, text: str) -> None:
        if text not in self.lines:
            self.lines.append(text)

    def count(self, count: int, things: str, fate: str) -> None:
        if count:
            self.add(f"{things} {fate}: {count:,}")

    def warn(self, text: str) -> None:
        """For what may well make the instance another than the user meant."""
        if WARNING + text not in self.lines:
            self.add(WARNING + text)
            warnings.warn(text, InputWarning, stacklevel=2)

    def keep_only_warnings(self) -> None:
        """For a reading that is given up. Its warnings have been shown already."""
        self.lines = [line for line in self.lines if line.startswith(WARNING)]
        self.tables = []

    def unused(self, given: object, option: str, reason: str) -> None:
        if given is not None and given is not False:
            self.warn(f"{option} is not used, as {reason}")


def some_of(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    more = f", and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
