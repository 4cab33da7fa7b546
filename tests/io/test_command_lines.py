import json
import subprocess
import sys
from itertools import product

import pytest

from ddt.io.command_lines import join_command, split_command

AWKWARD = ["", "a b", "o'neil", "R&D|<x>^", "C:\\my files\\", 'say "hi & bye"', 'a\\"b', "#1", "é", "a,b=c"]


def test_a_quoted_windows_path_loses_its_quotes_and_keeps_its_backslashes():
    command = r'"C:\Program Files\o' + r"""'neil\solver.exe" --tag #1 dir\in.txt \\server\share"""
    words = [r"C:\Program Files\o'neil\solver.exe", "--tag", "#1", r"dir\in.txt", r"\\server\share"]
    assert split_command(command, on_windows=True) == words


def test_the_line_that_python_writes_for_windows_is_read():
    assert split_command(subprocess.list2cmdline(AWKWARD), on_windows=True) == AWKWARD


@pytest.mark.parametrize("on_windows", [False, True])
def test_splitting_undoes_joining(on_windows):
    words = ["".join(letters) for length in range(5) for letters in product("a \\\"'", repeat=length)]
    assert split_command(join_command(words, on_windows), on_windows) == words


@pytest.mark.parametrize("on_windows", [False, True])
def test_a_quote_must_be_closed(on_windows):
    with pytest.raises(ValueError, match="closing"):
        split_command('solver "open', on_windows)


def test_a_command_within_a_command_is_quoted_for_windows():
    inner = join_command([r"C:\my solvers\a.exe", "-v"], on_windows=True)
    line = join_command(["ddt", "validate", r"out\a.json", "--external", f"mine={inner}"], on_windows=True)
    assert line == r'ddt validate out\a.json --external "mine=""C:\my solvers\a.exe"" -v"'


def test_the_shell_of_this_system_passes_on_the_words():
    words = [*AWKWARD, join_command(AWKWARD)]
    line = join_command([sys.executable, "-c", "import json, sys; print(json.dumps(sys.argv[1:]))", *words])
    assert json.loads(subprocess.check_output(line, shell=True)) == words
