"""Numba's cache is filled before the timed runs of the methods that need it.

A run is killed with all that it has started. So runs that are shorter than the compilation would never fill the cache,
and would all be measured without the compiled heuristic.
"""

from functools import cache

from ddt.core.concurrency import ProcessLock
from ddt.core.instance import Instance
from ddt.solvers.portfolio.second_core import fill_cache
from ddt.validation.running.entrants import Entrant

_COMPILED_MODULE = "ddt.solvers.priced.corridor.relax_and_fix"
_METHODS_THAT_USE_IT = ("auto", "priced")
_FEWEST_VERTICES = 100
"""In all the agents' areas together. On the smaller instances of the library, the heuristic never has a turn."""

_filling = ProcessLock()


def compile_ahead(entrant: Entrant, instance: Instance) -> None:
    """It is done once in a process, and takes about a second if the cache is full. Other threads wait for it."""
    if entrant.kind not in ("ours", "trial") or entrant.method.partition("@")[0] not in _METHODS_THAT_USE_IT:
        return
    if sum(map(len, instance.numbered.areas)) >= _FEWEST_VERTICES:
        with _filling:
            _fill_once()


@cache
def _fill_once() -> None:
    fill_cache(_COMPILED_MODULE)
