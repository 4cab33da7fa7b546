"""An agent, as the user describes it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from reprlib import repr as brief
from typing import Any

from ddt.core.errors import InputError
from ddt.core.fields import items, label, labels, mapping, record
from ddt.core.frozen import assign
from ddt.core.numbers import Number, exact, readable, to_json_number, to_text

AREAS = "vertices", "edges", "interval", "arcs"
TERMS = "loading", "range", "returns", "arcs", "ready"
"""The keys that go beyond the paper's problem, and that `ddt/1` does not have."""


@dataclass(frozen=True, init=False)
class Agent:
    """A carrier with a speed and a connected area, which is given in exactly one of four ways.

    Args:
        name: Unique within an instance.
        speed: Above zero. It is kept exactly, and may be text such as `"22/7"`.
        vertices: The area as vertices, with every edge between them.
        edges: The area as pairs `(u, v)`.
        interval: The area on a line, as `(low, high)`.
        start: Where the agent is at time 0. Without it, the solver chooses where the agent begins.
        arcs: The area as pairs `(u, v)` of edges that it crosses only from `u` to `v`. It must be strongly connected.
        loading: The time for which the agent and the package stand still each time that the agent takes it.
        range: The most that the agent may travel in all. With a `start`, the way to the pickup counts.
        returns: Whether the way back to its `start` must be within the `range` too.
        ready: The time before which it neither moves nor loads.

    >>> Agent("drone", "22/7", edges=[("u", 7)]).edges
    (('u', '7'),)
    """

    name: str
    speed: Fraction
    vertices: tuple[str, ...] | None
    edges: tuple[tuple[str, str], ...] | None
    interval: tuple[Fraction, Fraction] | None
    start: str | None
    arcs: tuple[tuple[str, str], ...] | None
    loading: Fraction | None
    range: Fraction | None
    returns: bool
    ready: Fraction | None

    def __init__(
        self,
        name: str | int,
        speed: Number,
        *,
        vertices: Iterable[Any] | None = None,
        edges: Iterable[Iterable[Any]] | None = None,
        interval: Iterable[Number] | None = None,
        start: Number | None = None,
        arcs: Iterable[Iterable[Any]] | None = None,
        loading: Number | None = None,
        range: Number | None = None,
        returns: bool = False,
        ready: Number | None = None,
    ) -> None:
        name = label(name, "agent name")
        where = f"agent {name!r}"
        assign(self, name=name, speed=exact(speed, f"{where}, speed"))
        if self.speed <= 0:
            raise InputError(f"{where}: the speed must be above zero, not {readable(self.speed)}")
        if sum(area is not None for area in (vertices, edges, interval, arcs)) != 1:
            raise InputError(f"{where}: give the area as exactly one of 'vertices', 'edges', 'arcs' and 'interval'")
        assign(
            self,
            vertices=None if vertices is None else labels(vertices, f"{where}, vertices"),
            edges=None if edges is None else _pairs(edges, f"{where}, edges"),
            arcs=None if arcs is None else _pairs(arcs, f"{where}, arcs"),
            interval=None if interval is None else _interval(interval, f"{where}, interval"),
        )
        if not (self.vertices or self.edges or self.interval or self.arcs):
            raise InputError(f"{where}: the area is empty")
        if start is not None:
            what = f"{where}, start"
            start = to_text(exact(start, what)) if self.interval else label(start, what)
        assign(self, start=start, returns=returns)
        assign(self, loading=None if loading is None else exact(loading, f"{where}, loading"))
        assign(self, range=None if range is None else exact(range, f"{where}, range"))
        assign(self, ready=None if ready is None else exact(ready, f"{where}, ready"))
        self._require_sound_terms(where)

    def _require_sound_terms(self, where: str) -> None:
        if self.loading is not None and self.loading < 0:
            raise InputError(f"{where}: the loading time must be zero or more, not {readable(self.loading)}")
        if self.ready is not None and self.ready < 0:
            raise InputError(f"{where}: the ready time must be zero or more, not {readable(self.ready)}")
        if self.range is not None and self.range <= 0:
            raise InputError(f"{where}: the range must be above zero, not {readable(self.range)}")
        if not isinstance(self.returns, bool):
            raise InputError(f"{where}, returns: expected true or false, got {brief(self.returns)}")
        if self.returns and (self.start is None or self.range is None):
            raise InputError(f"{where}: 'returns' needs a 'start' to return to, and a 'range' to do it within")

    @property
    def terms(self) -> list[str]:
        """The names of the practical terms that it is given."""
        return [key for key in TERMS if (value := getattr(self, key)) is not None and value is not False]

    @classmethod
    def from_dict(cls, data: object, what: str = "agent") -> "Agent":
        """Read the JSON form, as `to_dict` gives it."""
        if isinstance(name := mapping(data, what).get("name"), str):
            what = f"agent {name!r}"
        return cls(**record(data, what, ["name", "speed"], dict.fromkeys([*AREAS, "start", *TERMS])))

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, as a dictionary."""
        data: dict[str, Any] = {"name": self.name, "speed": to_json_number(self.speed)}
        if self.vertices is not None:
            data["vertices"] = list(self.vertices)
        data |= {key: [list(pair) for pair in pairs] for key in ("edges", "arcs") if (pairs := getattr(self, key))}
        if self.interval is not None:
            data["interval"] = [to_json_number(end) for end in self.interval]
        if self.start is not None:
            data["start"] = to_json_number(exact(self.start)) if self.interval else self.start
        data |= {key: to_json_number(getattr(self, key)) for key in ("loading", "range", "ready") if key in self.terms}
        return data | ({"returns": True} if self.returns else {})


def _pairs(given: object, what: str) -> tuple[tuple[str, str], ...]:
    ends = labels([end for pair in items(given, what) for end in items(pair, what, 2, "[u, v]")], what)
    return tuple(zip(ends[::2], ends[1::2], strict=True))


def _interval(given: object, what: str) -> tuple[Fraction, Fraction]:
    low, high = (exact(end, what) for end in items(given, what, 2, "[low, high]"))
    if low > high:
        raise InputError(f"{what}: the low end {readable(low)} lies past the high end {readable(high)}")
    return low, high
