"""The algorithms of the paper: for a given order of agents, all orders, trees, paths and bounded treewidth.

The paper is Bartlmae, Hene, Könen and Röglin, "Parameterized Algorithms for the Drone Delivery Problem", ISAAC 2025.
All of these algorithms rest on one fact: some optimal schedule uses each agent for at most one leg.
"""
