"""The problem as CP-SAT and MILP models. Nothing here uses `ddt.solvers`."""
