import re
from fractions import Fraction

import pytest
from cases import example, line

import ddt
from ddt.methods.solve import checked, explained

INSTANCE = line(0, 4, (1, 0, 4), (2, 0, 2))
WHOLE_WAY = ddt.Schedule([ddt.Leg("a0", [0, 4])])


@pytest.mark.parametrize(
    ("result", "fault"),
    [
        (ddt.Result("optimal"), "no schedule"),
        (ddt.Result("optimal", ddt.Schedule([ddt.Leg("a1", [0, 4])])), "outside the agent's area"),
        (ddt.Result("optimal", WHOLE_WAY, time=3), "claims time 3"),
        (ddt.Result("optimal", WHOLE_WAY, lower_bound=3), "below its time"),
        (ddt.Result("feasible", WHOLE_WAY, lower_bound=5), "above its own"),
        (ddt.Result("infeasible", WHOLE_WAY), "says infeasible"),
    ],
)
def test_a_wrong_result_never_reaches_the_user(result, fault):
    with pytest.raises(ddt.MethodError, match=fault):
        checked(INSTANCE, result)


def test_a_false_claim_of_infeasibility_never_reaches_the_user():
    with pytest.raises(ddt.MethodError, match="areas join the source to the target"):
        explained(INSTANCE, ddt.Result("infeasible"), ddt.Limits())


def test_the_time_is_the_checkers():
    result = checked(INSTANCE, ddt.Result("feasible", WHOLE_WAY, time=4.0000001, exact=False))
    assert result.time == result.schedule.legs[0].dropoff == 4


def test_search_keeps_its_bound_and_schedule_at_the_limit():
    result = ddt.solve(line(0, 30, (1, 0, 30), (10, 10, 20)), "search", time_limit=0)
    assert (result.status, result.lower_bound, result.time) == ("feasible", 21, 30)


@pytest.mark.parametrize(("name", "time"), [("figure", 5), ("fixed-starts", 9), ("line", Fraction(141, 10))])
def test_examples(name, time):
    assert ddt.solve(example(name)).time == time


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "serch"}, "did you mean 'search'"),
        ({"method": "search:cbc"}, "only a MILP method"),
        ({"method": 10}, "expected a method's name"),
        ({"time_limit": "10"}, "time limit"),
        ({"instance": "city.json"}, "ddt.read"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ddt.InputError, match=message):
        ddt.solve(**{"instance": INSTANCE} | arguments)


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (
            line(0, 10, (1, 0, 4), (1, 5, 10)),
            "nearest to the target at '4'; no agent covers the edge from there to '5'",
        ),
        (line(0, 10, (1, 3, 4), (1, 4, 10)), "cannot leave the source '0'.* resumes at '3'"),
        (line(0, 10, (1, 0, 4)), "none covers the rest"),
        (ddt.Instance(0, 3, [], edges=[(0, 1, 1), (2, 3, 1)]), "graph itself has no way"),
    ],
)
def test_infeasibility_is_explained(instance, reason):
    assert re.search(reason, ddt.solve(instance).detail)
