"""The whole numbers in which a CP-SAT model counts time."""

import math
from collections.abc import Iterable

from ddt.models.data.layers import FlowNetwork
from ddt.models.data.legs import Legs
from ddt.models.running.cpsat.scaling import CAPACITY, LP_CAPACITY
from ddt.models.running.scale import Scale

SAFE_TO_PRESOLVE = 2**31
STEPS_PER_FLOOR = 10**10


class IntegerTime:
    """Times as integers: exact where they fit, and otherwise rounded down, so that every bound stays true."""

    def __init__(self, times: Iterable[int], clocks: int, scale: Scale, rows: int = 0) -> None:
        """`times` are all the constants of the model, and `clocks` counts the terms as large as the horizon.

        `rows` counts the rows whose multipliers in the LP may be that large, where cost scaling cannot help.
        """
        listed = list(times)
        total = sum(listed) + (clocks + 1) * scale.horizon
        self.floor, self.horizon = scale.floor, scale.horizon
        self.step = math.gcd(*listed) or 1
        self.exact = total // self.step < CAPACITY and rows * scale.horizon // self.step < LP_CAPACITY
        if not self.exact:
            self.step = max(scale.floor // STEPS_PER_FLOOR, total // CAPACITY + 1)
        # With larger numbers, the presolve of OR-Tools 9.15 cuts off optimal solutions (see google/or-tools 5293).
        self.is_safe_to_presolve = total // self.step < SAFE_TO_PRESOLVE

    def __call__(self, ticks: int) -> int:
        return ticks // self.step


def time_for_flow(network: FlowNetwork, scale: Scale) -> IntegerTime:
    layers = network.layers
    times = [time for layer in layers for time in (*layer.rides.values(), *layer.boardings.values())]
    times += [layer.loading for layer in layers if layer.loading for _ in layer.boardings]
    if not network.timed:
        return IntegerTime(times, 0, scale)
    stops = sum(len(layer.boardings) + len(layer.alightings) for layer in layers)
    flow_rows = sum(len({tail for tail, _ in layer.rides}) for layer in layers)
    return IntegerTime(times, 2 * stops, scale, flow_rows)


def time_for_order(legs: Legs, scale: Scale) -> IntegerTime:
    times = [time for own in (*legs.tables.values(), *legs.rides.values()) for time in own.values()]
    times += [legs.travels[agent].loading for agent in legs.agents]
    if not legs.timed:
        return IntegerTime(times, 0, scale)
    for agent in legs.agents:
        times += [*legs.begins(agent).values(), *legs.to_go(agent).values()]
    flow_rows = 0 if scale.for_export else sum(len(legs.vertices(agent)) for agent in legs.rides)
    return IntegerTime(times, 4 * len(legs.agents), scale, flow_rows)


def steps_for_ranges(network: FlowNetwork) -> int:
    """The most steps that a range may have, so that its row stays safe to presolve."""
    sizes = (len(layer.rides) + len(layer.boardings) + len(layer.alightings) for layer in network.layers)
    return SAFE_TO_PRESOLVE // (max(sizes, default=0) + 1)
