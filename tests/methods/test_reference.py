"""The optima of the reference instances, for each method where it applies and fits."""

import pytest
from cases import assert_reference_answer, reference, reference_names

import ddt
from ddt.methods.table import METHODS

pytestmark = pytest.mark.reference

SMALL = ["example", "edge-*", "tube"]
REACH = {
    "auto": ["[eflprst]*", "grid-*", "islands-[138]*"],
    "priced": [*SMALL, "road-*", "grid-[136]0*", "line-*", "islands-[138]*"],
    "search": [*SMALL, "fixed-*", "road-*"],
    "path": ["edge-*", "line-*", "islands-8-30", "islands-16-60", "partition-*"],
    "tree": ["edge-*", "forest-*"],
    "treewidth": ["example", "edge-[agnr]*", "edge-touching", "forest-*", "lattice-*"],
    "treewidth-matching": ["example", "edge-[agnr]*", "edge-touching", "forest-200", "lattice-3-30"],
    "enumerate": [*SMALL, "fixed-*"],
    "cpsat-flow": [*SMALL, "fixed-*", "road-piedmont-20", "partition-yes"],
    "cpsat-order": [*SMALL, "lattice-3-30"],
    "milp-order": [*SMALL, "fixed-grid-12-10", "lattice-3-30"],
    "cpsat": [*SMALL, "fixed-*", "road-*", "grid-[136]0*", "islands-16-60", "sat-*", "partition-*"],
    "milp": [*SMALL, "fixed-*", "road-*", "grid-[136]0*", "islands-16-60", "partition-yes"],
    "milp-flow": [*SMALL, "fixed-*", "road-*"],
}


@pytest.mark.parametrize(
    ("method", "name"), [(method, name) for method, patterns in REACH.items() for name in reference_names(*patterns)]
)
def test_optimum(method, name):
    instance = reference(name)
    if obstacle := METHODS[method].obstacle(instance):
        pytest.skip(obstacle)
    assert_reference_answer(name, ddt.solve(instance, method, time_limit=300))
