"""The version of this copy of `ddt`, with the commit that it was made from.

The build runs this file too, so it imports only the standard library.
"""

import subprocess
from functools import cache
from pathlib import Path

RELEASE = "1.0.0"
"""The second number rises with each release that adds something, and the third with one that only mends."""

COMMIT_FILE = "commit.txt"
"""The file beside this one in which a build records the commit, as a wheel has no git repository."""

_GIT_SECONDS = 10


@cache
def full_version() -> str:
    """The release and, where it is known, the commit: `1.0.0+0a1b2c3d4e`."""
    commit = commit_of(Path(__file__).resolve().parent)
    if commit is None:
        return RELEASE
    return f"{RELEASE}+{commit}"


def commit_of(package: Path) -> str | None:
    """The commit of the package in this folder, with `.modified` after it if a tracked file differs from it."""
    recorded = package / COMMIT_FILE
    if recorded.is_file():
        return recorded.read_text(encoding="ascii").strip()

    checkout = package.parent
    # A copy of the package may lie in a user's own repository, whose commits say nothing about it.
    is_our_checkout = (checkout / ".git").exists() and (checkout / "hatch_build.py").is_file()
    if not is_our_checkout:
        return None
    try:
        commit = _git(checkout, "rev-parse", "--short=10", "HEAD")
        changes = _git(checkout, "status", "--porcelain", "--untracked-files=no")
    except (OSError, subprocess.SubprocessError):
        return None
    return f"{commit}.modified" if changes else commit


def _git(checkout: Path, *arguments: str) -> str:
    finished = subprocess.run(
        ["git", "--no-optional-locks", *arguments],
        cwd=checkout,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=_GIT_SECONDS,
        check=True,
    )
    return finished.stdout.decode(errors="replace").strip()
