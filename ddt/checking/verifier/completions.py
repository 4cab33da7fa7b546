"""What the rest of a schedule needs at least: time, range and *seats*.

Each quota of a step has a seat for each of its legs. A seat is a bit, from the lowest up in the order of the step's
prices. A boarding takes the lowest free seat of each quota that it counts for. So the rest needs the highest ones.
"""

from collections import defaultdict, deque
from heapq import heappop, heappush

from .graph import Arc, TeamGraph
from .prices import PriceList


class SeatPlan:
    def __init__(self, prices: PriceList) -> None:
        self.of_quota: dict[int | None, int] = {}
        self.all = 0
        for quota in prices.quotas:
            self.of_quota[quota.team] = ((1 << quota.size) - 1) << self.all.bit_length()
            self.all |= self.of_quota[quota.team]
        self.taken_by = [
            [self.of_quota[each] for each in (team, None) if each in self.of_quota]
            for team in range(len(prices.graph.teams))
        ]
        """For each team, the seats of each quota that its boarding counts for."""
        self._priced = [(self.of_quota[quota.team], quota.price) for quota in prices.quotas if quota.price]
        self._worth: dict[int, int] = {}

    def after_boarding(self, team: int, free: int) -> int | None:
        """The seats that are then free. None if one of its quotas is used up."""
        for seats in self.taken_by[team]:
            vacant = free & seats
            if not vacant:
                return None
            free ^= vacant & -vacant
        return free

    def before_boarding(self, team: int, needed: int, counted: int) -> int | None:
        """Of the counted seats, those that are needed with one more boarding. None if a quota is too small."""
        for seats in self.taken_by[team]:
            if seats & counted:
                vacant = seats & ~needed
                if not vacant:
                    return None
                needed |= 1 << vacant.bit_length() - 1
        return needed

    def worth(self, free: int) -> int:
        """The most that can still be paid for boardings."""
        if free not in self._worth:
            self._worth[free] = sum(price * (free & seats).bit_count() for seats, price in self._priced)
        return self._worth[free]

    def in_reach(self, arcs: list[Arc], ground: int) -> dict[int, int]:
        """For each node, the seats of the quotas that some way onward boards."""
        reach: dict[int, int] = defaultdict(int)
        entering = defaultdict(list)
        for arc in arcs:
            entering[arc.head].append(arc.tail)
            if arc.tail < ground:
                reach[arc.tail] |= sum(self.taken_by[arc.team])
        queue = deque(reach)
        waiting = set(reach)
        while queue:
            head = queue.popleft()
            waiting.remove(head)
            for tail in entering[head]:
                if reach[head] & ~reach[tail]:
                    reach[tail] |= reach[head]
                    if tail not in waiting:
                        waiting.add(tail)
                        queue.append(tail)
        return reach


Completion = tuple[int, int, int, int]
"""A way from a node to the target: its cost, its wait, what it takes of the present carrier's range, and the counted
seats that it takes. From the time t, its arrival and its prices add up to max(t + cost, wait)."""


def completions(
    arcs: list[Arc], prices: PriceList, seats: SeatPlan, counted: int, with_waits: bool
) -> dict[int, list[Completion]]:
    """For each node, those within the budget that no other beats in every respect, the cheapest first."""
    graph = prices.graph
    entering = defaultdict(list)
    for arc, weight in zip(arcs, prices.weights(arcs), strict=True):
        entering[arc.head].append((arc.tail, weight, arc))
    found: dict[int, list[Completion]] = defaultdict(list)
    too_dear = prices.budget + 1
    plain_cost: dict[int, int] = {}  # of a way that is queued, and takes nothing but its cost
    queue = [(0, 0, 0, 0, graph.problem.target)]
    while queue:
        cost, wait, travel, needed, node = heappop(queue)
        if node in found and _is_beaten(found[node], wait, travel, needed):
            continue
        found[node].append((cost, wait, travel, needed))
        for tail, weight, arc in entering[node]:
            more_cost = cost + weight
            if more_cost >= plain_cost.get(tail, too_dear) or (travel and not _is_in_range(graph, arc, travel)):
                continue
            boards = tail < graph.ground
            more_travel = 0 if boards else travel + arc.travel
            more_needed = seats.before_boarding(arc.team, needed, counted) if boards and counted else needed
            more_wait = 0
            if with_waits:
                price = prices.of_boarding[arc.team] if boards else 0
                more_wait = max(wait + price, arc.ready * prices.per_tick + more_cost)
            if more_needed is None or more_wait >= too_dear:
                continue
            if not (more_wait or more_travel or more_needed):
                plain_cost[tail] = more_cost
            elif tail in found and _is_beaten(found[tail], more_wait, more_travel, more_needed):
                continue
            heappush(queue, (more_cost, more_wait, more_travel, more_needed, tail))
    return found


def _is_in_range(graph: TeamGraph, arc: Arc, travel_after: int) -> bool:
    """The carrier has travelled at least its approach before the arc. A boarding's own travel is that approach."""
    team = graph.teams[arc.team]
    approach = 0 if arc.tail < graph.ground else team.approach.get(graph.vertex_of(arc.tail), 0)
    return team.range is None or approach + arc.travel + travel_after <= team.range


def _is_beaten(cheaper: list[Completion], wait: int, travel: int, needed: int) -> bool:
    for _, its_wait, its_travel, its_needed in reversed(cheaper):
        if its_travel <= travel and its_wait <= wait and not its_needed & ~needed:
            return True
    return False
