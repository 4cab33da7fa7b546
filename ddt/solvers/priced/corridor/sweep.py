"""The cheapest paths in a corridor, by one sweep from the target back. Compiled."""

import numpy as np
from numba import njit

from ddt.solvers.priced.corridor.graph import Corridor, Floats, Indices


@njit(cache=True, nogil=True)
def sweep(corridor: Corridor, fares: Floats, waits: Floats, start: int, ahead: Floats) -> tuple[float, Indices]:
    """The cost and the rides of the cheapest path from a position. It fills `ahead` with the cost from each node.

    Boarding costs the group's fare and the node's wait. The cost is infinite if there is no path.
    """
    first_node, first_hop, first_ride = corridor.first_node, corridor.first_hop, corridor.first_ride
    group, tail, head, cost = corridor.group, corridor.tail, corridor.head, corridor.cost
    target = len(corridor.progress) - 1
    next_ride, best_boarding = np.empty(len(ahead), np.int32), np.empty(target + 1, np.int32)
    lying = np.zeros(target + 1)
    ahead[first_node[start] :] = np.inf
    for position in range(target, start - 1, -1):
        least = 0.0 if position == target else np.inf
        for node in range(first_node[position], first_node[position + 1]):
            boarded = ahead[node] + fares[group[node]] + waits[node]
            if boarded < least:
                least = boarded
                best_boarding[position] = node
        lying[position] = least
        for ride in range(first_ride[first_hop[position]], first_ride[first_hop[position + 1]]):
            must_alight = corridor.is_listed[group[head[ride]]]
            onward = least if must_alight else min(ahead[head[ride]], least)
            ahead[head[ride]] = onward
            if cost[ride] + onward < ahead[tail[ride]]:
                ahead[tail[ride]], next_ride[tail[ride]] = cost[ride] + onward, ride

    rides, count, position, node = np.empty(target, np.int32), 0, start, -1
    while position < target and lying[start] < np.inf:
        if node < 0 or ahead[node] >= lying[position]:
            node = best_boarding[position]
        rides[count] = next_ride[node]
        node, count = head[next_ride[node]], count + 1
        position = corridor.position[node]
    return lying[start], rides[:count]
