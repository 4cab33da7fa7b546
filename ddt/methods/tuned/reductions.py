"""A small flow network that still holds an optimal schedule, if the optimum is within a *horizon* of time.

It is cut from our solver's *layered graph*. That has a layer for each *group* of identical agents, and the *ground*,
the layer in which nobody carries the package. An arc boards a layer from the ground, rides in it, or alights. The graph
already has handovers only where they can help. A group whose range binds has its legs *listed*: an arc leads from each
pickup straight to the ground at each drop-off that is in range. So the network needs no rows for ranges.

An arc is dropped if every schedule that uses it passes the horizon. Two lower bounds can show that:

- the cheapest path through the arc when each boarding has a *price*, less the most that a schedule could pay in prices;
- the exact time of the arc, with the time windows of its ends if the package may have to wait.

Times are in ticks, a unit in which every ride and every loading time is a whole number. Only the priced bounds are in
the graph's coarser *steps*, rounded down.
"""

from collections.abc import Mapping, Sequence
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
    """An arc of the layered graph, by the groups and the vertices of its ends. One of the groups may be `GROUND`."""

    tail_group: int
    tail: int
    head_group: int
    head: int

    @property
    def group(self) -> int:
        """The group that boards, rides or alights."""
        return self.head_group if self.tail_group == GROUND else self.tail_group


@dataclass
class _Moves:
    """One group's moves, collected for its `Layer`, whose fields have the same names."""

    rides: dict[tuple[int, int], int] = field(default_factory=dict)
    boardings: dict[int, int] = field(default_factory=dict)
    alightings: dict[int, None] = field(default_factory=dict)
    """The keys serve as a set that keeps its order."""


class Reduction:
    """The bound of each arc of a layered graph, from which the network for any horizon follows."""

    def __init__(self, relaxation: Relaxation, graph: LayeredGraph, prices: Prices, limits: Limits) -> None:
        self._relaxation = relaxation
        self._graph = graph
        self._limits = limits
        self.timed = relaxation.numbered.may_wait
        """Whether the package may have to wait for an agent."""
        self.soonest = soonest(relaxation, limits) if self.timed else {}
        """If the package may have to wait, a lower bound on its arrival at each vertex."""
        # Any prices give true bounds, and for some arcs those without prices are the higher.
        self._priced_bounds = np.zeros(len(graph.costs))
        for tried in (Prices.none(graph), prices):
            limits.check_time()
            np.maximum(self._priced_bounds, PricedPaths(graph, tried).arc_bounds, out=self._priced_bounds)

    def size(self, horizon: int) -> int:
        """About how many arcs the network for the horizon has. Without waiting, the priced bounds alone tell that."""
        if self.timed:
            return len(self._arcs_within(horizon))
        return int(np.count_nonzero(self._priced_bounds <= self._graph.steps(horizon)))

    def network(self, horizon: int, known: Relay) -> FlowNetwork:
        """The network for the horizon. `known` is a schedule for a warm start, as agents and routes, or is empty.

        A known schedule is always in the network, and of the other arcs only those that could beat it.
        """
        known_ticks = self._relaxation.areas.duration(known) if known else None
        cutoff = horizon if known_ticks is None else min(horizon, known_ticks - 1)
        durations = self._arcs_within(cutoff)
        for arc, duration in self._arcs_of(known).items():
            # A listed leg takes a shortest route, which may be faster than the known schedule's between the same ends.
            durations[arc] = min(duration, durations.get(arc, duration))

        layers: list[Layer] = []
        twins: list[int] = []
        for group, moves in self._moves_by_group(durations).items():
            first, *copies = self._layers_of(group, moves)
            layers.append(first)
            for copy in copies:
                twins.append(len(layers))
                layers.append(copy)
        time_to_go = least_time_to_go(self._relaxation, horizon, self._limits) if self.timed else {}
        return FlowNetwork(layers, self.timed, time_to_go, twins, needs_range_rows=False)

    def _arcs_within(self, horizon: int) -> dict[_Arc, int]:
        """The duration of each arc that a schedule within the horizon could use.

        The priced bounds are rounded, and can miss a slow ride. So the arcs that they keep are tested in exact times.
        """
        graph = self._graph
        kept = np.flatnonzero(self._priced_bounds <= graph.steps(horizon))
        tails = graph.tails[kept]
        heads = graph.heads[kept]
        arcs = map(
            _Arc,
            graph.node_group[tails].tolist(),
            graph.node_vertex[tails].tolist(),
            graph.node_group[heads].tolist(),
            graph.node_vertex[heads].tolist(),
        )
        to_go_from = least_time_to_go(self._relaxation, horizon, self._limits) if self.timed else {}
        too_long = horizon + 1  # for a vertex from which the target cannot be reached in time
        durations = {}
        for index, arc in self._limits.paced(zip(kept.tolist(), arcs, strict=True)):
            _, duration = graph.exact_times(index)
            time_to_go = to_go_from.get(arc.head, too_long) if self.timed else 0
            if self._earliest_start(arc) + duration + time_to_go <= horizon:
                durations[arc] = duration
        return durations

    def _arcs_of(self, relay: Relay) -> dict[_Arc, int]:
        """The duration of each arc of a schedule, whether or not the graph still has that arc."""
        areas = self._relaxation.areas
        group_of = {agent: index for index, group in enumerate(self._graph.groups) for agent in group}
        durations = {}
        for agent, route in relay:
            group = group_of[agent]
            pickup = route[0]
            dropoff = route[-1]
            durations[_Arc(GROUND, pickup, group, pickup)] = areas.numbered.loadings[agent]
            if group in self._graph.listed:
                durations[_Arc(group, pickup, GROUND, dropoff)] = areas.ride(agent, route)
            else:
                for u, v in pairwise(route):
                    durations[_Arc(group, u, group, v)] = areas.ride(agent, (u, v))
                durations[_Arc(group, dropoff, GROUND, dropoff)] = 0
        return durations

    def _earliest_start(self, arc: _Arc) -> int:
        """A lower bound on when the package enters the arc, for which both it and the agent must be at the tail."""
        areas = self._relaxation.areas
        agent = self._graph.groups[arc.group][0]
        package_arrival = self.soonest.get(arc.tail, 0)
        if arc.tail_group == GROUND:
            return max(package_arrival, areas.ready(agent, arc.tail))
        # The agent has loaded, but perhaps at an earlier vertex. So loading adds to its time, and not to the package's.
        return max(package_arrival, areas.departure(agent, arc.tail))

    def _moves_by_group(self, durations: Mapping[_Arc, int]) -> dict[int, _Moves]:
        """Sort the arcs into rides, boardings and alightings. A listed leg is both a ride and an alighting."""
        numbered = self._graph.numbered
        by_group: dict[int, _Moves] = {}
        for arc, duration in self._limits.paced(durations.items()):
            moves = by_group.setdefault(arc.group, _Moves())
            if arc.tail != arc.head:
                moves.rides[arc.tail, arc.head] = duration
            if arc.tail_group == GROUND and arc.head != numbered.target:
                moves.boardings[arc.head] = self._earliest_start(arc)
            if arc.head_group == GROUND and arc.head != numbered.source:
                moves.alightings[arc.head] = None
        return by_group

    def _layers_of(self, group: int, moves: _Moves) -> list[Layer]:
        """One layer that the group's agents share or, if the package may have to wait, an equal layer for each.

        With waiting, the model has times for a layer's pickup and drop-off, and those belong to a single agent.
        """
        agents = self._graph.groups[group]
        loading = self._graph.numbered.loadings[agents[0]]
        is_listed = group in self._graph.listed

        def layer_for(own_agents: Sequence[int]) -> Layer:
            return Layer(own_agents, moves.rides, moves.boardings, list(moves.alightings), loading, is_listed)

        if self.timed:
            return [layer_for([agent]) for agent in agents]
        return [layer_for(agents)]
