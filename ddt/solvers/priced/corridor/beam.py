"""Beam search in a corridor, position by position. Compiled.

A label is a partial schedule that ends with a ride. Its key is its time, plus the priced cost ahead of it, plus the
prices of the agents that it has used up and that could still have boarded. Each position keeps the labels with the
least keys. Of two with the same carrier and the same such agents, which a sum of random marks tells, it keeps one.
"""

from heapq import heapify, heappop

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ddt.solvers.priced.corridor.graph import Corridor, Floats, Indices

_NONE = -1
_SPARE = 3  # candidates are sorted and cut down whenever they are this many times the width


@njit(cache=True, nogil=True)
def beam(
    corridor: Corridor, prices: Floats, ahead: Floats, marks: NDArray[np.int64], width: int, start: int, now: float
) -> tuple[Indices, Floats]:
    """The rides of the best label at the furthest position that is reached, and the time after each."""
    group, seats, last_boarding = corridor.group, corridor.seats, corridor.last_boarding
    positions = len(corridor.progress)
    room = (positions - start) * width + 1
    ride_of, parent_of, time_of = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room)
    carrier_of, before_leg = np.empty(room, np.int32), np.empty(room, np.int32)
    """For each label: its group, and the label at which that group boarded."""
    first_label = np.zeros(positions + 1, np.int64)
    carrier_of[0], time_of[0], first_label[start + 1], count, furthest = _NONE, now, 1, 1, 0
    used = np.zeros(len(seats))
    candidates = [(0.0, 0, 0.0, 0, 0)]  # only to show Numba their type
    for position in range(start + 1, positions):
        candidates.clear()
        cutoff = np.inf
        for hop in range(corridor.first_hop[position], corridor.first_hop[position + 1]):
            origin = corridor.position[corridor.tail[corridor.first_ride[hop]]]
            for label in range(first_label[origin], first_label[origin + 1]):
                paid, mark, leg = 0.0, 0, label
                while leg:
                    used[carrier_of[leg]] += 1
                    if last_boarding[carrier_of[leg]] >= position:
                        paid, mark = paid + prices[carrier_of[leg]], mark + marks[carrier_of[leg]]
                    leg = before_leg[leg]
                for ride in range(corridor.first_ride[hop], corridor.first_ride[hop + 1]):
                    node, time, its_paid, its_mark = corridor.tail[ride], time_of[label], paid, mark
                    carrier = group[node]
                    if carrier != carrier_of[label] or corridor.is_listed[carrier]:
                        if used[carrier] >= seats[carrier]:
                            continue
                        time = max(time, corridor.ready[node]) + corridor.loading[carrier]
                        if last_boarding[carrier] >= position:
                            its_paid, its_mark = paid + prices[carrier], mark + marks[carrier]
                    time += corridor.cost[ride]
                    key = time + ahead[corridor.head[ride]] + its_paid
                    if key < cutoff:
                        candidates.append((key, its_mark * len(seats) + carrier, time, label, int(ride)))
                leg = label
                while leg:
                    used[carrier_of[leg]] = 0
                    leg = before_leg[leg]
                if len(candidates) > _SPARE * width:
                    candidates = _best(candidates, width)
                    if len(candidates) == width:
                        cutoff = candidates[-1][0]
        for _, _, time, label, ride in _best(candidates, width):
            carrier = group[corridor.tail[ride]]
            ride_of[count], parent_of[count], time_of[count], carrier_of[count] = ride, label, time, carrier
            rides_on = carrier == carrier_of[label] and not corridor.is_listed[carrier]
            before_leg[count] = before_leg[label] if rides_on else label
            furthest, count = first_label[position], count + 1
        first_label[position + 1] = count

    rides, times, first = np.empty(positions, np.int32), np.empty(positions), positions
    while furthest:
        first -= 1
        rides[first], times[first], furthest = ride_of[furthest], time_of[furthest], parent_of[furthest]
    return rides[first:], times[first:]


Candidate = tuple[float, int, float, int, int]
"""The key, the mark of its carrier and used agents, the time, the label that it extends, and the ride."""


@njit(cache=True, nogil=True)
def _best(candidates: list[Candidate], width: int) -> list[Candidate]:
    """Those with the least keys, one for each mark."""
    heapify(candidates)
    kept, seen = candidates[:0], {_NONE}
    while candidates and len(kept) < width:
        candidate = heappop(candidates)
        if candidate[1] not in seen:
            seen.add(candidate[1])
            kept.append(candidate)
    return kept
