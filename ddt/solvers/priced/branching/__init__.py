"""The parts of branch and price: how a case is split, and the tree of cases."""
