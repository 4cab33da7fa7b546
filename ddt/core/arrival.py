"""What `reach` says of one place."""

from dataclasses import dataclass
from fractions import Fraction

from ddt.core.numbers import readable
from ddt.core.schedule import Schedule


@dataclass(frozen=True, kw_only=True, repr=False)
class Arrival:
    """The fastest delivery that was found from the source to one place, as `reach` returns it.

    Attributes:
        time: The delivery time; None without a schedule.
        proved: Whether no schedule is faster. Without a schedule: whether there is none, or none `within` the time.
        schedule: One that has passed the checker with this place as the target, or None.
        lower_bound: A time that no schedule beats; None if it is proved that there is no schedule at all.
        reason: In words, why there is no schedule or no proof; empty if there are both.
        carriers: The names of the schedule's agents, in their order.

    >>> from ddt import Agent, Instance, reach
    >>> arrival = reach(Instance(0, 6, [Agent("van", 2, interval=(0, 6))]))["6"]
    >>> arrival.time, arrival.proved, arrival.carriers
    (Fraction(3, 1), True, ('van',))
    """

    time: Fraction | None
    proved: bool
    schedule: Schedule | None
    lower_bound: Fraction | None
    reason: str = ""

    @property
    def carriers(self) -> tuple[str, ...]:
        return () if self.schedule is None else tuple(leg.agent for leg in self.schedule.legs)

    def __repr__(self) -> str:
        time = "no schedule" if self.time is None else f"time {readable(self.time)}"
        return f"<Arrival: {time}, {'proved' if self.proved else 'not proved'}>"
