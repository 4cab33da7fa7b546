"""What solvers walk on: shortest paths, relays, the agents on each edge, and identical agents."""
