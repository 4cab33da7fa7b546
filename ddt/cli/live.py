"""The line that shows a running solver's best time, bound and gap."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ddt.core.limits import Progress
from ddt.core.numbers import approximate


@contextmanager
def live_line(quiet: bool) -> Iterator[Callable[[Progress], None] | None]:
    """On standard error, and only if that is a terminal."""
    if quiet or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console

    with Console(stderr=True).status("solving") as status:

        def show(progress: Progress) -> None:
            if progress.time is not None:
                best, bound = approximate(progress.time), approximate(progress.lower_bound)
                status.update(f"best {best}   bound {bound}   gap {progress.gap:.2%}")

        yield show


@contextmanager
def share_done(what: str) -> Iterator[Callable[[float], None] | None]:
    """Likewise, for work whose size is known."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console

    with Console(stderr=True).status(what) as status:
        yield lambda share: status.update(f"{what}   {share:.0%}")
