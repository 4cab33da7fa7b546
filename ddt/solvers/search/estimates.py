"""Lower bounds on the time to go, from weak and cheap to strong."""

from ddt.core.limits import Limits
from ddt.routing.coverage import UNREACHED, Coverage
from ddt.solvers.search.labels import Estimate, Label


def by_potential(potential: list[int]) -> Estimate:
    return lambda vertex, _carrier, _used: potential[vertex]


def by_one_agent(coverage: Coverage, agent: int, limits: Limits) -> Estimate:
    """The exact time to go if this agent alone is boarded at most once. It must be remembered everywhere.

    It matters for a slow agent that covers nearly everything, which the plain potential boards at every gap.
    """
    bit = coverage.bit_of[agent]
    others, own = [mask & ~bit for mask in coverage.on_edge], [mask & bit for mask in coverage.on_edge]
    layers = [coverage.spread({coverage.numbered.target: 0}, others)[0]]
    for on_edge in (own, others):
        limits.check_time()
        layers.append(coverage.spread(_reached(layers[-1]), on_edge)[0])
    after, during, before = layers
    return lambda vertex, carrier, used: (during if carrier == bit else after if used & bit else before)[vertex]


def _reached(times: list[int]) -> dict[int, int]:
    return {vertex: time for vertex, time in enumerate(times) if time != UNREACHED}


def by_opposite_round(settled: dict[int, list[Label]], interchangeable: int) -> Estimate:
    """The best label of a finished round in the other direction that uses none of the same agents.

    That round has a label at least as good as the rest of every schedule that beats its cutoff. Two rounds may name
    identical agents differently, so a clash of those does not count.
    """
    for labels in settled.values():
        labels.sort()
    distinct = ~interchangeable

    def estimate(vertex: int, carrier: int, used: int) -> int:
        used &= distinct
        for time, holder, spent in settled.get(vertex, ()):
            if not (clash := spent & used) or clash == carrier == holder:
                return time
        return UNREACHED

    return estimate
