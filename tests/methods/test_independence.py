"""Each method declares the code that its claims rest on, and a fault in shared code never gives plain agreement."""

from dataclasses import replace
from itertools import combinations

import pytest
from cases import example, line
from imports import reached_from

import ddt
from ddt.core.numbered import Numbered
from ddt.methods import code
from ddt.methods.portfolios import PORTFOLIOS
from ddt.methods.table import METHODS
from ddt.solvers.portfolio.incumbent import Incumbent
from ddt.validation.judging.rule import judge
from ddt.validation.running.runs import Run, Subject

PIECES = [piece for piece in vars(code).values() if isinstance(piece, code.Code)]
CHECKED = (
    "ddt.core",
    "ddt.checking",
    "ddt.certificates",
    "ddt.solvers.routing.schedules",
    "ddt.solvers.paper.states",
)  # the cross-check audits or checks what these do, or no answer depends on it
DECLARED = [name for name in METHODS if name != "auto"]  # which rests on the method that it picked


def modules_of(name):
    engine, _, formulation = name.partition("-")
    if name in PORTFOLIOS:
        rows = [row for tier in PORTFOLIOS[name](example("line"), True) for row in tier.slots()]
        entries = ["ddt.solvers.portfolio", *(row.technique.__module__ for row in rows)]
    elif METHODS[name].loader:
        entries = [METHODS[name].loader().__module__]
    elif formulation:
        entries = ["ddt.models.running.plain", f"ddt.models.{engine}.{formulation}"]
    else:
        entries = ["ddt.methods.tuned.strategy", f"ddt.models.{engine}.flow"]
    return {module for module in reached_from(*entries) if not module.startswith(CHECKED)}


@pytest.mark.parametrize("name", DECLARED)
def test_a_method_declares_just_the_pieces_that_it_imports(name):
    used = {piece for piece in PIECES if any(module.startswith(piece.modules) for module in modules_of(name))}
    assert used == set(METHODS[name].rests_on)


def test_every_module_that_two_methods_import_is_in_a_piece():
    listed = tuple(prefix for piece in PIECES for prefix in piece.modules)
    for first, second in combinations(DECLARED, 2):
        assert [module for module in modules_of(first) & modules_of(second) if not module.startswith(listed)] == []


def judged(instance, *methods):
    return judge(Subject("test", instance), [Run(ddt.solve(instance, method)) for method in methods])


@pytest.mark.parametrize(
    ("methods", "shared"),
    [
        ("search priced", "the relaxation"),
        ("priced cpsat", "reductions"),
        ("search enumerate", "shortest paths"),
        ("cpsat-flow milp-order", "the models"),
        ("auto priced", "the relaxation"),
        ("search path", None),
        ("search priced milp-flow", None),
    ],
)
def test_an_agreement_on_shared_code_is_called_weak(methods, shared):
    check = judged(example("line"), *methods.split())
    assert check.verdict == "agree" and ("weak evidence" in check.reason) == (shared is not None)
    assert shared in check.to_dict()["shared_code"] if shared else check.shared_code is None


def test_a_fault_in_the_incumbent_gives_weak_evidence_or_a_finding(monkeypatch):
    honest = Incumbent.raise_bound
    monkeypatch.setattr(Incumbent, "raise_bound", lambda self, ticks, *rest: honest(self, 2 * ticks, *rest))
    instance = line(0, 30, (1, 0, 30), ("0.9", 0, 30), (10, 10, 20))
    assert "weak evidence" in judged(instance, "search", "priced").reason
    assert judged(instance, "search", "priced", "path").verdict == "disagree"


def test_a_fault_in_the_numbering_that_all_methods_read_is_a_finding(monkeypatch):
    honest = Numbered.area_edges
    monkeypatch.setattr(Numbered, "area_edges", lambda self, agent: honest(self, agent)[agent == 1 :])
    check = judged(line(0, 4, (1, 0, 5), (2, 0, 4)), "enumerate", "milp-flow")
    assert check.verdict == "disagree" and "misreads agent 'a1'" in check.findings[0].message


def test_one_model_of_a_user_on_two_back_ends_is_weak_evidence():
    result = ddt.solve(example("line"))
    runs = [Run(replace(result, method=name, stats={})) for name in ("mine.py:flow", "mine.py:flow:cbc")]
    assert judge(Subject("test", example("line")), runs).shared_code == "the function mine.py:flow"


@pytest.mark.parametrize("method", ["auto", "search", "priced"])
def test_where_the_relaxation_settles_an_instance_the_result_says_so(method):
    for settled in (line(0, 4, (1, 0, 2), (2, 2, 4)), line(0, 4, (1, 0, 2))):
        assert ddt.solve(settled, method).stats["proved_by"] == "relaxation"
    assert ddt.solve(line(0, 30, (1, 0, 30), (10, 10, 20)), method).stats.get("proved_by") != "relaxation"


def test_two_functions_of_a_file_with_a_full_path_are_two_witnesses(tmp_path):
    result = ddt.solve(example("line"))
    runs = [Run(replace(result, method=f"{tmp_path / 'mine.py'}:{name}", stats={})) for name in ("first", "second")]
    assert judge(Subject("test", example("line")), runs).shared_code is None
