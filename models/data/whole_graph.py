"""The rides and handovers on which an order model is stated when it is not reduced.

A *ride* is one agent's crossing of one arc with the package. A model is built for a *horizon*, a time past which
schedules are left out, and so needs only the rides that fit in a schedule within that time. All times are in ticks, a
unit in which every ride and every loading time is a whole number.
"""

from collections.abc import Iterable, Sequence

from ddt.core.numbered import Numbered
from ddt.models.data.travel import Travel


class WholeGraph:
    """Every handover, and every ride but those that pass the horizon by themselves.

    The subclass in `ddt.models.reduction.subgraph` keeps less. It has real bounds in `soonest` and `to_go`, and its
    `may_meet` rules out handovers that cannot help.
    """

    def __init__(self, numbered: Numbered, travels: Sequence[Travel]) -> None:
        self.numbered = numbered
        self.travels = travels
        vertices = range(len(numbered.names))
        self.soonest = dict.fromkeys(vertices, 0)
        """A lower bound on the package's arrival at each vertex. It cannot reach a vertex that is missing."""
        self.to_go = dict.fromkeys(vertices, 0)
        """A lower bound on the time from each vertex to the target. A vertex that is missing is a dead end."""

    def ride_bound(self, agent: int, u: int, v: int, time: int) -> int:
        """A lower bound on every schedule in which the agent rides from u to v, which takes it `time`.

        The agent may have loaded before u. So the loading is added to the agent's own arrival, not to the package's.
        """
        travel = self.travels[agent]
        departure = max(self.soonest[u], travel.ready[u] + travel.loading)
        return departure + time + self.to_go[v]

    def leg_bound(self, agent: int, pickup: int, dropoff: int, time: int) -> int:
        """A lower bound on every schedule in which the agent has this leg, whose ride takes `time`."""
        travel = self.travels[agent]
        departure = max(self.soonest[pickup], travel.ready[pickup]) + travel.loading
        return departure + time + self.to_go[dropoff]

    def rides(self, agent: int, horizon: int) -> dict[tuple[int, int], int]:
        """The time of each of the agent's rides whose bound is within the horizon."""
        return {
            (u, v): time
            for (u, v), time in self.travels[agent].rides().items()
            if u in self.soonest and v in self.to_go and self.ride_bound(agent, u, v, time) <= horizon
        }

    def may_meet(self, giver: int, taker: int, vertex: int, before: Iterable[int], after: Iterable[int]) -> bool:
        """Whether the model lets the giver hand over to the taker at the vertex.

        The giver would come from one of the vertices `before`, and the taker would go on to one of those `after`.
        """
        return True
