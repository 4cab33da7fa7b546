"""Certificates of version 1, which the verifier gets in translation."""

import copy
import dataclasses
import json
from fractions import Fraction
from random import Random

import pytest
from cases import (
    EXAMPLES,
    FIXTURES,
    assert_optimal,
    assert_reference_answer,
    example,
    line,
    reference,
    reference_names,
    solved_case,
)
from oracle import brute_force

import ddt
from ddt.generators import generate
from ddt.validation import cross_check
from ddt.validation.fuzzing.relations import vary


def test_every_answer_is_certified():
    with_labels = 0
    for instance, optimum in [*map(solved_case, range(160)), *(solved_case(seed, "islands") for seed in range(100))]:
        result, certificate = ddt.certify(instance)
        proof = ddt.verify(instance, certificate)
        assert_optimal(instance, result, optimum)
        assert (proof.error, proof.status, proof.time, proof.lower_bound) == (None, result.status, optimum, optimum)
        with_labels += bool(certificate.labels)
    assert with_labels > 60


@pytest.mark.parametrize("family", ["islands-5-12", "fixed-grid-9-8", "grid-12-8", "line-40"])
def test_a_run_that_is_cut_short_at_any_point_certifies_its_bound(family, monkeypatch):
    instance = generate(family, seed=1)
    optimum, bounds = ddt.solve(instance).time, set()
    for looks in (0, 1, 5, 20, 60, 150, 400, 900):
        clock = iter(range(looks))

        def check_time(_, clock=clock):
            if next(clock, None) is None:
                raise ddt.core.limits.LimitReached("stop")

        monkeypatch.setattr(ddt.Limits, "check_time", check_time)
        result, certificate = ddt.certify(instance)
        proof = ddt.verify(instance, certificate)
        assert proof and (proof.lower_bound == result.lower_bound or "certificate proves only" in result.detail)
        assert proof.lower_bound <= optimum <= proof.time
        bounds.add(proof.lower_bound)
    assert len(bounds) > 1


def forgery(bound, potential, labels=None, ready=None, status="unknown", legs=None, unit=1):
    parts = {"status": status, "legs": legs, "unit": unit, "bound": bound, "potential": potential}
    return {"format": "ddt-certificate/1", **parts, "ready": ready or {}, "labels": labels or {}}


ONE = line(0, 4, (1, 0, 4))
PARKED = line(0, 4, (1, 0, 4, 0))
TWO = line(0, 4, (1, 0, 4), (2, 0, 4))
RELAY = line(0, 4, (1, 0, 4), (1, 2, 2))
FLAT, START = {"0": 0, "4": 0}, {"0": [[0, None, []]]}
SLOW = [{"agent": "a0", "route": [0, 4]}]

# Each claim is false. The verifier takes no potential or ready time on trust, and finds its own.
FORGERIES = [
    (ONE, forgery(0, FLAT, status="infeasible"), "claim: the bound"),
    (ONE, forgery(0, FLAT, status="optimal"), "claim: there must be legs"),
    (ONE, forgery(0, FLAT, status="optimal", legs=[]), "schedule: time 0"),
    (TWO, forgery(2, {"0": 2, "4": 0}, status="optimal", legs=SLOW), "schedule: it takes 4"),
    (ONE, forgery(9, {"0": 9, "4": 9}), "start"),
    (ONE, forgery(None, {}, status="infeasible"), "start"),
    (ONE, forgery(9, {"0": 9, "4": 0}), "start"),
    (ONE, forgery(None, {"4": 0}, status="infeasible"), "start"),
    (PARKED, forgery(9, FLAT, START, {"a0": {"0": 5, "4": 5}}), "move"),
    (
        line(0, 4, (1, 0, 4, 4)),
        forgery(13, FLAT, START, {"a0": {"0": 9}}),
        "move",
    ),
    (ONE, forgery(9, FLAT), "start"),
    (ONE, forgery(9, FLAT, {"0": [[5, None, []]]}), "start"),
    (ONE, forgery(9, FLAT, {"0": [[0, None, ["a0"]]]}), "start"),
    (ONE, forgery(9, FLAT, START | {"4": [[4, None, []]]}), "arrival"),
    (ONE, forgery(None, FLAT, START | {"4": [[4, None, []]]}, status="infeasible"), "arrival"),
    (ONE, forgery(9, FLAT, START), "move"),
    (ONE, forgery(9, FLAT, START, {"a0": {"0": 5, "4": 5}}), "move"),
    (RELAY, forgery(9, FLAT | {"2": 0}, START | {"2": [[7, "a0", ["a0"]]]}), "move"),
    (RELAY, forgery(9, FLAT | {"2": 0}, START | {"2": [[2, None, ["a0"]]]}), "move"),
    (RELAY, forgery(9, FLAT | {"2": 0}, START | {"2": [[2, "a0", ["a0"]]]}), "move"),
    (
        line(0, 4, (1, 0, 2), (1, 2, 4)),
        forgery(9, FLAT | {"2": 0}, START | {"2": [[2, None, ["a1"]]]}),
        "move",
    ),
]


def is_true(proof, optimum):
    if proof.status == "infeasible" or optimum is None:
        return optimum is None and proof.status in ("infeasible", "unknown")
    return proof.lower_bound <= optimum and (proof.status != "optimal" or proof.time == optimum)


@pytest.mark.parametrize(("instance", "certificate", "message"), FORGERIES)
def test_a_false_claim_is_rejected(instance, certificate, message):
    assert ddt.verify(instance, certificate).error.startswith(message)


def test_the_rejection_names_the_move_that_no_label_covers():
    instance = example("van-and-drone")
    data = ddt.certify(instance)[1].to_dict()
    del data["labels"]["20"]
    assert ddt.verify(instance, data).error == "move: no label at '20' covers agent 'drone' from label 0 at '10'"


@pytest.mark.parametrize(
    "legs",
    [
        [{"agent": "a0", "route": [0, 4]}],
        [{"agent": "a0", "route": [0, 1]}, {"agent": "a0", "route": [1, 4]}],
        [{"agent": "a0", "route": [0, 3]}, {"agent": "a1", "route": [3]}, {"agent": "a2", "route": [3, 4]}],
    ],
)
def test_its_legs_may_be_in_any_form_that_the_checker_takes(legs):
    instance = line(0, 4, (1, 0, 4), (1, 2, 3), (1, 0, 4))
    assert ddt.verify(instance, forgery(4, {}, status="optimal", legs=legs)).time == 4


def test_its_bound_holds_with_the_terms_that_it_does_not_know():
    for instance, optimum in (solved_case(seed, "islands") for seed in range(40)):
        certificate = dataclasses.replace(ddt.certify(instance)[1], status=ddt.Status.UNKNOWN, schedule=None)
        agents = [dataclasses.replace(agent, loading=n % 3, range=9 + n) for n, agent in enumerate(instance.agents)]
        assert optimum is None or ddt.verify(dataclasses.replace(instance, agents=agents), certificate)


@pytest.mark.parametrize("unit", [0, -1])
def test_the_unit_must_be_positive(unit):
    assert ddt.verify(line(4, 4), forgery(-9, {"4": 0}, unit=unit)).error.startswith("unit")


def mutate(data, instance, rng):
    """The edits of a forger: most raise the claim, and then try to patch the proof."""
    names = [agent.name for agent in instance.agents]
    labels = [(listed, label) for listed in data["labels"].values() for label in listed]
    step = Fraction(data["bound"] or 1) * rng.choice([Fraction(1, 10**9), Fraction(1, 20), Fraction(1, 2), 1])

    def nudge(table, key):
        table[key] = Fraction(table[key]) + step * rng.choice([1, 1, 1, -1])

    match rng.randrange(9):
        case 0 if data["bound"] is not None:
            data["status"] = "feasible" if data["legs"] is not None else "unknown"
            nudge(data, "bound")
        case 1 if data["potential"]:
            nudge(data["potential"], rng.choice(list(data["potential"])))
        case 2 if data["potential"]:
            del data["potential"][rng.choice(list(data["potential"]))]
        case 3 if labels:
            listed, label = rng.choice(labels)
            listed.remove(label)
        case 4 if labels:
            nudge(rng.choice(labels)[1], 0)
        case 5 if labels:
            rng.choice(labels)[1][1:] = (
                rng.choice([None, *names]),
                rng.sample(names, rng.randint(0, min(2, len(names)))),
            )
        case 6 if data["ready"]:
            times = rng.choice(list(data["ready"].values()))
            nudge(times, rng.choice(list(times)))
        case 7:
            data["unit"] = Fraction(data["unit"]) * rng.choice([2, Fraction(1, 2), Fraction(101, 100)])
        case 8:
            data.update(
                rng.choice([{"status": "infeasible", "bound": None, "legs": None}, {"status": "unknown", "legs": None}])
            )


@pytest.mark.slow
def test_whatever_is_accepted_after_any_mutation_is_true():
    rng, accepted, rejected = Random(0), 0, 0
    for seed in range(40):
        instance, optimum = solved_case(seed, "islands" if seed % 2 else None)
        honest = ddt.certify(instance)[1].to_dict()
        variants = filter(None, (vary(instance, change) for change in ("adding an agent", "speeding an agent up")))
        freed = instance.to_dict() | {"agents": [agent.to_dict() | {"start": None} for agent in instance.agents]}
        others = [ddt.Instance.from_dict(freed), *(variant.instance for variant in variants)]
        for target, truth in [(instance, optimum), *((other, brute_force(other)) for other in others)]:
            for edits in (0, *[1, 1, 2, 4] * 3):
                data = copy.deepcopy(honest)
                for _ in range(edits):
                    mutate(data, instance, rng)
                proof = ddt.verify(target, data)
                assert not proof or is_true(proof, truth), (target.to_json(), data)
                accepted, rejected = accepted + bool(proof), rejected + (not proof)
    assert min(accepted, rejected) > 300


def test_a_proof_holds_for_any_instance_of_which_it_is_true():
    data = example("fixed-starts").to_dict()
    data["agents"].append({"name": "snail", "speed": 0.01, "vertices": ["hangar", "island"]})
    assert ddt.verify(ddt.Instance.from_dict(data), FIXTURES / "ddt-certificate-1.json").status == "optimal"


def test_damage_is_rejected_and_never_crashes(tmp_path):
    instance, rng = example("fixed-starts"), Random(0)
    text = (FIXTURES / "ddt-certificate-1.json").read_bytes()
    junk = [None, True, "x", "1e99999", "1/0", float("nan"), [], [[]], {}, {"a": {}}, -1, [1, 2, 3], "\ud800"]

    def places(node):
        for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
            yield node, key
            yield from places(node[key])

    for _ in range(400):
        data = json.loads(text)
        node, key = rng.choice(list(places(data)))
        node[key] = rng.choice(junk)
        (tmp_path / "c.json").write_text(json.dumps(data))
        proof = ddt.verify(instance, tmp_path / "c.json")
        assert not proof or is_true(proof, 9)
    for content in (b"", b"[]", text[: len(text) // 2], b"[" * 10**5, bytes(range(256))):
        (tmp_path / "c.json").write_bytes(content)
        assert ddt.verify(instance, tmp_path / "c.json").error.startswith("reading")


@pytest.mark.slow
def test_the_commands(cli, tmp_path):
    instance, proof = EXAMPLES / "line.json", tmp_path / "proof.json"
    assert cli("solve", instance, "--certificate", proof).exit_code == 0
    assert cli("verify", instance, proof).stdout == "proved: the schedule is optimal, with time 14.1\n"
    assert cli("verify", EXAMPLES / "figure.json", proof).exit_code == 1
    assert cli("verify", instance, tmp_path / "missing.json").exit_code == 2
    assert cli("solve", instance, "--certificate", proof, "--method", "milp").exit_code == 2
    assert cli("solve", instance, "--certificate", proof, "-o", proof).exit_code == 2
    cli("solve", instance, "--certificate", proof, "--time-limit", 0)
    assert "optimal" not in cli("verify", instance, proof).stdout
    assert cli("validate", instance, "--methods", "path", "--certify").exit_code == 0


@pytest.mark.slow
def test_a_certificate_settles_who_is_right():
    def stubborn(instance):
        return ddt.Result("optimal", [ddt.Leg("truck", [0, 40])])

    check = cross_check(example("line"), [stubborn], certify=True)
    assert check.reason == "stubborn is wrong; a verified certificate proves the optimum 14.1"


@pytest.mark.reference
@pytest.mark.parametrize(
    "name",
    reference_names("example", "edge-*", "fixed-*", "tube", "road-*", "grid-100-500", "line-100", "islands-8-30"),
)
def test_reference_optima_are_certified(name):
    instance = reference(name)
    result, certificate = ddt.certify(instance)
    proof = ddt.verify(instance, certificate)
    assert_reference_answer(name, result)
    assert (proof.error, proof.status, proof.time) == (None, result.status, result.time)


def test_names_that_the_instance_lacks_do_nothing():
    data = ddt.certify(example("van-and-drone"))[1].to_dict()
    data["labels"]["nowhere"] = [["0", None, []]]
    data["labels"]["10"].append(["100", "stranger", ["van", "nobody"]])
    assert ddt.verify(example("van-and-drone"), data)


LONG = "7" * 10**6


@pytest.mark.parametrize(
    "fields",
    [
        {"unit": LONG},
        {"bound": f"1/{LONG}"},
        {"bound": 1 << 4 * 10**6},
        {"potential": {"0": LONG}},
        {"ready": {"a0": {"0": LONG}}},
        {"labels": {"0": [[LONG, None, []]]}},
        {"legs": [{"agent": "a0", "route": ["0", LONG]}]},
        {"legs": [{"agent": "a0", "route": [0, 4], "pickup": LONG}]},
    ],
    ids=lambda fields: next(iter(fields)),
)
def test_a_number_past_the_limit_is_refused_wherever_it_stands(fields):
    assert "over 200,000 digits" in ddt.verify(ONE, forgery(0, FLAT) | fields).error


@pytest.mark.parametrize("name", [field.name for field in dataclasses.fields(ddt.Certificate)])
def test_a_wrongly_typed_certificate_is_rejected(name):
    honest = ddt.certify(ONE)[1]
    for junk in ("x", 1.5, object(), [None], {"0": 1.5}, {"0": [(1,)]}):
        assert not ddt.verify(ONE, dataclasses.replace(honest, **{"steps": None, name: junk}))


@pytest.mark.slow
def test_an_optimum_that_the_certificate_does_not_prove_has_a_note():
    instance = ddt.read(FIXTURES / "solving" / "bound-only-certificate.json")
    result, certificate = ddt.certify(instance, memory_limit=1, time_limit=5)
    assert not result.proved or (certificate.status == "optimal") != ("certificate proves only" in result.detail)


def test_the_time_is_that_of_the_schedule_as_given_with_its_waits():
    instance = ddt.read(EXAMPLES / "van-and-drone.json")
    slow = [{"agent": "van", "route": [0, 30], "pickup": 60}]
    proof = ddt.verify(instance, ddt.certify(instance)[1].to_dict() | {"status": "feasible", "legs": slow})
    assert (proof.lower_bound, proof.time) == (30, 90)
