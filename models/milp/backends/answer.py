"""What a back end reports."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ddt.core.errors import MethodError
from ddt.core.limits import Limits
from ddt.core.result import Status

RELATIVE_GAP = 1e-7  # the solvers' defaults go up to 1e-4


@dataclass(frozen=True)
class Answer:
    """`feasible` means that the variables hold values, which are yet to be checked."""

    status: Status
    bound: float = 0.0
    nodes: int | None = None


Backend = Callable[[Any, Limits], Answer]


def translate(solver: str, code: str, meanings: Mapping[str, Status], has_solution: bool) -> Status:
    """The meaning of a solver's own status. A limit is listed as `unknown`; a code that is not listed is a failure."""
    if code not in meanings:
        raise MethodError(f"{solver} stopped with the unexpected status {code!r}")
    return Status.FEASIBLE if meanings[code] is Status.UNKNOWN and has_solution else meanings[code]
