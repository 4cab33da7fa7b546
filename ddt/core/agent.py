"""An agent, as the user describes it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ddt.core.errors import InputError
from ddt.core.fields import items, label, labels, mapping, record
from ddt.core.frozen import assign
from ddt.core.numbers import Number, exact, readable, to_json_number, to_text


@dataclass(frozen=True, init=False)
class Agent:
    """A carrier with a speed and a connected area, which is given in exactly one of three ways.

    Args:
        name: Unique within an instance.
        speed: Above zero. It is kept exactly, and may be text such as `"22/7"`.
        vertices: The area as vertices, with every edge between them.
        edges: The area as pairs `(u, v)`.
        interval: The area on a line, as `(low, high)`.
        start: Where the agent is at time 0. Without it, the solver chooses where the agent begins.

    >>> Agent("drone", "22/7", edges=[("u", 7)]).edges
    (('u', '7'),)
    """

    name: str
    speed: Fraction
    vertices: tuple[str, ...] | None
    edges: tuple[tuple[str, str], ...] | None
    interval: tuple[Fraction, Fraction] | None
    start: str | None

    def __init__(
        self,
        name: str | int,
        speed: Number,
        *,
        vertices: Iterable[Any] | None = None,
        edges: Iterable[Iterable[Any]] | None = None,
        interval: Iterable[Number] | None = None,
        start: Number | None = None,
    ) -> None:
        name = label(name, "agent name")
        where = f"agent {name!r}"
        assign(self, name=name, speed=exact(speed, f"{where}, speed"), vertices=None, edges=None, interval=None)
        if self.speed <= 0:
            raise InputError(f"{where}: the speed must be above zero, not {readable(self.speed)}")
        if sum(area is not None for area in (vertices, edges, interval)) != 1:
            raise InputError(f"{where}: give the area as exactly one of 'vertices', 'edges' and 'interval'")
        if vertices is not None:
            assign(self, vertices=labels(vertices, f"{where}, vertices"))
        elif edges is not None:
            what = f"{where}, edges"
            ends = labels([end for edge in items(edges, what) for end in items(edge, what, 2, "[u, v]")], what)
            assign(self, edges=tuple(zip(ends[::2], ends[1::2], strict=True)))
        else:
            what = f"{where}, interval"
            low, high = (exact(end, what) for end in items(interval, what, 2, "[low, high]"))
            if low > high:
                raise InputError(f"{what}: the low end {readable(low)} lies past the high end {readable(high)}")
            assign(self, interval=(low, high))
        if not (self.vertices or self.edges or self.interval):
            raise InputError(f"{where}: the area is empty")
        if start is not None:
            what = f"{where}, start"
            start = to_text(exact(start, what)) if self.interval else label(start, what)
        assign(self, start=start)

    @classmethod
    def from_dict(cls, data: object, what: str = "agent") -> "Agent":
        if isinstance(name := mapping(data, what).get("name"), str):
            what = f"agent {name!r}"
        return cls(**record(data, what, ["name", "speed"], ["vertices", "edges", "interval", "start"]))

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {"name": self.name, "speed": to_json_number(self.speed)}
        if self.vertices is not None:
            data["vertices"] = list(self.vertices)
        if self.edges is not None:
            data["edges"] = [list(edge) for edge in self.edges]
        if self.interval is not None:
            data["interval"] = [to_json_number(end) for end in self.interval]
        if self.start is not None:
            data["start"] = to_json_number(exact(self.start)) if self.interval else self.start
        return data
