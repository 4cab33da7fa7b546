"""The core of our solvers: techniques that share an incumbent, and the one loop that decides which runs next."""
