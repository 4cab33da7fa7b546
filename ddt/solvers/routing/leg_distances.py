"""The relaxation of an instance with practical terms: the least time to the target by legs that keep to them.

It is a labelling algorithm that runs backward from the target. A label is the rest of one agent's leg from a vertex,
with its time to the target and the length that it takes from the agent's range. It is dominated by a label of that
agent that is no slower and no longer, and by putting the package down there, if that is allowed.

An agent could have a label at a vertex for every drop-off in its range. So its last one there forgets its length, and
thus dominates all later ones. That only adds legs, so the times stay lower bounds.

With a limit on the legs, it runs once for each number of legs. Each run adds one leg to those of the run before.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from itertools import count

from ddt.core.limits import LimitReached, Limits
from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.relay import Trail, from_steps, unwind
from ddt.solvers.routing.schedules import Relay

_NOBODY = -1
_LABELS_IN_ALL = 50_000  # they are shared out among the agents and vertices, and take a fifth of a second
_FEWEST_LABELS = 2
_BYTES_PER_LABEL = 300
_LABELS_BETWEEN_CHECKS = 2000


class LegDistances:
    """Times to the target, in ticks, if agents may be boarded again and never keep the package waiting.

    At a limit it stops early. The times that are still open then get the least value that they could have.
    """

    def __init__(
        self,
        areas: Areas,
        crews: Mapping[int, Sequence[int]],
        ranges: Sequence[int | None],
        limits: Limits,
        one_leg_fewer: "LegDistances | None" = None,
    ) -> None:
        """`crews` has the agents on each edge, fastest first. Without `one_leg_fewer`, legs are not counted."""
        self._areas = areas
        self._crews = crews
        self._ranges = ranges
        numbered = areas.numbered
        self.lying: list[int | None] = [None] * len(numbered.names)
        """For a package that lies at each vertex. None where it cannot get to the target, or may not lie."""
        self.riding: dict[tuple[int, int], int] = {}
        """For an agent that has the package at a vertex, where that is any better."""
        self._trails: dict[int, Trail] = {numbered.target: None}
        self._queue: list[tuple[int, int, int, int, int, Trail]] = [(0, 0, _NOBODY, numbered.target, 0, None)]
        self._order = count(1)
        self._last_label: dict[tuple[int, int], tuple[int, int]] = {}
        """For an agent and a vertex, the time and the length of the last label that was settled there."""
        self._label_counts: dict[tuple[int, int], int] = {}
        places = sum(len(area) for area, most in zip(numbered.areas, ranges, strict=True) if most is not None)
        self._most_labels = max(_FEWEST_LABELS, _LABELS_IN_ALL // max(1, places))
        self.lying[numbered.target] = 0
        self._after_leg = self.lying
        """The time that is left after a drop-off at each vertex."""
        self.improved = {numbered.target}
        """The vertices at which `lying` is better than with one leg fewer."""
        self.is_cut_short = False
        if one_leg_fewer is not None:
            self._go_on_from(one_leg_fewer)
        try:
            self._run(limits)
        except LimitReached:
            self._cap_open_times()

    @classmethod
    def without_legs(cls, areas: Areas) -> "LegDistances":
        """Only a package at the target gets there."""
        return cls(areas, defaultdict(list), [None] * len(areas.numbered.areas), Limits())

    def _go_on_from(self, fewer: "LegDistances") -> None:
        """A leg to any other vertex than those that have improved was tried before."""
        self.lying = fewer.lying.copy()
        self._after_leg = fewer.lying
        self._trails = fewer._trails.copy()
        self.riding = fewer.riding.copy()
        self._last_label = fewer._last_label.copy()
        self.improved = set()
        self._queue = sorted((fewer.lying[v] or 0, -v, _NOBODY, v, 0, fewer._trails[v]) for v in fewer.improved)

    def relay(self) -> Relay | None:
        """The best way from the source that was found."""
        source = self._areas.numbered.source
        return from_steps(unwind(self._trails[source])[::-1]) if source in self._trails else None

    def _run(self, limits: Limits) -> None:
        taken = 0
        while self._queue:
            taken += 1
            if taken % _LABELS_BETWEEN_CHECKS == 0:
                limits.check_time()
                limits.check_memory((len(self._queue) + len(self.riding)) * _BYTES_PER_LABEL, "the relaxation")
            time, _, agent, v, length, trail = heappop(self._queue)
            if agent == _NOBODY:
                if time == self._after_leg[v]:
                    self._start_legs(v, time, trail)
            elif self._is_worth_riding(agent, v, time, length):
                self._ride_on(agent, v, time, length, trail)

    def _is_worth_riding(self, agent: int, v: int, time: int, length: int) -> bool:
        put_down = self._after_leg[v]
        if put_down is not None and put_down <= time:
            return False
        last = self._last_label.get((agent, v))
        return last is None or time < last[0] or length < last[1]

    def _cap_open_times(self) -> None:
        self.is_cut_short = True
        now = self._queue[0][0]
        self.lying = [now if time is None else min(time, now) for time in self.lying]
        self._after_leg = self.lying

    def _start_legs(self, v: int, time: int, trail: Trail) -> None:
        """Those that end at `v`."""
        numbered = self._areas.numbered
        for u, edge in numbered.incident[v].items():
            for agent in self._crews[edge]:
                earlier = time + numbered.lengths[edge] * numbered.paces[agent]
                if (known := self._after_leg[u]) is not None and known <= earlier:
                    break
                way_home = 0 if self._ranges[agent] is None else self._areas.way_home(agent, v)
                self._extend(agent, u, v, earlier, way_home, trail)

    def _ride_on(self, agent: int, v: int, time: int, length: int, trail: Trail) -> None:
        """Settle a label, and extend its leg backward by each edge."""
        numbered = self._areas.numbered
        place = agent, v
        self.riding[place] = min(time, self.riding.get(place, time))
        if length:
            self._label_counts[place] = self._label_counts.get(place, 0) + 1
            if self._label_counts[place] == self._most_labels:
                length = 0
        self._last_label[place] = time, length
        for u, edge in numbered.incident[v].items():
            if agent in self._crews[edge]:
                self._extend(agent, u, v, time + numbered.lengths[edge] * numbered.paces[agent], length, trail)

    def _extend(self, agent: int, u: int, v: int, time: int, length: int, trail: Trail) -> None:
        """The agent rides from `u` to `v`, with that length still before it, and the package then takes `time`."""
        numbered = self._areas.numbered
        put_down = self._after_leg[u]
        if (put_down is not None and put_down <= time) or not self._areas.may_cross(agent, u, v):
            return
        if (most := self._ranges[agent]) is not None:
            length += numbered.lengths[numbered.incident[u][v]]
            if self._areas.approach(agent, u) + length > most:
                return
        trail = (agent, u, v), trail
        loaded = time + numbered.loadings[agent]
        known = self.lying[u]
        if (known is None or loaded < known) and numbered.may_pick_up(u):
            self.lying[u] = loaded
            self._trails[u] = trail
            self.improved.add(u)
            if self._after_leg is self.lying:
                heappush(self._queue, (loaded, next(self._order), _NOBODY, u, 0, trail))
        if self._is_worth_riding(agent, u, time, length):
            heappush(self._queue, (time, next(self._order), agent, u, length, trail))

    def with_carrier(self, agent: int, vertex: int) -> int | None:
        """For a package that the agent has brought to the vertex. It may ride on, or be put down."""
        put_down = self._after_leg[vertex]
        riding = self.riding.get((agent, vertex), put_down)
        return riding if put_down is None or riding is None else min(riding, put_down)
