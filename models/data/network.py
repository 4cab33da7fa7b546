"""Building the network of a flow model: for an instance as given, and with its times turned into delays.

The network has a *layer* for each agent, a copy of its area that the package boards, rides along and alights from. It
is built for a *horizon*, a time past which schedules are left out. All times are in ticks, a unit in which every ride
and every loading time is a whole number.
"""

from collections.abc import Sequence
from dataclasses import replace

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.models.data.layers import FlowNetwork, Layer
from ddt.models.data.travel import Travel, distance_shifts


def plain_network(numbered: Numbered, travels: Sequence[Travel], horizon: int, limits: Limits) -> FlowNetwork:
    """The network with every move of every agent, but for those that by themselves pass the horizon or the range."""
    layers = []
    for agent, travel in enumerate(travels):
        limits.check_time()
        layers.append(_plain_layer(numbered, agent, travel, horizon))
    may_wait = any(ready > 0 for layer in layers for ready in layer.boardings.values())
    return FlowNetwork(layers, timed=may_wait)


def _plain_layer(numbered: Numbered, agent: int, travel: Travel, horizon: int) -> Layer:
    """One agent's layer. No schedule gains by a pickup at the target, or by a drop-off at the source."""
    rides = {arc: time for arc, time in travel.rides().items() if time <= horizon}
    stops = list(filter(numbered.may_drop_off, travel.stops()))
    latest_boarding = horizon - travel.loading
    boardings = {v: travel.ready[v] for v in stops if travel.ready[v] <= latest_boarding and v != numbered.target}
    alightings = [v for v in stops if v != numbered.source]
    return Layer([agent], rides, boardings, alightings, travel.loading)


def in_delays(numbered: Numbered, network: FlowNetwork, horizon: int) -> tuple[FlowNetwork, int]:
    """The same network with delays in place of times, and the offset to add to a delay at the target to get its time.

    The *shift* of a vertex is its distance from the source along the rides, but at most that of the target. The
    package's *delay* at a vertex is its time there less that shift. Delays stay small even where every schedule
    has to travel far, so a model in whole numbers needs fewer digits for them.

    The delay never falls along a schedule. So a move is left out if it alone causes more delay than the horizon allows.
    """
    arcs = ((u, v, time) for layer in network.layers for (u, v), time in layer.rides.items())
    shift = distance_shifts(arcs, numbered.source, numbered.target)
    offset = shift[numbered.target]
    most_delay = max(0, horizon - offset)
    layers = [_layer_in_delays(layer, shift, most_delay) for layer in network.layers]
    delay_to_go = {}
    for v, time in network.time_to_go.items():
        delay = time + shift[v] - offset
        delay_to_go[v] = min(most_delay, max(0, delay))
    return replace(network, layers=layers, time_to_go=delay_to_go), offset


def _layer_in_delays(layer: Layer, shift: dict[int, int], most_delay: int) -> Layer:
    rides = {(u, v): time + shift[u] - shift[v] for (u, v), time in layer.rides.items()}
    boardings = {v: max(0, ready - shift[v]) for v, ready in layer.boardings.items()}
    return replace(
        layer,
        rides={arc: delay for arc, delay in rides.items() if delay <= most_delay},
        boardings={v: delay for v, delay in boardings.items() if delay + layer.loading <= most_delay},
    )
