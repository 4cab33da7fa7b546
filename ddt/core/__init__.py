"""The problem's data, exact numbers, limits and errors. Nothing here needs more than the standard library."""
