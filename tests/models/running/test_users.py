"""A user's formulation gets what ours get."""

import json
from fractions import Fraction

import highspy
import pytest
from cases import EXAMPLES, FIXTURES, assert_optimal, example, line, solved_case

import ddt
from ddt.models.running.outcome import Outcome
from ddt.models.running.users import require_consistent
from ddt.validation import compare, cross_check

EXAMPLE = f"{EXAMPLES / 'formulation.py'}:build"
ONE_AGENT = '''
import ddt, pulp
from ortools.sat.python import cp_model

def cpsat(instance, *, slowdown=1):
    """Right on a line that one agent crosses."""
    model = cp_model.CpModel()
    picks = [model.new_bool_var(agent.name) for agent in instance.agents]
    model.add_exactly_one(picks)
    model.minimize(sum(int(slowdown * 60 / agent.speed) * pick for agent, pick in zip(instance.agents, picks)))
    def read(solver):
        return [ddt.Leg(agent.name, [0, 6]) for agent, pick in zip(instance.agents, picks) if solver.value(pick)]
    return ddt.Formulation(model, read, time_unit="0.1")

def too_high(instance):
    return cpsat(instance, slowdown=2)

def too_low(instance):
    return cpsat(instance, slowdown=0.5)

def no_route(instance):
    return ddt.Formulation(cpsat(instance).native, lambda solver: [])

def maximises(instance):
    problem = pulp.LpProblem("up", pulp.LpMaximize)
    problem += problem.add_variable("x", 0, 1)
    return ddt.Formulation(problem, list)

def with_stats(instance):
    return {**ddt.solve(instance, "path").to_dict(), "stats": {"lp_bound": 1.5, "variables": 7}}
'''
TWO = line(0, 6, (2, 0, 6), (3, 0, 6))


@pytest.fixture
def mine(tmp_path):
    (tmp_path / "mine.py").write_text(ONE_AGENT)
    return f"{tmp_path / 'mine.py'}:"


@pytest.mark.parametrize("backend", ["", ":cbc", ":scip"])
def test_the_example_milp_agrees_with_brute_force(backend):
    cases = [solved_case(seed, None, False) for seed in range(12)]
    results = [ddt.solve(instance, EXAMPLE + backend) for instance, _ in cases]
    for result, (instance, optimum) in zip(results, cases, strict=True):
        if result.proved:
            assert_optimal(instance, result, optimum)
    assert sum(result.proved for result in results) >= 10


@pytest.mark.parametrize("backend", ["", ":cbc"])
@pytest.mark.parametrize("unit", [Fraction(1, 10**9), Fraction(1, 100), 10**9])
def test_a_users_milp_is_right_in_any_unit(backend, unit):
    instance = line(0, 3 * unit, (1, 0, 3 * unit), ("1.0001", unit, 2 * unit), ("1.0002", 0, unit))
    assert_optimal(instance, ddt.solve(instance, EXAMPLE + backend), ddt.solve(instance, "path").time)


def test_a_users_milp_is_exported(cli, tmp_path):
    assert cli("export", EXAMPLES / "figure.json", "--method", EXAMPLE, "-o", tmp_path / "m.lp").exit_code == 0
    reader = highspy.Highs()
    reader.readModel(str(tmp_path / "m.lp"))
    reader.run()
    assert reader.getObjectiveValue() == pytest.approx(5)


def test_a_users_milp_keeps_its_objective_through_a_run():
    model = ddt.Model(example("figure"), EXAMPLE)
    assert [model.solve().time, model.solve().time, model.native.objective.value()] == pytest.approx([5, 5, 5])


def test_a_users_cpsat_model(mine, tmp_path):
    result = ddt.solve(TWO, mine + "cpsat")
    assert (result.status, result.time, result.exact, result.stats["variables"]) == ("optimal", 2, False, 2)
    ddt.Model(TWO, mine + "cpsat").export(tmp_path / "m.pbtxt")
    assert "exactly_one" in (tmp_path / "m.pbtxt").read_text()


def test_an_objective_below_the_time_proves_nothing(mine):
    result = ddt.solve(TWO, mine + "too_low")
    assert (result.status, result.time) == ("feasible", 2) and "optimum is below" in result.detail


@pytest.mark.parametrize(
    ("function", "message"),
    [
        ("too_high", "its own schedule takes only 2"),
        ("no_route", "no feasible schedule"),
        ("maximises", "must minimise"),
        ("cpsat:cbc", "only a MILP takes a back end"),
        ("cspat", "has no function 'cspat'.*cpsat"),
    ],
)
def test_a_faulty_formulation_is_named(mine, function, message):
    with pytest.raises(ddt.DDTError, match=message):
        ddt.solve(TWO, mine + function)


@pytest.mark.parametrize("function", ["cpsat", "with_stats"])
def test_a_back_end_for_what_is_no_milp_is_not_the_models_fault(mine, function):
    check = cross_check(TWO, ["search", name := f"{mine}{function}:cbc"])
    assert not check.findings and "takes a back end" in check.skipped[name]


def test_no_time_gives_no_claim():
    assert ddt.solve(example("figure"), EXAMPLE, time_limit=0).status == "unknown"


@pytest.mark.slow
def test_compare_reads_sizes_and_bounds_of_any_method(mine):
    milp, cpsat, stats, _ = compare([TWO], [EXAMPLE, mine + "cpsat", mine + "with_stats"])
    assert [row.status for row in (milp, cpsat, stats)] == ["optimal"] * 3
    assert [row.variables for row in (milp, cpsat, stats)] == [4, 2, 7]
    assert [row.lp_bound for row in (milp, cpsat, stats)] == pytest.approx([2, 2, 1.5], rel=1e-6)
    assert stats.root_gap == pytest.approx(0.25)


def test_a_model_that_does_not_apply_is_left_out(cli):
    run = cli("validate", FIXTURES / "solving/line-fixed.json", "--methods", f"search,path,{EXAMPLE}", "--json")
    assert "knows no waiting" in json.loads(run.stdout)["instances"][0]["skipped"][EXAMPLE]


def test_every_kind_of_constraint_has_non_zeros():
    from ortools.sat.python import cp_model

    from ddt.models.running.users import UsersModel

    model = cp_model.CpModel()
    x, y, flag = model.new_int_var(0, 3, "x"), model.new_int_var(0, 3, "y"), model.new_bool_var("flag")
    model.minimize(x)
    additions = [
        (lambda: model.add(x + y >= 1), 2),
        (lambda: model.add(x + y <= 2).only_enforce_if(flag), 3),
        (lambda: model.add_all_different([x, y]), 2),
        (lambda: model.add_allowed_assignments([x, y], [(0, 1), (1, 2), (2, 3)]), 2 + 6),
        (lambda: model.add_max_equality(x, [y, flag]), 3),
        (lambda: model.add_circuit([(0, 1, flag), (1, 0, flag)]), 2),
    ]
    total = 0
    for add, count in additions:
        add()
        total += count
        assert UsersModel(example("line"), ddt.Formulation(model, list), None, {}).problem.size()["nonzeros"] == total


@pytest.mark.parametrize(("bound", "is_offered"), [("5.01", True), ("8.3", False)])
def test_a_tolerance_is_offered_only_for_what_may_be_rounding(bound, is_offered):
    instance = ddt.read(EXAMPLES / "figure.json")
    outcome = Outcome(ddt.Status.OPTIMAL, ddt.solve(instance).schedule, Fraction(bound))
    with pytest.raises(ddt.MethodError, match="a constraint may be invalid") as error:
        require_consistent(instance, outcome, Fraction(1, 10**6))
    assert ("--tolerance" in str(error.value)) == is_offered
