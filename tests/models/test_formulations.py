from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import highspy
import pytest
from cases import (
    EXAMPLES,
    FIXTURES,
    assert_optimal,
    assert_solves,
    example,
    line,
    solved_case,
)
from google.protobuf import text_format
from oracle import brute_force
from ortools.sat import cp_model_pb2
from ortools.sat.python import cp_model

import ddt
from ddt.generators import generate, partition_reduction
from ddt.models.data.names import safe_names
from ddt.models.running.cpsat.integer_time import IntegerTime
from ddt.models.running.evidence import Evidence
from ddt.models.running.outcome import Outcome
from ddt.models.running.scale import Scale

NAMED = ["cpsat-flow", "cpsat-order", "milp-flow", "milp-order"]
ALL = [*NAMED, "cpsat", "milp"]
ODD_NAMES = ["a b", "a_b", "ab", "AB", "e1", "\\ End\n", "北", "", "x" * 300, "depot.", "<=", "-1"]


@pytest.mark.parametrize("method", ALL)
@pytest.mark.slow
def test_fixed_starts_agree_with_brute_force(method):
    results = [assert_solves(method, *solved_case(seed, None, True)) for seed in range(60)]
    assert (
        sum(bool(result.schedule and result.schedule.legs and result.schedule.legs[0].pickup) for result in results) > 5
    )


@pytest.mark.slow
@pytest.mark.parametrize("method", ALL)
@pytest.mark.parametrize("numbers", [(1, 2, 3), (1, 3)])
def test_costs_that_span_more_than_an_engine_resolves(method, numbers):
    instance = partition_reduction(numbers, 2).instance
    optimum, result = ddt.solve(instance, "path").time, ddt.solve(instance, method)
    assert result.status == "optimal"
    assert result.lower_bound <= optimum <= result.time <= optimum * (1 + Fraction(1, 10**6))


@pytest.mark.parametrize("method", ["cpsat-flow", "cpsat-order", "cpsat"])
def test_numbers_past_31_bits_are_not_presolved(method, capfd):
    instance = ddt.read(FIXTURES / "cpsat-presolve-overflow.json")
    assert_solves(method, instance, brute_force(instance))
    ddt.solve(line(0, 10**12, (1, 0, 1), (1, 1, 10**12)), method, verbose=True)
    assert "cp_model_presolve: false" in capfd.readouterr().err


def test_cpsat_says_when_it_rounds():
    whole = ddt.solve(example("line"), "cpsat-flow")
    rounded = ddt.solve(line(0, 1, *((10**18 + index, 0, 1, 1) for index in range(3))), "cpsat-flow")
    assert [(result.status, result.exact) for result in (whole, rounded)] == [("optimal", True), ("optimal", False)]


@pytest.mark.slow
def test_cpsat_meets_a_real_time_out():
    result = ddt.solve(generate("islands-30-100"), "cpsat-flow", time_limit=1.5)
    assert not result.proved and "time limit" in result.detail
    assert result.lower_bound < ddt.solve(generate("islands-30-100"), "search", time_limit=0).time


def test_cpsat_gets_threads_and_seed_and_logs_to_standard_error(capfd):
    ddt.solve(example("line"), "cpsat", verbose=True, seed=77, threads=3)
    out, err = capfd.readouterr()
    assert not out and "random_seed: 77" in err and "num_workers: 3" in err


@pytest.mark.parametrize("method", ["cpsat-order", "milp-order"])
def test_a_large_order_model_is_refused(method):
    with pytest.raises(ddt.NotApplicableError, match=r"limit is 3,000,000.*cpsat and milp"):
        ddt.solve(line(0, 1, *[(1, 0, 1)] * 1300), method)


@pytest.mark.parametrize(
    ("outcome", "status"),
    [
        (Outcome(ddt.Status.OPTIMAL, bound=Fraction(4)), "optimal"),
        (Outcome(ddt.Status.OPTIMAL, bound=Fraction("3.9999")), "feasible"),
        (Outcome(ddt.Status.OPTIMAL, bound=Fraction("4.0001")), "feasible"),
        (Outcome(ddt.Status.FEASIBLE, bound=Fraction(4)), "feasible"),
        (Outcome(ddt.Status.INFEASIBLE), "feasible"),
    ],
)
def test_optimal_needs_a_finished_engine_whose_bound_meets_the_checked_time(outcome, status):

    outcome = replace(outcome, schedule=ddt.Schedule([ddt.Leg("a0", [0, 4])]))
    result = Evidence(line(0, 4, (1, 0, 4))).conclude(outcome, Scale(1, 9, is_complete=True))
    assert result.status == status and result.lower_bound <= 4


@pytest.mark.parametrize("method", NAMED)
def test_a_user_adds_a_constraint(method):
    model = ddt.Model(example("figure"), method)
    assert model.solve().time == 5
    model.native.add(model.uses("green") == 0)
    assert (model.solve().status, model.solve().time) == ("optimal", 10)
    model.native.add(model.uses("blue") == 0)
    assert model.solve().status == "infeasible"


@pytest.mark.parametrize("method", ["cpsat-order", "milp-order"])
def test_an_order_model_can_force_an_agent_in(method):
    model = ddt.Model(example("figure"), method)
    model.native.add(model.uses("purple") == 1)
    result = model.solve()
    assert result.time == Fraction(11, 2) and "purple" in [leg.agent for leg in result.schedule.legs]


def test_a_schedule_from_a_run_of_ones_own():
    model, solver = ddt.Model(example("figure"), "cpsat-order"), cp_model.CpSolver()
    assert solver.solve(model.native) == cp_model.OPTIMAL
    assert ddt.check(example("figure"), model.schedule(solver)).time == solver.objective_value * model.time_unit == 5


def test_a_native_milp_whose_times_span_too_much_claims_nothing(tmp_path):
    instance = line(0, 1, (1, 0, 1), ("1e-9", 0, 1, 1))
    with pytest.raises(ddt.NotApplicableError, match="orders of magnitude"):
        ddt.Model(instance, "milp-flow").solve()
    with pytest.warns(UserWarning, match="orders of magnitude"):
        ddt.Model(instance, "milp-order").export(tmp_path / "model.lp")
    assert ddt.Model(instance, "cpsat-flow").solve().time == ddt.solve(instance, "milp-flow").time == 1


def test_a_reduced_model_takes_no_constraints():
    with pytest.raises(ddt.NotApplicableError, match="milp-flow"):
        ddt.Model(example("figure"), "milp").solve()


def odd_instance(unit=1):
    edges = [(u, v, 2 * unit) for u, v in pairwise(ODD_NAMES)]
    agents = [
        ddt.Agent(name, 4, vertices=ODD_NAMES[index : index + 3], start=name) for index, name in enumerate(ODD_NAMES)
    ]
    return ddt.Instance(ODD_NAMES[0], ODD_NAMES[-1], agents, edges=edges)


def test_safe_names_are_distinct_and_readable():
    names = safe_names([*ODD_NAMES, "van"])
    assert len({name.lower() for name in names}) == len(names) and names[-1] == "van"


@pytest.mark.parametrize("method", ["milp-flow", "milp-order", "milp"])
@pytest.mark.parametrize("ending", ["lp", "MPS"])
@pytest.mark.parametrize("unit", [1, Fraction(1, 10**12)])
def test_an_exported_milp_solves(tmp_path, method, ending, unit):
    model = ddt.Model(odd_instance(unit), method)
    model.export(tmp_path / f"model.{ending}")
    reader = highspy.Highs()
    assert reader.readModel(str(tmp_path / f"model.{ending}")) == highspy.HighsStatus.kOk
    reader.run()
    assert reader.getObjectiveValue() * model.time_unit / unit == pytest.approx(5.5)
    assert (model.time_unit == 1) == (unit == 1)


def test_the_schedule_of_a_cpsat_model_asks_for_the_solver():
    with pytest.raises(ddt.InputError, match="pass the CpSolver"):
        ddt.Model(example("figure"), "cpsat-order").schedule()


@pytest.mark.parametrize("term", ["loading", "ready"])
def test_an_exported_milp_gets_a_finer_unit_where_times_differ_by_less_than_a_solver_sees(term):
    def time_unit(delay):
        agents = [ddt.Agent(f"a{i}", 1, edges=[("s", "t")], **{term: i * delay}) for i in (1, 2)]
        return ddt.Model(ddt.Instance("s", "t", agents, edges=[("s", "t", 2)]), "milp-flow").time_unit

    assert time_unit(Fraction(1, 10**6)) < time_unit(1) == 1


@pytest.mark.parametrize("method", ["cpsat-flow", "cpsat-order", "cpsat"])
@pytest.mark.parametrize("ending", ["pb", "pbtxt"])
def test_an_exported_cpsat_model_solves(cli, tmp_path, method, ending):
    ddt.write(odd_instance(), tmp_path / "i.json")
    assert cli("export", tmp_path / "i.json", "--method", method, "-o", tmp_path / f"m.{ending}").exit_code == 0
    data, model, solver = (tmp_path / f"m.{ending}").read_bytes(), cp_model.CpModel(), cp_model.CpSolver()
    text = text_format.MessageToString(cp_model_pb2.CpModelProto.FromString(data)) if ending == "pb" else data.decode()
    model.proto.parse_text_format(text)
    assert solver.solve(model) == cp_model.OPTIMAL
    assert solver.objective_value == pytest.approx(5.5)


@pytest.mark.parametrize(("method", "name"), [("search", "m.lp"), ("milp-flow", "m.pb"), ("cpsat", "m.lp")])
def test_bad_exports(cli, tmp_path, method, name):
    assert cli("export", EXAMPLES / "figure.json", "--method", method, "-o", tmp_path / name).exit_code == 2
    assert not list(tmp_path.iterdir())


ORDER = ["cpsat-order", "milp-order"]


def legs_of(result):
    return [(leg.agent, leg.route[0], leg.route[-1]) for leg in result.schedule.legs]


@pytest.mark.parametrize("method", ORDER)
@pytest.mark.parametrize("words", ["grid-4-4", "fixed-grid-4-4", "road-5-16", "fixed-line-5"])
def test_an_order_model_with_flows_for_travel(method, words):
    flows = 0
    for seed in range(3):
        instance = generate(words, seed=seed)
        model = ddt.Model(instance, method)
        assert_optimal(instance, model.solve(), brute_force(instance))
        flows += len(model._formulation.legs.rides)
    assert flows


@pytest.mark.parametrize("method", ORDER)
def test_limits_on_handovers_and_on_range(method):
    instance = line(0, 12, (1, 0, 12), (4, 0, 4), (4, 4, 8), (2, 8, 12), (1, 2, 6))

    def best(rule):
        model = ddt.Model(instance, method)
        model.native.add(rule(model))
        return model.solve()

    assert [best(lambda model, most=most: model.handover_count() <= most).time for most in range(3)] == [12, 9, 4]
    assert best(lambda model: model.follows("a1", "a2") == 0).time == Fraction(11, 2)
    assert best(lambda model: model.travel_time("a3") <= model.duration(2)).time == 4
    assert best(lambda model: model.travel_time("a3") <= model.duration("1.99")).time == 6
    assert ("a1", "2", "4") in legs_of(best(lambda model: model.picks_up("a1", 2) == 1))
    assert ("a2", "4", "6") in legs_of(best(lambda model: model.drops_off("a2", 6) == 1))


def test_a_flow_model_has_no_order():
    with pytest.raises(ddt.NotApplicableError, match="use milp-order or cpsat-order"):
        ddt.Model(example("figure"), "milp-flow").follows("blue", "green")


def test_times_are_rounded_before_cpsat_would_lose_its_lp():
    times, scale = [2**50, 2**50 + 1], Scale(2**54, 2**55, is_complete=True)
    assert IntegerTime(times, 0, scale, rows=100).exact
    rounded = IntegerTime(times, 0, scale, rows=2000)
    assert not rounded.exact and 2000 * rounded(scale.horizon) < 2**63
