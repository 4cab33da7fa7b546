"""The relaxation of an instance with practical terms: the least time to the target by legs that keep to them.

The *terms* are loading times, ranges, one-way arcs and handover places. As in the plain relaxation, an agent may be
boarded any number of times, with a fresh range each time, and the package never waits for it. So the times are lower
bounds for true schedules. They give a run its first bound, and guide the searches. An agent's range must last for its
*approach* from its start to the pickup, for the leg, and for its *way home* if it has to return.

It is a labelling algorithm that runs backward from the target, in the order of the time to go. It has two kinds of
label:

- The package *lies* at a vertex, so its next agent has yet to load it. Settling such a label starts the legs that end
  at that vertex.
- The package is *riding* with an agent at a vertex. The label is the rest of that agent's leg, with the length that
  this takes from the agent's range. Settling it extends the leg backward by one edge. It is dominated by a label of the
  same agent that is no slower and no longer, and by putting the package down there, if that is allowed and no slower.

An agent could have a label at a vertex for every drop-off in its range. So their number is limited: the last one
forgets its length, and thus dominates all later ones. That only adds legs, so the times stay lower bounds.

Under a limit on handovers, the algorithm runs once for each number of legs. Each run puts one more leg before the paths
of the run before.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from itertools import count

from ddt.core.limits import LimitReached, Limits
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.relay import Trail, from_steps, unwind
from ddt.solvers.routing.schedules import Relay

_Queued = tuple[int, int, int, int, int, Trail]
"""A label in the queue: `(time to go, tie-breaker, agent, vertex, length still to travel, steps to the target)`."""
_NOBODY = -1
"""The agent of a label in which the package lies at its vertex."""

_LABELS_IN_ALL = 50_000
"""The budget of labels, about 0.2 s of work. Each pair of an agent with a range and a vertex gets an equal share."""
_FEWEST_LABELS = 2
"""However many share them, an agent may have this many labels at a vertex."""
_BYTES_PER_LABEL = 300
_LABELS_BETWEEN_CHECKS = 2000


class LegDistances:
    """The times to the target, in ticks, for a package that lies at a vertex or rides with an agent there.

    They are computed on construction. At a time or memory limit that stops early, and the times that are still open get
    the least value that they could have.
    """

    def __init__(
        self,
        areas: Areas,
        crews: Mapping[int, Sequence[int]],
        ranges: Sequence[int | None],
        limits: Limits,
        one_leg_fewer: "LegDistances | None" = None,
    ) -> None:
        """`crews` has the agents on each edge, fastest first, and `ranges` has each agent's range or None.

        A path may have one leg more than those of `one_leg_fewer`. Without that, it may have any number.
        """
        numbered = areas.numbered
        self._areas = areas
        self._crews = crews
        self._ranges = ranges
        self._counts_legs = one_leg_fewer is not None
        self._most_labels = _most_labels_per_vertex(numbered.areas, ranges)

        self.lying: list[int | None] = [None] * len(numbered.names)
        """The time for a package that lies at each vertex. None where it cannot get to the target, or may not lie."""
        self.lying[numbered.target] = 0
        self.riding: dict[tuple[int, int], int] = {}
        """The time for each `(agent, vertex)` at which riding on was found better than putting the package down."""
        self.improved = {numbered.target}
        """The vertices at which `lying` is better than with one leg fewer."""
        self.is_cut_short = False

        self._after_leg = self.lying
        """The time to go after a drop-off at each vertex: `lying` itself, or that of the run with one leg fewer."""
        self._trails: dict[int, Trail] = {numbered.target: None}
        """For each vertex, the steps that take its time in `lying`."""
        self._last_label: dict[tuple[int, int], tuple[int, int]] = {}
        """For each `(agent, vertex)`, the time and the length of the last label that was settled there."""
        self._label_counts: dict[tuple[int, int], int] = {}
        """For each `(agent, vertex)`, the number of labels with a length that were settled there."""
        self._queue: list[_Queued] = [(0, 0, _NOBODY, numbered.target, 0, None)]
        self._tie_breakers = count(1)

        if one_leg_fewer is not None:
            self._go_on_from(one_leg_fewer)
        try:
            self._run(limits)
        except LimitReached:
            self._cap_open_times()

    @classmethod
    def without_legs(cls, areas: Areas) -> "LegDistances":
        """The times with no leg at all, with which only a package that is at the target gets there."""
        nobody_on_any_edge: dict[int, list[int]] = defaultdict(list)
        no_ranges = [None] * len(areas.numbered.areas)
        return cls(areas, nobody_on_any_edge, no_ranges, Limits())

    def with_carrier(self, agent: int, vertex: int) -> int | None:
        """The time for a package that the agent has brought to the vertex. It may ride on, or be put down.

        Where legs are counted, the agent's present leg is one of them.
        """
        put_down = self._after_leg[vertex]
        riding = self.riding.get((agent, vertex))
        if riding is None:
            return put_down
        if put_down is None:
            return riding
        return min(riding, put_down)

    def relay(self) -> Relay | None:
        """The best path from the source that was found, as a list of agents with their routes, or None."""
        source = self._areas.numbered.source
        if source not in self._trails:
            return None
        steps_from_the_target = unwind(self._trails[source])
        return from_steps(reversed(steps_from_the_target))

    def _go_on_from(self, fewer: "LegDistances") -> None:
        """Start from the times with one leg fewer, and queue the drop-offs at which a new leg is worth ending.

        Those are the vertices that have just improved. A leg to any other vertex was tried in an earlier run.
        """
        assert not fewer.is_cut_short
        self.lying = fewer.lying.copy()
        self.riding = fewer.riding.copy()
        self.improved = set()
        self._after_leg = fewer.lying
        self._trails = fewer._trails.copy()
        # Labels with fewer legs still dominate. Their counts are not kept, so that each run has the whole budget.
        self._last_label = fewer._last_label.copy()
        self._queue = []
        for vertex in fewer.improved:
            time = fewer.lying[vertex]
            assert time is not None
            tie_breaker = -vertex  # this differs from all that `_tie_breakers` gives out, which are positive
            self._queue.append((time, tie_breaker, _NOBODY, vertex, 0, fewer._trails[vertex]))
        self._queue.sort()

    def _run(self, limits: Limits) -> None:
        """Settle labels, least time to go first, until none is left."""
        taken = 0
        while self._queue:
            taken += 1
            if taken % _LABELS_BETWEEN_CHECKS == 0:
                limits.check_time()
                limits.check_memory((len(self._queue) + len(self.riding)) * _BYTES_PER_LABEL, "the relaxation")
            time, _, agent, vertex, length, trail = heappop(self._queue)
            if agent == _NOBODY:
                if time == self._after_leg[vertex]:  # otherwise, a better time has been found since this was queued
                    self._start_legs(vertex, time, trail)
            elif self._is_worth_riding(agent, vertex, time, length):
                self._ride_on(agent, vertex, time, length, trail)

    def _cap_open_times(self) -> None:
        """Make the times true lower bounds after an early stop. No label still to come beats the first in the queue."""
        self.is_cut_short = True
        least_open = self._queue[0][0]
        self.lying = [least_open if time is None else min(time, least_open) for time in self.lying]
        self._after_leg = self.lying  # this caps `with_carrier` too, for which `riding` is still incomplete

    def _is_worth_riding(self, agent: int, vertex: int, time: int, length: int) -> bool:
        """Whether a riding label beats putting the package down, and is faster or shorter than the agent's last one."""
        put_down = self._after_leg[vertex]
        if put_down is not None and put_down <= time:
            return False
        last = self._last_label.get((agent, vertex))
        if last is None:
            return True
        last_time, last_length = last
        # Labels come in the order of time, so only one from the run with a leg fewer can have been slower.
        return time < last_time or length < last_length

    def _start_legs(self, v: int, time: int, trail: Trail) -> None:
        """Settle a package that lies at `v`: try each agent on each edge as the last step of a leg that ends there."""
        numbered = self._areas.numbered
        for u, edge in numbered.incident[v].items():
            for agent in self._crews[edge]:
                time_from_u = time + numbered.lengths[edge] * numbered.paces[agent]
                put_down = self._after_leg[u]
                if put_down is not None and put_down <= time_from_u:
                    break  # this agent gains nothing, and the remaining ones are no faster
                way_home = 0 if self._ranges[agent] is None else self._areas.way_home(agent, v)
                self._extend(agent, u, v, time_from_u, way_home, trail)

    def _ride_on(self, agent: int, v: int, time: int, length: int, trail: Trail) -> None:
        """Settle a riding label at `v`, and extend its leg backward by each of the agent's edges there."""
        numbered = self._areas.numbered
        key = (agent, v)
        self.riding[key] = min(time, self.riding.get(key, time))
        if length:
            self._label_counts[key] = self._label_counts.get(key, 0) + 1
            if self._label_counts[key] == self._most_labels:
                length = 0  # the last label that is allowed here forgets its length
        self._last_label[key] = (time, length)
        for u, edge in numbered.incident[v].items():
            if agent in self._crews[edge]:
                time_from_u = time + numbered.lengths[edge] * numbered.paces[agent]
                self._extend(agent, u, v, time_from_u, length, trail)

    def _extend(self, agent: int, u: int, v: int, time: int, length: int, trail: Trail) -> None:
        """Put the step from `u` to `v` before the rest of the agent's leg, if the terms allow it.

        `time` is the time to go from `u`, with this step. `length` is what the agent has to travel from `v` on.
        """
        numbered = self._areas.numbered
        put_down = self._after_leg[u]
        if (put_down is not None and put_down <= time) or not self._areas.may_cross(agent, u, v):
            return
        its_range = self._ranges[agent]
        if its_range is not None:
            length += numbered.lengths[numbered.incident[u][v]]
            if self._areas.approach(agent, u) + length > its_range:
                return
        trail = ((agent, u, v), trail)

        # The leg may begin at `u`, where the agent loads the package.
        time_with_loading = time + numbered.loadings[agent]
        known = self.lying[u]
        if (known is None or time_with_loading < known) and numbered.may_pick_up(u):
            self.lying[u] = time_with_loading
            self._trails[u] = trail
            self.improved.add(u)
            if not self._counts_legs:  # where legs are counted, a leg before this one is for the next run to add
                heappush(self._queue, (time_with_loading, next(self._tie_breakers), _NOBODY, u, 0, trail))

        # Or the leg may have begun further back.
        if self._is_worth_riding(agent, u, time, length):
            heappush(self._queue, (time, next(self._tie_breakers), agent, u, length, trail))


def _most_labels_per_vertex(areas: Sequence[Sequence[int]], ranges: Sequence[int | None]) -> int:
    """How many labels an agent with a range may have at one vertex of its area."""
    sharers = sum(len(area) for area, its_range in zip(areas, ranges, strict=True) if its_range is not None)
    return max(_FEWEST_LABELS, _LABELS_IN_ALL // max(1, sharers))
