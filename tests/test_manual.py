"""The manual's commands and snippets run, and it names all that is public."""

import os
import re
import shutil
import subprocess
import sys
from importlib import import_module

import click
import pytest
from cases import EXAMPLES, ROOT
from systems import needs_sh

import ddt
from ddt.cli import main
from ddt.core.json_text import parse_json
from ddt.methods.table import METHODS

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def text(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, *languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```", text(page), re.MULTILINE | re.DOTALL)
    return [(language, code) for language, code in found if language in languages]


def steady_lines(output):
    """Its lines, without the running times and the padding, which differ from run to run."""
    output = re.sub(r"\d+\.\d+(?= s\)| +ok\b)", "", output)
    return [line for line in (" ".join(line.replace("─", "").split()) for line in output.splitlines()) if line]


def assert_prints_what_is_shown(page, code, output):
    """A block of text that directly follows the code shows its output, or a part of it."""
    if shown := re.search(re.escape(code) + r"```\n\n```text\n(.*?)^```", text(page), re.MULTILINE | re.DOTALL):
        assert [line for line in steady_lines(shown[1]) if line not in steady_lines(output)] == [], output


@needs_sh
@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh", "python")])
def test_commands_and_snippets_run(page, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    environment = os.environ | {"PATH": os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]}
    for _, code in blocks(page, "sh"):
        if "pytest" in code:  # CI runs that one, and with it the installation
            continue
        command = ["bash", "-ec", code.rpartition("&& .venv/bin/")[2]]
        run = subprocess.run(command, cwd=tmp_path, env=environment, check=True, stdout=subprocess.PIPE, text=True)
        assert_prints_what_is_shown(page, code, run.stdout)
    snippets = "".join(code for _, code in blocks(page, "python"))
    printed = subprocess.run(
        [sys.executable, "-c", snippets], cwd=tmp_path, check=True, stdout=subprocess.PIPE, text=True
    )
    for promised in re.findall(r"^print\(.*\)  # (.*)", snippets, re.MULTILINE):
        assert promised in printed.stdout.splitlines()
    for _, code in blocks(page, "python"):
        assert_prints_what_is_shown(page, code, printed.stdout)


def test_the_sample_files_are_valid():
    instance, result, moves = (parse_json(code) for _, code in blocks("formats.md", "json"))
    instance = ddt.Instance.from_dict(instance)
    assert (
        ddt.check(instance, ddt.Result.from_dict(result)).time
        == ddt.check(instance, ddt.EdgeSchedule(**moves)).time
        == 1.25
    )


@pytest.mark.slow
def test_the_notebook_runs_and_draws():
    import nbclient  # of the extra `dev`, which the usual tests do without
    import nbformat

    notebook = nbformat.read(EXAMPLES / "tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=EXAMPLES)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 2


@pytest.mark.parametrize("module", ["ddt", "ddt.validation", "ddt.structure", "ddt.generators", "ddt.plot"])
def test_every_public_name_is_described(module):
    assert all(hasattr(import_module(module), name) for name in import_module(module).__all__)
    assert [name for name in import_module(module).__all__ if f"`{name}" not in text("python.md")] == []


def test_every_command_option_and_method_is_described():
    manual, context = text("commands.md") + text("importing.md"), click.Context(main)
    commands = {name: main.get_command(context, name) for name in main.list_commands(context)}
    options = [option.opts[0] for command in commands.values() for option in command.params if option.opts[0][0] == "-"]
    words = [*(f"`ddt {name}" for name in commands), *options, *(f"`{name}`" for name in METHODS)]
    assert [word for word in words if word not in manual] == []


def test_the_readme_lists_every_page():
    assert [page for page in PAGES if page != "README.md" and f"](docs/{page}) |" not in text("README.md")] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]+\.\w+)(?:#([\w-]+))?\)", text(page)):
        path = PAGES[page].parent / target
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
