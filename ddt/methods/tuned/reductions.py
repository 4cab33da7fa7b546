"""A smaller flow network that still holds an optimal schedule, if the optimum is within a horizon.

Identical agents are counted, handovers are kept only where they can help, and an arc goes when its bound from both
ends passes the horizon. A group whose range binds has its legs listed, so the network needs no rows for ranges.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ddt.core.limits import Limits
from ddt.methods.tuned.windows import least_time_to_go, soonest
from ddt.models.data.layers import FlowNetwork, Layer
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph
from ddt.solvers.priced.prices.lagrangian import PricedPaths, Prices
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.schedules import Relay


class _Arc(NamedTuple):
    """An arc of the layered graph, by the groups and the vertices of its ends."""

    tail_group: int
    tail: int
    head_group: int
    head: int

    @property
    def group(self) -> int:
        return max(self.tail_group, self.head_group)


@dataclass
class _Parts:
    """Those of one group's `Layer`."""

    rides: dict[tuple[int, int], int] = field(default_factory=dict)
    boardings: dict[int, int] = field(default_factory=dict)
    alightings: dict[int, None] = field(default_factory=dict)


class Reduction:
    """The bound of each arc of a layered graph, from which the network for any horizon follows."""

    def __init__(self, relaxation: Relaxation, graph: LayeredGraph, prices: Prices, limits: Limits) -> None:
        self.relaxation, self.graph, self.limits = relaxation, graph, limits
        self.timed = relaxation.numbered.may_wait
        self.soonest = soonest(relaxation, limits) if self.timed else {}
        self._bounds = np.zeros(len(graph.costs))
        for tried in (Prices.none(graph), prices):
            limits.check_time()
            np.maximum(self._bounds, PricedPaths(graph, tried).arc_bounds, out=self._bounds)

    def size(self, horizon: int) -> int:
        return len(self._arcs(horizon)) if self.timed else int((self._bounds <= self.graph.steps(horizon)).sum())

    def network(self, horizon: int, known: Relay) -> FlowNetwork:
        """With a known relay, the network holds that one, to start from, and otherwise only what could beat it."""
        graph = self.graph
        known_ticks = self.relaxation.areas.duration(known) if known else None
        arcs = self._arcs(horizon if known_ticks is None else min(horizon, known_ticks - 1))
        for arc, duration in self._arcs_of(known).items():
            arcs[arc] = min(duration, arcs.get(arc, duration))
        layers: list[Layer] = []
        twins: list[int] = []
        for group, parts in self._by_group(arcs).items():
            # A clock belongs to one agent, so with waiting, twins keep their own layers and are used in order.
            for index, agents in enumerate([[a] for a in graph.groups[group]] if self.timed else [graph.groups[group]]):
                twins += [len(layers)] if index else []
                loading = graph.numbered.loadings[agents[0]]
                is_listed = group in graph.listed
                layers.append(Layer(agents, parts.rides, parts.boardings, list(parts.alightings), loading, is_listed))
        ahead = least_time_to_go(self.relaxation, horizon, self.limits) if self.timed else {}
        return FlowNetwork(layers, self.timed, ahead, twins, needs_range_rows=False)

    def _arcs(self, horizon: int) -> dict[_Arc, int]:
        """Each with its duration. The exact times also see a slow ride that the rounded bounds have missed."""
        graph = self.graph
        kept = np.flatnonzero(self._bounds <= graph.steps(horizon))
        tails, heads = graph.tails[kept], graph.heads[kept]
        columns = graph.node_group[tails], graph.node_vertex[tails], graph.node_group[heads], graph.node_vertex[heads]
        ahead = least_time_to_go(self.relaxation, horizon, self.limits) if self.timed else {}
        arcs = {}
        for index, *ends in self.limits.paced(zip(kept.tolist(), *(each.tolist() for each in columns), strict=True)):
            arc = _Arc(*ends)
            _, duration = graph.exact_times(index)
            time_to_go = ahead.get(arc.head, horizon + 1) if self.timed else 0
            if self._start_of(arc) + duration + time_to_go <= horizon:
                arcs[arc] = duration
        return arcs

    def _arcs_of(self, relay: Relay) -> dict[_Arc, int]:
        areas = self.relaxation.areas
        group_of = {agent: index for index, group in enumerate(self.graph.groups) for agent in group}
        arcs = {}
        for agent, route in relay:
            group, pickup, dropoff = group_of[agent], route[0], route[-1]
            arcs[_Arc(GROUND, pickup, group, pickup)] = areas.numbered.loadings[agent]
            if group in self.graph.listed:
                arcs[_Arc(group, pickup, GROUND, dropoff)] = areas.ride(agent, route)
            else:
                arcs |= {_Arc(group, u, group, v): areas.ride(agent, (u, v)) for u, v in pairwise(route)}
                arcs[_Arc(group, dropoff, GROUND, dropoff)] = 0
        return arcs

    def _start_of(self, arc: _Arc) -> int:
        """The earliest time at which the package can enter the arc."""
        agent = self.graph.groups[arc.group][0]
        areas, there = self.relaxation.areas, self.soonest.get(arc.tail, 0)
        if arc.tail_group == GROUND:
            return max(there, areas.ready(agent, arc.tail))
        return max(there, areas.departure(agent, arc.tail))  # it may have loaded earlier on

    def _by_group(self, arcs: Mapping[_Arc, int]) -> dict[int, _Parts]:
        numbered = self.graph.numbered
        by_group: dict[int, _Parts] = {}
        for arc, duration in self.limits.paced(arcs.items()):
            parts = by_group.setdefault(arc.group, _Parts())
            if arc.tail != arc.head:
                parts.rides[arc.tail, arc.head] = duration
            if arc.tail_group == GROUND and arc.head != numbered.target:
                parts.boardings[arc.head] = self._start_of(arc)
            if arc.head_group == GROUND and arc.head != numbered.source:
                parts.alightings[arc.head] = None
        return by_group
