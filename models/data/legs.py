"""The data of the order models: where each agent can take the package, and how long it takes between those places."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Leg, Schedule
from ddt.models.data.whole_graph import WholeGraph

MOST_HANDOVERS = MOST_LEGS = 3_000_000
SMALL = 2500  # possible handovers and arcs, which is about the number of variables
SMALL_WITH_CLOCK = 800  # waiting makes the relaxation weak
DEPOT = -1  # stands before the first agent, at the source, and after the last, at the target

Times = dict[tuple[int, int], int]
Meetings = dict[tuple[int, int], list[int]]


def obstacle(instance: Instance) -> str | None:
    numbered = instance.numbered
    present = _agents_at(numbered)
    limited = [area for area, most in zip(numbered.areas, numbered.ranges, strict=True) if most is not None]
    if (size := _possible_handovers(present)) > MOST_HANDOVERS:
        return (
            f"the model would have {size:,} possible handovers, and the limit is {MOST_HANDOVERS:,}; "
            f"{'the flow models' if limited else 'cpsat and milp'} grow only with the areas"
        )
    if (size := sum(sum(present[vertex] > 1 for vertex in area) ** 2 for area in limited)) > MOST_LEGS:
        return (
            f"the agents with a range have {size:,} pairs of a pickup and a drop-off, and the limit is {MOST_LEGS:,}; "
            "the flow models grow only with the areas"
        )
    return None


def is_small(instance: Instance) -> bool:
    """Whether an engine can be expected to solve the whole model within seconds."""
    numbered = instance.numbered
    arcs = 2 * sum(len(numbered.area_edges(agent)) for agent in range(len(numbered.areas)))
    return _possible_handovers(_agents_at(numbered)) + arcs <= (SMALL_WITH_CLOCK if numbered.may_wait else SMALL)


def _agents_at(numbered: Numbered) -> Counter[int]:
    """At each vertex where they may hand over."""
    return Counter(vertex for area in numbered.areas for vertex in area if numbered.may_pick_up(vertex))


def _possible_handovers(present: Counter[int]) -> int:
    return sum(count * (count - 1) for count in present.values())


class Legs:
    """An agent's travel is a table of its legs or, where that would be larger than its area, a flow along its arcs.

    An agent with a range always has a table, which holds only the legs that are in range.
    """

    def __init__(self, kept: WholeGraph, horizon: int, limits: Limits) -> None:
        self.numbered, self.travels, self.horizon, self._kept = kept.numbered, kept.travels, horizon, kept
        self.tables: dict[int, Times] = {}
        """For an agent with a table, the time from each pickup to each drop-off."""
        self.rides: dict[int, Times] = {}
        """For an agent with a flow, the time on each arc."""
        self.pickups: dict[int, list[int]] = {}
        self.dropoffs: dict[int, list[int]] = {}
        rides = [kept.rides(agent, horizon) for agent in limits.paced(range(len(self.travels)))]
        meetings = self._possible_meetings(rides, limits)
        takes, leaves = defaultdict[int, set[int]](set), defaultdict[int, set[int]](set)
        for (giver, taker), vertices in limits.paced(meetings.items()):
            leaves[giver].update(vertices)
            takes[taker].update(vertices)
        for agent, own in enumerate(rides):
            limits.check_time()
            self._add_agent(agent, own, sorted(takes[agent]), sorted(leaves[agent]), limits)
        self.agents = list(self.pickups)
        self.timed = any(self.travels[agent].ready[v] for agent in self.agents for v in self.pickups[agent])
        self.meetings = self._on_legs(meetings, limits)
        """For an agent and its successor, the vertices at which they can meet."""
        self.handovers = [pair for pair in self.meetings if DEPOT not in pair]

    def _possible_meetings(self, rides: list[Times], limits: Limits) -> Meetings:
        """Where a ride of one agent ends, and a ride of another begins."""
        source, target = self.numbered.source, self.numbered.target
        arriving: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        leaving: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for agent, own in enumerate(rides):
            for u, v in limits.paced(own):
                leaving[u][agent].append(v)
                arriving[v][agent].append(u)
        meetings: Meetings = {}
        if source != target:
            meetings |= {(DEPOT, agent): [source] for agent in leaving[source]}
            meetings |= {(agent, DEPOT): [target] for agent in arriving[target]}
        for vertex in sorted(filter(self.numbered.may_pick_up, arriving.keys() - {source, target})):
            for giver, before in arriving[vertex].items():
                for taker, after in limits.paced(leaving[vertex].items()):
                    if giver != taker and self._kept.may_meet(giver, taker, vertex, before, after):
                        meetings.setdefault((giver, taker), []).append(vertex)
        return meetings

    def _add_agent(self, agent: int, rides: Times, pickups: list[int], dropoffs: list[int], limits: Limits) -> None:
        travel = self.travels[agent]
        if travel.range is None and len(pickups) * (len(dropoffs) - 1) > len(rides) + len(pickups) + len(dropoffs):
            self.rides[agent] = rides
            self.pickups[agent], self.dropoffs[agent] = pickups, dropoffs
            return
        table: Times = {}
        for pickup in pickups:
            limits.check_time()
            times = travel.times_from(pickup)
            for v in dropoffs:
                if v != pickup and v in times and self._kept.leg_bound(agent, pickup, v, times[v]) <= self.horizon:
                    table[pickup, v] = times[v]
        if table:
            self.tables[agent] = table
            self.pickups[agent], self.dropoffs[agent] = (sorted({leg[end] for leg in table}) for end in (0, 1))

    def _on_legs(self, meetings: Meetings, limits: Limits) -> Meetings:
        """Without the meetings at which a table has no leg."""
        takes = {(DEPOT, self.numbered.target), *((a, v) for a in self.agents for v in self.pickups[a])}
        leaves = {(DEPOT, self.numbered.source), *((a, v) for a in self.agents for v in self.dropoffs[a])}
        return {
            (giver, taker): left
            for (giver, taker), vertices in limits.paced(meetings.items())
            if (left := [v for v in vertices if (giver, v) in leaves and (taker, v) in takes])
        }

    def begins(self, agent: int) -> dict[int, int]:
        """For each pickup, a lower bound on when the agent can begin to load there."""
        return {v: max(self.travels[agent].ready[v], self._kept.soonest[v]) for v in self.pickups[agent]}

    def to_go(self, agent: int) -> dict[int, int]:
        """For each drop-off, a lower bound on the time from there to the target."""
        return {v: self._kept.to_go[v] for v in self.dropoffs[agent]}

    def vertices(self, agent: int) -> list[int]:
        """Those of an agent's flow."""
        return sorted({vertex for arc in self.rides[agent] for vertex in arc})

    def schedule(self, order: Iterable[tuple[int, int, int]]) -> Schedule:
        """From each carrier in turn, with its pickup and its drop-off."""
        names = self.numbered.names
        return Schedule(
            Leg(self.numbered.agent_names[agent], [names[v] for v in self.travels[agent].route(pickup, dropoff)])
            for agent, pickup, dropoff in order
        )
