"""The problem's data and its checkers. Nothing here needs more than the standard library."""
