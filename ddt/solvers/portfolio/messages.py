"""What a run and its second process say to each other, as pickles on that process's standard streams.

A *run* is one solve of an instance. It starts a second process for the loops that Numba compiles.

The process loads a module and answers `LOADED`. It then gets the pair (task, whether to take turns), and answers with
each result of the module's job. It takes turns if the run is limited to one thread, and then waits for a `TURN` before
it works on each result. Any answer that is a string, other than `LOADED`, is the cause of its failure. Once it has
loaded, it ends as soon as its input closes.
"""

import pickle
from collections.abc import Iterator
from contextlib import suppress
from enum import StrEnum
from typing import IO, Any

LOADED = "loaded"
TURN = "turn"
CACHE_VARIABLE = "DDT_CACHE_USE"
"""The environment variable by which the second process is told its `CacheUse`."""

FIRST_LINE = b"ddt answers:\n"
"""The answers begin with this line, as a user's set-up may have printed something while Python started."""


class CacheUse(StrEnum):
    """What the second process does with the machine code that Numba keeps on disk."""

    READ = "read"
    """Use what is there, and add what is missing."""
    RENEW = "renew"
    """Compile anew, and replace what is there."""
    NONE = "none"
    """Compile anew, and leave the disk alone."""


def write(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def read_answers(pipe: IO[bytes]) -> Iterator[Any]:
    """The messages of the second process, as the run reads them from its standard output."""
    for line in pipe:
        if line.endswith(FIRST_LINE):
            yield from read(pipe)
            return


def read(pipe: IO[bytes]) -> Iterator[Any]:
    with suppress(EOFError, pickle.UnpicklingError):  # the other side has gone, perhaps in the middle of a message
        while True:
            yield pickle.load(pipe)
