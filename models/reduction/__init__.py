"""What a reduced order model gets before the engine starts: a subgraph to be stated on, and a first schedule."""
