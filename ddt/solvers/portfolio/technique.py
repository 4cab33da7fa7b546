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
to give, and raises `LimitReached` at a limit. It calls no other technique: what one finds for others is a `Product`.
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
BY_RELAXATION = "relaxation"
"""What `proved_by` says where the relaxation's bound is the optimum."""

Slices = Generator[float | None, None, None]
Technique = Callable[["SharedState"], Slices]
T = TypeVar("T")


class Expected(float):
    """The work of a slice that is still to come."""


@dataclass(frozen=True)
class Product(Generic[T]):
    """Something that one technique finds and others build on, such as prices."""

    name: str


class SharedState:
    """What the techniques of one run have in common. It starts with the relaxation's bound and its repaired path.

    `parameters` holds an object for each dataclass of parameters whose defaults are not wanted.
    """

    def __init__(
        self, instance: Instance, limits: Limits, parameters: Iterable[object] = (), is_certifiable: bool = False
    ) -> None:
        self.is_certifiable = is_certifiable
        """Whether the techniques keep to what the verifier can follow. With ranges, some bounds are then weaker."""
        self.instance = instance
        self.numbered = instance.numbered
        self.limits = limits
        self.memory = MemoryBudget(limits)
        self._parameters: dict[type, Any] = {type(each): each for each in parameters}
        self._parts: dict[object, Any] = {}
        self._products: dict[Product[Any], Any] = {}
        self._editions: dict[Product[Any], int] = {}
        self.relaxation = Relaxation(self.numbered, limits)
        self.areas = self.relaxation.areas
        self.best = Incumbent(self.areas, limits)
        bound = self.relaxation.bound
        if bound is not None:
            self._offer_first_schedule()
            if is_certifiable:
                self.best.look_as_far_as_the_verifier()
        self.best.raise_bound(self.best.ticks if bound is None else bound, BY_RELAXATION)

    @property
    def is_finished(self) -> bool:
        """Whether no better bound is of any use."""
        return self.best.is_certified if self.is_certifiable else self.best.is_proved

    def _offer_first_schedule(self) -> None:
        """With ranges, the relaxation's path seldom has a repair, so two more paths are tried."""
        relaxation = self.relaxation
        path = relaxation.relay()
        if path is not None:
            self.best.offer(path)
        if path and relaxation.has_ranges:
            greedy = greedy_relay(relaxation, whole_route(without_loops(path)))
            if greedy is not None:
                self.best.offer(greedy)
        if self.best.relay is None and (without_ranges := relaxation.relay_without_ranges()) is not None:
            self.best.offer(without_ranges)

    def parameters(self, kind: type[T]) -> T:
        """Those of this class that were passed in, or else its defaults."""
        parameters: T = self._parameters.get(kind) or kind()
        return parameters

    def part(self, kind: Callable[["SharedState"], T]) -> T:
        """The one object of a class that several techniques work on, such as `Pricing`. It is made on first use."""
        if kind not in self._parts:
            self._parts[kind] = kind(self)
        part: T = self._parts[kind]
        return part

    def publish(self, product: Product[T], value: T) -> None:
        """Bring out a new edition of a product. The techniques that need it then start, or start again."""
        self._products[product] = value
        self._editions[product] = self._editions.get(product, 0) + 1

    def withdraw(self, product: Product[Any]) -> None:
        """The techniques that need the product have no turn until its next edition."""
        self._products.pop(product, None)

    def edition(self, product: Product[Any]) -> int | None:
        """The number of the product's present edition, or None if there is none."""
        return self._editions[product] if product in self._products else None

    def latest(self, product: Product[T]) -> T | None:
        return self._products.get(product)

    def needed(self, product: Product[T]) -> T:
        """For a technique whose `Slot` needs the product, so that it has no turn without."""
        value: T = self._products[product]
        return value
