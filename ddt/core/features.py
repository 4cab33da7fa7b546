"""What an instance may have beyond the paper's problem, and which instances a method takes."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Protocol


class Feature(StrEnum):
    FIXED_STARTS = "fixed starts"
    LOADING = "loading"
    RANGE = "range"
    ARCS = "one-way arcs"
    PLACES = "handover places"
    MAX_HANDOVERS = "a limit on handovers"
    READY = "ready times"


RULES = frozenset({Feature.PLACES, Feature.MAX_HANDOVERS, Feature.READY})
"""The handover rules, which need the format `ddt/3`."""


class _HasFeatures(Protocol):
    @property
    def features(self) -> frozenset[Feature]: ...


@dataclass(frozen=True)
class Scope:
    """The instances that a method takes. It refuses every feature that is not listed, so a new one is safe."""

    features: frozenset[Feature]
    other_obstacle: Callable[[Any], str | None] = lambda _: None
    """Says what else of an instance stands in the way, if anything does."""

    def obstacle(self, instance: _HasFeatures) -> str | None:
        """Why the method does not apply, or None if it does."""
        if refused := instance.features - self.features:
            return f"it does not support {' or '.join(sorted(refused))}, which this instance has"
        return self.other_obstacle(instance)


ANY_INSTANCE = Scope(frozenset(Feature))
"""For code that makes no claim of its own, and for other people's solvers."""
