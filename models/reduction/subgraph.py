"""The reductions of the order models: the rides and handovers that an optimal schedule within a horizon can need.

The proofs are in docs/formulations.md.
"""

from collections import defaultdict
from collections.abc import Iterable

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.models.data.travel import Graph, earliest
from ddt.models.data.whole_graph import WholeGraph
from ddt.models.running.scale import Survey


class NarrowGraph(WholeGraph):
    """The corridor of rides that are near a fastest way, with only the handovers that can help."""

    def __init__(self, numbered: Numbered, found: Survey, limits: Limits) -> None:
        super().__init__(numbered, found.travels)
        self.arcs = [travel.rides() for travel in limits.paced(found.travels)]
        backward: Graph = defaultdict(list)
        for rides in self.arcs:
            for (u, v), time in limits.paced(rides.items()):
                backward[v].append((u, time))
        self.soonest = found.soonest
        self.to_go = earliest(numbered.target, lambda v, so_far: [(u, so_far + time) for u, time in backward[v]])[0]

    def may_meet(self, giver: int, taker: int, vertex: int, before: Iterable[int], after: Iterable[int]) -> bool:
        """Not where the faster of the two could take over the other's nearest arc at no loss."""
        if self.numbered.pickups is not None:  # the next vertex need not be a handover place
            return True
        if (self.travels[giver].pace, giver) < (self.travels[taker].pace, taker):
            return self.travels[giver].range is not None or any((vertex, w) not in self.arcs[giver] for w in after)
        is_free = self.travels[taker].range is None and not self.numbered.may_be_late(taker)
        return not is_free or any((u, vertex) not in self.arcs[taker] for u in before)
