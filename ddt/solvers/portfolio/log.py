"""What `--verbose` shows of a portfolio, on standard error: which technique improved what, and when."""

import sys

from ddt.core.limits import Progress
from ddt.core.numbers import approximate
from ddt.solvers.portfolio.technique import SharedState


class RunLog:
    """It prints nothing unless the limits say `verbose`."""

    def __init__(self, shared: SharedState) -> None:
        self._shared = shared
        self._ticks: int | None = None
        self._bound: int | None = None

    def improvements(self, technique: str) -> None:
        """Credit the technique with whatever has improved since the last call."""
        best = self._shared.best
        if not self._shared.limits.verbose:
            return
        tick = self._shared.numbered.tick
        news = []
        if best.relay is not None and best.ticks != self._ticks:
            news.append(f"schedule {approximate(best.ticks * tick)}")
        if best.relay is None and best.is_proved and best.bound != self._bound:
            news.append("there is no schedule")
        elif best.bound != self._bound:
            news.append(f"bound {approximate(best.bound * tick)}")
        self._ticks = best.ticks
        self._bound = best.bound
        if news and best.relay is not None:
            news.append(f"gap {Progress(best.ticks * tick, best.bound * tick, 0).gap:.2%}")
        if news:
            self.note(technique, ", ".join(news))

    def note(self, technique: str, text: str) -> None:
        if self._shared.limits.verbose:
            print(f"{self._shared.limits.elapsed():8.3f} s  {technique:<20} {text}", file=sys.stderr)
