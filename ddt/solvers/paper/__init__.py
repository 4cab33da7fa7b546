"""The algorithms of the paper: a given order, all orders, trees, paths and bounded treewidth."""
