"""The file endings under which a model can be exported. The ending chooses the format."""

from pathlib import Path

from ddt.core.errors import InputError
from ddt.io.text import PathLike
from ddt.methods.table import find_method

_ENDINGS_BY_ENGINE = {"milp": (".lp", ".mps"), "cpsat": (".pb", ".bin", ".pbtxt", ".txt")}


def require_ending(method: str, path: PathLike, engine: str | None = None) -> None:
    """Raise `InputError` unless the path ends in a format that the method's engine, `milp` or `cpsat`, can write.

    Without `engine`, it is looked up in the table of methods. So `ddt export` can refuse a bad name before it builds
    the model. The engine of a user's model is known only once that is built, and until then any ending passes.
    """
    if engine is None:
        choice = find_method(method).model
        if choice is None:
            return
        engine = choice.engine
    endings = _ENDINGS_BY_ENGINE[engine]
    if Path(path).suffix.lower() not in endings:
        raise InputError(f"{path}: the name of a file for {method} must end in one of {', '.join(endings)}")
