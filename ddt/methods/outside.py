"""Other people's functions as methods: `file.py:function`, `package.module:function`, or an entry point."""

import os
import re
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from ddt.core.errors import InputError, suggestion
from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result
from ddt.methods.loaders import Solver

_REFERENCE = re.compile(r"(.+\.py|[\w.]+):(\w+)")


class Reference(NamedTuple):
    place: str
    """A file or a module."""
    function: str

    @property
    def is_file(self) -> bool:
        return self.place.endswith(".py")

    def load(self) -> Solver:
        module = _import_file(Path(self.place)) if self.is_file else import_module(self.place)
        if not callable(function := getattr(module, self.function, None)):
            raise InputError(f"{self.place} has no function {self.function!r}{suggestion(self.function, dir(module))}")
        return adapt(function)


def parse_reference(name: str) -> Reference | None:
    """None if the name is not of that form, or names no module. None of the user's code is run."""
    if (match := _REFERENCE.fullmatch(name)) is None:
        return None
    reference = Reference(*match.groups())
    if reference.is_file:
        if not Path(reference.place).is_file():
            raise InputError(f"{reference.place}: no such file")
        return reference
    package = reference.place.partition(".")[0]
    if package and find_spec(package) is None and (Path(package).is_dir() or Path(f"{package}.py").is_file()):
        sys.path.append(os.getcwd())  # as `python -m` would find it
    return reference if package and find_spec(package) else None


def _import_file(path: Path) -> ModuleType:
    """Once for each version of the file. It may import its neighbours, as a script may."""
    path = path.resolve()
    name = f"ddt_user_{abs(hash((path, path.read_bytes())))}"
    if name not in sys.modules:
        spec = spec_from_file_location(name, path)
        assert spec is not None and spec.loader is not None
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))
        sys.modules[name] = module = module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def adapt(function: Callable[..., object]) -> Solver:
    """It may leave out the limits, and may return a result's dictionary."""
    from inspect import signature

    try:
        signature(function).bind(None, None)
        arguments = 2
    except TypeError:
        arguments = 1
    except ValueError:  # a compiled function without a signature
        arguments = 2

    def solver(instance: Instance, limits: Limits) -> Result:
        returned = function(*(instance, limits)[:arguments])
        return returned if isinstance(returned, Result) else Result.from_dict(returned)

    return solver
