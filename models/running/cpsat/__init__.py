"""Running a model on CP-SAT."""
