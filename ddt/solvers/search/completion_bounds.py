"""Completion bounds for the label search: lower bounds on the time that a partial schedule, or *label*, still needs.

Each function here makes an `Estimate`. That is a function of a label's vertex, its carrier and its used agents, which
gives the bound, or None if the label cannot get to the goal. The carrier and the used agents are bits of the `Memory`,
and the carrier is 0 if the label does not name it. A stronger bound costs more to compute, and lets the search drop
more labels. None of them counts any wait that is still to come.

The simplest bound is the *potential*: the time to the target if every agent may be boarded any number of times. An
instance has *terms* if it has loading times, ranges, one-way arcs, handover places or a limit on handovers.
They are *binding* unless they are known to make no difference, like a range that no leg could exceed.

The search runs in *rounds*. Each is one whole search, forward from the source or backward from the target. A label
keeps an agent among its used ones only at the vertices where the `Memory` *remembers* that agent.
"""

from collections.abc import Sequence

from ddt.core.limits import Limits
from ddt.solvers.routing.leg_distances import LegDistances
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.timebase import Timebase
from ddt.solvers.search.labelling import Estimate, Settled
from ddt.solvers.search.memory import Memory


def by_potential(relaxation: Relaxation, memory: Memory) -> Estimate:
    """The potential of the label's vertex. With terms, it may be less for a carrier that has loaded already."""
    potential = relaxation.potential
    if not relaxation.has_binding_terms:
        return lambda vertex, _carrier, _used: potential[vertex]
    if relaxation.limits_handovers:  # to certain places, or to a certain number
        # The package may not change hands just anywhere, so the time to go depends on every carrier. The distances for
        # each number of legs cost far more, and are left for later.
        for_any_number_of_legs = [relaxation.leg_distances]
        return by_carrier_and_legs(for_any_number_of_legs, memory)
    # `riding` has the time to go for a package that is aboard, where that beats putting it down. That can be so only
    # for an agent with a loading time or a range, and each of those has a bit.
    loaded = {(memory.bit_of[agent], vertex): time for (agent, vertex), time in relaxation.leg_distances.riding.items()}
    return lambda vertex, carrier, _used: loaded.get((carrier, vertex), potential[vertex])


def by_carrier_and_legs(by_legs: Sequence[LegDistances], memory: Memory) -> Estimate:
    """The time to go with the label's carrier and the legs that it has left. Every label must name its carrier.

    `by_legs` has the distances with at most 0, 1, 2 legs and so on. Its last entry holds for any larger number too.
    Under a limit on handovers, a label's `used` also has one of the `leg_bits` for each leg that it has begun.
    """
    agent_of = {bit: agent for agent, bit in enumerate(memory.bit_of)}
    most_legs = memory.leg_bits.bit_count()

    def estimate(vertex: int, carrier: int, used: int) -> int | None:
        legs_begun = (used & memory.leg_bits).bit_count()
        legs_left = most_legs - legs_begun + 1  # the carrier's own leg is not over yet
        distances = by_legs[min(legs_left, len(by_legs) - 1)]
        return distances.with_carrier(agent_of[carrier], vertex)

    return estimate


def by_one_agent(relaxation: Relaxation, agent: int, bit: int, limits: Limits) -> Estimate:
    """The time to go if this agent, whose bit is given, is boarded at most once, and all others any number of times.

    That matters for a slow agent that covers nearly everything, which the potential boards at every gap. The bound
    takes three Dijkstras from the target: for a package after the agent's one leg, during that leg, and before it.

    The agent must be remembered everywhere, so that each label shows which of the three applies. Of the terms, the
    bound knows only this agent's loading time.
    """
    numbered = relaxation.numbered
    fastest_other = relaxation.on_edge.fastest(without={agent})
    only_this_agent: list[int | None] = [None] * len(fastest_other)
    for edge in numbered.area_edges(agent):
        only_this_agent[edge] = agent

    def times_to_go(seeds: dict[int, int], carrier_on_edge: list[int | None]) -> dict[int, int]:
        limits.check_time()
        times = relaxation.dijkstra(seeds, carrier_on_edge).times
        return {vertex: time for vertex, time in enumerate(times) if time is not None}

    after_its_leg = times_to_go({numbered.target: 0}, fastest_other)
    during_its_leg = times_to_go(after_its_leg, only_this_agent)
    # At each vertex, the package may be loaded onto the agent, or do without the agent altogether.
    on_choosing = {}
    for vertex, riding_time in during_its_leg.items():
        with_the_agent = riding_time + numbered.loadings[agent]
        on_choosing[vertex] = min(with_the_agent, after_its_leg.get(vertex, with_the_agent))
    before_its_leg = times_to_go(on_choosing, fastest_other)

    def estimate(vertex: int, carrier: int, used: int) -> int | None:
        if carrier == bit:
            return during_its_leg.get(vertex)
        if used & bit:
            return after_its_leg.get(vertex)
        return before_its_leg.get(vertex)

    return estimate


def by_opposite_round(settled: dict[int, list[Settled]], twins: int) -> Estimate:
    """The time of the fastest label of a finished round in the other direction that could complete this label.

    `settled` has that round's labels at each vertex, and is sorted in place. The round has run on to the time of the
    best schedule, so it has a label at least as good as the rest of every better schedule. Two labels can be joined
    unless they have used the same agent.

    This holds only without terms. Loading times and counts of legs would be counted in both halves. Waiting does
    no harm: a forward label's time includes the waits behind it, and a backward round leaves all waits out.

    `twins` is the set of agents that have an identical one. Two rounds may use the same of those where they could have
    used different ones, so a clash of twins does not count.
    """
    for labels in settled.values():
        labels.sort()
    without_twins = ~twins

    def estimate(vertex: int, carrier: int, used: int) -> int | None:
        used &= without_twins
        for other_time, other_carrier, other_used, _ in settled.get(vertex, ()):
            clash = other_used & used
            # A carrier that both labels have is no clash, since it can do both halves in one leg.
            if not clash or clash == carrier == other_carrier:
                return other_time
        return None

    return estimate


def stronger_of(first: Estimate, second: Estimate) -> Estimate:
    """The larger of two completion bounds. A dead end for either is a dead end."""

    def estimate(vertex: int, carrier: int, used: int) -> int | None:
        first_time = first(vertex, carrier, used)
        second_time = second(vertex, carrier, used)
        if first_time is None or second_time is None:
            return None
        return max(first_time, second_time)

    return estimate


def in_ticks(estimate: Estimate, timebase: Timebase) -> Estimate:
    """A completion bound in the coarse unit of a `Timebase`, converted for a round that counts in exact ticks.

    The coarse times are rounded down, so it stays a lower bound.
    """

    def exact_estimate(vertex: int, carrier: int, used: int) -> int | None:
        time = estimate(vertex, carrier, used)
        return None if time is None else timebase.ticks(time)

    return exact_estimate
