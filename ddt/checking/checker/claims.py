"""What a result says of its own schedule, held against the time that the checker has found for that schedule.

The result may be a file from somebody else's program. So the floats in it need only be right to a few digits.
"""

from collections.abc import Iterator
from fractions import Fraction

from ddt.core.numbers import approximate, tell_apart
from ddt.core.result import Result, Status

_RELATIVE_TIME_ERROR = Fraction(1, 10**5)  # C and C++ print six digits by default
_ABSOLUTE_TIME_ERROR = Fraction(1, 10**300)  # a smaller time may be printed as a float of zero
_GAP_ERROR = Fraction(1, 10**3)


def contradictions(result: Result, time: Fraction) -> Iterator[str]:
    """A message for each claim of the result that cannot hold, given that its schedule is feasible and takes `time`."""
    slack = 0 if result.exact else result.tolerance * time
    if result.time is not None and abs(result.time - time) > slack:
        claimed_text, time_text = tell_apart(result.time, time)
        yield f"the result claims time {claimed_text}, but its legs take {time_text}"
    if result.status is Status.INFEASIBLE:
        yield "the result says infeasible, but gives a feasible schedule"
    bound = result.lower_bound
    if bound is not None:
        if bound > time + slack:
            bound_text, time_text = tell_apart(bound, time)
            yield f"the result's lower bound {bound_text} is above its own schedule's time {time_text}"
        elif result.status is Status.OPTIMAL and bound < time - slack:
            bound_text, time_text = tell_apart(bound, time)
            yield f"the result says optimal, but its bound {bound_text} is below its time {time_text}"
    yield from misprints(result, time)


def misprints(result: Result, time: Fraction) -> Iterator[str]:
    """A message for a `time_float` or a `gap` in a result's file that does not match its legs and its bound."""
    stated_time = result.as_printed.get("time_float")
    if stated_time is not None and abs(stated_time - time) > _RELATIVE_TIME_ERROR * time + _ABSOLUTE_TIME_ERROR:
        yield f"the result's time_float is {approximate(stated_time)}, but its legs take {approximate(time)}"

    bound = result.lower_bound
    if bound is None and result.status is Status.OPTIMAL:
        bound = time
    stated_gap = result.as_printed.get("gap")
    if stated_gap is not None and bound is not None:
        gap = max(Fraction(0), 1 - bound / time) if time else Fraction(0)
        if abs(stated_gap - gap) > _GAP_ERROR:
            yield f"the result's gap is {approximate(stated_gap)}, but its bound and its legs leave {approximate(gap)}"
