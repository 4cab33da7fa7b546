"""What the reduced order models get before the engine starts: a corridor and a first schedule."""
