"""The flow network of an instance as given, and the way back from a flow to legs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Leg, Schedule
from ddt.models.data.layers import FlowNetwork, Layer
from ddt.models.data.travel import Travel, earliest, potentials, trace

_GROUND = -1  # the layer of a package that lies at a vertex


def plain_network(numbered: Numbered, travels: Sequence[Travel], horizon: int, limits: Limits) -> FlowNetwork:
    layers = []
    for agent, travel in enumerate(travels):
        limits.check_time()
        rides = {arc: time for arc, time in travel.rides().items() if time <= horizon}
        stops = list(filter(numbered.may_drop_off, travel.stops()))
        latest = horizon - travel.loading
        boardings = {v: travel.ready[v] for v in stops if travel.ready[v] <= latest and v != numbered.target}
        layers.append(Layer([agent], rides, boardings, [v for v in stops if v != numbered.source], travel.loading))
    return FlowNetwork(layers, timed=any(any(layer.boardings.values()) for layer in layers))


def in_delays(numbered: Numbered, network: FlowNetwork, horizon: int) -> tuple[FlowNetwork, int]:
    """The network with each vertex's clock set back by its potential, and the target's potential.

    Its times are delays, which stay small where every schedule pays for a long way.
    """
    arcs = ((u, v, time) for layer in network.layers for (u, v), time in layer.rides.items())
    potential = potentials(arcs, numbered.source, numbered.target)
    offset = potential[numbered.target]
    room = max(0, horizon - offset)
    layers = []
    for layer in network.layers:
        rides = {(u, v): time + potential[u] - potential[v] for (u, v), time in layer.rides.items()}
        boardings = {v: max(0, ready - potential[v]) for v, ready in layer.boardings.items()}
        rides = {arc: delay for arc, delay in rides.items() if delay <= room}
        boardings = {v: delay for v, delay in boardings.items() if delay + layer.loading <= room}
        layers.append(replace(layer, rides=rides, boardings=boardings))
    to_go = {v: min(room, max(0, time + potential[v] - offset)) for v, time in network.time_to_go.items()}
    return replace(network, layers=layers, time_to_go=to_go), offset


def flow_of_schedule(numbered: Numbered, network: FlowNetwork, schedule: Schedule) -> list[set[tuple[int, ...]]]:
    """The rides, the boardings and the alightings of a schedule."""
    layer_of = {numbered.agent_names[a]: index for index, layer in enumerate(network.layers) for a in layer.agents}
    legs = [(layer_of[leg.agent], [numbered.number[name] for name in leg.route]) for leg in schedule.legs]
    stops = [(layer, [route[0], route[-1]] if network.layers[layer].has_whole_legs else route) for layer, route in legs]
    return [
        {(layer, u, v) for layer, route in stops for u, v in pairwise(route)},
        {(layer, route[0]) for layer, route in legs},
        {(layer, route[-1]) for layer, route in legs},
    ]


def schedule_of_flow(
    numbered: Numbered,
    network: FlowNetwork,
    rides: Iterable[tuple[int, int, int]],
    boardings: Iterable[tuple[int, int]],
    alightings: Iterable[tuple[int, int]],
) -> Schedule | None:
    """The fastest path along the arcs that carry flow, which may also hold cycles and split between tied routes."""
    arcs: dict[tuple[int, int], list[tuple[tuple[int, int], int]]] = defaultdict(list)
    for layer, u, v in rides:
        head = (_GROUND, v) if network.layers[layer].has_whole_legs else (layer, v)
        arcs[layer, u].append((head, network.layers[layer].rides[u, v]))
    for layer, v in boardings:
        arcs[_GROUND, v].append(((layer, v), network.layers[layer].loading))
    for layer, v in alightings:
        if not network.layers[layer].has_whole_legs:
            arcs[layer, v].append(((_GROUND, v), 0))
    _, before = earliest((_GROUND, numbered.source), lambda node, time: [(to, time + cost) for to, cost in arcs[node]])
    if (_GROUND, numbered.target) not in before:
        return None
    unused = [list(layer.agents) for layer in network.layers]
    legs = []
    path = trace((_GROUND, numbered.target), before)
    runs = [(layer, [vertex for _, vertex in nodes]) for layer, nodes in groupby(path, key=lambda node: node[0])]
    for (layer, route), (_, next_route) in pairwise(runs):
        if layer == _GROUND:
            continue
        if not unused[layer]:
            return None
        agent = unused[layer].pop(0)
        if network.layers[layer].has_whole_legs:
            route = Travel(numbered, agent).route(route[0], next_route[0])
        legs.append(Leg(numbered.agent_names[agent], [numbered.names[vertex] for vertex in route]))
    return Schedule(legs)
