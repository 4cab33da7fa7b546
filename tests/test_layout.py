"""The packaging, and the layers that keep the methods independent."""

import ast
import doctest
import sys
import tomllib
from importlib import import_module

import pytest
from cases import ROOT

LAYERS = [
    ["cli"],
    ["validation"],
    ["methods"],
    ["solvers", "models"],
    ["structure", "io", "generators", "plot"],
    ["core"],
]
DEPTH = {name: depth for depth, row in enumerate(LAYERS) for name in row}
SOURCES = {
    ".".join(("ddt", *path.relative_to(ROOT).with_suffix("").parts[folder == "ddt" :])): path
    for folder in ("ddt", "models", "validation")
    for path in sorted((ROOT / folder).rglob("*.py"))
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


def test_every_package_is_in_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    assert set(listed) == {name.rpartition(".")[0] for name in SOURCES}


def test_each_layer_imports_nothing_from_above_and_solvers_and_models_keep_apart():
    for name, path in SOURCES.items():
        layer = name.split(".")[1]
        for imported in imports(path) if layer in DEPTH else ():
            top, other = [*imported.split("."), "methods"][:2]  # the package itself exports `solve`
            if top == "ddt" and other != layer:
                assert DEPTH[other] >= DEPTH[layer] and {layer, other} != {"solvers", "models"}, (
                    f"{name} imports {imported}"
                )
            if layer == "core":
                assert top == "ddt" or top in sys.stdlib_module_names, f"{name} imports {imported}"


def test_the_checker_and_the_verifier_do_not_use_the_solvers_numbering():
    for name, path in SOURCES.items():
        if name.startswith(("ddt.core.checker", "ddt.core.verifier")):
            assert "numbered" not in path.read_text(encoding="utf-8").lower()


@pytest.mark.parametrize("name", [name for name, path in SOURCES.items() if ">>>" in path.read_text(encoding="utf-8")])
def test_docstring_examples(name):
    failed, attempted = doctest.testmod(import_module(name.removesuffix(".__init__")))
    assert attempted and not failed
