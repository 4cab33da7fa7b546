"""The best schedule of every order of agents. Orders with a common beginning share its stages."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from ddt.core.instance import Instance
from ddt.core.limits import LimitReached, Limits
from ddt.core.result import Result, Status
from ddt.solvers.paper.order import Stage
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.schedules import optimum, to_schedule
from ddt.structure.intersection import agents_at, meetings

ALWAYS_UP_TO = 14
"""With more agents than this, the orders are counted first."""
MOST_ORDERS = 100_000


def solve_enumerate(instance: Instance, limits: Limits) -> Result:
    numbered = instance.numbered
    present = agents_at(numbered)
    # Agent -1 stands before the first.
    successors = {agent: sorted(met) for agent, met in meetings(numbered, present).items()}
    successors[-1] = present[numbered.source]
    count = len(numbered.areas)
    if count > ALWAYS_UP_TO and any(islice(limits.paced(_orders(successors, numbered.most_legs)), MOST_ORDERS, None)):
        raise LimitReached(f"the number of agents is too large: {count} agents have over {MOST_ORDERS:,} orders")
    best = None
    try:
        for stage in _improvements(Areas(numbered), successors, limits):
            best = stage
    except LimitReached as stop:
        schedule = None if best is None else to_schedule(numbered, best.relay(numbered.target))
        status = Status.UNKNOWN if best is None else Status.FEASIBLE
        return Result(status, schedule, lower_bound=Fraction(0), detail=f"{stop}: {count} agents are too many")
    if best is None:
        return Result(Status.INFEASIBLE)
    return optimum(numbered, best.relay(numbered.target), best.arrival[numbered.target])


def _orders(successors: Mapping[int, Sequence[int]], most_legs: int | None) -> Iterator[bool]:
    """One item for each simple path of the intersection graph that begins at the source."""
    order = {-1: iter(successors[-1])}
    while order:
        agent = next((agent for agent in next(reversed(order.values())) if agent not in order), None)
        if agent is None:
            order.popitem()
        else:
            order[agent] = iter(() if len(order) == most_legs else successors[agent])
            yield True


def _improvements(areas: Areas, successors: Mapping[int, Sequence[int]], limits: Limits) -> Iterator[Stage]:
    """Depth first through the orders, yielding each that beats all before it."""
    numbered = areas.numbered
    first = Stage({numbered.source: 0})
    if numbered.source == numbered.target:
        yield first
        return
    record = None
    order = {-1: (first, first.arrival, iter(successors[-1]))}
    while order:
        limits.check_time()
        stage, soonest, untried = next(reversed(order.values()))
        agent = next((agent for agent in untried if agent not in order), None)
        if agent is None:
            order.popitem()
            continue
        stage = stage.then(areas, agent, limits)
        # Going on from a vertex is pointless if a shorter beginning of this order was there as soon.
        gains = {
            vertex: time
            for vertex, time in stage.arrival.items()
            if (vertex not in soonest or time < soonest[vertex]) and (record is None or time < record)
        }
        if numbered.target in gains:
            record = gains[numbered.target]
            yield stage
        if gains and len(order) != numbered.most_legs:
            order[agent] = replace(stage, arrival=gains), soonest | gains, iter(successors[agent])
