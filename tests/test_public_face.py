"""Every public name explains itself. tests/test_layout.py runs the examples."""

import inspect
import re
from importlib import import_module

import pytest

import ddt

MODULES = [import_module(name) for name in ("ddt", "ddt.validation", "ddt.structure", "ddt.generators", "ddt.plot")]
PUBLIC = {
    **{f"{module.__name__}.{name}": getattr(module, name) for module in MODULES for name in module.__all__},
    **{f"ddt.Model.{name}": member for name, member in vars(ddt.Model).items() if not name.startswith("_")},
    "ddt.Instance.from_networkx": ddt.Instance.from_networkx,
    "ddt.Instance.without": ddt.Instance.without,
}
FUNCTIONS = [name for name, item in PUBLIC.items() if inspect.isroutine(item)]


def own_docstring(name):
    """Unlike `inspect.getdoc`, this takes nothing from a base class."""
    return inspect.cleandoc(PUBLIC[name].__doc__ or "")


def section(name, heading):
    found = re.search(rf"^{heading}:\n((?:    .+\n)+)", own_docstring(name) + "\n", re.MULTILINE)
    return found[1] if found else ""


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_an_example(name):
    assert re.search(r"^>>> ", own_docstring(name), re.MULTILINE)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_describes_exactly_its_parameters(name):
    parameters = [parameter for parameter in inspect.signature(PUBLIC[name]).parameters if parameter != "self"]
    assert re.findall(r"^    (\w+): \S", section(name, "Args"), re.MULTILINE) == parameters


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_describes_its_result_if_it_has_one(name):
    assert bool(section(name, "Returns")) == (inspect.signature(PUBLIC[name]).return_annotation is not None)
