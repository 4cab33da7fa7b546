"""Our own solvers: the paper's algorithms, `search` and `priced`. Nothing here uses `ddt.models`."""
