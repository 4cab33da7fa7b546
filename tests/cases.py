"""Instances and assertions that the tests share."""

import json
import os
import time
from fnmatch import fnmatch
from fractions import Fraction
from functools import cache
from importlib.util import find_spec
from itertools import combinations, count, islice
from pathlib import Path
from random import Random

import pytest
from oracle import brute_force, replay

import ddt
from ddt.core.features import Feature
from ddt.generators.batteries import with_small_pool
from ddt.generators.contests import CONTESTS, contest
from ddt.generators.tricky import tricky
from ddt.generators.variants import with_terms
from ddt.solvers.portfolio.technique import SharedState

TERMS = Feature.ARCS, Feature.LOADING, Feature.RANGE
ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
FIXTURES = ROOT / "tests" / "fixtures"
REFERENCE = Path(os.environ.get("DDT_REFERENCE", ROOT.parent / "shared"))


def example(name):
    return ddt.read(EXAMPLES / f"{name}.json")


def line(source, target, *agents):
    """Each agent is (speed, low, high), or (speed, low, high, start)."""
    fleet = [
        ddt.Agent(f"a{index}", speed, interval=(low, high), start=start[0] if start else None)
        for index, (speed, low, high, *start) in enumerate(agents)
    ]
    return ddt.Instance(source, target, fleet)


@cache
def solved_case(seed, shape=None, fixed=None):
    instance = tricky(Random(seed), shape, fixed)
    return instance, brute_force(instance)


@cache
def solved_case_with(features, seed, shape=None, fixed=None):
    rng = Random(seed)
    instance = with_terms(rng, tricky(rng, shape, fixed), features)
    return instance, brute_force(instance)


@cache
def contested_cases():
    """Small instances that the relaxation and the repair of its path do not settle, with their optima."""
    small = (tricky(Random(seed)) for seed in range(330))
    rivals = (contest(Random(seed), list(CONTESTS)[seed % len(CONTESTS)], 5 + seed % 3) for seed in range(40))
    unsettled = (each for each in (*small, *rivals) if not SharedState(each, ddt.Limits()).best.is_proved)
    return [(instance, brute_force(instance)) for instance in unsettled]


def seeded_with_terms(features, fixed):
    """Small instances that have just these terms, without end. In half, the last term makes the delivery later."""
    rng = Random(f"{'+'.join(features)} {fixed}")
    for index in count():
        shape = "line" if index % 3 == 0 and Feature.ARCS not in features else None
        while True:
            before = with_terms(rng, tricky(rng, shape, fixed), features[:-1])
            instance = with_terms(rng, before, features[-1:])
            if instance.features - {Feature.FIXED_STARTS} == set(features):
                optimum = brute_force(instance)
                if index % 2 or (optimum is not None and optimum != brute_force(before)):
                    yield instance, optimum
                    break


@cache
def cases_with_terms():
    """154 small instances with their optima: every mix of the terms, with free and with fixed starts."""
    mixes = [mix for size in (1, 2, 3) for mix in combinations(TERMS, size)]
    return [case for mix in mixes for fixed in (False, True) for case in islice(seeded_with_terms(mix, fixed), 11)]


@cache
def pool_cases(count):
    """Small instances with drones whose batteries compete, which the relaxation does not settle; and their optima."""
    cases, rng = [], Random("pools")
    while len(cases) < count:
        is_fixed = len(cases) % 2 == 1
        if rng.random() < 0.5:
            plain = contest(rng, rng.choice(list(CONTESTS)), rng.randint(4, 6), is_fixed)
        else:
            plain = tricky(rng, fixed=is_fixed)
        instance = with_small_pool(rng, with_terms(rng, plain, rng.sample(TERMS, rng.randint(0, 2))))
        if Feature.RANGE in instance.features and not SharedState(instance, ddt.Limits()).best.is_proved:
            cases.append((instance, brute_force(instance)))
    return cases


def assert_optimal(instance, result, optimum):
    if optimum is None:
        assert (result.status, result.time, result.schedule) == ("infeasible", None, None), instance.to_json()
        return
    assert result.status == "optimal", f"{result.detail}\n{instance.to_json()}"
    slack = 0 if result.exact else optimum / 10**6
    assert optimum - slack <= result.lower_bound <= optimum <= result.time <= optimum + slack, instance.to_json()


def assert_solves(method, instance, optimum):
    result = ddt.solve(instance, method)
    assert_optimal(instance, result, optimum)
    if optimum is not None:
        assert replay(instance, result.schedule) == result.time
    return result


def reference_names(*patterns):
    names = sorted(path.stem for path in (REFERENCE / "instances").glob("*.json"))
    return [name for name in names if any(fnmatch(name, pattern) for pattern in patterns)]


def reference(name):
    return ddt.read(REFERENCE / "instances" / f"{name}.json")


def assert_reference_answer(name, result):
    answer = json.loads((REFERENCE / "answers.json").read_text())[name]
    assert result.status == answer["status"], result.detail
    if answer["time"] is not None:
        if answer["exact"] and result.exact:
            assert result.time == Fraction(answer["time"])
        else:
            assert (
                result.time / Fraction(answer["time"]) == pytest.approx(1, abs=1e-6)
                if result.time
                else answer["time"] == "0"
            )


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)


def _if_installed(backend, package):
    return pytest.param(backend, marks=pytest.mark.skipif(find_spec(package) is None, reason=f"it needs {package}"))


MILP_BACKENDS = ["highs", "cbc", "scip", _if_installed("gurobi", "gurobipy"), _if_installed("cplex", "cplex")]
