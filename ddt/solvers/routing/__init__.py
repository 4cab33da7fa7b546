"""What our solvers walk on: shortest paths, the rules of a leg, relays and their repair, and the relaxation."""
