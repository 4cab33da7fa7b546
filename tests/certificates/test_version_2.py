"""Certificates of version 2: in translation, honest ones are accepted, and forgeries are not."""

import copy
import json
from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from cases import FIXTURES, REFERENCE, line, solved_case
from oracle import brute_force

import ddt
from ddt.generators import generate
from ddt.generators.contests import CONTESTS, contest
from ddt.solvers.portfolio.scheduler import Slot, Tier, run_portfolio
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.beam_search import beam_search
from ddt.solvers.priced.branch_and_price import BranchingParameters, branch_and_price
from ddt.solvers.priced.column_generation import column_generation
from ddt.solvers.priced.products import SETTLED_PRICES
from ddt.validation.fuzzing.relations import RELATIONS, vary


def priced_certificate(instance, quick_width=8):
    """Even where the relaxation alone would have given one of version 1."""
    shared = SharedState(instance, ddt.Limits(), [BranchingParameters(quick_width=quick_width)])
    rows = [
        Slot("prices", column_generation, certifies=True),
        Slot("cases", branch_and_price, certifies=True, needs=SETTLED_PRICES),
        Slot("labels", beam_search, 0.01, certifies=True, needs=SETTLED_PRICES),
    ]
    run_portfolio(shared, [Tier(0, lambda: rows)], wants_certificate=True)
    return replace(shared.best.proof.write(), status=ddt.Status.OPTIMAL, schedule=shared.best.result().schedule)


def contests(count, agents):
    return [contest(Random(seed), list(CONTESTS)[seed % len(CONTESTS)], agents) for seed in range(count)]


@pytest.mark.slow
@pytest.mark.parametrize("quick_width", [0, 8])
def test_what_priced_proves_is_accepted(quick_width):
    small = [instance for instance, optimum in map(solved_case, range(60)) if optimum]
    rules = set()
    for instance in [*small, *contests(40, 14), *(generate("islands-6-20", seed=seed) for seed in range(8))]:
        certificate = priced_certificate(instance, quick_width)
        proof = ddt.verify(instance, certificate)
        assert (proof.error, proof.time) == (None, ddt.solve(instance, "search").time), instance.to_json()
        rules |= {step.rule for step in certificate.steps}
    assert rules >= {"drop", "close", "labels", "handover"} and rules & {"boards", "alights"}


def forgery(bound, *steps):
    claim = {"format": "ddt-certificate/2", "status": "unknown", "legs": None, "unit": 1, "bound": bound}
    return claim | {"steps": [{"rule": rule, **fields} for rule, fields in steps]}


def close(*prices, unit=1):
    return "close", {"unit": unit, "prices": list(prices)}


def labels(*places, prices=()):
    return "labels", {"unit": 1, "prices": list(prices), "labels": list(places)}


VAN = line(0, 4, (1, 0, 4))
TWINS = line(0, 12, (1, 0, 12), (1, 0, 12), (9, 1, 10))
FORGERIES = [
    (VAN, forgery(9)),
    (VAN, forgery(9, close())),
    (line(0, 4, (1, 0, 4), (1, 4, 5)), forgery(9, close(["a1", -50]))),
    (line(0, 4, (1, 0, 4), (1, 4, 5)), forgery(9, close(["a1", 50], unit=-1))),
    (VAN, forgery(9, ("handover", {"vertex": "0"}), close(), close())),
    (TWINS, forgery(12, ("boards", {"agent": "a0", "vertices": ["0"]}), close(), close())),
    (VAN, forgery(9, labels())),
    (VAN, forgery(9, labels(["0", None, [[0, "0"]]]))),
    (VAN, forgery(9, labels(["0", None, [[0, "0"]]], ["4", "a0", [[4, "0"]]], ["4", None, [[4, "0"]]]))),
]


@pytest.mark.parametrize(("instance", "certificate"), FORGERIES)
def test_a_false_claim_is_rejected(instance, certificate):
    assert certificate["bound"] > brute_force(instance) and not ddt.verify(instance, certificate)


def test_head_starts_may_be_below_zero():
    instance = ddt.read(FIXTURES / "ddt-certificate-2-instance.json")
    data = json.loads((FIXTURES / "ddt-certificate-2.json").read_text())
    for step in (step for step in data["steps"] if step["rule"] in ("drop", "close")):
        given = dict(step.get("head_starts", ()))
        step["head_starts"] = [[vertex, int(given.get(vertex, 0)) - 10**15] for vertex in instance.vertices]
    assert ddt.verify(instance, data).status == "optimal"


def mutate(data, instance, rng):
    steps, agent, vertex = data["steps"], rng.choice(instance.agents).name, rng.choice(instance.vertices)
    step, at = rng.choice(steps), rng.randrange(len(steps))
    places = [place for each in steps for place in each.get("labels", ()) if place[2]]
    match rng.randrange(8):
        case 0 if "prices" in step:
            scale = max([1, *(int(price) for _, price in step["prices"])])
            step["prices"] = [pair for pair in step["prices"] if pair[0] != agent] + [
                [agent, rng.randint(0, 2 * scale)]
            ]
        case 1 if step["rule"] in ("drop", "close"):
            step["head_starts"] = [[vertex, rng.randint(-(2**41), 2**41)]]
        case 2:
            steps[at:] = [{"rule": "handover", "vertex": vertex}, *steps[at:], *copy.deepcopy(steps[at:])]
        case 3:
            split = {"rule": rng.choice(["boards", "alights"]), "agent": agent, "vertices": [vertex]}
            steps[at:] = [split, *steps[at:], *copy.deepcopy(steps[at:])]
        case 4 if len(steps) > 1:
            del steps[at]
        case 5 if places:
            rng.choice(places)[2].pop()
        case 6 if places:
            rng.choice(rng.choice(places)[2])[1] = f"{rng.getrandbits(6):x}"
        case 7 if "prices" in step:
            steps.insert(at, {"rule": "drop", "unit": step["unit"], "prices": [[agent, rng.getrandbits(39)]]})


@pytest.mark.slow
def test_no_claim_that_brute_force_refutes_is_accepted():
    rng, accepted, rejected = Random(0), 0, 0
    for instance in contests(24, 5):
        honest = priced_certificate(instance).to_dict() | {"status": "unknown", "legs": None}
        variants = filter(None, (vary(instance, relation) for relation in rng.sample(list(RELATIONS), 2)))
        for target in [instance, *(variant.instance for variant in variants)]:
            optimum = brute_force(target)
            for edits, is_false in product((0, 1, 1, 2, 2, 3, 4), (False, True)):
                data = copy.deepcopy(honest)
                data["bound"] = optimum * (1 + Fraction(is_false, 10**40)) / Fraction(data["unit"])
                for _ in range(edits):
                    mutate(data, instance, rng)
                proof = ddt.verify(target, data)
                assert not (proof and is_false), (target.to_json(), data)
                accepted, rejected = accepted + bool(proof), rejected + (not proof and not is_false)
    assert min(accepted, rejected) > 50


def test_the_released_file_verifies_with_progress_and_damage_never_crashes():
    instance, rng, shares = ddt.read(FIXTURES / "ddt-certificate-2-instance.json"), Random(0), []
    assert ddt.verify(instance, FIXTURES / "ddt-certificate-2.json", on_progress=shares.append).status == "optimal"
    assert len(shares) > 3 and shares == sorted(shares)
    junk = [None, True, "x", "1/0", "1/3", float("nan"), [], [[]], {}, -1, 0, [1, 2, 3], "close", "handover"]

    def places(node):
        for key in node if isinstance(node, dict) else range(min(3, len(node))) if isinstance(node, list) else ():
            yield node, key
            yield from places(node[key])

    for _ in range(200):
        data = json.loads((FIXTURES / "ddt-certificate-2.json").read_text())
        node, key = rng.choice([place for step in data["steps"] for place in places(step)])
        node[key] = rng.choice(junk)
        assert ddt.verify(instance, data).status in ("optimal", "unknown")


def test_what_is_past_a_limit_is_refused(tmp_path):
    assert "1,000 cases" in ddt.verify(VAN, forgery(1, *[("boards", {"agent": "a0", "vertices": []})] * 1000)).error
    assert "200,000 digits" in ddt.verify(VAN, forgery(1, close(["a0", "9" * 200_001]))).error
    assert not ddt.verify(VAN, forgery(1, close()) | {"status": 10**5000})
    with (tmp_path / "huge.json").open("wb") as sparse:
        sparse.truncate(2**30 + 1)
    assert "1,024 MB" in ddt.verify(VAN, tmp_path / "huge.json").error


@pytest.mark.slow
def test_where_only_cpsat_has_a_proof_the_result_says_what_the_file_proves(cli, tmp_path):
    ddt.write(generate("sat-18"), tmp_path / "sat.json")
    run = cli("solve", tmp_path / "sat.json", "--certificate", tmp_path / "proof.json")
    proof = ddt.verify(generate("sat-18"), tmp_path / "proof.json")
    assert "optimal: " in run.stdout and (proof.status == "optimal") != ("rests on cpsat alone" in run.stdout)


@pytest.mark.reference
@pytest.mark.parametrize("path", sorted((REFERENCE / "hard").glob("*.json")), ids=lambda path: path.stem)
def test_the_hard_instances_are_solved_and_certified(path):
    known, instance = json.loads((REFERENCE / "hard-answers.json").read_text())[path.stem], ddt.read(path)
    if path.stem in ("fixed-islands-30-100", "measured-line-1000"):  # their certificates are very large
        result = ddt.solve(instance, time_limit=10)
        bound, time = result.lower_bound, result.time
    else:
        proof = ddt.verify(instance, ddt.certify(instance)[1])
        assert proof.status == "optimal"
        bound, time = proof.lower_bound, proof.time
    low, high = (float(known.get(key) or known["time"]) for key in ("at_least", "at_most"))
    assert bound <= high * (1 + 1e-9) and time >= low * (1 - 1e-9)
