"""What the source imports, as its text says."""

import ast
from functools import cache

from cases import ROOT

SOURCES = {
    ".".join(("ddt", *path.relative_to(ROOT).with_suffix("").parts[folder == "ddt" :])): path
    for folder in ("ddt", "models", "validation")
    for path in sorted((ROOT / folder).rglob("*.py"))
}


@cache
def imports(path):
    found = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            # Only the verifier has relative imports, as it also runs outside the package.
            assert node.level == 0 or (node.level == 1 and path.parent.name == "verifier"), path
            module = ".".join(filter(None, ["ddt.checking.verifier" if node.level else "", node.module]))
            found += [f"{module}.{alias.name}" for alias in node.names]
    return found


def is_within(module, prefixes):
    return f"{module}.".startswith(tuple(f"{prefix}." for prefix in prefixes))


def reached_from(*prefixes):
    """Every module of ours that these import, directly or not, at the top or in a function."""
    found = {name for name in SOURCES if is_within(name, prefixes)}
    waiting = list(found)
    while waiting:
        for imported in imports(SOURCES[waiting.pop()]):
            owner = imported.rpartition(".")[0]
            new = {imported, owner, f"{imported}.__init__", f"{owner}.__init__"} & SOURCES.keys() - found
            found |= new
            waiting += new
    return found
