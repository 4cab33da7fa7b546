"""The data that the page's scripts draw: the network, the agents and the movements, all in one plane."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import count, pairwise
from typing import Any

import numpy as np

from ddt.checking.checker.terrain import Terrain
from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.core.numbers import approximate, to_float
from ddt.io.display import printable, show_clock, show_distance, show_place, show_speed
from ddt.plans.colours import agent_colours
from ddt.plans.layout import Layout
from ddt.plans.movements import Movement
from ddt.plans.network import VisibleNetwork, travelled_edges
from ddt.plans.stress import Points

_MOST_AGENTS = 500  # of more, only the carriers' areas are kept, so that the file stays small
_SIDE = 10**7  # points are whole numbers up to this, which is a centimetre in 100 km


class Chart:
    """An instance and its plan, laid out. On a line, each agent's interval has a lane above the line."""

    def __init__(self, instance: Instance, plan: Sequence[Movement]) -> None:
        self._instance, self._plan, self._layout = instance, plan, Layout(instance)
        self._terrain = Terrain(instance)
        self._network = VisibleNetwork(instance.numbered, self._layout.points)
        self._edge_number = {edge: number for number, edge in enumerate(self._network.edges)}  # in the page
        self._number = {agent.name: number for number, agent in enumerate(instance.agents)}
        carriers = [move.agent for move in plan]
        self._has_all_agents = len(instance.agents) <= _MOST_AGENTS
        self._kept = list(dict.fromkeys([*carriers, *(self._number if self._has_all_agents else ())]))
        self.colours = agent_colours(self._kept)
        self._corner = self._layout.points.min(axis=0)
        self._size = float(np.ptp(self._layout.points, axis=0).max()) or 1
        self._has_lanes = instance.is_line and not self._layout.points[:, 1].any()
        self._lanes = _lanes(instance, [*carriers, *self._number]) if self._has_lanes else {}

    @property
    def note(self) -> str:
        """How far the map can be trusted, and what it leaves out."""
        return f"{self._layout_note} {self._network.note}".strip()

    @property
    def _layout_note(self) -> str:
        if self._has_lanes:
            return "The instance is a line, at the bottom. Each agent's interval is drawn in a lane above it."
        if self._layout.is_invented:
            return "The layout is invented, as positions are missing. It shows what is connected, and is not to scale."
        return "" if self._layout.scale else "The positions do not agree with the lengths, so the map has no scale."

    def to_dict(self) -> dict[str, Any]:
        instance = self._instance
        return {
            "inSeconds": instance.time_unit is not None,
            "source": self._place(instance.source),
            "target": self._place(instance.target),
            "map": self._map(),
            "hasAllAgents": self._has_all_agents,
            "agents": [self._agent(name) for name in self._kept],
            "movements": [self._movement(move) for move in self._plan],
        }

    def _map(self) -> dict[str, Any]:
        layout, numbered = self._layout, self._instance.numbered
        points = self._whole(layout.points)
        edges = [numbered.ends[edge] for edge in self._edge_number]
        for name in self._number if self._has_lanes else ():  # an edge for each interval, after those of the line
            area = numbered.areas[self._number[name]]
            edges.append((len(points), len(points) + 1))
            points += self._whole(layout.points[[area[0], area[-1]]], name)
        paths = layout.edge_paths() if self._instance.shapes else []
        bent = enumerate(paths[edge] for edge in self._edge_number) if paths else ()
        travelled = travelled_edges(numbered, self._plan) & self._edge_number.keys()
        return {
            "isLine": self._has_lanes,
            "points": points,
            "names": [self._name(vertex) for vertex in numbered.names],
            "named": [numbered.number[vertex] for vertex in self._instance.names],
            "sites": self._network.sites,
            "edges": edges,
            "travelled": sorted(self._edge_number[edge] for edge in travelled),
            "bends": {edge: self._whole(path[1:-1]) for edge, path in bent if len(path) > 2},
            "zones": [[self._whole(ring) for ring in zone] for zone in layout.zones],
            "unitLength": layout.scale and layout.scale * (self._size / _SIDE),
            "inMetres": layout.is_metric,
        }

    def _agent(self, name: str) -> dict[str, Any]:
        instance = self._instance
        number = self._number[name]
        agent = instance.agents[number]
        facts = [show_speed(instance, agent.speed) if instance.time_unit else f"speed {approximate(agent.speed, 4)}"]
        if agent.range is not None:
            facts.append(f"range {show_distance(instance, agent.range)}")
        if agent.ready:
            facts.append(f"ready at {show_clock(instance, agent.ready)}")
        if agent.arcs is not None:
            facts.append("one-way")
        edges, sites = self._area(number)
        return {
            "name": printable(name),
            "facts": ", ".join(facts),
            "colour": self.colours[name],
            "area": edges,
            "sites": sites,
            "start": None if agent.start is None else self._place(agent.start, name),
        }

    def _area(self, agent: int) -> tuple[list[int], list[int]]:
        """The page's edges that get a band, and the vertices that get a ring."""
        if self._has_lanes:
            return [len(self._edge_number) + agent], []
        edges, sites = self._network.area(agent)
        return [self._edge_number[edge] for edge in edges], sites

    def _movement(self, move: Movement) -> dict[str, Any]:
        points, shares = self._course(move.route)
        start, end = show_clock(self._instance, move.start), show_clock(self._instance, move.end)
        return {
            "leg": move.leg,
            "agent": self._kept.index(move.agent),
            "kind": move.kind.name.lower(),
            "start": _finite(move.start),
            "end": _finite(move.end),
            "to": self._place(move.destination, move.agent),
            "summary": f"{move.kind.value}, from {start} to {end}",
            "points": self._whole(points, move.agent),
            "shares": shares,
        }

    def _course(self, route: Sequence[str]) -> tuple[Points, list[float]]:
        """The points of a route, and the share of its true length that is behind at each."""
        route = list(map(self._terrain.place, route))  # on a line, this makes a point between two vertices known
        points, shares = [self._layout.point(route[0])], [0.0]
        whole = self._terrain.distance(route) or Fraction(1)
        for edge in pairwise(route):
            path = self._layout.path(edge)
            drawn = np.hypot(*np.diff(path, axis=0).T).cumsum()
            along = drawn / drawn[-1] if drawn[-1] else np.ones_like(drawn)
            points.extend(path[1:])
            shares.extend(shares[-1] + along * float(self._terrain.distance(edge) / whole))
        return np.array(points), [round(float(share), 7) for share in shares]

    def _place(self, vertex: str, agent: str | None = None) -> dict[str, Any]:
        point = self._whole(self._layout.path([vertex]), agent)[0]
        return {"name": self._name(vertex), "isNamed": vertex in self._instance.names, "point": point}

    def _name(self, vertex: str) -> str:
        return printable(show_place(self._instance, vertex))

    def _whole(self, points: Points, agent: str | None = None) -> list[list[int]]:
        """Points of the layout as the page's whole numbers; on a line, in the agent's lane."""
        lane = self._lanes.get(agent, 0) if agent is not None else 0
        return [[round(x), round(y) + lane] for x, y in ((points - self._corner) / self._size * _SIDE).tolist()]


def _lanes(instance: Instance, names: Sequence[str]) -> dict[str, int]:
    """For each agent in turn, the lowest lane, from 1, in which its interval touches no other."""
    areas = dict(zip(instance.numbered.agent_names, instance.numbered.areas, strict=True))
    taken = [0] * len(instance.numbered.names)  # at each vertex, a bit for each lane
    lanes = {}
    for name in dict.fromkeys(names):
        busy = 0
        for vertex in areas[name]:
            busy |= taken[vertex]
        lanes[name] = next(lane for lane in count(1) if not busy >> lane & 1)
        for vertex in areas[name]:
            taken[vertex] |= 1 << lanes[name]
    return lanes


def _finite(time: Fraction) -> float:
    if (number := to_float(time)) is None or number > 1e300 or (time and number < 1e-300):
        raise InputError(f"the time {approximate(time)} is too large or too small to draw")
    return number
