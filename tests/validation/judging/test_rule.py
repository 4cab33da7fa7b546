from fractions import Fraction

import pytest
from cases import line

from ddt import Leg, Result, Schedule
from ddt.validation.judging.rule import judge
from ddt.validation.running.runs import Run, Subject

INSTANCE = line(0, 4, (1, 0, 4), (2, 0, 4), ("2.000001", 0, 4), (9, 0, 1))
SLOW, NEAR, BEST = (Schedule([Leg("a3", [0, 1]), Leg(agent, [1, 4])]) for agent in ("a0", "a1", "a2"))
ILLEGAL = Schedule([Leg("a3", [0, 4])])


def verdict_on(*claims):
    runs = [claim if isinstance(claim, Run) else Run(claim) for claim in claims]
    return judge(Subject("test", INSTANCE), runs)


def claim(method, status, schedule=None, **fields):
    return Result(status, schedule, method=method, **fields)


RIGHT = claim("right", "optimal", BEST)


@pytest.mark.parametrize(
    ("other", "verdict", "kind"),
    [
        (claim("x", "optimal", BEST), "agree", None),
        (claim("x", "optimal", NEAR, exact=False), "agree", None),
        (claim("x", "optimal", NEAR), "disagree", "refuted"),
        (claim("x", "optimal", SLOW, exact=False), "disagree", "refuted"),
        (claim("x", "infeasible"), "disagree", "refuted"),
        (claim("x", "unknown", lower_bound=2), "disagree", "refuted"),
        (claim("x", "feasible", SLOW, lower_bound=2), "disagree", "refuted"),
        (claim("x", "optimal", ILLEGAL), "disagree", "invalid"),
        (claim("x", "optimal", BEST, time=1), "disagree", "invalid"),
        (claim("x", "optimal"), "disagree", "invalid"),
        (Run.without_answer("x", "boom", "crashed"), "disagree", "crash"),
        (claim("x", "unknown", lower_bound=1), "inconclusive", None),
        (claim("x", "feasible", BEST), "inconclusive", None),
        (claim("x", "optimal", BEST, stats={"proved_by": "right"}), "inconclusive", None),
        (Run.without_answer("x", "not a path", "skipped"), "inconclusive", None),
    ],
)
def test_the_rule(other, verdict, kind):
    check = verdict_on(RIGHT, other)
    assert check.verdict == verdict
    assert [(finding.method, finding.kind) for finding in check.findings] == ([("x", kind)] if kind else [])


def test_one_checked_schedule_outweighs_a_majority():
    check = verdict_on(claim("a", "optimal", SLOW), claim("b", "optimal", SLOW), claim("lone", "feasible", BEST))
    assert [(finding.method, finding.witness) for finding in check.findings] == [("a", "lone"), ("b", "lone")]
    assert "28/9" in check.findings[0].message


def test_an_infeasible_schedule_refutes_nobody():
    check = verdict_on(RIGHT, claim("cheat", "optimal", ILLEGAL, time=Fraction(4, 9)))
    assert not check.is_wrong("right")


def test_a_time_out_does_not_spoil_an_agreement():
    assert verdict_on(RIGHT, claim("b", "optimal", BEST), claim("c", "unknown"))


ROUNDED = line(0, 4, ("1.9998", 0, 4), (2, 0, 4))
ALMOST, FASTEST = (Schedule([Leg(agent, [0, 4])]) for agent in ("a0", "a1"))


@pytest.mark.parametrize(
    "rounded",
    [
        claim("x", "optimal", ALMOST, exact=False),
        claim("x", "optimal", ALMOST, exact=False, tolerance="0.5"),  # the user sets it, not the solver
        claim("x", "unknown", lower_bound="2.0002", exact=False),
        claim("x", "optimal", FASTEST, time="2.0002", exact=False),
        claim("x", "optimal", FASTEST, lower_bound="1.9998", exact=False),
    ],
)
def test_a_small_error_names_rounding_and_passes_with_a_larger_tolerance(rounded):
    subject, runs = Subject("test", ROUNDED), [Run(claim("right", "optimal", FASTEST)), Run(rounded)]
    [finding] = judge(subject, runs).findings
    assert "0.0001 may be rounding" in finding.message and "--tolerance" in finding.message
    assert not judge(subject, runs, Fraction(1, 1000)).findings


def test_the_tolerance_excuses_no_exact_claim():
    runs = [Run(claim("right", "optimal", FASTEST)), Run(claim("x", "optimal", ALMOST))]
    [finding] = judge(Subject("test", ROUNDED), runs, Fraction(1, 1000)).findings
    assert "rounding" not in finding.message


def test_a_large_error_is_not_put_down_to_rounding():
    assert "rounding" not in str(verdict_on(RIGHT, claim("x", "optimal", SLOW, exact=False)))


def test_a_float_that_is_said_to_be_exact_gets_a_hint():
    time = float(verdict_on(RIGHT).results[0].time)
    assert '"exact": false' in str(verdict_on(claim("x", "optimal", BEST, time=time)))


def test_a_finding_has_decimals_beside_fractions():
    runs = [Run(claim("search", "optimal", Schedule([Leg("a0", [0, 1])]))), Run(claim("mine", "infeasible"))]
    assert "1/3 = 0.3333333" in str(judge(Subject("test", line(0, 1, (3, 0, 1))), runs))
