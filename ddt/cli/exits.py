"""Exit codes."""

from enum import IntEnum


class Exit(IntEnum):
    ANSWERED = 0
    WRONG = 1
    BAD_INPUT = 2
    NO_ANSWER = 3
    INTERRUPTED = 130
