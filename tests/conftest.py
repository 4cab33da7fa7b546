import pytest
from click.testing import CliRunner

from ddt.cli import main

pytest.register_assert_rewrite("cases", "oracle")


@pytest.fixture
def cli():
    def run(*arguments):
        return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)

    return run
