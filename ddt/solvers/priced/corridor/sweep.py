"""The cheapest paths in a corridor, by one sweep from the target back. Numba compiles it.

A corridor is a graph without cycles. Its vertices are numbered by *position*, from the source to the target. A *node*
is a group of interchangeable agents at a position, and a *ride* leads from a node to one of the same group at a higher
position. So when the sweep comes to a position, it already knows the cost from the end of each ride that begins there.
A ride is one edge, except for a *listed* group, whose every ride is a whole leg from pickup to drop-off.

Nodes are sorted by position, and rides by the position at which they end. A *hop* is all the rides between two
positions. The arrays `first_node` and `first_hop` say where each position's nodes and incoming hops begin, and
`first_ride` says where each hop's rides begin.

A path may board a group any number of times, and pays its *fare* each time: its price plus its loading time. That is
the Lagrangian relaxation, which the subgradient method solves in each iteration.
"""

import numpy as np

from ddt.solvers.portfolio.compiling import compiled
from ddt.solvers.priced.corridor.graph import Corridor, Floats, Indices

_NO_NODE = -1


@compiled
def sweep(corridor: Corridor, fares: Floats, waits: Floats, start: int, ahead: Floats) -> tuple[float, Indices]:
    """The cost and the rides of a cheapest path from the position `start`. Without a path, the cost is infinite.

    Boarding at a node costs the group's fare and the node's entry in `waits`, which is the caller's guess of how long
    the package waits there for the group. The sweep also fills `ahead`: for each node past the start, the least cost to
    the target of a package that arrives there on board.
    """
    first_node = corridor.first_node
    first_hop = corridor.first_hop
    first_ride = corridor.first_ride
    group = corridor.group
    tail = corridor.tail
    head = corridor.head
    cost = corridor.cost
    target = len(corridor.progress) - 1  # `progress` has an entry for each position

    next_ride = np.empty(len(ahead), np.int32)  # for each node, the best ride out of it
    best_boarding = np.empty(target + 1, np.int32)  # for each position, the best node at which to board
    if_put_down = np.zeros(target + 1)  # for each position, the least cost of a package that has no carrier there
    ahead[first_node[start] :] = np.inf
    for position in range(target, start - 1, -1):
        # So far, `ahead` holds the cost of riding on from each node here. Choose the best node to board.
        least = 0.0 if position == target else np.inf
        for node in range(first_node[position], first_node[position + 1]):
            boarded = ahead[node] + fares[group[node]] + waits[node]
            if boarded < least:
                least = boarded
                best_boarding[position] = node
        if_put_down[position] = least

        # After a ride into this position, the package rides on or is put down. Pass the cost back to the ride's tail.
        for ride in range(first_ride[first_hop[position]], first_ride[first_hop[position + 1]]):
            must_alight = corridor.is_listed[group[head[ride]]]
            onward = least if must_alight else min(ahead[head[ride]], least)
            ahead[head[ride]] = onward
            if cost[ride] + onward < ahead[tail[ride]]:
                ahead[tail[ride]] = cost[ride] + onward
                next_ride[tail[ride]] = ride

    # Follow the best choices from the start to the target.
    rides = np.empty(target, np.int32)
    count = 0
    position = start
    node = _NO_NODE
    while position < target and if_put_down[start] < np.inf:
        if node == _NO_NODE or ahead[node] >= if_put_down[position]:
            node = best_boarding[position]
        rides[count] = next_ride[node]
        count += 1
        node = head[next_ride[node]]
        position = corridor.position[node]
    return if_put_down[start], rides[:count]
