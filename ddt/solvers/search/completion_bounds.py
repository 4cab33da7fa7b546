"""Completion bounds: lower bounds on a label's time to go, from weak and cheap to strong."""

from collections.abc import Sequence

from ddt.core.limits import Limits
from ddt.solvers.routing.clock import Clock
from ddt.solvers.routing.leg_distances import LegDistances
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.search.labelling import Estimate, Settled
from ddt.solvers.search.memory import Memory


def by_potential(relaxation: Relaxation, memory: Memory) -> Estimate:
    potential = relaxation.potential
    if not relaxation.has_terms:
        return lambda vertex, _carrier, _used: potential[vertex]
    if relaxation.limits_handovers:
        return by_carrier_and_legs([relaxation.with_terms], memory)
    loaded = {(memory.bit_of[agent], vertex): time for (agent, vertex), time in relaxation.with_terms.riding.items()}
    return lambda vertex, carrier, _used: loaded.get((carrier, vertex), potential[vertex])


def by_carrier_and_legs(by_legs: Sequence[LegDistances], memory: Memory) -> Estimate:
    """For labels that all name their carrier. The distances are for 0, 1, 2 legs and so on; the last, for any more."""
    agent_of = {bit: agent for agent, bit in enumerate(memory.bit_of)}
    most_legs = memory.leg_bits.bit_count()

    def estimate(vertex: int, carrier: int, used: int) -> int | None:
        legs_left = most_legs - (used & memory.leg_bits).bit_count() + 1  # with the present one
        return by_legs[min(legs_left, len(by_legs) - 1)].with_carrier(agent_of[carrier], vertex)

    return estimate


def by_one_agent(relaxation: Relaxation, agent: int, bit: int, limits: Limits) -> Estimate:
    """The exact time to go if this agent alone is boarded at most once. It must be remembered everywhere.

    It matters for a slow agent that covers nearly everything, which the plain potential boards at every gap.
    Of the practical terms, it knows only that agent's loading time.
    """
    others = relaxation.on_edge.fastest(without={agent})
    alone: list[int | None] = [None] * len(others)
    for edge in relaxation.numbered.area_edges(agent):
        alone[edge] = agent

    def dijkstra(seeds: dict[int, int], carriers: list[int | None]) -> dict[int, int]:
        limits.check_time()
        times = relaxation.dijkstra(seeds, carriers).times
        return {vertex: time for vertex, time in enumerate(times) if time is not None}

    after_its_leg = dijkstra({relaxation.numbered.target: 0}, others)
    during_its_leg = dijkstra(after_its_leg, alone)
    loading = relaxation.numbered.loadings[agent]
    boarding = {v: min(time + loading, after_its_leg.get(v, time + loading)) for v, time in during_its_leg.items()}
    before_its_leg = dijkstra(boarding, others)

    def estimate(vertex: int, carrier: int, used: int) -> int | None:
        if carrier == bit:
            return during_its_leg.get(vertex)
        return (after_its_leg if used & bit else before_its_leg).get(vertex)

    return estimate


def stronger_of(first: Estimate, second: Estimate) -> Estimate:
    def estimate(vertex: int, carrier: int, used: int) -> int | None:
        one, other = first(vertex, carrier, used), second(vertex, carrier, used)
        return None if one is None or other is None else max(one, other)

    return estimate


def by_opposite_round(settled: dict[int, list[Settled]], twins: int) -> Estimate:
    """The best label of a finished round in the other direction that uses none of the same agents.

    That round has a label at least as good as the rest of every schedule that beats its cutoff. Two rounds may name
    twins differently, so a clash of those does not count.
    """
    for labels in settled.values():
        labels.sort()
    without_twins = ~twins

    def estimate(vertex: int, carrier: int, used: int) -> int | None:
        used &= without_twins
        for time, its_carrier, its_used, _ in settled.get(vertex, ()):
            clash = its_used & used
            if not clash or clash == carrier == its_carrier:  # one carrier may do both halves in one leg
                return time
        return None

    return estimate


def in_ticks(estimate: Estimate, clock: Clock) -> Estimate:
    """An estimate by a short clock, for a round by the exact one."""

    def exact_estimate(vertex: int, carrier: int, used: int) -> int | None:
        time = estimate(vertex, carrier, used)
        return None if time is None else clock.ticks(time)

    return exact_estimate
