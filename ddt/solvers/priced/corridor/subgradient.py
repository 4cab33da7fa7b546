"""Prices for a corridor, by the subgradient method (Held, Wolfe and Crowder, 1974).

A corridor is a graph without cycles, in which the compiled heuristic looks for schedules. Its agents come in *groups*
of interchangeable ones. A *node* is a group at a vertex, a *ride* is an arc, and one *sweep* back from the target finds
a cheapest path. A *price* is a charge for boarding a group, which stands in for the rule that nobody is boarded twice.
At any prices, the Lagrangian *bound* is

    the cost of a cheapest path, with the prices that it pays - the sum of price * free agents over the groups.

The method looks for prices with a high bound. It raises the price of a group that the cheapest path boards more often
than it has agents, and lowers the others. The bound is in floats and only for the corridor, so it only guides.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from ddt.solvers.priced.corridor.graph import Floats, Indices, Remainder
from ddt.solvers.priced.corridor.sweep import sweep

_WORK_PER_RIDE = 0.01  # the microseconds that a sweep spends on one ride
_RECENCY = 4  # the running average of the prices rests mostly on the last quarter of the iterations


@dataclass(frozen=True)
class SubgradientParameters:
    """How the direction and the length of each move of the prices are chosen."""

    patience: int = 4
    """After this many iterations without a better bound, the step length is shortened."""
    shortening: float = 0.6
    """The factor by which it is shortened."""
    deflection: float = 0.7
    """The weight of the last direction in the next, which damps the zigzag."""
    least_aim: float = 0.003
    """A move aims at the best schedule's time, but at least this share above the best bound."""
    most_aim: float = 0.1
    """A move aims at most this share above the best bound."""
    pooling: float = 15
    """The weight of the mean direction of all groups of about the same speed.

    When one group is boarded too often and gets dearer, the path would turn to these next. So they rise together.
    """


class PricesFound(NamedTuple):
    """The result of one run of the subgradient method."""

    prices: Floats
    ahead: Floats
    """For each node of the corridor, the least cost from there to the target at these prices."""
    paths: list[Indices]
    """The rides of the cheapest path of each iteration. There is none if no path leads to the target."""
    step_length: float
    """The step length at the end, with which a later run can go on."""


class Subgradient:
    """One run of the method, from `rest.start`, where some fixed legs leave the package at the time `rest.now`."""

    def __init__(
        self,
        rest: Remainder,
        waits: Floats,
        best_time: float,
        parameters: SubgradientParameters,
        count_work: Callable[[float], None],
    ) -> None:
        """`waits` has an estimate, for each node, of the wait for its agent, which a boarding there pays too.

        `best_time` is that of the best whole schedule so far.
        """
        corridor = rest.corridor
        self._corridor = corridor
        self._start = rest.start
        self._waits = waits
        self._time_to_beat = best_time - rest.now
        self._parameters = parameters
        self._count_work = count_work
        # Agents that the package has left behind cannot be boarded, so their prices are not taken off the bound.
        self._available = np.where(corridor.last_boarding >= rest.start, corridor.free_agents, 0.0)
        self._unpriced_fares = np.where(corridor.free_agents > 0, corridor.loading, inf)
        self._ahead = np.zeros(len(corridor.group))

    def run(self, prices: Floats, step_length: float, iterations: int) -> PricesFound:
        """Improve the prices. The step length is a share of Polyak's."""
        parameters = self._parameters
        best_prices = prices
        best_bound = -inf
        last_improvement = 0
        average = prices
        direction = np.zeros(len(prices))
        paths = []
        for iteration in range(1, iterations + 1):
            bound, rides = self._sweep_at(prices)
            if bound == inf:
                break
            paths.append(rides)
            if bound > best_bound:
                best_prices = prices
                best_bound = bound
                last_improvement = iteration
            elif (iteration - last_improvement) % parameters.patience == 0:
                step_length *= parameters.shortening

            direction = self._next_direction(direction, prices, rides)
            if not direction.any():
                break
            move = direction + parameters.pooling * self._mean_of_speed_class(direction)
            # Polyak's step is the one at which the bound would reach the aim, if it rose linearly.
            distance = step_length * (self._aim(best_bound) - bound) / (direction @ move)
            prices = np.maximum(0, prices + distance * move)
            average = average + (prices - average) * min(1, _RECENCY / iteration)

        # The last sweep must be at the prices that are returned, since it leaves their costs in `ahead`.
        average_bound, _ = self._sweep_at(average)
        if average_bound >= best_bound:
            return PricesFound(average, self._ahead, paths, step_length)
        self._sweep_at(best_prices)
        return PricesFound(best_prices, self._ahead, paths, step_length)

    def _sweep_at(self, prices: Floats) -> tuple[float, Indices]:
        """The bound at these prices, and the rides of the cheapest path."""
        self._count_work(_WORK_PER_RIDE * self._corridor.count_rides_from(self._start))
        cost, rides = sweep(self._corridor, prices + self._unpriced_fares, self._waits, self._start, self._ahead)
        return cost - float(prices @ self._available), rides

    def _next_direction(self, last_direction: Floats, prices: Floats, rides: Indices) -> Floats:
        """The subgradient of the path, deflected by the last direction. No price of zero is pushed down."""
        boardings = np.bincount(self._corridor.legs(rides).groups, minlength=len(prices))
        excess = boardings - self._available
        can_move = (prices > 0) | (excess > 0)
        direction = self._parameters.deflection * last_direction + np.where(can_move, excess, 0)
        direction[(prices == 0) & (direction < 0)] = 0
        return direction

    def _aim(self, best_bound: float) -> float:
        """The bound that the next move tries to reach."""
        gap = self._time_to_beat - best_bound
        least = self._parameters.least_aim * abs(best_bound)
        most = self._parameters.most_aim * abs(best_bound)
        return best_bound + min(max(gap, least), most)

    def _mean_of_speed_class(self, values: Floats) -> Floats:
        """For each group, the mean value of all groups of about its speed."""
        classes = self._corridor.speed_class
        means = np.bincount(classes, values) / np.bincount(classes)
        return means[classes]
