"""The rides and handovers on which the order models are stated."""

from collections.abc import Iterable, Sequence

from ddt.core.numbered import Numbered
from ddt.models.data.travel import Travel


class WholeGraph:
    """All of them, but for those that alone take longer than the horizon. Times are in ticks."""

    def __init__(self, numbered: Numbered, travels: Sequence[Travel]) -> None:
        self.numbered, self.travels = numbered, travels
        self.soonest = self.to_go = dict.fromkeys(range(len(numbered.names)), 0)
        """Lower bounds on the time from the source to each vertex, and from there to the target."""

    def ride_bound(self, agent: int, u: int, v: int, time: int) -> int:
        """No schedule is faster in which the agent crosses this arc, in this time."""
        travel = self.travels[agent]
        return max(self.soonest[u], travel.ready[u] + travel.loading) + time + self.to_go[v]

    def leg_bound(self, agent: int, pickup: int, dropoff: int, time: int) -> int:
        travel = self.travels[agent]
        return max(self.soonest[pickup], travel.ready[pickup]) + travel.loading + time + self.to_go[dropoff]

    def rides(self, agent: int, horizon: int) -> dict[tuple[int, int], int]:
        return {
            (u, v): time
            for (u, v), time in self.travels[agent].rides().items()
            if u in self.soonest and v in self.to_go and self.ride_bound(agent, u, v, time) <= horizon
        }

    def may_meet(self, giver: int, taker: int, vertex: int, before: Iterable[int], after: Iterable[int]) -> bool:
        """The giver comes to the vertex from one of `before`, and the taker goes on to one of `after`."""
        return True
