"""The verifier as one file that bare Python runs: `verify.pyz`, for a referee who does not want to install ddt.

Python runs a zip archive by the `__main__.py` at its top. Ours only checks the version of Python, and starts the
verifier's own command line.
"""

from importlib.resources import files
from io import BytesIO
from zipfile import ZipFile, ZipInfo

_UNIX = 3  # the zip format's number for the system whose permissions an entry has
_READABLE_BY_ALL = 0o644 << 16  # Unix permissions are in the upper half of an entry's attributes

_LAUNCHER = """import sys

if sys.version_info < (3, 10):
    sys.stderr.write("Error: this needs Python 3.10 or later\\n")
    sys.exit(2)

from verifier.__main__ import main

sys.exit(main())
"""


def verifier_archive() -> bytes:
    """A zip archive with the very files of `ddt/checking/verifier/`. The same files always give the same bytes."""
    sources = [file for file in files("ddt.checking.verifier").iterdir() if file.name.endswith(".py")]
    content = BytesIO()
    with ZipFile(content, "w") as archive:
        archive.writestr(_entry("__main__.py"), _LAUNCHER)
        for file in sorted(sources, key=lambda file: file.name):
            archive.writestr(_entry(f"verifier/{file.name}"), file.read_text(encoding="utf-8"))
    return content.getvalue()


def _entry(name: str) -> ZipInfo:
    """An entry that is the same on every machine and every day. `ZipInfo` gives it a fixed date by default."""
    entry = ZipInfo(name)
    entry.create_system = _UNIX
    entry.external_attr = _READABLE_BY_ALL
    return entry
