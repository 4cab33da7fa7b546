"""The interface of a technique: a generator that reads and improves the shared state, one slice of work at a time.

    def one_agent_alone(shared: SharedState) -> Slices:
        source, target = shared.numbered.source, shared.numbered.target
        for agent, area in enumerate(shared.numbered.areas):
            if source in area and target in area:
                shared.best.offer([(agent, shared.areas.route(agent, source, target))])
                yield 5 * len(area)  # Python takes about five microseconds for each vertex

The example offers a *relay*: a list of legs from the source to the target, each an agent and its route, in the numbers
of `Numbered`. It offers it to `shared.best`, the *incumbent*, which keeps the run's best schedule and best lower bound.

A technique talks to the scheduler, which runs many of them in turns, in these ways:

- `yield work` ends a turn and reports the work done. Work is in rough microseconds, which are estimated from counts and
  never read from a clock.
- `yield Expected(work)` announces a large slice instead, so that cheaper slices of other techniques go first.
- `yield IDLE` says that there is nothing to do until another technique has run.
- It returns when it has no more to give, and raises `LimitReached` at a time or memory limit.

No technique calls another. What one finds for others to build on, it publishes as a `Product`.
"""

from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.solvers.portfolio.incumbent import Incumbent
from ddt.solvers.portfolio.memory_budget import MemoryBudget
from ddt.solvers.routing.greedy import greedy_relay
from ddt.solvers.routing.relaxation import Relaxation
from ddt.solvers.routing.relay import whole_route, without_loops

IDLE = None
"""What a technique yields when it has nothing to do."""
BY_RELAXATION = "relaxation"
"""What a result names as `proved_by` where the relaxation's bound is the optimum."""

Slices = Generator[float | None, None, None]
"""A running technique. After each slice it yields its work, an `Expected`, or `IDLE`."""
Technique = Callable[["SharedState"], Slices]
T = TypeVar("T")


class Expected(float):
    """The work of a slice that is still to come. A technique yields it to announce that slice."""


@dataclass(frozen=True)
class Product(Generic[T]):
    """The key to something that one technique finds and others build on, such as prices. `T` is the type of its value.

    Each value that is published under the key is a new *edition* of the product.
    """

    name: str


class SharedState:
    """What the techniques of one run have in common: the instance, the limits, the incumbent and the products.

    The incumbent starts from the *relaxation*, the easier problem in which an agent may be boarded any number of times.
    Its optimum is the first bound. Its best path gives the first schedule, once it is *repaired* so that an agent that
    appears twice carries all the way between. `best.ticks` is the *time to beat*: that of the best schedule or, while
    there is none, a time past every optimum. A run is *proved* when its bound meets that time, and *certified* when it
    also has a proof of that for the *verifier*, an independent program.

    A technique's settings are a dataclass. `parameters` holds an object for each such class whose defaults are not
    wanted.
    """

    def __init__(
        self, instance: Instance, limits: Limits, parameters: Iterable[object] = (), is_certifiable: bool = False
    ) -> None:
        self.is_certifiable = is_certifiable
        """Whether the techniques keep to what the verifier can follow. With ranges, some bounds are then weaker."""
        self.instance = instance
        self.numbered = instance.numbered
        self.limits = limits
        self.memory_budget = MemoryBudget(limits)
        self._parameters: dict[type, Any] = {type(each): each for each in parameters}
        self._parts: dict[object, Any] = {}
        self._products: dict[Product[Any], Any] = {}
        self._editions: dict[Product[Any], int] = {}
        """How often each product has been published. The count outlasts a withdrawal, so no number comes twice."""
        self.relaxation = Relaxation(self.numbered, limits)
        self.areas = self.relaxation.areas
        self.best = Incumbent(self.areas, limits)
        self._start_from_the_relaxation()

    @property
    def is_finished(self) -> bool:
        """Whether the run has all that it needs, so that no better bound is of any use."""
        return self.best.is_certified if self.is_certifiable else self.best.is_proved

    def _start_from_the_relaxation(self) -> None:
        """Give the incumbent its first schedule and its first bound."""
        bound = self.relaxation.bound
        if bound is None:
            # Not even the relaxation gets to the target. A bound that reaches the time to beat says so.
            self.best.raise_bound(self.best.ticks, BY_RELAXATION)
            return
        self._offer_first_schedule()
        if self.is_certifiable:
            # While there is no schedule, the time to beat must lie past every schedule that the verifier allows for.
            self.best.look_as_far_as_the_verifier()
        self.best.raise_bound(bound, BY_RELAXATION)

    def _offer_first_schedule(self) -> None:
        """Offer the relaxation's path. With ranges, it seldom has a repair, so a greedy relay along it is tried too.

        If there is still no schedule, the last try is a path by the agents that have no range.
        """
        relaxation = self.relaxation
        path = relaxation.relay()
        if path is not None:
            self.best.offer(path)
        if path and relaxation.has_ranges:
            greedy = greedy_relay(relaxation, whole_route(without_loops(path)))
            if greedy is not None:
                self.best.offer(greedy)
        if self.best.relay is None:
            without_ranges = relaxation.relay_without_ranges()
            if without_ranges is not None:
                self.best.offer(without_ranges)

    def parameters(self, kind: type[T]) -> T:
        """The settings of this dataclass: the object that was passed in, or else one with the defaults."""
        parameters: T = self._parameters[kind] if kind in self._parameters else kind()
        return parameters

    def part(self, kind: Callable[["SharedState"], T]) -> T:
        """The run's one object of a kind that several techniques work on, such as `Pricing`.

        `kind` is the class or function that makes the object, which it does on first use.
        """
        if kind not in self._parts:
            self._parts[kind] = kind(self)
        part: T = self._parts[kind]
        return part

    def publish(self, product: Product[T], value: T) -> None:
        """Bring out a new edition of a product. The techniques that need it then start, or start again."""
        self._products[product] = value
        self._editions[product] = self._editions.get(product, 0) + 1

    def withdraw(self, product: Product[Any]) -> None:
        """Take a product back. The techniques that need it have no turn until its next edition."""
        self._products.pop(product, None)

    def edition(self, product: Product[Any]) -> int | None:
        """The number of the product's present edition, or None if there is none."""
        return self._editions[product] if product in self._products else None

    def latest(self, product: Product[T]) -> T | None:
        """The value of the product's present edition, or None if there is none."""
        return self._products.get(product)

    def needed(self, product: Product[T]) -> T:
        """The value of a product that must be there, since the scheduler gives the caller no turn without it."""
        value: T = self._products[product]
        return value
