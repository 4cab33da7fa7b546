"""Loading, range and one-way arcs in the models."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from cases import EXAMPLES, assert_optimal, assert_solves, cases_with_terms, line, pool_cases
from oracle import brute_force

import ddt
from ddt.core.features import Feature
from ddt.generators import generate

FLOW, ORDER, TUNED = ["cpsat-flow", "milp-flow"], ["cpsat-order", "milp-order"], ["cpsat", "milp"]
NAMED = FLOW + ORDER
OWN = [f"{EXAMPLES / name}:build" for name in ("formulation.py", "formulation_cpsat.py")]
HAIR = Fraction(1, 10**9)


def with_terms(instance, *terms):
    agents = [replace(agent, **own) for agent, own in zip(instance.agents, terms, strict=True)]
    return replace(instance, agents=agents)


@pytest.fixture
def as_if_large(monkeypatch):
    """The flow models treat each area as they do a large one."""
    monkeypatch.setattr("ddt.models.data.ranges._FEW_STOPS", -1)


@pytest.mark.parametrize("method", NAMED + TUNED)
@pytest.mark.parametrize("stride", [7, pytest.param(1, marks=pytest.mark.slow)])
def test_the_terms_agree_with_brute_force(method, stride):
    for case in cases_with_terms()[::stride]:
        assert_solves(method, *case)


@pytest.mark.parametrize("method", OWN, ids=["milp", "cpsat"])
def test_the_examples_state_the_terms(method):
    """They prove nothing where the times span too much."""
    cases = [case for case in cases_with_terms() if not case[0].has_fixed_starts][::3]
    runs = [(instance, ddt.solve(instance, method), optimum) for instance, optimum in cases]
    proved = [run for run in runs if run[1].proved]
    assert len(proved) > 0.8 * len(cases)
    for run in proved:
        assert_optimal(*run)


@pytest.mark.slow
@pytest.mark.parametrize("method", TUNED)
@pytest.mark.parametrize("count", [60, pytest.param(600, marks=pytest.mark.slow)])
def test_the_reduced_models_take_batteries_that_compete(method, count):
    for case in pool_cases(count):
        assert_solves(method, *case)


@pytest.mark.parametrize("method", NAMED)
def test_a_range_may_call_for_a_handover_that_is_otherwise_useless(method):
    def on_path(*agents):
        fleet = [ddt.Agent(f"a{i}", speed, vertices=[0, 1, 2], range=most) for i, (speed, most) in enumerate(agents)]
        return ddt.Instance(0, 2, fleet, edges=[(0, 1, 1), (1, 2, 1)])

    assert_solves(method, on_path((1, 1), (1, 1)), 2)
    assert_solves(method, on_path((1, 1)), None)
    assert_solves(method, on_path((1, 1), ("1/2", None)), 3)


def tight(spare, has_walker=True):
    """The drone needs 1 + 3 + 2 and some hairs to deliver and get home, and may not go back the way that it came."""
    edges = [("home", "s", 1 + HAIR), ("s", "u", 1 + HAIR), ("u", "v", 1), ("v", "t", 1 + HAIR), ("t", "home", 2)]
    ring = [edge[:2] for edge in edges]
    drone = ddt.Agent("drone", 10, arcs=ring, start="home", returns=True, range=6 + 3 * HAIR + spare)
    walker = ddt.Agent("walker", 1, vertices=["s", "u", "v", "t"])
    return ddt.Instance("s", "t", [drone, walker][: 1 + has_walker], edges=edges)


def hairs(spare, has_walker=True):
    """Each arc is in range by itself, so only the whole leg can be too long."""
    drone = ddt.Agent("drone", 10, vertices=range(4), range=3 + 2 * HAIR + spare)
    walker = ddt.Agent("walker", 1, vertices=range(4))
    return ddt.Instance(0, 3, [drone, walker][: 1 + has_walker], edges=[(0, 1, 1 + HAIR), (1, 2, 1 + HAIR), (2, 3, 1)])


@pytest.mark.parametrize("method", NAMED)
@pytest.mark.parametrize("make", [tight, hairs])
def test_a_range_that_is_just_met_or_just_missed(method, make):
    assert brute_force(make(0)) < 1 < brute_force(make(-HAIR))
    for instance in (make(0), make(-HAIR), make(0, has_walker=False), make(-HAIR, has_walker=False)):
        assert_solves(method, instance, brute_force(instance))


@pytest.mark.parametrize("method", FLOW)
@pytest.mark.parametrize("make", [tight, hairs])
def test_the_same_in_a_large_area(method, make, as_if_large):
    test_a_range_that_is_just_met_or_just_missed(method, make)


@pytest.mark.parametrize("method", FLOW)
def test_a_small_area_needs_no_second_run(method, monkeypatch):
    monkeypatch.setattr("ddt.models.data.ranges.Ranges.rows_against", lambda self, schedule: [])
    assert_solves(method, hairs(-HAIR), brute_force(hairs(-HAIR)))


@pytest.mark.slow
@pytest.mark.parametrize(("method", "few"), [*((method, 50) for method in NAMED), *((method, -1) for method in FLOW)])
def test_lengths_that_are_a_hair_off_their_ranges(method, few, monkeypatch):
    monkeypatch.setattr("ddt.models.data.ranges._FEW_STOPS", few)
    random = Random(0)
    for instance, _ in cases_with_terms():
        if Feature.RANGE in instance.features and not instance.is_line:
            edges = [(u, v, length * (1 + random.randint(-1, 1) * HAIR)) for u, v, length in instance.edges]
            shaken = replace(instance, edges=list({frozenset(edge[:2]): edge for edge in edges}.values()))
            assert_solves(method, shaken, brute_force(shaken))


def far_from_home():
    """The way out, the ride and the way home each count: without any one of them, the drone would go further."""
    edges = [(v, v + 1, 1) for v in range(4)] + [("home", v, 2) for v in range(5)]
    drone = ddt.Agent("drone", 100, vertices=["home", *range(5)], start="home", returns=True, range=6)
    return ddt.Instance(0, 4, [drone, *(ddt.Agent(name, 1, vertices=range(5)) for name in "ab")], edges=edges)


@pytest.mark.parametrize("method", FLOW)
def test_the_row_of_a_range_is_enough_where_it_is_not_rounded(method, monkeypatch, tmp_path, recwarn, as_if_large):
    monkeypatch.setattr("ddt.models.data.ranges.Ranges.rows_against", lambda self, schedule: [])
    assert_solves(method, far_from_home(), Fraction("2.02"))
    ddt.Model(far_from_home(), method).export(tmp_path / ("m.lp" if "milp" in method else "m.pb"))
    assert not recwarn


@pytest.mark.parametrize("method", FLOW)
@pytest.mark.filterwarnings("ignore:with numbers past 31 bits")
def test_a_rounded_range_holds_in_a_model_but_not_in_its_file(method, tmp_path, as_if_large):
    model = ddt.Model(hairs(-HAIR), method)
    with pytest.warns(UserWarning, match="ranges in this model are rounded"):
        model.export(tmp_path / ("m.lp" if "milp" in method else "m.pb"))
    assert_optimal(hairs(-HAIR), model.solve(), brute_force(hairs(-HAIR)))
    model.native.add(model.uses("walker") == 0)
    assert model.solve().status == "infeasible"


def test_a_leg_that_is_out_of_range_by_a_detour_goes_straight():
    drone = ddt.Agent("drone", 1, vertices=range(3), range=2)
    instance = ddt.Instance(0, 2, [drone], edges=[(0, 1, 1 + HAIR), (1, 2, 1), (0, 2, 2)])
    ranges = ddt.Model(instance, "milp-flow")._formulation.ranges
    assert ranges.without_detours(ddt.Schedule([ddt.Leg("drone", [0, 1, 2])])).legs[0].route == ("0", "2")


@pytest.mark.parametrize("method", NAMED + TUNED)
@pytest.mark.parametrize("start", [None, 1])
@pytest.mark.parametrize("loading", [Fraction(1, 7), 10**9])
def test_loading_counts_whatever_its_size(method, start, loading):
    instance = with_terms(line(0, 3, (1, 0, 2, start), (2, 1, 3)), {"loading": loading}, {"loading": loading})
    assert_solves(method, instance, 2 + 2 * loading + (start or 0))


@pytest.mark.parametrize("method", NAMED + TUNED)
@pytest.mark.parametrize("start", [None, 1])
def test_a_loading_time_far_past_the_horizon(method, start):
    instance = with_terms(line(0, 3, (1, 0, 3, start), (2, 0, 3)), {}, {"loading": 10**30})
    assert_solves(method, instance, 3 + (start or 0))


@pytest.mark.parametrize("method", NAMED + TUNED)
def test_an_optimum_that_is_all_loading_and_far_shorter_than_any_ride(method):
    fleet = [ddt.Agent("first", 1, vertices=[0, 1])]
    fleet += [ddt.Agent(f"a{n}", 1, vertices=[1, 2, 3], loading=n * HAIR**2) for n in (3, 1, 2)]
    assert_solves(method, ddt.Instance(0, 2, fleet, edges=[(0, 1, 0), (1, 2, 0), (2, 3, 1)]), HAIR**2)


@pytest.mark.parametrize("method", NAMED + TUNED)
@pytest.mark.parametrize("words", ["grid-4-4", "fixed-grid-4-4"])
def test_loading_in_areas_with_many_stops(method, words):
    instance = generate(words, seed=1)
    instance = with_terms(instance, *({"loading": Fraction(1 + n, 3)} for n in range(len(instance.agents))))
    assert_solves(method, instance, brute_force(instance))


@pytest.mark.parametrize("method", NAMED)
def test_a_range_in_an_area_with_many_stops(method):
    fleet = [ddt.Agent("drone", 2, vertices=range(9), range=4), ddt.Agent("van", 1, vertices=range(9))]
    assert_solves(method, ddt.Instance(0, 8, fleet, edges=[(v, v + 1, 1) for v in range(8)]), 6)


@pytest.mark.parametrize("method", ORDER)
def test_an_order_model_with_too_many_legs_is_refused(method):
    fleet = [ddt.Agent(name, 1, vertices=range(1300), range=9) for name in "ab"]
    with pytest.raises(ddt.NotApplicableError, match="pairs of a pickup and a drop-off"):
        ddt.solve(ddt.Instance(0, 9, fleet, edges=[(v, v + 1, 1) for v in range(1299)]), method)


OLD = """
import ddt, pulp

def build(instance, **more):
    problem = pulp.LpProblem("one_van", pulp.LpMinimize)
    problem += 6 * problem.add_variable("goes", 1, 1, pulp.LpInteger)
    return ddt.Formulation(problem, lambda: [ddt.Leg("a0", [0, 6])], **more)

def with_range(instance):
    return build(instance, terms=["range"])

def misspelt(instance):
    return build(instance, terms="ranges")
"""


def test_a_formulation_applies_only_to_the_terms_that_it_names(tmp_path, cli):
    (mine := tmp_path / "mine.py").write_text(OLD)
    van = line(0, 6, (1, 0, 6, 0))
    assert ddt.solve(with_terms(van, {"loading": 0}), f"{mine}:build").time == 6
    assert ddt.solve(with_terms(van, {"range": 12}), f"{mine}:with_range").time == 6
    with pytest.raises(ddt.NotApplicableError, match="does not state returns"):
        ddt.solve(with_terms(van, {"range": 12, "returns": True}), f"{mine}:with_range")
    with pytest.raises(ddt.InputError, match="unknown term 'ranges'"):
        ddt.solve(van, f"{mine}:misspelt")
    ddt.write(with_terms(van, {"loading": 1}), tmp_path / "i.json")
    run = cli("export", tmp_path / "i.json", "--method", f"{mine}:build", "-o", tmp_path / "m.lp")
    assert run.exit_code == 2 and not (tmp_path / "m.lp").exists()
