"""The verifier as one file that bare Python runs."""

from importlib.resources import files
from io import BytesIO
from zipfile import ZipFile, ZipInfo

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
    """It has a fixed date, and anyone may read it."""
    entry = ZipInfo(name)
    entry.create_system = 3  # Unix, whose permissions follow
    entry.external_attr = 0o644 << 16
    return entry
