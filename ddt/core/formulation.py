"""A user's own model of an instance."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from ddt.core.numbers import Number


@dataclass(frozen=True)
class Formulation:
    """What a function returns to be run, measured and exported like our own models.

    Attributes:
        native: A `pulp.LpProblem` or a `CpModel` that minimises the delivery time.
        read: Gives the legs of the solution, as a `Schedule` or a list. For a `CpModel`, it gets the `CpSolver`.
        time_unit: The time that one unit of the objective stands for.
        terms: Those of `loading`, `range`, `returns`, `arcs`, `ready`, `handover_places` and `max_handovers` that the
            model states. It does not apply to an instance with any other.

    >>> import pulp
    >>> from ddt import Leg
    >>> def build(instance):
    ...     problem = pulp.LpProblem("one_van", pulp.LpMinimize)
    ...     problem += 3 * problem.add_variable("goes", 1, 1, pulp.LpInteger)
    ...     return Formulation(problem, lambda: [Leg("van", [0, 6])])
    >>> build(None).read()[0].agent
    'van'
    """

    native: Any
    read: Callable[..., Any]
    time_unit: Number = 1
    terms: Collection[str] = ()
