"""From a schedule to a flow, for a warm start, and from an engine's flow back to a schedule.

A flow network has a *layer* for each agent, or for several identical ones: a copy of the area, which the package
boards, rides along and alights from. Between two layers the package is on the *ground*, the layer in which nobody
carries it. In a layer of *whole legs*, each ride stands for a shortest route from a pickup to a drop-off.
"""

from collections import defaultdict
from collections.abc import Collection
from itertools import groupby, pairwise
from typing import NamedTuple

from ddt.core.numbered import Numbered
from ddt.core.schedule import Leg, Schedule
from ddt.models.data.layers import FlowNetwork
from ddt.models.data.travel import Travel, earliest, path_to

_GROUND = -1  # in place of the index of a layer

_Node = tuple[int, int]
"""The index of a layer, and a vertex."""


class UsedArcs(NamedTuple):
    """The arcs of a network that carry flow. Each begins with the index of its layer, as the models' variables do."""

    rides: Collection[tuple[int, int, int]]
    """Each is a layer, a tail and a head."""
    boardings: Collection[_Node]
    alightings: Collection[_Node]


def supply_at(numbered: Numbered, vertex: int) -> int:
    """The flow that enters the network at the vertex: one unit at the source, which leaves again at the target."""
    supply = 0
    if vertex == numbered.source:
        supply += 1
    if vertex == numbered.target:
        supply -= 1
    return supply


def flow_of_schedule(numbered: Numbered, network: FlowNetwork, schedule: Schedule) -> UsedArcs:
    """The rides, the boardings and the alightings of a schedule, all of whose agents must have a layer."""
    layer_of = {}
    for index, layer in enumerate(network.layers):
        for agent in layer.agents:
            layer_of[numbered.agent_names[agent]] = index
    rides: set[tuple[int, int, int]] = set()
    boardings = set()
    alightings = set()
    for leg in schedule.legs:
        index = layer_of[leg.agent]
        route = [numbered.number[name] for name in leg.route]
        boardings.add((index, route[0]))
        alightings.add((index, route[-1]))
        if network.layers[index].has_whole_legs:
            rides.add((index, route[0], route[-1]))
        else:
            rides.update((index, u, v) for u, v in pairwise(route))
    return UsedArcs(rides, boardings, alightings)


def schedule_of_flow(numbered: Numbered, network: FlowNetwork, flow: UsedArcs) -> Schedule | None:
    """The schedule that takes the fastest path along the arcs with flow.

    A search is needed because a flow may hold cycles beside its path, and may split between routes that tie. The result
    is None if no path reaches the target, or if the path boards a layer more often than the layer has agents.
    """
    moves = _moves_along(network, flow)
    origin = (_GROUND, numbered.source)
    destination = (_GROUND, numbered.target)
    _, predecessors = earliest(origin, lambda node, now: [(head, now + time) for head, time in moves[node]])
    if destination not in predecessors:
        return None
    return _schedule_of_path(numbered, network, path_to(destination, predecessors))


def _moves_along(network: FlowNetwork, flow: UsedArcs) -> dict[_Node, list[tuple[_Node, int]]]:
    """For each node, the nodes to which the flow goes on, each with the time of that move.

    A whole leg leads straight to the ground. Otherwise a path could chain two of them without boarding in between.
    """
    moves: dict[_Node, list[tuple[_Node, int]]] = defaultdict(list)
    for index, u, v in flow.rides:
        layer = network.layers[index]
        head = (_GROUND, v) if layer.has_whole_legs else (index, v)
        moves[index, u].append((head, layer.rides[u, v]))
    for index, v in flow.boardings:
        moves[_GROUND, v].append(((index, v), network.layers[index].loading))
    for index, v in flow.alightings:
        if not network.layers[index].has_whole_legs:
            moves[index, v].append(((_GROUND, v), 0))
    return moves


def _schedule_of_path(numbered: Numbered, network: FlowNetwork, path: list[_Node]) -> Schedule | None:
    """Make a leg of each stretch that the path spends in one layer, and give it to that layer's next unused agent."""
    stretches = []
    for index, nodes in groupby(path, key=lambda node: node[0]):
        stretches.append((index, [vertex for _, vertex in nodes]))
    unused_agents = [list(layer.agents) for layer in network.layers]
    legs = []
    # The path ends on the ground, so each stretch in a layer has another stretch after it.
    for (index, route), (_, next_stretch) in pairwise(stretches):
        if index == _GROUND:
            continue
        if not unused_agents[index]:
            return None
        agent = unused_agents[index].pop(0)
        if network.layers[index].has_whole_legs:  # the stretch holds only the pickup
            route = Travel(numbered, agent).route(pickup=route[0], dropoff=next_stretch[0])
        legs.append(Leg(numbered.agent_names[agent], [numbered.names[vertex] for vertex in route]))
    return Schedule(legs)
