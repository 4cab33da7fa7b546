"""What a result was made with."""

import hashlib
import platform
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path

import ddt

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
    found = {"ddt": ddt.__version__, "python": platform.python_version(), "platform": platform.platform()}
    for library in _LIBRARIES:
        with suppress(PackageNotFoundError):
            found[library] = version(library)
    return found


@cache
def own_digest() -> str:
    return digest(versions(), [*map(file_digest, own_files())])


def own_files() -> list[Path]:
    """The code that can change one of our results. A new folder counts unless it is named as one that cannot."""
    package = Path(ddt.__file__).parent
    files = sorted(file for folder in package.iterdir() for file in folder.rglob("*.py"))  # a folder may be a link
    return [file for file in files if not any(file.is_relative_to(package / name) for name in _NO_PART_IN_RESULTS)]
