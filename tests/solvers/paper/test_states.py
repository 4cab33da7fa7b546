import pytest
from cases import line

import ddt
from ddt.generators import generate
from ddt.methods.solve import solve_within
from ddt.validation.running.trials import Countdown

CASES = [
    ("path", "band-6-20"),
    ("path", "fixed-band-4-12"),
    ("tree", "forest-12-4"),
    ("treewidth", "lattice-3-5"),
    ("treewidth-matching", "lattice-3-5"),
]


def test_the_states_of_a_sweep_by_hand():
    """After each event, each carrier has a state for each subset of the others: 1, 2 * 2, and 1 again."""
    stats = ddt.solve(line(0, 3, (1, 0, 2), (2, 1, 3)), "path").stats
    assert (stats["states"], stats["largest_table"], stats["states_bound"]) == (1 + 4 + 1, 4, 2 * 2 * 2 * 2**2)


@pytest.mark.parametrize(("method", "family"), CASES)
def test_states_are_within_the_papers_bound_and_are_reported_at_a_limit(method, family):
    instance = generate(family)
    whole = ddt.solve(instance, method).stats
    assert 0 < whole["largest_table"] < whole["states"] <= whole.get("states_bound", whole["states"])
    stopped = [solve_within(instance, method, None, ddt.Limits(stop=Countdown(looks))) for looks in range(0, 60, 3)]
    counts = [result.stats["states"] for result in stopped if not result.proved]
    assert counts == sorted(counts) and counts[0] == 0 < counts[-1] <= whole["states"]


def test_a_message_says_which_width_it_means():
    result = ddt.solve(generate("lattice-7-12"), "treewidth", memory_limit=1)
    assert f"after the transformation to unique intersections, the treewidth {result.stats['width']} " in result.detail
    assert "the instance has a bag" in ddt.solve(generate("grid-20-40"), "treewidth").detail
