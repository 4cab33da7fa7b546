"""Prices in exact fractions: the duals of the restricted master, worked out again without rounding.

A *price* is a charge for boarding a *group* of twin agents, and a *head start* is the distance from which paths leave
an *origin*: the source, or a required handover. Both are duals of the master, the linear program over legs. They are
usually rounded to whole *steps*, of a power of two ticks.

The master minimises the time of one unit of flow. It has an "at most" row for each group's number of agents, perhaps
one for the number of all legs, and a row that balances the flow at each vertex. The dual of an "at most" row is not
positive, so a price is a dual with its sign turned.

Branch and price divides the schedules into *cases*. Where the best schedules of a case tie with the best one known,
rounded prices leave its bound a hair too low, and the tied schedules may be too many to search. Exact duals close such
a case at once. Each basic column of the master has a reduced cost of zero, so the duals solve one linear equation for
each, with the column's exact cost on the right.

A *refined* graph has earlier duals built into its costs, so that the master's duals are only small corrections. Each
boarding there includes a *base price*. Each node has a *shift*, and an arc costs its tail's shift less its head's on
top. In any other graph, both are zero.

A poor basis does no harm, since any prices of at least zero give a true bound. `exact_bounds.py` works that bound out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from ddt.core.limits import Limits
from ddt.solvers.priced.graph.layered_graph import GROUND, LayeredGraph
from ddt.solvers.priced.prices.elimination import Equation, solve_equations
from ddt.solvers.priced.prices.lagrangian import Prices
from ddt.solvers.priced.prices.master import PENALTY_STEPS, LegId, RestrictedMaster


class PricesInOneUnit(NamedTuple):
    """Prices and head starts as whole multiples of a common unit."""

    unit: Fraction
    """In ticks."""
    of_groups: list[int]
    head_starts: list[int]


@dataclass(frozen=True)
class ExactPrices:
    """A price for each group and a head start for each origin, in ticks. They apply to true times."""

    of_groups: list[Fraction]
    head_starts: list[Fraction]

    @classmethod
    def of(cls, prices: Prices, origins: Sequence[int]) -> "ExactPrices":
        """The same prices as these rounded ones, which must be for a graph that does not price ranges."""
        of_groups, head_starts = prices.in_full(origins)
        step = prices.units.step
        return cls([price * step for price in of_groups], [start * step for start in head_starts])

    @classmethod
    def none(cls, graph: LayeredGraph) -> "ExactPrices":
        """Prices that are all zero."""
        return cls([Fraction(0)] * len(graph.groups), [Fraction(0)] * len(graph.origins))

    def in_one_unit(self) -> PricesInOneUnit:
        """Clear the denominators. The head starts all move so that the source's is zero, which changes no bound."""
        units_per_tick = lcm(*(number.denominator for number in (*self.of_groups, *self.head_starts)))
        of_source = self.head_starts[0]
        return PricesInOneUnit(
            unit=Fraction(1, units_per_tick),
            of_groups=[int(price * units_per_tick) for price in self.of_groups],
            head_starts=[int((start - of_source) * units_per_tick) for start in self.head_starts],
        )


def exact_prices(master: RestrictedMaster, graph: LayeredGraph, limits: Limits) -> ExactPrices:
    """The duals of the master's last basis as prices, with the graph's base prices and shift added back."""
    duals = _exact_duals(master, graph, limits)
    units = graph.units

    def price_of_row(row: int) -> Fraction:
        return -duals.get(row, Fraction(0))

    of_a_leg = 0 if master.limit_row is None else price_of_row(master.limit_row)
    of_groups = [
        max(Fraction(0), base_price * units.step + of_a_leg + price_of_row(group))  # a group's number is its row
        for group, base_price in enumerate(units.base_prices)
    ]
    head_starts = [
        units.node_shift.get((GROUND, origin), 0) * units.step + price_of_row(master.balance_row[origin])
        for origin in graph.origins
    ]
    return ExactPrices(of_groups, head_starts)


def _exact_duals(master: RestrictedMaster, graph: LayeredGraph, limits: Limits) -> dict[int, Fraction]:
    """The dual of each row of the master, in ticks. A missing one is zero."""
    basis = master.basis()
    equations = []
    for column in limits.paced(basis.columns):
        factors = {row: Fraction(entry) for row, entry in column.entries.items() if row not in basis.slack_rows}
        equations.append(Equation(factors, exact_cost(graph, column.leg)))
    return solve_equations(equations, limits)


def exact_cost(graph: LayeredGraph, leg: LegId | None) -> Fraction:
    """The cost of a column of the master, in ticks and not rounded.

    None stands for a *penalty* column, which is no leg, and only keeps the master feasible.

    A leg costs its riding and loading time. In a refined graph, it also costs its group's base price, less the rise of
    the shift from its pickup to its drop-off, just as its arcs do together.
    """
    units = graph.units
    if leg is None:
        return Fraction(PENALTY_STEPS * units.step)
    group, pickup, dropoff = leg
    agent = graph.groups[group][0]
    time = _riding_time(graph, agent, pickup, dropoff) + graph.numbered.loadings[agent]

    # The shift is by layer and vertex, and a leg begins and ends on the ground, where nobody carries the package.
    # A required handover has two such nodes: one where the package arrives, and the origin, from which it leaves.
    at_pickup = units.node_shift.get((GROUND, pickup), 0)
    at_dropoff = units.arrival_shift.get(dropoff, units.node_shift.get((GROUND, dropoff), 0))
    added_steps: int = units.base_prices[group] - (at_dropoff - at_pickup)
    return Fraction(time) + added_steps * units.step


def _riding_time(graph: LayeredGraph, agent: int, pickup: int, dropoff: int) -> int:
    """The ticks of the agent's fastest ride.

    A leg between the two nodes of a required handover ends where it begins. It goes out to a neighbour and back.
    """
    areas = graph.areas
    if pickup != dropoff:
        return areas.ride(agent, areas.route(agent, pickup, dropoff))
    neighbours = [neighbour for neighbour, _ in areas.graph(agent)[pickup]]
    return min(areas.ride(agent, [pickup, *areas.route(agent, neighbour, pickup)]) for neighbour in neighbours)
