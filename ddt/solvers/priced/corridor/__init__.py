"""The corridor search: a compiled Lagrangian heuristic, which gives the portfolio its early schedules.

The corridor is the part of the graph around the relaxation's route, with every edge made one-way, toward the target.
(The relaxation is the problem in which an agent may be boarded any number of times.) The corridor has no cycles, so a
cheapest path is one sweep over arrays, and hundreds of subgradient iterations take a moment. They find prices: charges
for boarding, which stand in for the rule that nobody is boarded twice. A beam search at those prices makes a schedule.
All of this is in floats and proves nothing. It only offers schedules, and suggests prices to other techniques.

In this process, `building.py` chooses the corridor, and `discoveries.py` takes in the results. A second process runs
`relax_and_fix.py` and `subgradient.py`, with the compiled loops of `sweep.py` and `beam.py`. Both use `graph.py`.
"""

from contextlib import closing
from dataclasses import dataclass

from ddt.core.limits import LimitReached
from ddt.solvers.portfolio.memory_budget import MEGABYTE
from ddt.solvers.portfolio.second_core import SecondCore
from ddt.solvers.portfolio.technique import IDLE, Expected, SharedState, Slices

_BYTES_OF_THE_PROCESS = 170 * MEGABYTE  # Python, NumPy, Numba and the corridor
_BYTES_PER_LABEL = 24  # the beam stores a label, which is a partial schedule, as four 32-bit integers and a float


@dataclass(frozen=True)
class CorridorParameters:
    """The size of the corridor, and the resources of the second process."""

    nodes: int = 200_000
    """The corridor's size. A sweep then takes about two milliseconds, so the first round is done within a second."""
    legs: int = 100_000
    """The most legs that are listed for agents that ride whole legs in place of edges, such as those with a range."""
    work_to_start: float = 300_000
    """The work of importing SciPy, in microseconds. It is announced, so a technique about to finish goes first."""
    most_labels: int = 8_000_000
    """The beams get wider until one would need more labels than this."""
    memory_share: float = 0.5
    """The part of the memory limit that the second process may take."""


def corridor_search(shared: SharedState) -> Slices:
    """The technique: start the search in a second process, and at each turn pass on what it has found."""
    parameters = shared.parameters(CorridorParameters)
    yield Expected(parameters.work_to_start)
    most_labels = _reserve_memory(shared, parameters)
    with closing(SecondCore("ddt.solvers.priced.corridor.relax_and_fix", shared.limits)) as core:
        # The import is late so that SciPy loads in this process while Numba loads in the second.
        from ddt.solvers.priced.corridor.discoveries import Discoveries

        discoveries = Discoveries(shared, parameters.nodes, parameters.legs)
        core.start((discoveries.corridor, most_labels))
        try:
            while not core.has_ended:
                work = discoveries.take(core.results())
                # With one thread, the two processes take turns. Only then does the work hold up the other techniques,
                # and so count against this one's share of the time.
                yield work if work and core.takes_turns else IDLE
        finally:
            discoveries.take(core.results(may_wait=False))


def _reserve_memory(shared: SharedState, parameters: CorridorParameters) -> int:
    """Count the second process against the memory limit, and say how many labels it has room for."""
    room = parameters.memory_share * shared.limits.memory_limit * MEGABYTE - _BYTES_OF_THE_PROCESS
    if room <= 0:
        raise LimitReached(f"the second process would take too much of {shared.limits.memory_limit} MB")
    most_labels = int(min(parameters.most_labels, room / _BYTES_PER_LABEL))
    shared.memory_budget.hold(_BYTES_OF_THE_PROCESS + most_labels * _BYTES_PER_LABEL, "the second process")
    return most_labels
