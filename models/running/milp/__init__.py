"""Running a model on one of the solvers behind PuLP."""
