"""The data of the order models: where the agents can meet, and how long each takes between those places.

An order model chooses which agent follows which, and at which vertex the *giver* hands the package to the *taker*. An
imaginary agent, the *depot*, gives it to the first agent at the source, and takes it from the last at the target. An
agent's *leg* runs from its pickup to its drop-off, and a *ride* is its crossing of one arc with the package.

`Legs` holds all that for one *horizon*, a time past which schedules are left out. Times are in ticks, a unit in which
every ride and every loading time is a whole number. `obstacle` and `is_small` judge a model's size before it is built.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.numbered import Numbered
from ddt.core.schedule import Leg, Schedule
from ddt.models.data.whole_graph import WholeGraph

DEPOT = -1  # in place of an agent's number

Times = dict[tuple[int, int], int]
"""The time from the first vertex of each pair to the second."""
Meetings = dict[tuple[int, int], list[int]]
"""For a giver and a taker, the vertices at which they can meet."""

# Past either of these sizes, an order model is refused.
_MOST_HANDOVERS = 3_000_000
_MOST_LEGS_WITH_RANGES = 3_000_000

# A model is small up to this many possible handovers and arcs, which is about its number of variables.
_SMALL = 2500
_SMALL_WITH_WAITING = 800  # waiting makes the linear relaxation weak


class Legs:
    """The meetings and the travel times of an order model, on the part of the graph that `graph` keeps.

    A model states an agent's travel in one of two forms: as a *table* with a variable for each leg, or as a *flow* with
    a variable for each ride. Each agent gets the form that is smaller. An agent with a range always has a table, which
    holds only the legs that are in range, so the model needs no row for the range.
    """

    def __init__(self, graph: WholeGraph, horizon: int, limits: Limits) -> None:
        self.numbered = graph.numbered
        self.travels = graph.travels
        self.horizon = horizon
        self._graph = graph
        self.tables: dict[int, Times] = {}
        """For each agent with a table, the time of each of its legs, without the loading."""
        self.rides: dict[int, Times] = {}
        """For each agent with a flow, the time of each of its rides."""
        self.pickups: dict[int, list[int]] = {}
        self.dropoffs: dict[int, list[int]] = {}

        rides_by_agent = [graph.rides(agent, horizon) for agent in limits.paced(range(len(self.travels)))]
        possible_meetings = self._possible_meetings(rides_by_agent, limits)
        self._add_agents(rides_by_agent, possible_meetings, limits)

        self.agents = list(self.pickups)
        """The agents that have a table or a flow. The others cannot carry, and the model leaves them out."""
        self.timed = any(self.travels[agent].ready[v] > 0 for agent in self.agents for v in self.pickups[agent])
        """Whether the package may have to wait for an agent, so that the model needs variables for points in time."""
        self.meetings = self._meetings_at_ends_of_legs(possible_meetings, limits)
        """For a giver and a taker, either of which may be the depot, the vertices at which they can meet."""
        self.agent_pairs = [pair for pair in self.meetings if DEPOT not in pair]
        """The pairs of real agents that can meet."""

    def _possible_meetings(self, rides_by_agent: list[Times], limits: Limits) -> Meetings:
        """The meetings at which a ride of the giver ends and a ride of the taker begins, as far as the graph allows."""
        source = self.numbered.source
        target = self.numbered.target
        # For each vertex and agent, the vertices from which the agent can ride there, and to which it can ride on.
        arriving: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        leaving: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for agent, rides in enumerate(rides_by_agent):
            for u, v in limits.paced(rides):
                leaving[u][agent].append(v)
                arriving[v][agent].append(u)

        meetings: Meetings = {}
        if source != target:
            meetings |= {(DEPOT, agent): [source] for agent in leaving[source]}
            meetings |= {(agent, DEPOT): [target] for agent in arriving[target]}
        # No schedule gains by a handover between real agents at the source or the target.
        handover_places = filter(self.numbered.may_pick_up, arriving.keys() - {source, target})
        for vertex in sorted(handover_places):
            for giver, before in arriving[vertex].items():
                for taker, after in limits.paced(leaving[vertex].items()):
                    if giver != taker and self._graph.may_meet(giver, taker, vertex, before, after):
                        meetings.setdefault((giver, taker), []).append(vertex)
        return meetings

    def _add_agents(self, rides_by_agent: list[Times], meetings: Meetings, limits: Limits) -> None:
        """Give each agent a flow or a table, between the vertices at which it can meet others."""
        takes_at: dict[int, set[int]] = defaultdict(set)
        gives_at: dict[int, set[int]] = defaultdict(set)
        for (giver, taker), vertices in limits.paced(meetings.items()):
            gives_at[giver].update(vertices)
            takes_at[taker].update(vertices)
        for agent, rides in enumerate(rides_by_agent):
            limits.check_time()
            pickups = sorted(takes_at[agent])
            dropoffs = sorted(gives_at[agent])
            table_size = len(pickups) * (len(dropoffs) - 1)  # most pickups are drop-offs too, and a leg has to move
            flow_size = len(rides) + len(pickups) + len(dropoffs)
            if self.travels[agent].range is None and flow_size < table_size:
                self._add_flow(agent, rides, pickups, dropoffs)
            else:
                self._add_table(agent, pickups, dropoffs, limits)

    def _add_flow(self, agent: int, rides: Times, pickups: list[int], dropoffs: list[int]) -> None:
        self.rides[agent] = rides
        self.pickups[agent] = pickups
        self.dropoffs[agent] = dropoffs

    def _add_table(self, agent: int, pickups: list[int], dropoffs: list[int], limits: Limits) -> None:
        """List the agent's legs that are in range and fit within the horizon. An agent that has none is left out."""
        table: Times = {}
        for pickup in pickups:
            limits.check_time()
            times = self.travels[agent].times_from(pickup)
            for dropoff in dropoffs:
                if dropoff == pickup or dropoff not in times:
                    continue
                if self._graph.leg_bound(agent, pickup, dropoff, times[dropoff]) <= self.horizon:
                    table[pickup, dropoff] = times[dropoff]
        if table:
            self.tables[agent] = table
            self.pickups[agent] = sorted({pickup for pickup, _ in table})
            self.dropoffs[agent] = sorted({dropoff for _, dropoff in table})

    def _meetings_at_ends_of_legs(self, meetings: Meetings, limits: Limits) -> Meetings:
        """The meetings that are still a drop-off of the giver and a pickup of the taker, now that tables are made."""
        can_take = {(DEPOT, self.numbered.target)}
        can_give = {(DEPOT, self.numbered.source)}
        for agent in self.agents:
            can_take.update((agent, v) for v in self.pickups[agent])
            can_give.update((agent, v) for v in self.dropoffs[agent])
        remaining: Meetings = {}
        for (giver, taker), vertices in limits.paced(meetings.items()):
            usable = [v for v in vertices if (giver, v) in can_give and (taker, v) in can_take]
            if usable:
                remaining[giver, taker] = usable
        return remaining

    def earliest_loading(self, agent: int) -> dict[int, int]:
        """For each of the agent's pickups, a lower bound on when both the agent and the package are there."""
        return {v: max(self.travels[agent].ready[v], self._graph.soonest[v]) for v in self.pickups[agent]}

    def time_to_go(self, agent: int) -> dict[int, int]:
        """For each of the agent's drop-offs, a lower bound on the time from there to the target."""
        return {v: self._graph.to_go[v] for v in self.dropoffs[agent]}

    def vertices(self, agent: int) -> list[int]:
        """The ends of the rides of an agent with a flow."""
        return sorted({vertex for arc in self.rides[agent] for vertex in arc})

    def schedule(self, order: Iterable[tuple[int, int, int]]) -> Schedule:
        """The schedule for a model's solution: each carrier in turn, with its pickup and its drop-off."""
        legs = []
        for agent, pickup, dropoff in order:
            route = self.travels[agent].route(pickup, dropoff)
            legs.append(Leg(self.numbered.agent_names[agent], [self.numbered.names[v] for v in route]))
        return Schedule(legs)


def obstacle(instance: Instance) -> str | None:
    """Why an order model of the instance would be too large to build, or None if it would not."""
    numbered = instance.numbered
    agents_at = _agents_at_handover_places(numbered)
    areas_with_range = [area for agent, area in enumerate(numbered.areas) if numbered.ranges[agent] is not None]

    handovers = _possible_handovers(agents_at)
    if handovers > _MOST_HANDOVERS:
        alternatives = "the flow models" if areas_with_range else "cpsat and milp"
        return (
            f"the model would have {handovers:,} possible handovers, and the limit is {_MOST_HANDOVERS:,}; "
            f"{alternatives} grow only with the areas"
        )

    # An agent with a range has a table, which may hold a leg between any two vertices that it shares with others.
    legs = 0
    for area in areas_with_range:
        shared_vertices = [vertex for vertex in area if agents_at[vertex] > 1]
        legs += len(shared_vertices) ** 2
    if legs > _MOST_LEGS_WITH_RANGES:
        return (
            f"the agents with a range have {legs:,} pairs of a pickup and a drop-off, "
            f"and the limit is {_MOST_LEGS_WITH_RANGES:,}; the flow models grow only with the areas"
        )
    return None


def is_small(instance: Instance) -> bool:
    """Whether an engine can be expected to solve the whole order model within seconds."""
    numbered = instance.numbered
    handovers = _possible_handovers(_agents_at_handover_places(numbered))
    arcs = 2 * sum(len(numbered.area_edges(agent)) for agent in range(len(numbered.areas)))
    largest = _SMALL_WITH_WAITING if numbered.may_wait else _SMALL
    return handovers + arcs <= largest


def _agents_at_handover_places(numbered: Numbered) -> Counter[int]:
    """For each vertex at which a leg may begin, the number of agents whose area holds it."""
    return Counter(vertex for area in numbered.areas for vertex in area if numbered.may_pick_up(vertex))


def _possible_handovers(agents_at: Counter[int]) -> int:
    """The number of choices of a vertex, a giver there and a different taker."""
    return sum(count * (count - 1) for count in agents_at.values())
