"""The table of methods, and `solve`."""
