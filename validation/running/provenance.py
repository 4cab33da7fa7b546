"""What a result was made with."""

import hashlib
import platform
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path

import ddt.models
import ddt.validation
from ddt.version import full_version

_LIBRARIES = ("ortools", "pulp", "highspy", "pyscipopt", "cbcbox", "gurobipy", "cplex", "numpy", "scipy", "networkx")
_NO_PART_IN_RESULTS = ("cli", "plot", "importing", "validation/comparison", "validation/reports")


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode(errors="backslashreplace")).hexdigest()[:32]


def file_digest(path: str | Path | None) -> str | None:
    """None for what is not a readable file."""
    with suppress(OSError, ValueError):
        if path is not None and Path(path).is_file():
            with open(path, "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def module_digest(name: str) -> str | None:
    """Of all Python files in the module's top package. Nothing is imported."""
    spec = find_spec(name.partition(".")[0])
    if spec is None:
        return None
    files = [file for folder in spec.submodule_search_locations or () for file in sorted(Path(folder).rglob("*.py"))]
    return digest(*map(file_digest, (spec.origin, *files)))


@cache
def versions() -> dict[str, str]:
    found = {"ddt": full_version(), "python": platform.python_version(), "platform": platform.platform()}
    for library in _LIBRARIES:
        with suppress(PackageNotFoundError):
            found[library] = version(library)
    return found


@cache
def own_digest() -> str:
    """Of our code and the libraries. The commit is left out, as one that changes only the manual changes no result."""
    surroundings = {name: number for name, number in versions().items() if name != "ddt"}
    return digest(surroundings, [file_digest(file) for file in own_files()])


def own_files() -> list[Path]:
    """The code that can change one of our results. A new folder counts unless it is named as one that cannot."""
    package = Path(ddt.__file__).parent
    folders = {folder.name: folder for folder in package.iterdir()}
    # In a checkout without links, these two are not inside the package.
    folders["models"] = Path(ddt.models.__file__).parent
    folders["validation"] = Path(ddt.validation.__file__).parent

    files = []
    for name, folder in sorted(folders.items()):
        for file in sorted(folder.rglob("*.py")):
            inside_package = Path(name, file.relative_to(folder))
            if not any(inside_package.is_relative_to(other) for other in _NO_PART_IN_RESULTS):
                files.append(file)
    return files
