"""The relaxation of an instance with practical terms: the least time to the target by legs that keep to them.

It is a labelling algorithm that runs backward from the target. A label is the rest of one agent's leg from a vertex,
with its time to the target and the length that it takes from the agent's range. It is dominated by a label of that
agent that is no slower and no longer, and by putting the package down there.
"""

from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from itertools import count

from ddt.solvers.routing.legs import Areas
from ddt.solvers.routing.relay import Trail, from_steps, unwind
from ddt.solvers.routing.schedules import Relay

_NOBODY = -1


class LegDistances:
    """Times to the target, in ticks, if agents may be boarded again and never keep the package waiting."""

    def __init__(self, areas: Areas, crews: Mapping[int, Sequence[int]]) -> None:
        """`crews` has the agents on each edge, fastest first."""
        self._areas, self._crews, numbered = areas, crews, areas.numbered
        self.lying: list[int | None] = [None] * len(numbered.names)
        """For a package that lies at each vertex. None where it cannot get to the target."""
        self.riding: dict[tuple[int, int], int] = {}
        """For an agent that has the package at a vertex, where that is any better."""
        self._trails: dict[int, Trail] = {numbered.target: None}
        self._queue: list[tuple[int, int, int, int, int, Trail]] = [(0, 0, _NOBODY, numbered.target, 0, None)]
        self._order = count(1)
        self.lying[numbered.target] = 0
        self._run()

    def relay(self) -> Relay:
        return from_steps(unwind(self._trails[self._areas.numbered.source])[::-1])

    def _run(self) -> None:
        numbered, lying = self._areas.numbered, self.lying
        shortest: dict[tuple[int, int], int] = {}
        while self._queue:
            time, _, agent, v, length, trail = heappop(self._queue)
            if agent == _NOBODY:
                if time == lying[v]:
                    self._start_legs(v, time, trail)
            elif time < (lying[v] or 0) and length < shortest.get((agent, v), length + 1):
                shortest[agent, v] = length
                self.riding.setdefault((agent, v), time)
                for u, edge in numbered.incident[v].items():
                    if agent in self._crews[edge]:
                        self._extend(agent, u, v, time + numbered.lengths[edge] * numbered.paces[agent], length, trail)

    def _start_legs(self, v: int, time: int, trail: Trail) -> None:
        """Those that end at `v`."""
        numbered = self._areas.numbered
        for u, edge in numbered.incident[v].items():
            for agent in self._crews[edge]:
                earlier = time + numbered.lengths[edge] * numbered.paces[agent]
                if (known := self.lying[u]) is not None and known <= earlier:
                    break
                self._extend(agent, u, v, earlier, self._areas.way_home(agent, v), trail)

    def _extend(self, agent: int, u: int, v: int, time: int, length: int, trail: Trail) -> None:
        """The agent rides from `u` to `v`, with that length still before it, and the package then takes `time`."""
        numbered, known = self._areas.numbered, self.lying[u]
        if (known is not None and known <= time) or not self._areas.may_cross(agent, u, v):
            return
        if (most := numbered.ranges[agent]) is not None:
            length += numbered.lengths[numbered.incident[u][v]]
            if self._areas.approach(agent, u) + length > most:
                return
        trail, loaded = ((agent, u, v), trail), time + numbered.loadings[agent]
        if known is None or loaded < known:
            self.lying[u], self._trails[u] = loaded, trail
            heappush(self._queue, (loaded, next(self._order), _NOBODY, u, 0, trail))
        if time < loaded:
            heappush(self._queue, (time, next(self._order), agent, u, length, trail))
