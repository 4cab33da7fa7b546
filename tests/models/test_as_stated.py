"""The engine gets each formulation as it is stated, and a result says when it did not."""

from dataclasses import replace

import pytest
from cases import example

import ddt
from ddt.generators import generate
from ddt.generators.library import entries
from ddt.models.cpsat.order import CpSatOrder
from ddt.models.data.legs import is_small
from ddt.models.milp.order import MilpOrder
from ddt.validation.fuzzing.cases import Stream

orders = pytest.mark.parametrize("method", ["cpsat-order", "milp-order"])


@orders
def test_a_small_order_model_is_whole_unless_it_is_asked_to_be_reduced(method):
    usual, whole, reduced = (ddt.solve(example("figure"), method + end) for end in ("", "+whole", "+reduced"))
    assert [result.stats["model"] for result in (usual, whole, reduced)] == ["whole", "whole", "reduced"]
    handed_out = ddt.Model(example("figure"), method).solve()
    assert usual.stats["variables"] == handed_out.stats["variables"] > 10 * reduced.stats["variables"]
    assert usual.time == whole.time == reduced.time == 5


@orders
def test_a_large_order_model_is_reduced_and_says_so(cli, method):
    assert "on a reduced model" in cli("solve", "library:grid-12-20.0", "--method", method).stdout
    assert ddt.solve(generate("grid-12-20"), f"{method}+whole", time_limit=0.05).stats["model"] == "whole"


def test_nearly_all_small_instances_get_the_whole_order_model():
    library = [is_small(ddt.read(f"library:{entry.name}")) for entry in entries("small")]
    stream = Stream(size="small", features=("loading", "range", "one-way"))
    fuzzed = [is_small(stream.case(index).instance) for index in range(200)]
    assert sum(library) >= 0.95 * len(library) and sum(fuzzed) >= 0.95 * len(fuzzed)


@pytest.mark.parametrize(("method", "model"), [("cpsat-order", CpSatOrder), ("milp-order", MilpOrder)])
def test_a_model_that_lacks_a_constraint_is_a_fault_and_not_just_unproved(monkeypatch, method, model):
    monkeypatch.setattr(model, "wait_for_the_agent", lambda _: None)
    with pytest.raises(ddt.MethodError, match="but its own schedule takes"):
        ddt.solve(example("fixed-starts"), method)


@pytest.mark.parametrize("method", ["cpsat-flow", "milp-flow"])
def test_the_variables_of_a_flow_model(method):
    def time_with(constraint):
        model = ddt.Model(example("figure"), method)
        model.native.add(constraint(model))
        return model.solve().time

    assert time_with(lambda model: model.handover_count() <= 2) == 5
    assert time_with(lambda model: model.handover_count() <= 1) == 10
    assert time_with(lambda model: model.rides("green", "u3", "u1") == 0) == 5
    for forbidden in (
        lambda model: model.rides("green", "u1", "u3") == 0,
        lambda model: model.picks_up("green", "u1") == 0,
        lambda model: model.drops_off("green", "u4") == 0,
    ):
        assert (time_with(forbidden) or 99) > 5
    assert (time_with(lambda model: model.travel_time("green") <= model.duration(2.5)) or 99) > 5
    with pytest.raises(ddt.InputError, match="no edge from 's' to 'u4'"):
        ddt.Model(example("figure"), method).rides("green", "s", "u4")


def with_energy(method, sign=1):
    model = ddt.Model(figure := example("figure"), method)
    energy = sum(int(agent.speed) ** 2 * model.travel_time(agent.name) for agent in figure.agents)
    if method.startswith("cpsat"):
        model.native.minimize(energy + 7) if sign > 0 else model.native.maximize(-energy - 7)
    else:
        model.native.setObjective(sign * (energy + 7))
        model.native.sense = sign
    return model


@pytest.mark.parametrize("method", ["cpsat-flow", "cpsat-order", "milp-flow", "milp-order", "milp-flow:cbc"])
@pytest.mark.parametrize("sign", [1, -1])
def test_another_objective_gives_no_claim_about_the_time(method, sign):
    model = with_energy(method, sign)
    result = model.solve()
    assert (result.status, result.time, result.lower_bound, result.exact) == ("feasible", 10, None, False)
    speed = {agent.name: agent.speed for agent in example("figure").agents}
    energy = sum(speed[leg.agent] ** 2 * (leg.dropoff - leg.pickup) for leg in result.schedule.legs)
    expected = pytest.approx(sign * float(energy / model.time_unit + 7))
    assert result.stats["objective"] == expected and result.stats["objective_bound"] == expected
    assert result.stats["objective_status"] == "optimal" and "proved optimal" in result.detail


@pytest.mark.parametrize(("method", "name"), [("cpsat-order", "m.pbtxt"), ("milp-order", "m.lp")])
def test_another_objective_is_saved_as_it_is(tmp_path, method, name):
    with_energy(method, -1).export(tmp_path / name)
    text = (tmp_path / name).read_text()
    assert "is not the delivery time" in text and ("Maximize" in text or "scaling_factor: -1" in text)


def test_an_objective_that_is_changed_in_place_is_another_objective():
    model = ddt.Model(example("figure"), "milp-flow")
    model.native.objective += 100 * model.uses("green")
    assert model.solve().status == "feasible"
    model = ddt.Model(example("figure"), "cpsat-flow")
    model.native.proto.objective.coeffs[0] += 1
    assert model.solve().status == "feasible"


def test_a_milp_without_an_objective_is_refused():
    model = ddt.Model(example("figure"), "milp-flow")
    model.native.objective = None
    with pytest.raises(ddt.InputError, match="no objective"):
        model.solve()


def test_a_replaced_native_model_is_not_ignored():
    model = ddt.Model(example("figure"), "cpsat-flow")
    model.native = model.native.clone()
    with pytest.raises(ddt.InputError, match="in place"):
        model.solve()


@pytest.mark.parametrize("engine", ["milp", "cpsat"])
def test_a_model_that_a_function_returns_is_a_formulation(tmp_path, engine):
    (tmp_path / "mine.py").write_text(
        "import ddt\n"
        "def build(instance):\n"
        f"    model = ddt.Model(instance, '{engine}-flow')\n"
        "    model.native.add(model.handover_count() <= 4)\n"
        "    return model\n"
    )
    instance = replace(example("figure"), agents=[replace(agent, loading=1) for agent in example("figure").agents])
    ours = ddt.solve(instance, f"{engine}-flow")
    mine = ddt.solve(instance, f"{tmp_path}/mine.py:build{':scip' if engine == 'milp' else ''}+presolve=off")
    assert (mine.status, mine.time, mine.exact) == ("optimal", ours.time, False)
    assert mine.stats["constraints"] == ours.stats["constraints"] + 1
    assert mine.stats["nonzeros"] > ours.stats["nonzeros"]
