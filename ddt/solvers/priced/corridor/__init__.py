"""A Lagrangian heuristic in a corridor: the part of the graph around the relaxation's route, with every edge one-way.

Without cycles, a cheapest path is one sweep over arrays, so hundreds of subgradient steps take a moment. A beam search
at those prices makes a schedule. All of it is in floats, and it proves nothing: it offers schedules and hints.

`building.py` chooses the corridor, and `discoveries.py` takes in the results. `diving.py` runs on the second core,
with the compiled loops of `sweep.py` and `beam.py`.
"""

from contextlib import closing
from dataclasses import dataclass

from ddt.solvers.portfolio.second_core import SecondCore
from ddt.solvers.portfolio.technique import IDLE, SharedState, Slices


@dataclass(frozen=True)
class CorridorParameters:
    nodes: int = 200_000
    """A sweep then takes about two milliseconds, so the first dive is done within a second."""


def corridor_search(shared: SharedState, parameters: CorridorParameters = CorridorParameters()) -> Slices:
    with closing(SecondCore("ddt.solvers.priced.corridor.diving", shared.limits)) as core:
        from ddt.solvers.priced.corridor.discoveries import Discoveries  # SciPy loads here while Numba loads there

        discoveries = Discoveries(shared, parameters.nodes)
        core.start(discoveries.corridor)
        try:
            while not core.has_ended:
                work = discoveries.take(core.results())
                yield work if work and core.takes_turns else IDLE
        finally:
            discoveries.take(core.results(may_wait=False))
