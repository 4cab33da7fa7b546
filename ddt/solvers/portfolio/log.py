"""What `--verbose` shows of a portfolio's run, on standard error: which technique improved what, and when."""

import sys

from ddt.core.limits import Progress
from ddt.core.numbers import approximate
from ddt.solvers.portfolio.technique import SharedState


class RunLog:
    """The log of one run, which the scheduler writes after each turn. It prints only if the limits say `verbose`."""

    def __init__(self, shared: SharedState) -> None:
        self._shared = shared
        self._logged_ticks: int | None = None
        self._logged_bound: int | None = None

    def improvements(self, technique: str) -> None:
        """Credit the technique with whatever has improved since the last call: the schedule, the bound, or both."""
        if not self._shared.limits.verbose:
            return
        best = self._shared.best
        news = self._news()
        self._logged_ticks = best.ticks
        self._logged_bound = best.bound
        if news:
            self.note(technique, ", ".join(news))

    def note(self, technique: str, text: str) -> None:
        """Print one line about the technique, with the seconds since the start of the run."""
        if self._shared.limits.verbose:
            print(f"{self._shared.limits.elapsed():8.3f} s  {technique:<20} {text}", file=sys.stderr)

    def _news(self) -> list[str]:
        """A phrase for each value that has changed since it was last logged, in the instance's own units of time."""
        best = self._shared.best
        tick = self._shared.numbered.tick
        time = best.ticks * tick
        bound = best.bound * tick
        has_schedule = best.relay is not None
        news = []
        if has_schedule and best.ticks != self._logged_ticks:
            news.append(f"schedule {approximate(time)}")
        if best.bound != self._logged_bound:
            is_infeasible = best.is_proved and not has_schedule
            news.append("there is no schedule" if is_infeasible else f"bound {approximate(bound)}")
        if news and has_schedule:
            news.append(f"gap {Progress(time, bound, seconds=0).gap:.2%}")
        return news
