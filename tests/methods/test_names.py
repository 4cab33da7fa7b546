import shutil

import pytest
from cases import EXAMPLES, example

import ddt
from ddt.methods.table import find_method
from ddt.validation import cross_check


@pytest.mark.parametrize(
    ("text", "label", "name"),
    [
        ("MILP-flow:CBC", None, "milp-flow:cbc"),
        ("milp-flow+presolve=off", None, "milp-flow+presolve=off"),
        ("bare = milp-flow:scip+presolve=off", "bare", "milp-flow:scip+presolve=off"),
        ("flow+cuts=milp-flow", "flow+cuts", "milp-flow"),
        ("milp-flow+mip_heuristic_effort=1e+0", None, "milp-flow+mip_heuristic_effort=1e+0"),
        ("cpsat-order+reduced+cut_level=0", None, "cpsat-order+reduced+cut_level=0"),
    ],
)
def test_the_parts_of_a_name(text, label, name):
    assert (find_method(text).label, find_method(text).name) == (label, name)


def test_a_path_may_hold_the_signs_of_labels_and_options(tmp_path):
    (folder := tmp_path / "c++" / "run=3").mkdir(parents=True)
    path = shutil.copy(EXAMPLES / "formulation.py", folder)
    assert ddt.solve(example("figure"), f"{path}:build").method == f"{path}:build"
    assert ddt.solve(example("figure"), f"mine={path}:build:scip+presolve=off").method == "mine"


def test_one_method_under_two_labels_is_one_witness():
    check = cross_check(example("figure"), ["a=search", "b=search"])
    assert check.verdict == "inconclusive" and [result.method for result in check.results] == ["a", "b"]
    assert "weak evidence" in cross_check(example("figure"), ["a=search", "b=enumerate"]).reason


@pytest.mark.parametrize(
    ("methods", "message"),
    [(["a=search", "a=path"], "two methods"), (["path=search"], "another label"), (["=search"], "LABEL=METHOD")],
)
def test_a_label_that_would_mislead_is_refused(methods, message):
    with pytest.raises(ddt.InputError, match=message):
        cross_check(example("line"), methods)
