"""Beam search for a schedule in a corridor, position by position. Numba compiles it.

A corridor is a graph without cycles. Its vertices are numbered by *position*, from the source to the target. A *node*
is a group of interchangeable agents at a position, and a *ride* leads from a node to one of the same group at a higher
position. A *hop* is all the rides between two positions. A *leg* is all that one agent carries. It may take
several rides, except that each ride of a *listed* group is a whole leg. Those legs were listed beforehand, and are the
ones that keep to ranges and to handover places. A limit on the number of handovers is left to the caller.

A *label* is a partial schedule that ends with a ride. It waits for late agents, and boards nobody twice. The search
proves nothing, since each position keeps only the labels with the least keys, where

    key = time so far + priced cost ahead + prices of the used agents whose groups could still be boarded.

A price is the Lagrangian charge for boarding a group. The priced cost ahead is that of the cheapest path to the target,
which may board an agent again, but pays each time. Less the prices of the unused agents that can still be boarded, it
estimates the time that is left. So the key is an estimate of the delivery time, plus a constant for each position.

Two labels have the same future if they have the same carrier, and have used the same agents of the groups that could
still be boarded. Only the better is kept. Such labels are recognised by their *signature*, which combines the carrier
with a sum over those used agents: each adds the *hash* of its group, a random number.
"""

from heapq import heapify, heappop

import numpy as np
from numpy.typing import NDArray

from ddt.solvers.portfolio.compiling import compiled
from ddt.solvers.priced.corridor.graph import Corridor, Floats, Indices

_ROOT = 0  # the label without rides, at the start
_NO_GROUP = -1
_NO_SIGNATURE = -1
_CANDIDATES_PER_KEPT = 3  # the candidates are cut down to the width whenever they are this many times as many

Candidate = tuple[float, int, float, int, int]
"""A label that may be kept: its key, its signature, its time, the label that it extends, and its last ride."""


@compiled
def beam(
    corridor: Corridor, prices: Floats, ahead: Floats, hashes: NDArray[np.int64], width: int, start: int, now: float
) -> tuple[Indices, Floats]:
    """The rides of the best label at the furthest position that is reached, and the time after each.

    The package is at the position `start` at the time `now`. Each position keeps at most `width` labels. `ahead` has
    the priced cost from each node to the target, and `hashes` the hash of each group.
    """
    group = corridor.group
    free_agents = corridor.free_agents  # for each group, how many of its agents are available
    last_boarding = corridor.last_boarding  # for each group, the last position at which it can be boarded
    positions = len(corridor.progress)  # that array has an entry for each position

    # A label is an index into these arrays. Those of position p run from first_label[p] up to first_label[p + 1].
    room = (positions - start) * width + 1
    ride_of = np.empty(room, np.int32)
    parent_of = np.empty(room, np.int32)
    time_of = np.empty(room)
    carrier_of = np.empty(room, np.int32)  # the group of the last ride
    before_leg = np.empty(room, np.int32)  # the label after which that group was boarded
    first_label = np.zeros(positions + 1, np.int64)

    carrier_of[_ROOT] = _NO_GROUP
    time_of[_ROOT] = now
    first_label[start + 1] = 1
    count = 1
    furthest = _ROOT  # the best label of the last position that has any
    used = np.zeros(len(free_agents))  # for each group, the agents that the label in hand has used
    candidates = [(0.0, 0, 0.0, 0, 0)]  # only to show Numba their type

    for position in range(start + 1, positions):
        candidates.clear()
        cutoff = np.inf  # a candidate needs a lower key than this to have a chance
        for hop in range(corridor.first_hop[position], corridor.first_hop[position + 1]):  # the hops that end here
            origin = corridor.position[corridor.tail[corridor.first_ride[hop]]]
            for label in range(first_label[origin], first_label[origin + 1]):
                # Walk back through the label's legs, to count its agents and add up their prices and hashes.
                label_prices = 0.0
                label_hash = 0
                leg = label
                while leg != _ROOT:
                    used[carrier_of[leg]] += 1
                    if last_boarding[carrier_of[leg]] >= position:
                        label_prices += prices[carrier_of[leg]]
                        label_hash += hashes[carrier_of[leg]]
                    leg = before_leg[leg]

                # Extend the label by each ride of the hop.
                for ride in range(corridor.first_ride[hop], corridor.first_ride[hop + 1]):
                    node = corridor.tail[ride]
                    carrier = group[node]
                    time = time_of[label]
                    used_prices = label_prices
                    used_hash = label_hash
                    if carrier != carrier_of[label] or corridor.is_listed[carrier]:  # the ride begins a new leg
                        if used[carrier] >= free_agents[carrier]:
                            continue
                        time = max(time, corridor.ready[node]) + corridor.loading[carrier]
                        if last_boarding[carrier] >= position:
                            used_prices += prices[carrier]
                            used_hash += hashes[carrier]
                    time += corridor.cost[ride]
                    key = time + ahead[corridor.head[ride]] + used_prices
                    if key < cutoff:
                        signature = used_hash * len(free_agents) + carrier
                        candidates.append((key, signature, time, label, int(ride)))

                # Clear the counts for the next label.
                leg = label
                while leg != _ROOT:
                    used[carrier_of[leg]] = 0
                    leg = before_leg[leg]

                if len(candidates) > _CANDIDATES_PER_KEPT * width:
                    candidates = _best(candidates, width)
                    if len(candidates) == width:
                        cutoff = candidates[-1][0]  # the worst key that is kept

        # The best candidates become the labels of this position, with the least key first.
        for _, _, time, label, ride in _best(candidates, width):
            carrier = group[corridor.tail[ride]]
            rides_on = carrier == carrier_of[label] and not corridor.is_listed[carrier]
            ride_of[count] = ride
            parent_of[count] = label
            time_of[count] = time
            carrier_of[count] = carrier
            before_leg[count] = before_leg[label] if rides_on else label
            count += 1
            furthest = first_label[position]
        first_label[position + 1] = count

    # Trace the furthest label back to the root, and fill the answer from its end.
    rides = np.empty(positions, np.int32)
    times = np.empty(positions)
    first = positions
    while furthest != _ROOT:
        first -= 1
        rides[first] = ride_of[furthest]
        times[first] = time_of[furthest]
        furthest = parent_of[furthest]
    return rides[first:], times[first:]


@compiled
def _best(candidates: list[Candidate], width: int) -> list[Candidate]:
    """At most `width` candidates with different signatures, in the order of their keys. The given list is used up."""
    heapify(candidates)
    # Numba infers the types of these two from their first values.
    kept = candidates[:0]
    seen = {_NO_SIGNATURE}
    while candidates and len(kept) < width:
        candidate = heappop(candidates)
        signature = candidate[1]
        if signature not in seen:
            seen.add(signature)
            kept.append(candidate)
    return kept
