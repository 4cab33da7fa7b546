"""The bridges between the source and the target, against taking out each edge in turn."""

from random import Random

import ddt
from ddt.solvers.priced.graph.bridges import backward_crossings


def reached_without(numbered, missing_edge):
    """The vertices that the source can reach without that edge."""
    reached = [numbered.source]
    for vertex in reached:
        for neighbour, edge in numbered.incident[vertex].items():
            if edge != missing_edge and neighbour not in reached:
                reached.append(neighbour)
    return reached


def test_a_walk_with_loops_finds_just_the_edges_that_part_the_source_from_the_target():
    rng = Random(0)
    bridge_count = 0
    for _ in range(60):
        tree = [(rng.randrange(vertex), vertex, 1) for vertex in range(1, 9)]
        shortcuts = [(*rng.sample(range(9), 2), 1) for _ in range(rng.randint(0, 3))]
        numbered = ddt.Instance(0, 8, [ddt.Agent("van", 1, vertices=range(9))], edges=tree + shortcuts).numbered
        walk = [numbered.source]
        while walk[-1] != numbered.target:
            walk.append(rng.choice(list(numbered.incident[walk[-1]])))

        far_ends = {}
        for edge, (u, v) in enumerate(numbered.ends):
            near_side = reached_without(numbered, edge)
            if numbered.target not in near_side:
                far_ends[edge] = v if u in near_side else u
        assert backward_crossings(numbered, walk) == far_ends
        bridge_count += len(far_ends)
    assert bridge_count > 30
