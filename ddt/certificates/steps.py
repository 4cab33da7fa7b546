"""The steps of a certificate of version 2 or 4, and their form in the file. docs/certificates.md has the argument.

A proof splits the schedules that might beat the bound into cases, and closes each. Every step applies one rule:

- `handover`, `boards` and `alights` split a case in two: by a handover at a vertex, or by where an agent's leg begins
  or ends.
- `close` ends a case by *prices*, which are Lagrange multipliers on boarding an agent. `drop` uses them to remove arcs,
  and `list` to replace an agent's arcs by its whole legs.
- `labels` ends a case by *labels*: partial schedules that between them cover all those that are not too late.

A *team* is a set of identical agents, and the name of any of them stands for it. Times are in *ticks*, the unit of the
certificate. This file only reads and writes steps. Whether they are true is for the verifier to say.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from reprlib import repr as brief
from typing import Any, NamedTuple

from ddt.certificates.digits import read_fraction, read_integer
from ddt.checking.verifier.reading import MOST_DIGITS
from ddt.checking.verifier.steps import RULES
from ddt.core.errors import InputError
from ddt.core.fields import items, label, labels, mapping, record
from ddt.core.numbers import to_text

_HEXADECIMAL = re.compile(f"[0-9a-f]{{1,{MOST_DIGITS}}}")

_RULES_OF_VERSION_2 = {
    "drop": (("unit", "prices"), ("head_starts",)),
    "close": (("unit", "prices"), ("head_starts",)),
    "labels": (("unit", "prices", "labels"), ()),
    "handover": RULES["handover"],
    "boards": RULES["boards"],
    "alights": RULES["alights"],
}
"""For each rule, its required keys and its optional ones. The verifier's `RULES` is the same table for version 4."""

WriteTime = Callable[[int], object]
"""How the times of labels are written: as text for a file, or left as integers when handed straight to the verifier."""


@dataclass(frozen=True)
class Tariff:
    """The prices of one step. Each is a whole multiple of `unit`, which is in ticks."""

    unit: Fraction
    prices: tuple[tuple[str | None, int], ...]
    """By agent, the price of boarding its team. In version 4, None names a price that every boarding pays."""
    head_starts: tuple[tuple[str, int], ...] = ()
    """By vertex, what is added to the part of a schedule that begins there: at the source, or at a forced handover."""
    range_prices: tuple[tuple[str, int], ...] = ()
    """In version 4, by agent, the price of each tick that its team travels."""

    @classmethod
    def from_dict(cls, data: Any) -> "Tariff":
        prices = tuple((_agent_or_none(agent), price) for agent, price in _read_pairs(data["prices"]))
        head_starts = _read_named_pairs(data.get("head_starts", ()), "vertex")
        range_prices = _read_named_pairs(data.get("range_prices", ()), "agent")
        return cls(read_fraction(data["unit"], "unit"), prices, head_starts, range_prices)

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {"unit": to_text(self.unit), "prices": _write_pairs(self.prices)}
        if self.head_starts:
            data["head_starts"] = _write_pairs(self.head_starts)
        if self.range_prices:
            data["range_prices"] = _write_pairs(self.range_prices)
        return data


class SeatLabel(NamedTuple):
    """A label of a `labels` step. A *seat* stands for one agent of a team, or for one leg that is still allowed."""

    time: int
    travel: int
    """The ticks that the carrier has been on the move, if its range counts. Version 2 has none, and reads as 0."""
    free: int
    """A bit for each seat that is still free. The seats follow the order of the step's prices."""


class LabelsAt(NamedTuple):
    """All labels with one vertex and one carrier. With None for the carrier, nobody holds the package."""

    vertex: str
    carrier: str | None
    labels: tuple[SeatLabel, ...]


@dataclass(frozen=True)
class Step:
    """One use of a rule. Each rule has only some of the fields, and leaves the others at their defaults."""

    rule: str
    tariff: Tariff = Tariff(Fraction(1), ())
    """For `close`, `drop`, `list` and `labels`."""
    agent: str = ""
    """For `boards` and `alights`."""
    vertices: tuple[str, ...] = ()
    """For `boards` and `alights`; and for `handover`, which has exactly one."""
    places: tuple[LabelsAt, ...] = ()
    """For `labels`, the labels themselves."""
    agents: tuple[str, ...] = ()
    """For `list`, the agents whose legs are listed."""

    # These options of `labels` strengthen the bound by which a partial schedule is too late. Version 2 states none of
    # them, and always means `reach`.
    counted: tuple[str | None, ...] = ()
    """The teams that the rest of a schedule may board only as often as seats are free. None names all legs."""
    waits: bool = False
    """Whether the rest of a schedule waits for its agents to be there."""
    reach: bool = False
    """Whether a partial schedule loses the seats that no path onward takes."""

    @classmethod
    def from_dict(cls, data: object, version: int) -> "Step":
        rules = RULES if version == 4 else _RULES_OF_VERSION_2
        rule = mapping(data, "step").get("rule")
        if not isinstance(rule, str) or rule not in rules:
            raise InputError(f"step: expected one of the rules {', '.join(rules)}, got {brief(rule)}")
        required, optional = rules[rule]
        fields = record(data, rule, ["rule", *required], optional)
        waits = fields.get("waits", False)
        reach = fields.get("reach", False)
        if not isinstance(waits, bool) or not isinstance(reach, bool):
            raise InputError("labels: waits and reach are true or false")
        vertices = [fields["vertex"]] if "vertex" in fields else fields.get("vertices", ())
        # `label` and `labels` read a name and a list of names. They have nothing to do with the labels of a proof.
        return cls(
            rule,
            tariff=Tariff.from_dict(fields) if "prices" in fields else cls.tariff,
            agent=label(fields.get("agent", ""), "agent"),
            vertices=labels(vertices, "vertices"),
            places=tuple(_read_labels_at(place, version) for place in items(fields.get("labels", ()), "labels")),
            agents=labels(fields.get("agents", ()), "agents"),
            counted=tuple(map(_agent_or_none, items(fields.get("counted", ()), "counted"))),
            waits=waits,
            reach=reach,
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
            data["labels"] = [_write_labels_at(place, version, write) for place in self.places]
        return data


def _agent_or_none(value: object) -> str | None:
    return None if value is None else label(value, "agent")


def _read_pairs(value: object) -> Iterator[tuple[object, int]]:
    """Read a list of `[name, number]`, and leave the names for the caller to check."""
    for pair in items(value, "prices"):
        name, number = items(pair, "prices", 2, "[name, number]")
        yield name, read_integer(number, "prices")


def _read_named_pairs(value: object, what: str) -> tuple[tuple[str, int], ...]:
    return tuple((label(name, what), number) for name, number in _read_pairs(value))


def _write_pairs(pairs: Iterable[tuple[str | None, int]]) -> list[list[str | None]]:
    return [[name, to_text(number)] for name, number in pairs]


def _read_labels_at(value: object, version: int) -> LabelsAt:
    vertex, carrier, entries = items(value, "labels", 3, "[vertex, carrier, labels]")
    found = []
    for entry in items(entries, "labels"):
        if version == 4:
            time, travel, free = items(entry, "label", 3, "[time, travel, free]")
        else:
            time, free = items(entry, "label", 2, "[time, free]")
            travel = "0"
        if not (isinstance(free, str) and _HEXADECIMAL.fullmatch(free)):
            raise InputError(f"label: expected 1 to {MOST_DIGITS:,} hexadecimal digits, got {brief(free)}")
        found.append(SeatLabel(read_integer(time, "label"), read_integer(travel, "label"), int(free, 16)))
    return LabelsAt(label(vertex, "vertex"), _agent_or_none(carrier), tuple(found))


def _write_labels_at(place: LabelsAt, version: int, write: WriteTime) -> list[object]:
    if version == 4:
        entries = [[write(time), write(travel), f"{free:x}"] for time, travel, free in place.labels]
    else:
        entries = [[write(time), f"{free:x}"] for time, _, free in place.labels]
    return [place.vertex, place.carrier, entries]
