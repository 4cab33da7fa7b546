"""The data of the order models: where each agent can take the package, and how long it takes between those places."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Leg, Schedule
from ddt.models.travel import Travel

MOST_CHOICES = 300_000


def _stops(numbered: Numbered) -> tuple[list[list[int]], int]:
    """For each agent the vertices that matter to it; and the model's size, in possible legs and handovers."""
    present = Counter(vertex for area in numbered.areas for vertex in area)
    ends = numbered.source, numbered.target
    stops = [[vertex for vertex in area if present[vertex] > 1 or vertex in ends] for area in numbered.areas]
    return stops, sum(count * (count - 1) for count in (*map(len, stops), *present.values()))


def obstacle(instance: Instance) -> str | None:
    size = _stops(instance.numbered)[1]
    if size <= MOST_CHOICES:
        return None
    return (
        f"the model would have {size:,} possible legs and handovers, and the limit is {MOST_CHOICES:,}; "
        "cpsat and milp grow only with the areas"
    )


class Legs:
    def __init__(self, numbered: Numbered, travels: Sequence[Travel], horizon: int, limits: Limits) -> None:
        self.numbered, self.travels = numbered, travels
        self.times: list[dict[tuple[int, int], int]] = []
        """For each agent, the time from each pickup to each drop-off."""
        for travel, stops in zip(travels, _stops(numbered)[0], strict=True):
            self.times.append({})
            for pickup in stops:
                limits.check_time()
                if pickup != numbered.target and (ready := travel.ready[pickup]) <= horizon:
                    times = travel.times_from(pickup)
                    reached = [v for v in stops if v not in (pickup, numbered.source) and ready + times[v] <= horizon]
                    self.times[-1] |= {(pickup, dropoff): times[dropoff] for dropoff in reached}
        self.agents = [agent for agent, times in enumerate(self.times) if times]
        self.pickups = {agent: sorted({pickup for pickup, _ in self.times[agent]}) for agent in self.agents}
        self.dropoffs = {agent: sorted({dropoff for _, dropoff in self.times[agent]}) for agent in self.agents}
        self.timed = any(travels[agent].ready[v] for agent in self.agents for v in self.pickups[agent])
        takers: dict[int, list[int]] = {}
        for agent, pickups in self.pickups.items():
            for vertex in pickups:
                takers.setdefault(vertex, []).append(agent)
        self.handovers: dict[tuple[int, int], list[int]] = {}
        """For an agent and its successor, the vertices at which they can meet."""
        for agent in limits.paced(self.agents):
            for vertex in self.dropoffs[agent]:
                for successor in takers.get(vertex, ()):
                    if successor != agent:
                        self.handovers.setdefault((agent, successor), []).append(vertex)

    def schedule(self, order: Iterable[tuple[int, int, int]]) -> Schedule:
        """From each carrier in turn, with its pickup and its drop-off."""
        names = self.numbered.names
        return Schedule(
            Leg(self.numbered.agent_names[agent], [names[v] for v in self.travels[agent].route(pickup, dropoff)])
            for agent, pickup, dropoff in order
        )
