from importlib import import_module
from itertools import islice

import pytest
from click.testing import CliRunner
from systems import WINE

from ddt.cli import main

pytest.register_assert_rewrite("cases", "oracle")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    try:
        return (yield)
    except ImportError as error:
        if WINE and error.name == "_python_calamine":
            pytest.skip("python-calamine needs bcryptprimitives.dll, which Windows has and this Wine lacks")
        raise


@pytest.fixture
def cli():
    def run(*arguments):
        return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)

    return run


class InThisProcess:
    """In place of `SecondCore`, which takes a second to start: the first results of the job, one for each turn."""

    takes_turns, has_ended = True, False

    def __init__(self, module, _):
        self.module = import_module(module)

    def start(self, task):
        self.job = islice(self.module.job(task), 8)

    def results(self, may_wait=True):
        results = list(islice(self.job, may_wait))
        self.has_ended = not results
        return results

    def close(self):
        pass


@pytest.fixture
def one_process(monkeypatch):
    monkeypatch.setattr("ddt.solvers.priced.corridor.SecondCore", InThisProcess)
