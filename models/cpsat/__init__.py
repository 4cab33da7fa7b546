"""The formulations for OR-Tools CP-SAT."""
