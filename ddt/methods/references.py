"""Finding a user's function from a method's name: `file.py:function` or `package.module:function`.

A third part may name a MILP back end, as in `mine.py:build:cbc`. Parsing a name runs none of the user's code. That
happens only when the method is loaded.
"""

import os
import re
import sys
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from ddt.core.errors import InputError, suggestion
from ddt.methods.plugins import UsersFunction
from ddt.models.running.options import Options

_REFERENCE = re.compile(r"(?P<location>.+\.py|[\w.]+):(?P<function>\w+)(?::(?P<backend>\w+))?")


class Reference(NamedTuple):
    """Where a user's function is."""

    location: str
    """The path of a file, or the dotted name of a module."""
    function: str
    backend: str | None

    @property
    def is_file(self) -> bool:
        return self.location.endswith(".py")

    def load(self, options: Options) -> UsersFunction:
        """Import the function, and make a solver of it. The options are for the engine, if it returns a model."""
        module = _import_file(Path(self.location)) if self.is_file else import_module(self.location)
        function = getattr(module, self.function, None)
        if not callable(function):
            hint = suggestion(self.function, dir(module))
            raise InputError(f"{self.location} has no function {self.function!r}{hint}")
        return UsersFunction(function, self.backend, options)


def parse_reference(name: str) -> Reference | None:
    """The reference in a method's name. None if the name has another form, or if there is no such package."""
    match = _REFERENCE.fullmatch(name)
    if match is None:
        return None
    reference = Reference(**match.groupdict())
    if reference.is_file:
        if not Path(reference.location).is_file():
            raise InputError(f"{reference.location}: no such file")
        return reference
    # Only the top package is looked for, as the search for a module inside it would import it.
    package = reference.location.partition(".")[0]
    if not package:
        return None
    if find_spec(package) is None and _is_in_working_directory(package):
        sys.path.append(os.getcwd())  # `python -m` would find it there too
    return reference if find_spec(package) else None


def _is_in_working_directory(package: str) -> bool:
    return Path(package).is_dir() or Path(f"{package}.py").is_file()


def _import_file(path: Path) -> ModuleType:
    """Import a file as a module, once for each version of its text. It may import its neighbours, as a script may."""
    path = path.resolve()
    name = f"ddt_user_{abs(hash((path, path.read_bytes())))}"
    if name not in sys.modules:
        spec = spec_from_file_location(name, path)
        assert spec is not None and spec.loader is not None
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))
        module = module_from_spec(spec)
        sys.modules[name] = module
        try:
            spec.loader.exec_module(module)
        except BaseException:
            del sys.modules[name]  # the next attempt must not find a module that ran only halfway
            raise
    return sys.modules[name]
