"""The interface of a technique: a generator that reads and improves the shared state, one slice of work at a time.

    def one_agent_alone(shared: SharedState) -> Slices:
        source, target = shared.numbered.source, shared.numbered.target
        for agent, area in enumerate(shared.numbered.areas):
            if source in area and target in area:
                shared.best.offer([(agent, shared.areas.route(agent, source, target))])
                yield 5 * len(area)  # Python takes about five microseconds for each vertex

A relay is a list of legs from the source to the target, each an agent and its route, in the numbers of `Numbered`.
Each `yield` gives the turn back and reports the work done, in rough microseconds that are estimated from counts and
never read from a clock. `yield Expected(work)` announces a large slice instead, so that cheaper ones go first.
`yield IDLE` says that there is nothing to do until another technique has run. A technique returns when it has no more
to give, and raises `LimitReached` at a limit. It calls no other technique.
"""

from collections.abc import Callable, Generator
from typing import Any, TypeVar

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.solvers.portfolio.incumbent import Incumbent
from ddt.solvers.routing.relaxation import Relaxation

IDLE = None
BY_RELAXATION = "relaxation"
"""What `proved_by` says where the relaxation's bound is the optimum."""

Slices = Generator[float | None, None, None]
Technique = Callable[["SharedState"], Slices]
Part = TypeVar("Part")


class Expected(float):
    """The work of a slice that is still to come."""


class SharedState:
    """What the techniques of one run have in common. It starts with the relaxation's bound and its repaired path."""

    def __init__(self, instance: Instance, limits: Limits) -> None:
        self.instance, self.numbered, self.limits = instance, instance.numbered, limits
        self.relaxation = Relaxation(self.numbered)
        self.areas = self.relaxation.areas
        self.best = Incumbent(self.areas, limits)
        self._parts: dict[object, Any] = {}
        if self.relaxation.bound is None:
            self.best.raise_bound(self.best.ticks, BY_RELAXATION)
        else:
            self.best.offer(self.relaxation.relay())
            self.best.raise_bound(self.relaxation.bound, BY_RELAXATION)

    def part(self, kind: Callable[["SharedState"], Part]) -> Part:
        """The one object of a class that several techniques work on, such as `Pricing`. It is made on first use."""
        if kind not in self._parts:
            self._parts[kind] = kind(self)
        part: Part = self._parts[kind]
        return part
