"""The layered graph, on which the priced techniques work."""
