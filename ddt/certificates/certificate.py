"""A proof that no schedule beats a bound. docs/certificates.md has the format and the argument."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from reprlib import repr as brief
from typing import Any, NamedTuple, TypeVar

from ddt.certificates.steps import Step, is_in_digits, limited, require_short, whole_number
from ddt.core.errors import InputError
from ddt.core.fields import items, label, labels, mapping, record, require_format
from ddt.core.frozen import FrozenMap
from ddt.core.json_text import dump_json
from ddt.core.numbers import to_text
from ddt.core.result import Status
from ddt.core.schedule import Schedule

FORMATS = {f"ddt-certificate/{version}": version for version in (1, 2, 3, 4)}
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
    time: Time
    carrier: str | None
    used: tuple[str, ...]


class TravelLabel(NamedTuple):
    """A label of version 3, in ticks."""

    time: int
    carrier: str | None
    used: tuple[str, ...]
    travel: int
    """How long the carrier has been on the move, which is what counts against its range."""


class Layers(NamedTuple):
    """What version 4 says of the graph on which its steps work."""

    teams: tuple[tuple[str, ...], ...]
    ranges: tuple[str, ...]
    """The agents whose range counts."""
    tidy: Mapping[str, int] | None
    """The level of some vertices, if the steps speak only of tidy schedules."""

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Layers":
        teams = tuple(labels(team, "team") for team in items(data["teams"], "teams"))
        levels = None
        if data["tidy"] is not None:
            given = mapping(data["tidy"], "tidy").items()
            levels = FrozenMap((vertex, whole_number(level, "level")) for vertex, level in given)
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
        keys = ["format", "status", "legs", "unit", "bound", *_PROOF_KEYS[version]]
        fields: dict[str, Any] = {"potential": {}, "ready": {}, "labels": {}, **record(data, "certificate", keys)}
        if fields["status"] not in list(Status):
            raise InputError(f"status: expected one of {', '.join(Status)}, got {brief(fields['status'])}")
        require_short(fields["legs"], "legs")
        return cls(
            Status(fields["status"]),
            None if fields["legs"] is None else Schedule(fields["legs"]),
            limited(fields["unit"], "unit"),
            None if fields["bound"] is None else _time(fields["bound"], "bound"),
            _times(fields["potential"], "potential"),
            FrozenMap((name, _times(times, "ready")) for name, times in mapping(fields["ready"], "ready").items()),
            _by_vertex(fields["labels"] if version == 1 else {}, _label),
            tuple(Step.from_dict(step, version) for step in items(fields["steps"], "steps"))
            if "steps" in keys
            else None,
            _by_vertex(fields["labels"], _travel_label) if version == 3 else None,
            Layers.from_dict(fields) if version == 4 else None,
        )

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, as a dictionary."""
        claim: dict[str, Any] = {
            "format": f"ddt-certificate/{_version_of(self)}",
            "status": self.status.value,
            "legs": None if self.schedule is None else self.schedule.to_dict()["legs"],
            "unit": to_text(self.unit),
            "bound": None if self.bound is None else to_text(self.bound),
        }
        if self.layers is not None:
            if self.schedule is not None:  # in version 4, every leg is as early as it can be
                claim["legs"] = [{"agent": leg.agent, "route": list(leg.route)} for leg in self.schedule.legs]
            return claim | self.layers.to_dict() | {"steps": [step.to_dict(4) for step in self.steps or ()]}
        if self.steps is not None:
            return claim | {"steps": [step.to_dict(2) for step in self.steps]}
        if self.travel_labels is not None:
            listed_at = {
                vertex: [
                    [to_text(time), carrier, list(used), to_text(travel)] for time, carrier, used, travel in listed
                ]
                for vertex, listed in self.travel_labels.items()
            }
            return claim | {"labels": listed_at}
        return claim | {
            "potential": {vertex: to_text(time) for vertex, time in self.potential.items()},
            "ready": {name: {v: to_text(time) for v, time in times.items()} for name, times in self.ready.items()},
            "labels": {
                vertex: [[to_text(time), carrier, list(used)] for time, carrier, used in listed]
                for vertex, listed in self.labels.items()
            },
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
    """Return its version."""
    if found not in list(FORMATS):
        require_format(found, max(FORMATS))
    return FORMATS[str(found)]


def whole(value: Fraction) -> Time:
    return value.numerator if value.denominator == 1 else value


def _time(value: object, what: str) -> Time:
    return whole_number(value, what) if is_in_digits(value) else whole(limited(value, what))


def _times(value: object, what: str) -> FrozenMap[str, Time]:
    return FrozenMap((vertex, _time(time, what)) for vertex, time in mapping(value, what).items())


def _label(value: object) -> Label:
    time, carrier, used = items(value, "label", 3, "[time, carrier, used]")
    return Label(_time(time, "label"), None if carrier is None else label(carrier, "carrier"), labels(used, "used"))


def _travel_label(value: object) -> TravelLabel:
    time, carrier, used, travel = items(value, "label", 4, "[time, carrier, used, travel]")
    name = None if carrier is None else label(carrier, "carrier")
    return TravelLabel(whole_number(time, "label"), name, labels(used, "used"), whole_number(travel, "label"))


def _by_vertex(value: object, read: Callable[[object], AnyLabel]) -> FrozenMap[str, tuple[AnyLabel, ...]]:
    listed_at = mapping(value, "labels").items()
    return FrozenMap((vertex, tuple(map(read, items(listed, "labels")))) for vertex, listed in listed_at)
