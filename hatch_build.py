"""The two steps of a build that pyproject.toml cannot express: recording the commit, and an editable install."""

import runpy
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

STAND_IN = '''"""In place of a symbolic link to the checkout's `ddt` folder, this loads that package."""

import sys
from importlib.util import module_from_spec, spec_from_file_location

spec = spec_from_file_location("ddt", {first_file!r})
sys.modules["ddt"] = module_from_spec(spec)
spec.loader.exec_module(sys.modules["ddt"])
'''


class BuildHook(BuildHookInterface):
    _scratch: TemporaryDirectory[str] | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        package = Path(self.root, "ddt")
        if version == "editable":
            make_editable_folder(package, Path(self.root, "build", "editable"))
        else:
            self._record_commit(package, build_data["force_include"])

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._scratch is not None:
            self._scratch.cleanup()

    def _record_commit(self, package: Path, added_files: dict[str, str]) -> None:
        versioning = runpy.run_path(str(package / "version.py"))
        commit = versioning["commit_of"](package)
        if commit is None:
            return
        self._scratch = TemporaryDirectory()
        record = Path(self._scratch.name, versioning["COMMIT_FILE"])
        record.write_text(commit, encoding="ascii")
        added_files[str(record)] = f"ddt/{record.name}"


def make_editable_folder(package: Path, folder: Path) -> None:
    """Make the folder that an editable install puts on Python's path. It holds only a link to the package.

    Editors and type checkers follow a link, but not an import hook. The checkout itself will not do, as its
    `models` and `validation` would then be importable by those names, and could hide a user's own.
    """
    entry = folder / "ddt"
    if entry.is_symlink():
        entry.unlink()
    elif entry.exists():
        shutil.rmtree(entry)
    folder.mkdir(parents=True, exist_ok=True)

    git_made_links = (package / "models").is_dir()
    if git_made_links:
        entry.symlink_to(package, target_is_directory=True)
    else:
        entry.mkdir()
        stand_in = STAND_IN.format(first_file=str(package / "__init__.py"))
        (entry / "__init__.py").write_text(stand_in, encoding="utf-8")
