"""A certificate, which is a proof that no schedule beats a bound, as an object and as JSON.

All four versions of the format share the claim: a status, a schedule, a unit of time and a bound. Their proofs differ:

1. *Labels*: partial schedules that between them cover all those that might still beat the bound.
2. *Steps*, which split those schedules into cases, and close each by Lagrangian prices or by labels.
3. Labels that also know how far their carrier has travelled, for instances with ranges and other terms.
4. Steps again, with all terms and handover rules. The verifier reads only this version; the others are translated.

One class holds any version, and the fields that are set tell which. docs/certificates.md has the formats in full.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from reprlib import repr as brief
from typing import Any, NamedTuple, TypeVar

from ddt.certificates.digits import read_fraction, read_integer, read_number, require_short
from ddt.certificates.steps import Step
from ddt.core.errors import InputError
from ddt.core.fields import items, label, labels, mapping, record, require_format
from ddt.core.frozen import FrozenMap
from ddt.core.json_text import dump_json
from ddt.core.numbers import to_text
from ddt.core.result import Status
from ddt.core.schedule import Schedule

FORMATS = {f"ddt-certificate/{version}": version for version in (1, 2, 3, 4)}
_CLAIM_KEYS = ["format", "status", "legs", "unit", "bound"]
_PROOF_KEYS = {
    1: ["potential", "ready", "labels"],
    2: ["steps"],
    3: ["labels"],
    4: ["teams", "ranges", "tidy", "steps"],
}

AnyLabel = TypeVar("AnyLabel")
Time = int | Fraction
"""In the certificate's unit. Whole numbers are kept as `int`, which is many times faster."""


class Label(NamedTuple):
    """A label of version 1: when the package is at a vertex, who holds it, and which agents are used up."""

    time: Time
    carrier: str | None
    used: tuple[str, ...]


class TravelLabel(NamedTuple):
    """A label of version 3. Its times are in ticks: a unit in which every ride takes a whole number."""

    time: int
    carrier: str | None
    used: tuple[str, ...]
    travel: int
    """How long the carrier has been on the move, which is what counts against its range."""


class Layers(NamedTuple):
    """What version 4 says of the graph on which its steps work."""

    teams: tuple[tuple[str, ...], ...]
    """The agents, with twins together. Twins are identical, and share one layer of the graph."""
    ranges: tuple[str, ...]
    """The agents whose range counts."""
    tidy: Mapping[str, int] | None
    """None, unless the steps speak only of *tidy* schedules, which have no needless handover and never go backward.

    It then gives vertices a level, 0 where it is missing. A tidy schedule never returns to where it left a level.
    """

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Layers":
        teams = tuple(labels(team, "team") for team in items(data["teams"], "teams"))
        levels = None
        if data["tidy"] is not None:
            given = mapping(data["tidy"], "tidy").items()
            levels = FrozenMap((vertex, read_integer(level, "level")) for vertex, level in given)
        return cls(teams, labels(data["ranges"], "ranges"), levels)

    def to_dict(self) -> dict[str, Any]:
        levels = None if self.tidy is None else dict(self.tidy)
        return {"teams": list(map(list, self.teams)), "ranges": list(self.ranges), "tidy": levels}


@dataclass(frozen=True, repr=False)
class Certificate:
    """What is claimed, and the data that `verify` checks it by. Only `verify` says whether the claim is true.

    Attributes:
        status: The claim. With `feasible` or `unknown`, only the bound is claimed.
        schedule: The best schedule found, if any.
        unit: The time in multiples of which the fields below are given.
        bound: What no schedule beats. None stands for infinity: there is no schedule.
        potential: By vertex, at most the time from there to the target.
        ready: By agent and vertex, at most the time that the agent needs from its fixed start to there.
        labels: By vertex, states `(time, carrier, used)` that cover every state that might beat the bound.
        steps: In place of those three, a tree of cases. The file is then of version 2.
        travel_labels: In place of all four, by vertex, states `(time, carrier, used, travel)`. That is version 3.
        layers: Beside `steps`, the teams of twins, the ranges that count, and the levels. That is version 4.

    >>> from ddt import Agent, Instance, certify
    >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(2, 6))])
    >>> _, certificate = certify(line)
    >>> print(certificate.status, certificate.bound * certificate.unit)
    optimal 3
    """

    status: Status
    schedule: Schedule | None
    unit: Fraction
    bound: Time | None
    potential: Mapping[str, Time] = field(default_factory=FrozenMap)
    ready: Mapping[str, Mapping[str, Time]] = field(default_factory=FrozenMap)
    labels: Mapping[str, tuple[Label, ...]] = field(default_factory=FrozenMap)
    steps: tuple[Step, ...] | None = None
    travel_labels: Mapping[str, tuple[TravelLabel, ...]] | None = None
    layers: Layers | None = None

    @classmethod
    def from_dict(cls, data: object) -> "Certificate":
        """Read the JSON form, as `to_dict` gives it."""
        version = require_certificate_format(mapping(data, "certificate").get("format"))
        fields = record(data, "certificate", [*_CLAIM_KEYS, *_PROOF_KEYS[version]])
        if fields["status"] not in list(Status):
            raise InputError(f"status: expected one of {', '.join(Status)}, got {brief(fields['status'])}")
        require_short(fields["legs"], "legs")
        return cls(
            status=Status(fields["status"]),
            schedule=None if fields["legs"] is None else Schedule(fields["legs"]),
            unit=read_fraction(fields["unit"], "unit"),
            bound=None if fields["bound"] is None else read_number(fields["bound"], "bound"),
            **_read_proof(fields, version),
        )

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, as a dictionary."""
        version = _version_of(self)
        return {
            "format": f"ddt-certificate/{version}",
            "status": self.status.value,
            "legs": None if self.schedule is None else _write_legs(self.schedule, version),
            "unit": to_text(self.unit),
            "bound": None if self.bound is None else to_text(self.bound),
            **_write_proof(self),
        }

    def to_json(self) -> str:
        """The JSON form, as text."""
        return dump_json(self.to_dict())

    def __repr__(self) -> str:
        count = sum(map(len, (self.travel_labels or self.labels).values()))
        size = f"{count} labels" if self.steps is None else f"{len(self.steps)} steps"
        return f"<Certificate that claims {self.status}, with {size}>"


def _version_of(certificate: Certificate) -> int:
    if certificate.layers is not None:
        return 4
    if certificate.steps is not None:
        return 2
    return 1 if certificate.travel_labels is None else 3


def require_certificate_format(found: object) -> int:
    """The version that the value of a file's `format` names. Raises `InputError` for any other value."""
    if found not in list(FORMATS):  # a list, because the value may be unhashable
        require_format(found, max(FORMATS))  # this raises, with the right message for what was found
    return FORMATS[str(found)]


def _read_proof(fields: Mapping[str, Any], version: int) -> dict[str, Any]:
    """The fields of a `Certificate` that hold a proof of this version."""
    if version == 1:
        potential = _read_times(fields["potential"], "potential")
        ready_by_agent = mapping(fields["ready"], "ready").items()
        ready = FrozenMap((agent, _read_times(times, "ready")) for agent, times in ready_by_agent)
        return {"potential": potential, "ready": ready, "labels": _read_by_vertex(fields["labels"], _read_label)}
    if version == 3:
        return {"travel_labels": _read_by_vertex(fields["labels"], _read_travel_label)}
    steps = tuple(Step.from_dict(step, version) for step in items(fields["steps"], "steps"))
    return {"steps": steps, "layers": Layers.from_dict(fields) if version == 4 else None}


def _read_times(value: object, what: str) -> FrozenMap[str, Time]:
    return FrozenMap((vertex, read_number(time, what)) for vertex, time in mapping(value, what).items())


def _read_by_vertex(value: object, read: Callable[[object], AnyLabel]) -> FrozenMap[str, tuple[AnyLabel, ...]]:
    by_vertex = mapping(value, "labels").items()
    return FrozenMap((vertex, tuple(map(read, items(entries, "labels")))) for vertex, entries in by_vertex)


# Below, `label` and `labels` read a name and a list of names. They have nothing to do with the labels of a proof.
def _read_label(value: object) -> Label:
    time, carrier, used = items(value, "label", 3, "[time, carrier, used]")
    return Label(read_number(time, "label"), _read_carrier(carrier), labels(used, "used"))


def _read_travel_label(value: object) -> TravelLabel:
    time, carrier, used, travel = items(value, "label", 4, "[time, carrier, used, travel]")
    name = _read_carrier(carrier)
    return TravelLabel(read_integer(time, "label"), name, labels(used, "used"), read_integer(travel, "label"))


def _read_carrier(value: object) -> str | None:
    return None if value is None else label(value, "carrier")


def _write_legs(schedule: Schedule, version: int) -> object:
    legs_with_times = schedule.to_dict()["legs"]
    if version < 4:
        return legs_with_times
    # In version 4, legs have no times, since each is as early as it can be.
    return [{"agent": leg.agent, "route": list(leg.route)} for leg in schedule.legs]


def _write_proof(certificate: Certificate) -> dict[str, Any]:
    """The keys of the JSON form that hold the proof."""
    if certificate.layers is not None:
        return certificate.layers.to_dict() | {"steps": [step.to_dict(4) for step in certificate.steps or ()]}
    if certificate.steps is not None:
        return {"steps": [step.to_dict(2) for step in certificate.steps]}
    if certificate.travel_labels is not None:
        return {"labels": {vertex: _write_travel_labels(own) for vertex, own in certificate.travel_labels.items()}}
    return {
        "potential": _write_times(certificate.potential),
        "ready": {agent: _write_times(times) for agent, times in certificate.ready.items()},
        "labels": {vertex: _write_labels(own) for vertex, own in certificate.labels.items()},
    }


def _write_times(times: Mapping[str, Time]) -> dict[str, str]:
    return {vertex: to_text(time) for vertex, time in times.items()}


def _write_labels(at_vertex: Iterable[Label]) -> list[list[object]]:
    return [[to_text(time), carrier, list(used)] for time, carrier, used in at_vertex]


def _write_travel_labels(at_vertex: Iterable[TravelLabel]) -> list[list[object]]:
    return [[to_text(time), carrier, list(used), to_text(travel)] for time, carrier, used, travel in at_vertex]
