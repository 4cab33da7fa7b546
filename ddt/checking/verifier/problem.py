"""An instance, read from the formats `ddt/1`, `ddt/2` and `ddt/3`. Its vertices are numbered from 0."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from heapq import heapify, heappop, heappush
from math import inf, lcm
from typing import Any, NamedTuple

from .reading import Rejected, fields, flag, in_digits, items, name, natural, number

Area = dict[int, dict[int, int]]
"""For each vertex, the length of the arc to each vertex that can come next."""

_FORMATS = "ddt/1", "ddt/2", "ddt/3"
_ONLY_SHOWN = "names", "positions", "shapes", "no_fly_zones", "crs", "time_unit"
_AREA_KEYS = "vertices", "edges", "arcs", "interval"
_TERMS = "start", "loading", "range", "returns", "ready"


class Courier(NamedTuple):
    """An agent, without its name. Two that are equal are twins."""

    speed: Fraction
    area: Area
    start: int | None
    loading: Fraction
    ready: Fraction
    range: Fraction | None
    returns: bool


class Problem:
    """The lengths of edges are whole multiples of `length_unit`."""

    def __init__(self, data: object) -> None:
        optional = "edges", "handover_places", "max_handovers", *_ONLY_SHOWN
        given = _without_nulls(fields(data, "instance", ("format", "source", "target", "agents"), optional))
        if given.get("format") not in _FORMATS:
            raise Rejected(f"reading: expected an instance in one of the formats {', '.join(_FORMATS)}")
        agents = [
            _without_nulls(fields(agent, "agent", ("name", "speed"), _AREA_KEYS + _TERMS))
            for agent in items(given.get("agents"), "agents")
        ]
        self.is_line = "edges" not in given
        self.number_of: dict[str, int] = {}
        edges = self._edges_of_line(given, agents) if self.is_line else self._listed_edges(given["edges"])
        if not edges:
            self._add_vertex(self._name_of(given.get("source")))
        self.vertices = list(self.number_of)
        self.length_unit = Fraction(1, lcm(*{length.denominator for _, _, length in edges}))
        self.around = self._neighbours(edges)
        self.source = self._vertex(given.get("source"))
        self.target = self._vertex(given.get("target"))
        self.agents = {name(agent.get("name"), "agent"): self._courier(agent) for agent in agents}
        if len(self.agents) < len(agents):
            raise Rejected("reading: two agents have one name")
        self.places: set[int] | None = None
        """Where an agent may take the package. None stands for everywhere."""
        if "handover_places" in given:
            self.places = {self.source, *map(self._vertex, items(given["handover_places"], "handover_places"))}
        self.most_legs = len(agents)
        """Of a schedule in which no agent has two."""
        if "max_handovers" in given:
            self.most_legs = min(len(agents), natural(given["max_handovers"], "max_handovers", inf) + 1)

    def may_pick_up(self, vertex: int) -> bool:
        return self.places is None or vertex in self.places

    def vertex_named(self, value: object) -> int:
        """A certificate spells a coordinate in lowest terms, as `5/2`."""
        text = value if isinstance(value, str) else name(value, "vertex")
        if text not in self.number_of:
            raise Rejected(f"reading: there is no vertex {text[:80]!r}")
        return self.number_of[text]

    def agent_named(self, value: object) -> Courier:
        text = name(value, "agent")
        if text not in self.agents:
            raise Rejected(f"reading: there is no agent {text[:80]!r}")
        return self.agents[text]

    def _name_of(self, value: object) -> str:
        if not self.is_line:
            return name(value, "vertex")
        point = number(value, "coordinate", inf)
        return in_digits(point.numerator) + ("" if point.denominator == 1 else f"/{in_digits(point.denominator)}")

    def _vertex(self, value: object) -> int:
        return self.vertex_named(self._name_of(value))

    def _add_vertex(self, text: str) -> int:
        return self.number_of.setdefault(text, len(self.number_of))

    def _listed_edges(self, listed: object) -> list[tuple[int, int, Fraction]]:
        edges = []
        for edge in items(listed, "edges"):
            u, v, length = items(edge, "edge", 3)
            edges.append((self._add_vertex(name(u, "vertex")), self._add_vertex(name(v, "vertex")), _size(length)))
        return edges

    def _edges_of_line(
        self, given: Mapping[str, Any], agents: Sequence[Mapping[str, Any]]
    ) -> list[tuple[int, int, Fraction]]:
        """Its vertices are the coordinates that the instance names, numbered from left to right."""
        named = [given.get("source"), given.get("target"), *items(given.get("handover_places", []), "handover_places")]
        for agent in agents:
            named += items(agent.get("interval"), "interval", 2)
            if "start" in agent:
                named.append(agent["start"])
        points = sorted({number(each, "coordinate", inf) for each in named})
        for point in points:
            self._add_vertex(self._name_of(point))
        return [(left, left + 1, points[left + 1] - points[left]) for left in range(len(points) - 1)]

    def _neighbours(self, edges: Sequence[tuple[int, int, Fraction]]) -> list[dict[int, int]]:
        around: list[dict[int, int]] = [{} for _ in self.vertices]
        units_in_one = self.length_unit.denominator
        for u, v, length in edges:
            top, bottom = length.as_integer_ratio()
            whole = top * (units_in_one // bottom)
            if around[u].get(v, whole) != whole:
                raise Rejected("reading: an edge is given twice, with different lengths")
            if u != v:
                around[u][v] = around[v][u] = whole
        return around

    def _courier(self, agent: Mapping[str, Any]) -> Courier:
        courier = Courier(
            speed=_size(agent.get("speed")),
            area=self._area(agent),
            start=self._vertex(agent["start"]) if "start" in agent else None,
            loading=_size(agent.get("loading", 0)),
            ready=_size(agent.get("ready", 0)),
            range=_size(agent["range"]) if "range" in agent else None,
            returns=flag(agent.get("returns", False), "returns"),
        )
        if courier.speed == 0 or (courier.returns and (courier.start is None or courier.range is None)):
            raise Rejected("reading: an agent needs a speed above zero, and one that returns needs a start and a range")
        return courier

    def _area(self, agent: Mapping[str, Any]) -> Area:
        keys = [key for key in _AREA_KEYS if key in agent]
        if len(keys) != 1 or (keys == ["interval"]) != self.is_line:
            raise Rejected("reading: an agent needs one area: an interval on a line, or else vertices, edges or arcs")
        listed = items(agent[keys[0]], "area")
        if keys == ["interval"]:
            left, right = map(self._vertex, listed)
            if left > right:
                raise Rejected("reading: an interval ends before it begins")
            return self._induced(set(range(left, right + 1)))
        if keys == ["vertices"]:
            return self._induced(set(map(self.vertex_named, listed)))
        area: Area = defaultdict(dict)
        for pair in listed:
            tail, head = items(pair, "area", 2)
            u = self.vertex_named(tail)
            v = self.vertex_named(head)
            if u == v:
                continue
            if v not in self.around[u]:
                raise Rejected("reading: an area has an edge that the graph lacks")
            area[u][v] = self.around[u][v]
            if "edges" in agent:
                area[v][u] = self.around[u][v]
        return {v: {} for onward in area.values() for v in onward} | area

    def _induced(self, inside: set[int]) -> Area:
        area = {u: {v: length for v, length in self.around[u].items() if v in inside} for u in inside}
        return {u: onward for u, onward in area.items() if onward}


def _without_nulls(record: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in record.items() if value is not None}


def _size(value: object) -> Fraction:
    """A length, a time or a speed."""
    found = value if type(value) is Fraction else number(value, "a length, a time or a speed", inf)
    if found.numerator < 0:
        raise Rejected("reading: a length, a time or a speed is negative")
    return found


def reversed_area(area: Area) -> Area:
    entering: Area = {u: {} for u in area}
    for u, onward in area.items():
        for v, length in onward.items():
            entering[v][u] = length
    return entering


def distances_in(area: Area, start: int) -> dict[int, int]:
    return distances({u: onward.items() for u, onward in area.items()}, {start: 0})


def distances(onward: Mapping[int, Iterable[tuple[int, int]]], seeds: Mapping[int, int]) -> dict[int, int]:
    """Dijkstra's algorithm. No length is negative."""
    found = dict(seeds)
    queue = [(distance, node) for node, distance in seeds.items()]
    heapify(queue)
    while queue:
        distance, node = heappop(queue)
        if distance == found[node]:
            for following, length in onward.get(node, ()):
                further = distance + length
                if following not in found or further < found[following]:
                    found[following] = further
                    heappush(queue, (further, following))
    return found
