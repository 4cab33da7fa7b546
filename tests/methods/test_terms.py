"""Loading, range and arcs in `auto`, `search`, `priced` and their certificates."""

import copy
import json
from fractions import Fraction
from random import Random

import pytest
from cases import FIXTURES, REFERENCE, assert_optimal, assert_solves, cases_with_terms, pool_cases
from oracle import brute_force

import ddt
from ddt.core.features import Feature
from ddt.core.limits import StopRequest
from ddt.methods import proofs
from ddt.methods.proofs import certify_within
from ddt.methods.solve import explained


def on_path(*agents, length=2):
    """Each agent is its speed and its terms. All cover the path 0, 1, 2, ... of unit lengths."""
    fleet = [ddt.Agent(f"a{n}", speed, vertices=range(length + 1), **terms) for n, (speed, terms) in enumerate(agents)]
    return ddt.Instance(0, length, fleet, edges=[(v, v + 1, 1) for v in range(length)])


SHORT = {"range": 1}


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "search", "priced"])
def test_the_result_and_its_certificate_equal_brute_force(method):
    for instance, optimum in cases_with_terms() + pool_cases(60):
        assert_solves(method, instance, optimum)
        result, certificate = certify_within(instance, ddt.Limits(), method)
        proof = ddt.verify(instance, certificate)
        assert_optimal(instance, result, optimum)
        assert (proof.error, proof.time) == (None, optimum), instance.to_json()
        if proof.status != result.status:
            assert method == "priced" and Feature.RANGE in instance.features, instance.to_json()
            assert optimum is None or "the certificate proves only" in result.detail


@pytest.mark.parametrize("method", ["auto", "priced", "cpsat", "milp"])
def test_twins_hand_over_to_each_other_and_a_fast_agent_does_not_board_again(method):
    assert ddt.solve(on_path((1, SHORT), (1, SHORT)), method).time == 2
    assert ddt.solve(on_path((1, SHORT), ("1/2", {})), method).time == 3


def test_where_the_ranges_are_too_short_the_result_says_where_the_package_gets_stuck():
    result = ddt.solve(on_path((1, {"range": 2, "start": 0}), (1, {"range": 4, "start": 5, "returns": True}), length=5))
    assert result.status == "infeasible"
    assert "stuck at '2', and needs one more agent from there to '3', a length of 1" in result.detail


def forgery(bound, labels):
    claim = {"status": "unknown" if bound else "infeasible", "legs": None, "unit": 1, "bound": bound}
    return {"format": "ddt-certificate/3", **claim, "labels": labels}


START = {"0": [[0, None, [], 0]]}
LOADER, TWINS = on_path((1, {"loading": 2, "range": 2})), on_path((1, SHORT), (1, SHORT))
FORGERIES = [
    (LOADER, forgery(9, {})),
    (LOADER, forgery(None, {"0": [[0, None, ["a0"], 0]]})),
    (on_path((1, SHORT), length=1), forgery(9, START | {"1": [[1, None, [], 0]]})),
    (LOADER, forgery(9, START)),
    (LOADER, forgery(5, START | {"1": [[3, None, [], 0]]})),  # too late to load it anew
    (LOADER, forgery(9, START | {"1": [[3, "a0", ["a0"], 2]]})),  # it has travelled too far
    (TWINS, forgery(None, START | {"1": [[1, "a0", ["a0", "a1"], 1]]})),
    (LOADER, forgery(9, START | {"1": [[3, "a0", ["a0"], 1]]})),
]


@pytest.mark.parametrize(("instance", "certificate"), FORGERIES)
def test_a_false_claim_of_version_3_is_rejected(instance, certificate):
    assert certificate["bound"] is None or certificate["bound"] > brute_force(instance)
    assert brute_force(instance) is not None and not ddt.verify(instance, certificate)


def test_no_bound_above_the_optimum_is_accepted_however_the_labels_are_changed():
    rng, tried = Random(0), 0
    for instance, optimum in cases_with_terms():
        honest = certify_within(instance, ddt.Limits(), "search")[1].to_dict()
        if not optimum or honest["format"] != "ddt-certificate/3":
            continue
        for edits in (0, 1, 2):
            data = copy.deepcopy(honest) | {"status": "unknown", "legs": None, "bound": Fraction(honest["bound"]) + 1}
            labels = [label for listed in data["labels"].values() for label in listed]
            for label in rng.sample(labels, min(edits, len(labels))):
                label[field] = int(label[field := rng.choice([0, 3])]) * rng.choice([0, 2]) + rng.choice([0, 1])
            assert not ddt.verify(instance, data), (instance.to_json(), data)
            tried += bool(labels)
    assert tried > 100


def test_the_released_file_verifies():
    assert ddt.verify(on_path((1, SHORT), ("1/2", {})), FIXTURES / "ddt-certificate-3.json").time == 3


@pytest.mark.reference
@pytest.mark.parametrize("path", sorted((REFERENCE / "practical").glob("*.json")), ids=lambda path: path.stem)
def test_the_practical_instances_are_certified(path):
    instance, known = ddt.read(path), json.loads((REFERENCE / "practical-answers.json").read_text())[path.stem]
    proof = ddt.verify(instance, ddt.certify(instance)[1])
    assert proof.status == "optimal" and float(proof.time) == pytest.approx(float(known["time"]), rel=1e-9)


def test_the_reason_for_no_schedule_keeps_to_the_limits():
    instance = on_path((1, SHORT), (1, SHORT), length=3)
    stopped = ddt.Limits(stop=StopRequest("Ctrl-C"))
    assert explained(instance, ddt.Result("infeasible"), stopped).detail.endswith("the ranges are too short")
    assert "needs one more agent" in explained(instance, ddt.Result("infeasible"), ddt.Limits()).detail


def test_the_certifier_of_a_cross_check_gets_all_its_settings(monkeypatch):
    seen = []
    honest = proofs.run_portfolio
    monkeypatch.setattr(proofs, "run_portfolio", lambda shared, *a, **k: seen.append(shared) or honest(shared, *a, **k))
    proofs.verified_proof(TWINS, ddt.Limits(threads=1, seed=7, memory_limit=99))
    assert (seen[0].limits.threads, seen[0].limits.seed, seen[0].limits.memory_limit) == (1, 7, 99)
