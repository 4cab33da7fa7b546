"""An option that is given twice."""

import json

import click
from cases import EXAMPLES

from ddt.cli import main

FIGURE = EXAMPLES / "figure.json"
CONTEXT = click.Context(main)
OPTIONS = [
    (name, option)
    for name in main.list_commands(CONTEXT)
    for option in main.get_command(CONTEXT, name).params
    if isinstance(option, click.Option) and not option.is_flag
]


def test_in_every_command_two_values_for_one_option_are_an_error(cli):
    for name, option in OPTIONS:
        values = getattr(option.type, "choices", ["1", "2"])
        if not option.multiple and len(values) > 1:
            first, second = values[:2]
            run = cli(name, option.opts[0], first, option.opts[-1], second)
            assert run.exit_code == 2 and f"both {first!r} and {second!r}" in run.stderr, (name, option.name)


def test_every_list_may_be_given_twice():
    lists = [option for _, option in OPTIONS if "," in (option.metavar or "")]
    assert len(lists) > 8 and all(option.multiple for option in lists)


def test_the_same_value_twice_is_fine_and_opposite_flags_are_not(cli):
    assert cli("solve", FIGURE, "--time-limit", "5", "--time-limit=5.0", "-v", "-v").exit_code == 0
    run = cli("compare", FIGURE, "--lp", "--no-lp")
    assert run.exit_code == 2 and "contradict" in run.stderr


def test_lists_add_up(cli):
    run = cli("validate", FIGURE, "--methods", "search", "--methods", "enumerate", "--json")
    assert json.loads(run.stdout)["settings"]["methods"] == ["search", "enumerate"]
    run = cli("solve", FIGURE, "--without", "green", "--without", "blue", "--json")
    assert json.loads(run.stdout)["stats"]["what_if"] == "--without green,blue"
    run = cli("solve", FIGURE, "--order", "blue", "--order", "green,red", "--json")
    assert json.loads(run.stdout)["time"] == "5"
