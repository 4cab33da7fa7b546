"""A Lagrangian heuristic in a corridor: the part of the graph around the relaxation's route, with every edge one-way.

Without cycles, a cheapest path is one sweep over arrays, so hundreds of subgradient steps take a moment. A beam search
at those prices makes a schedule. All of it is in floats, and it proves nothing: it offers schedules and hints.

`building.py` chooses the corridor, and `discoveries.py` takes in the results. `relax_and_fix.py` runs on the second
core, with the compiled loops of `sweep.py` and `beam.py`.
"""

from contextlib import closing
from dataclasses import dataclass

from ddt.core.limits import LimitReached
from ddt.solvers.portfolio.memory_budget import MEGABYTE
from ddt.solvers.portfolio.second_core import SecondCore
from ddt.solvers.portfolio.technique import IDLE, Expected, SharedState, Slices

_BYTES_OF_THE_PROCESS = 170 * MEGABYTE  # Python, NumPy, Numba and the corridor
_BYTES_PER_LABEL = 24


@dataclass(frozen=True)
class CorridorParameters:
    nodes: int = 200_000
    """A sweep then takes about two milliseconds, so the first dive is done within a second."""
    legs: int = 100_000
    """Of the groups with a range, which have whole legs in place of edges."""
    work_to_start: float = 300_000
    """That of importing SciPy. A technique that is about to finish goes first."""
    most_labels: int = 8_000_000
    """Of the last beam."""
    memory_share: float = 0.5
    """The part of the memory limit that the second process may take."""


def corridor_search(shared: SharedState) -> Slices:
    parameters = shared.parameters(CorridorParameters)
    yield Expected(parameters.work_to_start)
    most_labels = _reserve_memory(shared, parameters)
    with closing(SecondCore("ddt.solvers.priced.corridor.relax_and_fix", shared.limits)) as core:
        from ddt.solvers.priced.corridor.discoveries import Discoveries  # SciPy loads here while Numba loads there

        discoveries = Discoveries(shared, parameters.nodes, parameters.legs)
        core.start((discoveries.corridor, most_labels))
        try:
            while not core.has_ended:
                work = discoveries.take(core.results())
                yield work if work and core.takes_turns else IDLE
        finally:
            discoveries.take(core.results(may_wait=False))


def _reserve_memory(shared: SharedState, parameters: CorridorParameters) -> int:
    """Count the second process against the memory limit, and say how many labels it has room for."""
    room = parameters.memory_share * shared.limits.memory_limit * MEGABYTE - _BYTES_OF_THE_PROCESS
    if room <= 0:
        raise LimitReached(f"the second process would take too much of {shared.limits.memory_limit} MB")
    most_labels = int(min(parameters.most_labels, room / _BYTES_PER_LABEL))
    shared.memory.hold(_BYTES_OF_THE_PROCESS + most_labels * _BYTES_PER_LABEL, "the second process")
    return most_labels
