"""The whole numbers in which a CP-SAT model counts time.

Exact times are in *ticks*, and may have any number of digits. CP-SAT has 64 bits, so a model counts in *steps* of one
or more ticks. If it can, it takes the greatest common divisor of its times as the step, and loses nothing. Otherwise
it takes a coarser step and rounds its times down, so that every lower bound stays true.

Two limits decide. CP-SAT rejects a model whose numbers could sum to more than `CAPACITY`. And it ignores the bounds of
its LP if their dual multipliers sum to more than `LP_CAPACITY`.

The *floor* is a positive time that the optimum is at least, unless that is 0. It sets the precision of the rounding.
Schedules past the *horizon* are left out. A model is *timed* if the package may have to wait for an agent. It then has
*clocks*: variables for the times at which legs begin and end.

`units_per_range` makes the same choice for the lengths in the rows of ranges.
"""

import math
from collections.abc import Iterable

from ddt.models.data.layers import FlowNetwork
from ddt.models.data.legs import Legs
from ddt.models.running.cpsat.scaling import CAPACITY, LP_CAPACITY
from ddt.models.running.scale import Scale

SAFE_TO_PRESOLVE = 2**31
"""With numbers from here on, the presolve of OR-Tools 9.15 cuts off optimal solutions (see google/or-tools 5293)."""
STEPS_PER_FLOOR = 10**10
"""Where times have to be rounded, the floor is divided into about this many steps, if that fits."""

_HORIZON_TERMS_PER_STOP = 2
"""In a timed flow model, each boarding and alighting has a clock, and a big M that ties the clock to it."""
_HORIZON_TERMS_PER_AGENT = 4
"""In a timed order model, each agent has two clocks. This allows for them with room to spare."""


class IntegerTime:
    """The step of one model. Calling it turns ticks into steps, rounded down.

    Args:
        times: All the constants of the model, in ticks.
        horizon_terms: The number of further terms that may be as large as the horizon, such as clocks.
        scale: The floor and the horizon.
        rows: The number of rows whose dual multipliers in CP-SAT's LP may be as large as the horizon. Only timed models
            give it. The others keep their LP in range by cost scaling, and are never rounded for the LP's sake.
    """

    def __init__(self, times: Iterable[int], horizon_terms: int, scale: Scale, rows: int = 0) -> None:
        self.floor = scale.floor
        self.horizon = scale.horizon
        constants = list(times)
        largest_sum = sum(constants) + (horizon_terms + 1) * scale.horizon
        divisor = math.gcd(*constants) or 1  # the gcd is 0 if no time is positive
        fits_model = largest_sum // divisor < CAPACITY
        fits_lp = rows * scale.horizon // divisor < LP_CAPACITY
        self.exact = fits_model and fits_lp
        """Whether the step divides every time."""
        if self.exact:
            self.step = divisor
        else:
            self.step = max(scale.floor // STEPS_PER_FLOOR, largest_sum // CAPACITY + 1)
        self.is_safe_to_presolve = largest_sum // self.step < SAFE_TO_PRESOLVE

    def __call__(self, ticks: int) -> int:
        return ticks // self.step


def time_for_flow(network: FlowNetwork, scale: Scale) -> IntegerTime:
    """The step for a flow model, in which each *layer* holds the rides, boardings and alightings of an agent."""
    layers = network.layers
    times: list[int] = []
    for layer in layers:
        times += layer.rides.values()
        times += layer.boardings.values()  # the times at which the agent can be there
        times += (layer.loading for _ in layer.boardings)
    if not network.timed:
        return IntegerTime(times, horizon_terms=0, scale=scale)
    stops = sum(len(layer.boardings) + len(layer.alightings) for layer in layers)
    flow_rows = sum(len({tail for tail, _ in layer.rides}) for layer in layers)  # one for each vertex that is left
    return IntegerTime(times, horizon_terms=_HORIZON_TERMS_PER_STOP * stops, scale=scale, rows=flow_rows)


def time_for_order(legs: Legs, scale: Scale) -> IntegerTime:
    """The step for an order model, in which an agent's travel is either a table of whole legs or a flow of rides."""
    times = [legs.travels[agent].loading for agent in legs.agents]
    for travel_times in (*legs.tables.values(), *legs.rides.values()):
        times += travel_times.values()
    if not legs.timed:
        return IntegerTime(times, horizon_terms=0, scale=scale)
    for agent in legs.agents:
        times += legs.earliest_loading(agent).values()
        times += legs.time_to_go(agent).values()
    # A model that is to be saved is not rounded merely for the sake of the LP.
    flow_rows = 0 if scale.for_export else sum(len(legs.vertices(agent)) for agent in legs.rides)
    return IntegerTime(times, horizon_terms=_HORIZON_TERMS_PER_AGENT * len(legs.agents), scale=scale, rows=flow_rows)


def units_per_range(network: FlowNetwork) -> int:
    """Into how many units of length an agent's range may be divided, so that its row stays safe to presolve.

    The row has a term for each ride, boarding and alighting of the agent's layer, and one for the range itself.
    """
    sizes = (len(layer.rides) + len(layer.boardings) + len(layer.alightings) for layer in network.layers)
    most_terms = max(sizes, default=0) + 1
    return SAFE_TO_PRESOLVE // most_terms
