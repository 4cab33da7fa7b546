"""Laying out the layered graph of an instance, with a copy of its area for every group."""

from collections.abc import Sequence

import numpy as np

from ddt.core.limits import Limits
from ddt.solvers.priced.graph.arrays import Flags, Integers
from ddt.solvers.priced.graph.batteries import Battery
from ddt.solvers.priced.graph.bridges import backward_crossings
from ddt.solvers.priced.graph.cost_units import STEP_BITS, CostUnits
from ddt.solvers.priced.graph.directed_edges import AreaEdges, DirectedEdges
from ddt.solvers.priced.graph.handovers import useful_stops
from ddt.solvers.priced.graph.layered_graph import GROUND, ArcArrays, LayeredGraph
from ddt.solvers.routing.relaxation import Relaxation


def build_graph(
    relaxation: Relaxation,
    groups: Sequence[Sequence[int]],
    ceiling: int,
    limits: Limits,
    route: Sequence[int] = (),
    all_stops: bool = False,
) -> LayeredGraph:
    """The arcs of the schedules that take at most `ceiling` ticks.

    A range only takes away the arcs that no leg can use, so a path in its layer may still be too long.
    With a `route` from the source to the target, bridges are crossed only toward the target.
    """
    numbered = relaxation.numbered
    agents = [group[0] for group in groups]
    ways = DirectedEdges(numbered)
    areas = [ways.around(agent) for agent in limits.paced(agents)]
    if numbered.pickups is not None:  # a handover cannot slide, and a route may cross a bridge both ways
        stops = [np.isin(area.vertices, [numbered.target, *numbered.pickups]) for area in areas]
        route = ()
    elif all_stops:
        stops = [np.ones(len(area.vertices), bool) for area in areas]
    else:
        stops = useful_stops(ways, groups, relaxation.ranges, areas, limits)
    layers = _Layers(relaxation, ways, CostUnits(CostUnits.step_for(ceiling), [0] * len(groups)), route)
    for agent, area, is_stop in zip(agents, areas, stops, strict=True):
        limits.check_time()
        layers.add(agent, area, is_stop)
    places = [np.arange(len(numbered.names)), *(area.vertices for area in areas)]
    node_group = np.repeat(np.arange(GROUND, len(groups)), [len(vertices) for vertices in places])
    arcs = ArcArrays.joined(layers.take_parts())
    limits.check_time()
    is_useful = (arcs.tails != numbered.target) & (arcs.heads != numbered.source)
    is_in_time = arcs.costs + arcs.ready <= 2.0**STEP_BITS
    order = np.argsort(arcs.tails, kind="stable")
    limits.check_time()
    kept = arcs.at(order[(is_useful & is_in_time)[order]])
    return LayeredGraph(relaxation.areas, groups, ways, layers.units, np.concatenate(places), node_group, kept)


class _Layers:
    """The arcs of the layers so far. Their nodes are numbered after those of the ground."""

    def __init__(self, relaxation: Relaxation, ways: DirectedEdges, units: CostUnits, route: Sequence[int]) -> None:
        self.units = units
        self._relaxation = relaxation
        self._ways = ways
        numbered = relaxation.numbered
        self._node_count = len(numbered.names)
        self._node_of = np.zeros(len(numbered.names), np.intp)
        """For each vertex of the latest layer."""
        self._parts = [ArcArrays.none()]
        far_end = np.full(len(numbered.ends), -1)
        for edge, vertex in backward_crossings(numbered, route).items():
            far_end[edge] = vertex
        self._is_forward: Flags = ways.tails != far_end[ways.edges]
        """For each way, whether it is anything but a bridge toward the source."""

    def add(self, agent: int, area: AreaEdges, is_stop: Flags) -> None:
        ways = self._ways
        self._node_of[area.vertices] = np.arange(self._node_count, self._node_count + len(area.vertices))
        self._node_count += len(area.vertices)
        open_ways = area.edges[area.is_open]
        costs = np.floor(ways.times(agent, open_ways, self.units.step))
        ready = ways.from_start(agent, open_ways, costs)
        ready += self.units.delay_steps(self._relaxation.numbered.ready_times[agent])
        is_ridden = self._is_forward[open_ways]
        stops = area.vertices[is_stop]
        approach = way_home = np.zeros(len(stops))
        if self._relaxation.ranges[agent] is not None:
            battery = Battery(ways, agent)
            from_start, to_start = ways.empty_runs(agent, open_ways)
            is_ridden &= battery.may_cross(open_ways, from_start, to_start)
            stops = stops[battery.may_last(from_start[stops] + to_start[stops])]
            approach = from_start[stops]
            way_home = to_start[stops]
        ridden = open_ways[is_ridden]
        tails = ways.tails[ridden]
        nodes: Integers = self._node_of
        free = np.zeros(len(stops))
        loading = self.units.delay_steps(self._relaxation.numbered.loadings[agent])
        self._parts += [
            ArcArrays(nodes[tails], nodes[ways.heads[ridden]], costs[is_ridden], ready[tails], ways.lengths[ridden]),
            ArcArrays(stops, nodes[stops], free + loading, ready[stops], approach),
            ArcArrays(nodes[stops], stops, free, free, way_home),
        ]

    def take_parts(self) -> list[ArcArrays]:
        """It keeps no copy, as they may be large."""
        parts, self._parts = self._parts, []
        return parts
