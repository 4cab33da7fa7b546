"""The subgraph of a reduced order model: the rides and handovers that an optimal schedule can need.

On a street network, the whole order model has too many handovers for an engine. Two reductions shrink it:

- A *ride*, one agent's crossing of one arc, goes if no schedule with it is within the *horizon*, the time past which
  the model leaves schedules out. That is judged by lower bounds on the time before the ride and after it.
- A handover goes if the faster of its two agents could take over an arc from the other at no loss.

If the optimum is within the horizon, the subgraph still holds an optimal schedule. docs/formulations.md has the proofs.
"""

from collections import defaultdict
from collections.abc import Iterable

from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.models.data.travel import Graph, distances_from
from ddt.models.data.whole_graph import WholeGraph
from ddt.models.running.scale import Survey


class Subgraph(WholeGraph):
    """The subgraph. The base class drops the rides, by the bounds `soonest` and `to_go` that are set here."""

    def __init__(self, numbered: Numbered, survey: Survey, limits: Limits) -> None:
        super().__init__(numbered, survey.travels)
        self._arcs = [travel.rides() for travel in limits.paced(survey.travels)]
        """For each agent, the time on each arc that it can cross, whatever the horizon."""
        # The package is at no vertex sooner than if agents could be used again,
        self.soonest = survey.soonest
        # and from there it needs at least the time that it would take with the fastest agent on each arc.
        self.to_go = distances_from(numbered.target, self._reversed_arcs(limits))

    def _reversed_arcs(self, limits: Limits) -> Graph:
        """The arcs of all agents, each from its head to its tail."""
        backward: Graph = defaultdict(list)
        for arcs in self._arcs:
            for (u, v), time in limits.paced(arcs.items()):
                backward[v].append((u, time))
        return backward

    def may_meet(self, giver: int, taker: int, vertex: int, before: Iterable[int], after: Iterable[int]) -> bool:
        """Whether the giver's handover to the taker at the vertex can help.

        The giver would come from one of the vertices `before`, and the taker would go on to one of those `after`. The
        handover is not needed if, whichever arcs they take, the faster agent could ride the other's arc at no loss.
        That moves the handover by one vertex. Each such move passes an arc to a faster agent, with ties broken by the
        agents' numbers, so the moves come to an end, and some optimal schedule allows none.
        """
        if self.numbered.pickup_places is not None:  # there are handover places, and the next vertex need not be one
            return True
        giver_is_faster = (self.travels[giver].pace, giver) < (self.travels[taker].pace, taker)
        if giver_is_faster:
            return not self._can_always_carry_on(giver, vertex, after)
        return not self._can_always_take_over_sooner(taker, vertex, before)

    def _can_always_carry_on(self, giver: int, vertex: int, after: Iterable[int]) -> bool:
        """Whether the giver can ride on to each of the next vertices. With a range, it might not get that far."""
        if self.travels[giver].range is not None:
            return False
        return all((vertex, w) in self._arcs[giver] for w in after)

    def _can_always_take_over_sooner(self, taker: int, vertex: int, before: Iterable[int]) -> bool:
        """Whether the taker can begin at each of the previous vertices. A late agent might not be there in time."""
        if self.travels[taker].range is not None or self.numbered.may_be_late(taker):
            return False
        return all((u, vertex) in self._arcs[taker] for u in before)
