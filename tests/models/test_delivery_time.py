"""`Model.delivery_time`, and the manual's inequality on both engines."""

from fractions import Fraction

import pytest
from cases import EXAMPLES, example

import ddt
from ddt.generators import generate

FORMULATIONS = ["milp-flow", "milp-order", "cpsat-flow", "cpsat-order"]


@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.parametrize("name", ["figure", "fixed-starts"])
def test_a_deadline_holds_just_if_the_optimum_meets_it(method, name):
    instance = example(name)
    optimum = ddt.solve(instance).time
    model = ddt.Model(instance, method)
    model.native.add(model.delivery_time() <= model.duration(optimum))
    result = model.solve()
    assert (result.status, result.time) == ("optimal", optimum)
    model.native.add(model.delivery_time() <= model.duration(optimum * Fraction(99, 100)))
    assert model.solve().status == "infeasible"


@pytest.mark.parametrize("method", FORMULATIONS)
def test_it_outlasts_the_objective(method):
    instance = example("figure")
    model = ddt.Model(instance, method)
    replace_objective = model.native.minimize if method.startswith("cpsat") else model.native.setObjective
    replace_objective(model.handover_count())
    model.native.add(model.delivery_time() <= model.duration(5))
    assert model.solve().time == 5


@pytest.mark.parametrize("method", ["cpsat-flow", "cpsat-order"])
@pytest.mark.parametrize("has_starts", [False, True])
def test_a_tight_lower_bound_keeps_the_optimum_where_times_are_rounded(method, has_starts):
    agents = [
        ddt.Agent(f"a{i}", 1 + Fraction(i + 1, 10**17 + 3 * i), interval=(i, i + 1), start=i if has_starts else None)
        for i in range(6)
    ]
    instance = ddt.Instance(0, 6, agents)
    optimum = ddt.solve(instance).time
    model = ddt.Model(instance, method)
    model.native.add(model.delivery_time() >= model.duration(optimum))
    result = model.solve()
    assert (result.status, result.time) == ("optimal", optimum)


@pytest.mark.parametrize("function", ["with_waiting", "with_waiting_cpsat"])
def test_the_example_keeps_the_optimum_on_milp_and_cpsat(function):
    instance = generate("fixed-lattice-2-3")
    result = ddt.solve(instance, f"{EXAMPLES}/inequality.py:{function}")
    assert (result.status, result.time) == ("optimal", ddt.solve(instance).time)
