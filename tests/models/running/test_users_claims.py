"""What is claimed for a model with numbers, names or an objective unlike ours."""

import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import highspy
import pytest
from cases import EXAMPLES, assert_optimal, line, solved_case

import ddt
from ddt.methods.solve import audit
from ddt.methods.table import find_method

MINE = f"{Path(__file__).with_name('users_models.py')}:"
OPTIMUM = Fraction(218, 7)
backends = pytest.mark.parametrize("backend", ["", ":cbc", ":scip"])


def path(unit=1):
    ends = [(1, 0, 211), (7, 42, 211), (6, 0, 42), (6, 132, 151)]
    return line(0, 211 * unit, *((speed, left * unit, right * unit) for speed, left, right in ends))


GAP = line(0, 9, (1, 0, 4), (2, 5, 9))


@backends
@pytest.mark.parametrize("model", ["long_names", "clashing_names", "modest_m", "free_objective"])
def test_a_sound_milp_is_optimal(model, backend):
    assert_optimal(path(), ddt.solve(path(), MINE + model + backend), OPTIMUM)


@pytest.mark.parametrize("model", ["floats", "floats_with_constant", "integers_with_constant"])
def test_a_sound_cpsat_model_is_optimal(model):
    assert_optimal(path(), ddt.solve(path(), MINE + model), OPTIMUM)


@pytest.mark.parametrize("unit", [Fraction(1, 10**20), 10**25])
def test_float_costs_and_lp_bounds_hold_in_any_unit(unit):
    assert_optimal(path(unit), ddt.solve(path(unit), MINE + "floats"), OPTIMUM * unit)
    for model in ("floats", "plain"):
        relaxed = find_method(MINE + model).load().relaxation(path(unit), ddt.Limits())
        assert float(relaxed.lower_bound / unit) == pytest.approx(218 / 7)


@backends
@pytest.mark.parametrize(
    ("model", "instance"),
    [("big_m", path()), ("big_m", GAP), ("huge_m", path()), ("modest_m", path(Fraction(1, 10**5)))],
)
def test_a_wide_span_of_coefficients_gives_no_claim(model, instance, backend):
    result = ddt.solve(instance, MINE + model + backend)
    assert not result.proved and result.lower_bound == 0 and "span of the model's coefficients" in result.detail


def test_a_big_m_added_to_our_milp_gives_no_claim(tmp_path):
    model = ddt.Model(path(), "milp-order")
    model.native += model.travel_time("a1") <= 1e12 * model.uses("a2")
    assert "span" in model.solve().detail
    with pytest.warns(UserWarning, match="span"):
        model.export(tmp_path / "m.lp")


@backends
def test_an_unbounded_milp_is_told_from_an_infeasible_one(backend):
    with pytest.raises(ddt.MethodError, match="unbounded"):
        ddt.solve(path(), MINE + "unbounded" + backend)
    assert ddt.solve(GAP, MINE + "free_objective" + backend).status == "infeasible"


@pytest.mark.parametrize("model", ["floats", "rounded", "plain"])
def test_a_users_infeasible_is_not_exact(model):
    result = ddt.solve(GAP, MINE + model)
    assert (result.status, result.exact) == ("infeasible", False)


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize("model", ["long_names", "clashing_names", "free_objective"])
def test_a_saved_milp_reads_back(tmp_path, model, ending):
    ddt.Model(path(), MINE + model).export(saved := tmp_path / f"m.{ending}")
    reader = highspy.Highs()
    reader.readModel(str(saved))
    reader.run()
    assert reader.getObjectiveValue() == pytest.approx(218 / 7)


def test_saved_float_costs_are_the_only_objective(tmp_path):
    with pytest.warns(UserWarning, match="presolve"):
        ddt.Model(path(), MINE + "floats").export(saved := tmp_path / "m.pbtxt")
    assert re.findall(r"^\w*objective", saved.read_text(), re.MULTILINE) == ["floating_point_objective"]


def test_rounding_is_named_with_a_tolerance_that_is_enough():
    with pytest.raises(ddt.MethodError, match="rounding") as too_high:
        ddt.solve(path(), MINE + "rounded")
    too_low = ddt.solve(path(), MINE + "rounded_down")
    assert too_low.status == "feasible" and "rounding" in too_low.detail
    for model, message in (("rounded", str(too_high.value)), ("rounded_down", too_low.detail)):
        enough = float(message.partition("--tolerance ")[2])
        assert enough < 1e-4 and ddt.solve(path(), MINE + model, tolerance=enough).status == "optimal"


def test_a_result_saved_under_a_tolerance_passes_the_checker_but_sets_nobody_elses(cli, tmp_path):
    ddt.write(path(), instance := tmp_path / "i.json")
    saved = tmp_path / "r.json"
    assert cli("solve", instance, "-m", MINE + "rounded_down", "--tolerance", "1e-3", "-o", saved).exit_code == 0
    result = ddt.read_result(saved)
    assert result.status == "optimal" and ddt.check(path(), result)
    assert audit(path(), result)[1] and not ddt.check(path(), replace(result, exact=True))


@pytest.mark.parametrize("tolerance", [-1e-3, 1, float("nan"), "tight"])
def test_a_bad_tolerance(tolerance):
    with pytest.raises(ddt.InputError, match="tolerance"):
        ddt.Limits(tolerance=tolerance)


@pytest.mark.parametrize(
    ("model", "message"), [("overflowing", "overflow"), ("maximising_floats", "minimise"), ("no_unit", "time_unit")]
)
def test_a_faulty_cpsat_model_gets_a_short_error(model, message):
    with pytest.raises(ddt.DDTError, match=message) as error:
        ddt.solve(path(), MINE + model)
    assert len(str(error.value)) < 300


def test_the_cpsat_example_agrees_with_brute_force():
    cases = [solved_case(seed, None, False) for seed in range(12)]
    results = [ddt.solve(instance, f"{EXAMPLES / 'formulation_cpsat.py'}:build") for instance, _ in cases]
    for result, (instance, optimum) in zip(results, cases, strict=True):
        if result.proved:
            assert_optimal(instance, result, optimum)
    assert sum(result.proved for result in results) >= 10
