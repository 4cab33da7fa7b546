"""An instance of the Drone Delivery Problem."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ddt.core.agent import Agent
from ddt.core.collector import collector_paused
from ddt.core.concurrency import computed_once
from ddt.core.drawing import (
    DRAWING_KEYS,
    Line,
    Polygon,
    checked_names,
    checked_positions,
    checked_shapes,
    checked_zones,
)
from ddt.core.errors import InputError
from ddt.core.features import Feature
from ddt.core.fields import items, label, labels, mapping, record, require_format
from ddt.core.from_graph import graph_to_dict
from ddt.core.frozen import FrozenMap, assign
from ddt.core.json_text import dump_json
from ddt.core.notebook import MOST_ROWS, html_table
from ddt.core.numbered import Edge, Numbered
from ddt.core.numbers import Number, exact, readable, to_json_number, to_text

FORMATS = "ddt/1", "ddt/2", "ddt/3"
"""For the paper's problem, with the practical terms, and with the handover rules too."""
RULE_KEYS = "handover_places", "max_handovers"
LONGITUDE_LATITUDE = "EPSG:4326"

AgentLike = Agent | Mapping[str, Any]


class _LineEdges(tuple[Edge, ...]):
    """The edges between the neighbouring coordinates of a line."""


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """A graph, a source, a target and agents. Immutable, exact, and valid once built.

    Without `edges` the instance lies on a line: its vertices are the coordinates that it names, written as `"5/2"`.

    Args:
        source: The vertex at which the package is at time 0.
        target: The vertex to which it must go.
        agents: Each an `Agent`, or a dictionary as in the file format.
        edges: Undirected, each as `(u, v, length)`.
        positions: `(x, y)` by vertex, for pictures and GeoJSON.
        shapes: By `(u, v)`, the points at which that edge bends on its way from `u` to `v`. They are only drawn.
        no_fly_zones: Polygons, each as its outer ring and then its holes. They are only drawn.
        crs: The coordinate system of the positions, such as `EPSG:4326` for longitude and latitude.
        time_unit: `s` if lengths are in metres and speeds in metres a second; times are then shown as durations.
        is_line: Follows from `edges`; only `dataclasses.replace` needs to pass it.
        handover_places: The only vertices, beside the source, at which an agent may take the package.
        max_handovers: The most handovers that a schedule may have. It then has at most one leg more than that.
        names: By vertex, what people call it: one name or several. Plans show the first, and commands take any.

    >>> van = Agent("van", 2, vertices=["s", "t"])
    >>> Instance("s", "t", [van], edges=[("s", "t", 0.1)]).edges
    (('s', 't', Fraction(1, 10)),)
    >>> Instance(0, 2.5, [Agent("van", 2, interval=(0, 4))]).vertices
    ('0', '5/2', '4')
    """

    source: str
    target: str
    agents: tuple[Agent, ...]
    edges: tuple[Edge, ...]
    positions: Mapping[str, tuple[float, float]]
    shapes: Mapping[tuple[str, str], Line]
    no_fly_zones: tuple[Polygon, ...]
    crs: str | None
    time_unit: str | None
    is_line: bool
    handover_places: tuple[str, ...] | None
    max_handovers: int | None
    names: Mapping[str, tuple[str, ...]]
    numbered: Numbered = field(init=False, compare=False)

    def __init__(
        self,
        source: Number,
        target: Number,
        agents: Iterable[AgentLike],
        *,
        edges: Iterable[Iterable[Any]] | None = None,
        positions: Mapping[Any, Iterable[Number]] | None = None,
        shapes: Mapping[Any, Iterable[Iterable[Number]]] | None = None,
        no_fly_zones: Iterable[Iterable[Iterable[Iterable[Number]]]] = (),
        crs: str | None = None,
        time_unit: str | None = None,
        is_line: bool = False,
        handover_places: Iterable[Any] | None = None,
        max_handovers: int | None = None,
        names: Mapping[Any, str | Iterable[str]] | None = None,
    ) -> None:
        if is_line:  # `dataclasses.replace` hands a line's own edges back, but they follow from its other fields
            if not isinstance(edges, _LineEdges | None):
                raise InputError("edges: a line has none of its own; its vertices are the coordinates that it names")
            edges = None
        if time_unit not in (None, "s"):
            raise InputError(f"time_unit: expected 's', got {time_unit!r}")
        assign(self, crs=None if crs is None else label(crs, "crs"), time_unit=time_unit)
        assign(self, is_line=edges is None, agents=_agents(agents, on_line=edges is None))
        assign(self, handover_places=_places(handover_places, self.is_line), max_handovers=_handovers(max_handovers))
        if edges is None:
            ends = _coordinate(source, "source"), _coordinate(target, "target")
            points = [*ends, *map(exact, self.handover_places or ())]
            assign(self, source=to_text(ends[0]), target=to_text(ends[1]), edges=_line_edges(points, self.agents))
        else:
            assign(self, source=label(source, "source"), target=label(target, "target"), edges=_edges(edges))
        rules = self.handover_places, self.max_handovers
        assign(self, numbered=Numbered(self.edges, self.source, self.target, self.agents, *rules))
        if is_line:
            names = _still_on_the_line(names, self.numbered)
            positions = _still_on_the_line(positions, self.numbered)
        assign(self, names=checked_names({} if names is None else names, self.numbered))
        assign(self, positions=checked_positions({} if positions is None else positions, self.numbered))
        assign(self, shapes=checked_shapes({} if shapes is None else shapes, self.numbered))
        assign(self, no_fly_zones=checked_zones(no_fly_zones))

    @computed_once
    def vertices(self) -> tuple[str, ...]:
        """In the order in which the edges name them. The checker reads this, so it is not taken from `numbered`."""
        return tuple(dict.fromkeys(end for edge in self.edges for end in edge[:2])) or (self.source,)

    @property
    def has_fixed_starts(self) -> bool:
        """Whether any agent has a `start`."""
        return any(agent.start is not None for agent in self.agents)

    @property
    def features(self) -> frozenset[Feature]:
        """What it has beyond the paper's problem. A method refuses those that it does not support."""
        is_used = {
            Feature.FIXED_STARTS: self.has_fixed_starts,
            Feature.LOADING: any(agent.loading for agent in self.agents),
            Feature.RANGE: any(agent.range for agent in self.agents),
            Feature.ARCS: any(agent.arcs for agent in self.agents),
            Feature.PLACES: self.handover_places is not None,
            Feature.MAX_HANDOVERS: self.max_handovers is not None,
            Feature.READY: any(agent.ready for agent in self.agents),
        }
        return frozenset(feature for feature in Feature if is_used[feature])

    def without(self, *names: str | int) -> "Instance":
        """The same instance with fewer agents. For any other change, use `dataclasses.replace`.

        Args:
            names: The agents to leave out.

        Returns:
            A new instance.

        >>> line = Instance(0, 6, [Agent("van", 1, interval=(0, 6)), Agent("drone", 4, interval=(3, 6))])
        >>> replace(line.without("drone"), target=5).vertices
        ('0', '5', '6')
        """
        gone = {self.numbered.agent_index(name) for name in labels(names, "agents")}
        return replace(self, agents=tuple(agent for index, agent in enumerate(self.agents) if index not in gone))

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        source: Any,
        target: Any,
        agents: Iterable[AgentLike],
        *,
        length: str | None = None,
        handover_places: Iterable[Any] | None = None,
        max_handovers: int | None = None,
    ) -> "Instance":
        """Build an instance on an undirected networkx graph.

        Args:
            graph: A node becomes the vertex `str(node)`, and its `pos`, or `x` and `y`, its position.
            source: The node at which the package starts.
            target: The node to which it must go.
            agents: Each an `Agent`, or a dictionary as in the file format, whose area may hold nodes of any type.
            length: The edge attribute: by default `length`, or else `weight`. Edges without any number have unit
                lengths.
            handover_places: The only nodes, beside the source, at which an agent may take the package.
            max_handovers: The most handovers that a schedule may have.

        Returns:
            A new instance.

        >>> import networkx as nx
        >>> Instance.from_networkx(nx.path_graph(3), 0, 2, [Agent("van", 1, vertices=[0, 1, 2])]).edges
        (('0', '1', Fraction(1, 1)), ('1', '2', Fraction(1, 1)))
        """
        described = [agent.to_dict() if isinstance(agent, Agent) else agent for agent in items(agents, "agents")]
        places = None if handover_places is None else map(str, items(handover_places, "handover_places"))
        fields = graph_to_dict(graph, source, target, described, length)
        return cls(**fields, handover_places=places, max_handovers=max_handovers)

    @classmethod
    def from_dict(cls, data: object) -> "Instance":
        """Build an instance from the format `ddt/1`, `ddt/2` or `ddt/3`, as `json.load` returns it."""
        version = mapping(data, "instance").get("format", FORMATS[0])
        if version not in FORMATS:
            require_format(version, FORMATS[-1])
        optional = ["edges", *RULE_KEYS, *DRAWING_KEYS, "time_unit"]
        fields = record(data, "instance", ["format", "source", "target", "agents"], optional)
        instance = cls(**{key: value for key, value in fields.items() if key != "format"})
        needed, key = instance._format_needed()
        if FORMATS.index(version) < FORMATS.index(needed):  # another reader would ignore it, and solve another problem
            raise InputError(f"{key} needs the format {needed!r}")
        return instance

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, as a dictionary."""
        data: dict[str, Any] = {"format": self._format_needed()[0]}
        data |= {"source": self._json_vertex(self.source), "target": self._json_vertex(self.target)}
        if not self.is_line:
            data["edges"] = [[u, v, to_json_number(length)] for u, v, length in self.edges]
        data["agents"] = [agent.to_dict() for agent in self.agents]
        if self.handover_places is not None:
            data["handover_places"] = list(map(self._json_vertex, self.handover_places))
        if self.max_handovers is not None:
            data["max_handovers"] = self.max_handovers
        if self.names:
            data["names"] = {vertex: list(own) for vertex, own in self.names.items()}
        if self.positions:
            data["positions"] = {vertex: list(position) for vertex, position in self.positions.items()}
        if self.shapes:
            data["shapes"] = [[u, v, list(map(list, points))] for (u, v), points in self.shapes.items()]
        if self.no_fly_zones:
            data["no_fly_zones"] = [[list(map(list, ring)) for ring in zone] for zone in self.no_fly_zones]
        return data | {key: value for key in ("crs", "time_unit") if (value := getattr(self, key)) is not None}

    def _json_vertex(self, vertex: str) -> object:
        return to_json_number(exact(vertex)) if self.is_line else vertex

    def _format_needed(self) -> tuple[str, str]:
        """The oldest format that can hold it, and the key that an older one lacks."""
        for key in RULE_KEYS:
            if getattr(self, key) is not None:
                return FORMATS[2], repr(key)
        for agent in self.agents:
            if agent.ready is not None:
                return FORMATS[2], f"agent {agent.name!r}: 'ready'"
        for agent in self.agents:
            if agent.terms:
                return FORMATS[1], f"agent {agent.name!r}: {agent.terms[0]!r}"
        return FORMATS[0], ""

    @collector_paused()
    def to_json(self) -> str:
        """The JSON form, as text."""
        return dump_json(self.to_dict())

    def __repr__(self) -> str:
        size = f"{len(self.vertices)} vertices, {len(self.edges)} edges, {len(self.agents)} agents"
        return f"<Instance from {self.source!r} to {self.target!r}{' on a line' if self.is_line else ''}: {size}>"

    def _repr_html_(self) -> str:
        shown = zip(self.agents[:MOST_ROWS], self.numbered.areas, strict=False)
        rows = [[agent.name, readable(agent.speed), f"{len(area):,}", agent.start or "free"] for agent, area in shown]
        return html_table(repr(self)[1:-1], ["agent", "speed", "vertices", "start"], rows, len(self.agents))


def require_instance(value: object) -> None:
    if not isinstance(value, Instance):
        raise InputError(f"expected an Instance, got a {type(value).__name__}; ddt.read(path) reads one from a file")


def _agents(given: Iterable[AgentLike], on_line: bool) -> tuple[Agent, ...]:
    agents = tuple(
        agent if isinstance(agent, Agent) else Agent.from_dict(agent, f"agents[{index}]")
        for index, agent in enumerate(items(given, "agents"))
    )
    for name, count in Counter(agent.name for agent in agents).items():
        if count > 1:
            raise InputError(f"agents: the name {name!r} is used {'twice' if count == 2 else f'{count} times'}")
    for agent in agents:
        if on_line and agent.interval is None:
            raise InputError(f"agent {agent.name!r}: an instance without 'edges' is a line, and needs an 'interval'")
        if not on_line and agent.interval is not None:
            raise InputError(f"agent {agent.name!r}: an 'interval' needs a line, but this instance has 'edges'")
    return agents


def _coordinate(value: object, what: str) -> Fraction:
    return exact(value, f"{what} (a coordinate, as the instance has no 'edges')")


def _places(given: Iterable[Any] | None, on_line: bool) -> tuple[str, ...] | None:
    if given is None:
        return None
    if on_line:
        return tuple(to_text(_coordinate(place, "handover_places")) for place in items(given, "handover_places"))
    return labels(given, "handover_places")


def _handovers(given: object) -> int | None:
    if given is None:
        return None
    number = exact(given, "max_handovers")
    if number < 0 or number.denominator != 1:
        raise InputError(f"max_handovers: expected a whole number of zero or more, got {readable(number)}")
    return int(number)


def _line_edges(named_points: Iterable[Fraction], agents: Iterable[Agent]) -> tuple[Edge, ...]:
    points = set(named_points)
    for agent in agents:
        points.update(agent.interval or ())
        if agent.start is not None:
            points.add(exact(agent.start))
    named = [(point, to_text(point)) for point in sorted(points)]
    return _LineEdges((u, v, right - left) for (left, u), (right, v) in pairwise(named))


def _still_on_the_line(by_vertex: Mapping[Any, Any] | None, numbered: Numbered) -> Mapping[Any, Any] | None:
    """A changed copy of a line may have lost vertices, and what the original kept for those goes with them.

    Only a `FrozenMap` comes from the original. In a mapping of the user's own, an unknown vertex is still an error.
    """
    if not isinstance(by_vertex, FrozenMap):
        return by_vertex
    return {vertex: value for vertex, value in by_vertex.items() if vertex in numbered.number}


def _edges(given: object) -> tuple[Edge, ...]:
    rows = items(given, "edges")
    if not (set(map(type, rows)) <= {list, tuple} and set(map(len, rows)) <= {3}):
        rows = tuple(items(row, f"edges[{index}]", 3, "[u, v, length]") for index, row in enumerate(rows))
    known: dict[tuple[type, object], Fraction] = {}  # lengths repeat, and a Fraction is slow to build
    lengths = []
    for index, (u, v, length) in enumerate(rows):
        try:
            lengths.append(length if type(length) is Fraction else known[type(length), length])
        except (KeyError, TypeError):
            value = exact(length, f"edges[{index}] ({u!r}-{v!r}), length")
            lengths.append(known.setdefault((type(length), length), value))
    tails, heads = (labels([row[side] for row in rows], "edges, vertex") for side in (0, 1))
    return tuple(zip(tails, heads, lengths, strict=True))
