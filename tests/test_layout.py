"""The packaging, and the layers that keep the methods independent."""

import ast
import doctest
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from random import Random

import pytest
from cases import FIXTURES, ROOT, example
from hatchling.builders.wheel import WheelBuilder
from imports import SOURCES, imports, is_within, reached_from

import ddt
from ddt.generators.tricky import tricky

LAYERS = [
    ["cli"],
    ["validation"],
    ["methods"],
    ["importing", "plot"],
    ["plans"],
    ["io", "generators"],
    ["solvers", "models"],
    ["structure", "certificates"],
    ["checking"],
    ["core"],
]
INDEPENDENT = ["path", "tree", "treewidth", "treewidth-matching", "enumerate", "search"]
NAMED_FORMULATIONS = ["cpsat-flow", "cpsat-order", "milp-flow", "milp-order"]
DEPTH = {name: depth for depth, row in enumerate(LAYERS) for name in row}


def test_the_wheel_has_every_module_once_and_the_data_files():
    packed = [Path(file.distribution_path).as_posix() for file in WheelBuilder(str(ROOT)).recurse_included_files()]
    modules = [f"{name.replace('.', '/')}.py" for name in SOURCES]
    assets = [path.relative_to(ROOT).as_posix() for path in (ROOT / "ddt/plans/page/assets").iterdir()]
    assert sorted(packed) == sorted([*modules, *assets, "ddt/py.typed", "ddt/generators/library.json"])


def test_each_layer_imports_nothing_from_above_and_solvers_and_models_keep_apart():
    for name, path in SOURCES.items():
        layer = name.split(".")[1]
        for imported in imports(path) if layer in DEPTH else ():
            top, other = [*imported.split("."), "methods"][:2]
            other = other if other in DEPTH else "methods"  # the package itself exports `solve`
            if top == "ddt" and other != layer:
                assert DEPTH[other] >= DEPTH[layer] and {layer, other} != {"solvers", "models"}, (
                    f"{name} imports {imported}"
                )
            if is_within(name, ["ddt.checking.verifier"]):
                assert is_within(imported, ["ddt.checking.verifier"]) or top in sys.stdlib_module_names, name
            if layer in ("core", "checking"):
                assert top == "ddt" or top in sys.stdlib_module_names, f"{name} imports {imported}"


def test_every_folder_has_its_layer():
    assert {name.split(".")[1] for name in SOURCES if name.count(".") > 1} == set(DEPTH)


def test_the_parts_of_the_solvers_have_their_layers_too():
    depth = {"scope": 0, "paper": 1, "search": 1, "priced": 1, "portfolio": 2, "routing": 3}
    for name, path in SOURCES.items():
        if is_within(name, [f"ddt.solvers.{part}" for part in depth]):
            own = name.split(".")[2]
            others = {imported.split(".")[2] for imported in imports(path) if is_within(imported, ["ddt.solvers"])}
            assert all(depth[other] > depth[own] for other in others - {own}), name


def test_the_papers_algorithms_and_the_named_formulations_import_no_prices_and_none_of_our_solvers():
    formulations = reached_from("ddt.models")
    assert not [name for name in formulations if is_within(name, ["ddt.solvers", "ddt.methods"])]
    ours = ["ddt.solvers.search", "ddt.solvers.priced", "ddt.solvers.portfolio"]
    assert not [name for name in reached_from("ddt.solvers.paper") if is_within(name, ours)]
    assert "ddt.solvers.priced.prices.pricing" in reached_from("ddt.methods.tuned")


@pytest.mark.slow
def test_an_independent_method_runs_without_loading_the_prices():
    code = (
        "import sys, ddt; line = ddt.Instance(0, 1, [ddt.Agent('a', 1, interval=(0, 1))]); "
        f"[ddt.solve(line, method) for method in {INDEPENDENT + NAMED_FORMULATIONS}]; "
        "assert not {'ddt.solvers.priced.graph', 'ddt.solvers.priced.prices'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_no_two_classes_share_a_name():
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in SOURCES.values()]
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and not name.startswith("_")] == []


@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize("shape", ["line", "graph", "islands"])
def test_the_checker_and_the_verifier_work_without_the_solvers_numbering(shape, fixed, monkeypatch):
    def refuse(_):
        raise AssertionError("the numbered view was read")

    instances = [tricky(Random(seed), shape, fixed) for seed in range(5)]
    proofs = [(replace(instance), ddt.certify(instance)[1]) for instance in instances]  # a copy has cached nothing
    proofs.append((example("fixed-starts"), FIXTURES / "ddt-certificate-1.json"))
    proofs.append((ddt.read(FIXTURES / "ddt-certificate-2-instance.json"), FIXTURES / "ddt-certificate-2.json"))
    monkeypatch.setattr(ddt.Instance, "numbered", property(refuse), raising=False)
    for instance, certificate in proofs:
        assert ddt.verify(instance, certificate)
        if isinstance(certificate, ddt.Certificate) and certificate.schedule is not None:
            assert ddt.check(instance, ddt.expand(instance, certificate.schedule))


@pytest.mark.parametrize("name", [name for name, path in SOURCES.items() if ">>>" in path.read_text(encoding="utf-8")])
def test_docstring_examples(name):
    failed, attempted = doctest.testmod(import_module(name.removesuffix(".__init__")))
    assert attempted and not failed
