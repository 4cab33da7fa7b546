"""The version names the commit where it is known, and never that of another project."""

import shutil
import subprocess

import pytest

import ddt
from ddt.validation.running.provenance import versions
from ddt.version import COMMIT_FILE, commit_of


def git(folder, *arguments):
    command = ["git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false", *arguments]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout.strip()


@pytest.fixture
def package(tmp_path):
    """The package's folder in a repository with one commit."""
    if shutil.which("git") is None:
        pytest.skip("git is not installed")
    (tmp_path / "ddt").mkdir()
    (tmp_path / "hatch_build.py").write_text("")
    git(tmp_path, "init")
    git(tmp_path, "add", ".")
    git(tmp_path, "commit", "-m", "first")
    return tmp_path / "ddt"


def test_a_checkout_names_its_commit_and_says_if_it_was_changed(package):
    commit = git(package, "rev-parse", "HEAD")[:10]
    (package / "untracked.json").write_text("{}")
    assert commit_of(package) == commit
    (package.parent / "hatch_build.py").write_text("changed")
    assert commit_of(package) == f"{commit}.modified"


def test_a_copy_in_the_repository_of_another_project_has_no_commit(package):
    (package.parent / "hatch_build.py").unlink()
    assert commit_of(package) is None


def test_without_git_a_checkout_has_no_commit(package, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert commit_of(package) is None


def test_a_build_has_the_commit_that_it_recorded(tmp_path):
    (tmp_path / COMMIT_FILE).write_text("0a1b2c3d4e")
    assert commit_of(tmp_path) == "0a1b2c3d4e"


def test_campaigns_record_the_version_that_the_command_shows(cli):
    assert cli("--version").stdout == f"ddt, version {versions()['ddt']}\n"
    assert versions()["ddt"].partition("+")[0] == ddt.__version__
