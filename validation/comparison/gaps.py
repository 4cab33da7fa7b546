"""How far a run's schedule and bound were from the best known time, at each moment, and the primal integral.

The primal gap and its integral are those of Berthold, "Measuring the impact of primal heuristics", 2013.
"""

import math
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ddt.core.numbers import to_float
from ddt.core.result import Result
from ddt.validation.judging.outcome import CrossCheck
from ddt.validation.running.progress import Moment


class Gaps(NamedTuple):
    """From these seconds on. Each gap is a share, and is 1 while there is no schedule, or no bound."""

    seconds: float
    primal: float
    dual: float


_AT_THE_START = Gaps(0, 1, 1)


def gaps_over_time(check: CrossCheck, result: Result) -> list[Gaps] | None:
    """None if no method found a schedule. A wrong run never gets below 1, whatever it reported."""
    times = [to_float(each.time) for each in check.results if each.time is not None]
    best = min((time for time in times if time is not None), default=None)
    if best is None:
        return None
    if check.is_wrong(result.method):
        return [_AT_THE_START]
    final_time = None if result.time is None else to_float(result.time)
    final_bound = final_time if result.proved else to_float(result.lower_bound or Fraction(0))
    final = Moment(own_seconds(result), final_time, final_bound or 0)
    earlier = [moment for moment in check.progress.get(result.method, ()) if moment.seconds < final.seconds]
    return [_AT_THE_START, *(_gaps_at(moment, final, best) for moment in [*earlier, final])]


def _gaps_at(moment: Moment, final: Moment, best: float) -> Gaps:
    """Only the result was checked, so no earlier moment counts as better than it."""
    primal = 1.0
    if moment.time is not None and final.time is not None:
        time = max(moment.time, final.time)
        primal = 1 - best / time if time else 0.0
    dual = max(0.0, 1 - min(moment.lower_bound, final.lower_bound) / best) if best else 0.0
    return Gaps(moment.seconds, primal, dual)


def own_seconds(result: Result) -> float:
    """A command may give its own figure, which leaves out the start of its process."""
    return float(result.stats.get("own_seconds", result.seconds))


def primal_integral(check: CrossCheck, result: Result, time_limit: float) -> float | None:
    """Up to the time limit or, if there is none, to the end of the longest run on the instance."""
    gaps = gaps_over_time(check, result)
    if gaps is None:
        return None
    end = time_limit if math.isfinite(time_limit) else max(map(own_seconds, check.results))
    changes = [min(each.seconds, end) for each in gaps] + [end]
    return sum(each.primal * (until - since) for each, (since, until) in zip(gaps, pairwise(changes), strict=True))
