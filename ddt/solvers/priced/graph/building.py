"""Laying out the first layered graph of an instance, in which each layer is a copy of an area.

The graph has the *ground*, a node for each vertex, where nobody carries the package. Each *group* of twins (agents that
can be swapped) has a *layer*, with a node for each vertex of its area and an arc for each edge that it may ride. At the
group's *stops*, arcs board from the ground and alight to it. Costs are times, rounded down to whole *steps*: a unit
that is chosen so that any schedule of interest takes fewer than 2^40 of them. Exact times are whole *ticks*. An arc is
*ready* from the moment at which its agent can be at its tail. Its *length* is what it uses of the agent's range.

Arcs that some optimal schedule can do without are left out: needless handovers, crossings of a *bridge* (an edge that
every route must cross) back toward the source, and whatever is out of range or too late by itself.
"""

from collections.abc import Sequence

import numpy as np

from ddt.core.limits import Limits
from ddt.solvers.priced.graph.arrays import Flags
from ddt.solvers.priced.graph.batteries import Battery
from ddt.solvers.priced.graph.bridges import backward_crossings
from ddt.solvers.priced.graph.cost_units import STEP_BITS, CostUnits
from ddt.solvers.priced.graph.directed_edges import AreaEdges, DirectedEdges
from ddt.solvers.priced.graph.handovers import useful_stops
from ddt.solvers.priced.graph.layered_graph import GROUND, ArcArrays, LayeredGraph
from ddt.solvers.routing.relaxation import Relaxation

_NO_VERTEX = -1


def build_graph(
    relaxation: Relaxation,
    groups: Sequence[Sequence[int]],
    ceiling: int,
    limits: Limits,
    route: Sequence[int] = (),
    all_stops: bool = False,
) -> LayeredGraph:
    """The layered graph of these groups, for the schedules that take at most `ceiling` ticks.

    `route` may be any walk from the source to the target. It serves only to find the bridges, and without it they can
    be crossed both ways. With `all_stops`, a group stops wherever the rules allow a handover, and not only where one
    can help.

    A range takes away only the arcs that no leg can use, so a path in its layer may still be too long.
    """
    numbered = relaxation.numbered
    agents = [group[0] for group in groups]  # one twin stands for its group
    edges = DirectedEdges(numbered)
    areas = [edges.of_area(agent) for agent in limits.paced(agents)]

    if numbered.pickup_places is not None:
        # The instance allows handovers only at certain places. Each is a stop, as a handover cannot be moved to a
        # better vertex. A route may also have to cross a bridge both ways, to visit one of those places.
        stops = [np.isin(area.vertices, [numbered.target, *numbered.pickup_places]) for area in areas]
        route = ()
    elif all_stops:
        stops = [np.ones(len(area.vertices), bool) for area in areas]
    else:
        stops = useful_stops(edges, groups, relaxation.ranges, areas, limits)

    units = CostUnits(CostUnits.step_for(ceiling), base_prices=[0] * len(groups))
    layers = _LayerBuilder(relaxation, edges, units, route)
    for agent, area, is_stop in zip(agents, areas, stops, strict=True):
        limits.check_time()
        layers.add(agent, area, is_stop)

    # The nodes of the ground come first, and then those of each layer in turn.
    vertices_by_layer = [np.arange(len(numbered.names)), *(area.vertices for area in areas)]
    node_vertex = np.concatenate(vertices_by_layer)
    node_group = np.repeat(np.arange(GROUND, len(groups)), [len(vertices) for vertices in vertices_by_layer])

    arcs = ArcArrays.joined(layers.take_arcs())
    limits.check_time()
    # Nobody boards at the target or alights at the source. A node of the ground has the number of its vertex.
    is_useful = (arcs.tails != numbered.target) & (arcs.heads != numbered.source)
    is_in_time = arcs.costs + arcs.ready <= 2.0**STEP_BITS  # the ceiling is fewer steps than that
    by_tail = np.argsort(arcs.tails, kind="stable")
    limits.check_time()
    kept = by_tail[(is_useful & is_in_time)[by_tail]]
    return LayeredGraph(relaxation.areas, groups, edges, units, node_vertex, node_group, arcs.at(kept))


class _LayerBuilder:
    """Collects the arcs of one layer after another, and numbers their nodes after those of the ground."""

    def __init__(self, relaxation: Relaxation, edges: DirectedEdges, units: CostUnits, route: Sequence[int]) -> None:
        self._relaxation = relaxation
        self._edges = edges
        self._units = units
        vertex_count = len(relaxation.numbered.names)
        self._node_count = vertex_count
        self._node_of = np.zeros(vertex_count, np.intp)
        """For each vertex of the latest layer, its node in that layer."""
        self._arcs = [ArcArrays.none()]
        self._goes_back = _crosses_a_bridge_backward(edges, route)

    def add(self, agent: int, area: AreaEdges, is_stop: Flags) -> None:
        """Add the layer of the agent's group. `is_stop` has a flag for each vertex of the area."""
        edges = self._edges
        numbered = self._relaxation.numbered
        node_of = self._node_of
        node_of[area.vertices] = np.arange(self._node_count, self._node_count + len(area.vertices))
        self._node_count += len(area.vertices)

        # The time of each edge that is open to the agent, and when the agent can be at each vertex. On its way there,
        # it has no package, and so may cross bridges backward.
        open_edges = area.edges[area.is_open]
        costs = np.floor(edges.times(agent, open_edges, self._units.step))
        ready = edges.from_start(agent, open_edges, costs)
        ready += self._units.delay_steps(numbered.ready_times[agent])

        # The edges on which it may carry the package, its stops, and how far it runs empty before and after each stop.
        is_ridden = ~self._goes_back[open_edges]
        stops = area.vertices[is_stop]
        if self._relaxation.ranges[agent] is None:
            approach = np.zeros(len(stops))
            way_home = np.zeros(len(stops))
        else:
            battery = Battery(edges, agent)
            from_start, to_start = edges.empty_runs(agent, open_edges)
            is_ridden &= battery.may_cross(open_edges, from_start, to_start)
            stops = stops[battery.may_last(from_start[stops] + to_start[stops])]
            approach = from_start[stops]
            way_home = to_start[stops]

        ridden = open_edges[is_ridden]
        tails = edges.tails[ridden]
        heads = edges.heads[ridden]
        zeros = np.zeros(len(stops))
        loading = zeros + self._units.delay_steps(numbered.loadings[agent])
        rides = ArcArrays(
            node_of[tails], node_of[heads], costs=costs[is_ridden], ready=ready[tails], lengths=edges.lengths[ridden]
        )
        boardings = ArcArrays(stops, node_of[stops], costs=loading, ready=ready[stops], lengths=approach)
        alightings = ArcArrays(node_of[stops], stops, costs=zeros, ready=zeros, lengths=way_home)
        self._arcs += [rides, boardings, alightings]

    def take_arcs(self) -> list[ArcArrays]:
        """Hand over the arcs of all layers. The builder lets go of them, as they may take much memory."""
        arcs = self._arcs
        self._arcs = []
        return arcs


def _crosses_a_bridge_backward(edges: DirectedEdges, route: Sequence[int]) -> Flags:
    """For each directed edge, whether it crosses a bridge of the route toward the source."""
    far_end = np.full(len(edges.numbered.ends), _NO_VERTEX)
    for bridge, vertex in backward_crossings(edges.numbered, route).items():
        far_end[bridge] = vertex
    goes_back: Flags = edges.tails == far_end[edges.undirected]
    return goes_back
