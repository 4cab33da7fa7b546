"""The steps of a certificate of version 2 or 4, and their form in the file. Times are in ticks."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import log2
from reprlib import repr as brief
from typing import Any, NamedTuple, TypeGuard

from ddt.checking.verifier.reading import MOST_DIGITS, from_digits
from ddt.checking.verifier.steps import RULES
from ddt.core.errors import InputError
from ddt.core.fields import items, label, labels, mapping, record
from ddt.core.numbers import exact, to_text

_MOST_BITS = int(MOST_DIGITS * log2(10)) + 1
_TOO_LONG = f"a number has over {MOST_DIGITS:,} digits, which is the limit"
_SEATS = re.compile(f"[0-9a-f]{{1,{MOST_DIGITS}}}")

WriteTime = Callable[[int], object]
"""A file has the times of labels as text. The verifier takes them as they are too, which saves reading them again."""


@dataclass(frozen=True)
class Tariff:
    """Whole multiples of a unit: a price for some agents, and a head start for some vertices."""

    unit: Fraction
    prices: tuple[tuple[str | None, int], ...]
    """For a boarding of that agent's team. In version 4, None stands for a boarding of any."""
    head_starts: tuple[tuple[str, int], ...] = ()
    range_prices: tuple[tuple[str, int], ...] = ()
    """In version 4, for each tick that the agent's team travels."""

    @classmethod
    def from_dict(cls, data: Any) -> "Tariff":
        prices = tuple((_agent_or_none(agent), price) for agent, price in _pairs(data["prices"]))
        head_starts = tuple((label(vertex, "vertex"), start) for vertex, start in _pairs(data.get("head_starts", ())))
        of_ranges = tuple((label(agent, "agent"), price) for agent, price in _pairs(data.get("range_prices", ())))
        return cls(limited(data["unit"], "unit"), prices, head_starts, of_ranges)

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {"unit": to_text(self.unit), "prices": _written(self.prices)}
        if self.head_starts:
            data["head_starts"] = _written(self.head_starts)
        if self.range_prices:
            data["range_prices"] = _written(self.range_prices)
        return data


class SeatLabel(NamedTuple):
    time: int
    travel: int
    """That of its carrier, if that has a range that counts. Version 2 has none."""
    free: int
    """A bit for each seat that is still free."""


class LabelsAt(NamedTuple):
    vertex: str
    carrier: str | None
    labels: tuple[SeatLabel, ...]


@dataclass(frozen=True)
class Step:
    """One rule, with the fields that docs/certificates.md names for it."""

    rule: str
    tariff: Tariff = Tariff(Fraction(1), ())
    agent: str = ""
    vertices: tuple[str, ...] = ()
    places: tuple[LabelsAt, ...] = ()
    agents: tuple[str, ...] = ()
    """Those whose legs are listed."""
    counted: tuple[str | None, ...] = ()
    waits: bool = False
    reach: bool = False
    """These three strengthen the bound of a `labels` step. Version 2 states none of them, and always means `reach`."""

    @classmethod
    def from_dict(cls, data: object, version: int) -> "Step":
        rules = RULES if version == 4 else _RULES_OF_VERSION_2
        rule = mapping(data, "step").get("rule")
        if not isinstance(rule, str) or rule not in rules:
            raise InputError(f"step: expected one of the rules {', '.join(rules)}, got {brief(rule)}")
        required, optional = rules[rule]
        fields = record(data, rule, ["rule", *required], optional)
        if not all(isinstance(fields.get(key, False), bool) for key in ("waits", "reach")):
            raise InputError("labels: waits and reach are true or false")
        return cls(
            rule,
            Tariff.from_dict(fields) if "prices" in fields else cls.tariff,
            label(fields.get("agent", ""), "agent"),
            labels([fields["vertex"]] if "vertex" in fields else fields.get("vertices", ()), "vertices"),
            tuple(_place(place, version) for place in items(fields.get("labels", ()), "labels")),
            labels(fields.get("agents", ()), "agents"),
            tuple(map(_agent_or_none, items(fields.get("counted", ()), "counted"))),
            fields.get("waits", False),
            fields.get("reach", False),
        )

    def to_dict(self, version: int, write: WriteTime = to_text) -> dict[str, Any]:
        if self.rule == "handover":
            return {"rule": self.rule, "vertex": self.vertices[0]}
        if self.rule in ("boards", "alights"):
            return {"rule": self.rule, "agent": self.agent, "vertices": list(self.vertices)}
        data = {"rule": self.rule, **self.tariff.to_dict()}
        if self.rule == "list":
            data["agents"] = list(self.agents)
        if self.rule == "labels":
            if version == 4:
                options = {"counted": list(self.counted), "waits": self.waits, "reach": self.reach}
                data |= {key: value for key, value in options.items() if value}
            data["labels"] = [
                [vertex, carrier, _written_labels(own, version, write)] for vertex, carrier, own in self.places
            ]
        return data


_RULES_OF_VERSION_2 = {
    "drop": (("unit", "prices"), ("head_starts",)),
    "close": (("unit", "prices"), ("head_starts",)),
    "labels": (("unit", "prices", "labels"), ()),
    **{rule: RULES[rule] for rule in ("handover", "boards", "alights")},
}


def limited(value: object, what: str) -> Fraction:
    """A number of a certificate. Reading one takes time quadratic in its digits, so those have a limit."""
    require_short(value, what)
    return exact(value, what)


def require_short(value: object, what: str) -> None:
    """Each part of a fraction counts alone. A list or an object counts by what it holds."""
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            require_short(item, what)
    elif isinstance(value, str | Decimal):
        if len(text := str(value)) > MOST_DIGITS and max(map(len, text.split("/"))) > MOST_DIGITS:
            raise InputError(f"{what}: {_TOO_LONG}")
    elif isinstance(value, int | Fraction) and max(map(int.bit_length, value.as_integer_ratio())) > _MOST_BITS:
        raise InputError(f"{what}: {_TOO_LONG}")


def is_in_digits(value: object) -> TypeGuard[str]:
    """Nearly all numbers of a certificate are plain digits, which have a quicker way to be read."""
    return isinstance(value, str) and len(value) <= MOST_DIGITS and value.isascii() and value.isdigit()


def whole_number(value: object, what: str) -> int:
    if is_in_digits(value):
        return from_digits(value)
    if (number := limited(value, what)).denominator != 1:
        raise InputError(f"{what}: expected a whole number, got {brief(value)}")
    return number.numerator


def _agent_or_none(value: object) -> str | None:
    return None if value is None else label(value, "agent")


def _pairs(value: object) -> Iterator[tuple[object, int]]:
    for pair in items(value, "prices"):
        name, number = items(pair, "prices", 2, "[name, number]")
        yield name, whole_number(number, "prices")


def _written(pairs: Iterable[tuple[str | None, int]]) -> list[list[str | None]]:
    return [[name, to_text(value)] for name, value in pairs]


def _place(value: object, version: int) -> LabelsAt:
    vertex, carrier, listed = items(value, "labels", 3, "[vertex, carrier, labels]")
    found = []
    for each in items(listed, "labels"):
        if version == 4:
            time, travel, free = items(each, "label", 3, "[time, travel, free]")
        else:
            time, free = items(each, "label", 2, "[time, free]")
            travel = "0"
        if not (isinstance(free, str) and _SEATS.fullmatch(free)):
            raise InputError(f"label: expected 1 to {MOST_DIGITS:,} hexadecimal digits, got {brief(free)}")
        found.append(SeatLabel(whole_number(time, "label"), whole_number(travel, "label"), int(free, 16)))
    return LabelsAt(label(vertex, "vertex"), _agent_or_none(carrier), tuple(found))


def _written_labels(listed: Iterable[SeatLabel], version: int, write: WriteTime) -> list[list[object]]:
    if version == 4:
        return [[write(time), write(travel), f"{free:x}"] for time, travel, free in listed]
    return [[write(time), f"{free:x}"] for time, _, free in listed]
