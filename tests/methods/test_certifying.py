"""What the solvers prove, the verifier accepts: with the practical terms and the handover rules too."""

import json
from dataclasses import replace
from functools import cache

import pytest
from cases import FIXTURES, assert_optimal, cases_with_terms, contested_cases, example, line, pool_cases
from oracle import brute_force
from rule_cases import batteries_on_a_road, cases_with_rules, contested_cases_with_rules

import ddt
from ddt.certificates.teams import problem_of, teams_of, tick_of
from ddt.checking.verifier.graph import longest_schedule, read_teams
from ddt.checking.verifier.steps import RULES as RULES_OF_STEPS
from ddt.core.features import RULES, Feature
from ddt.generators import generate
from ddt.methods.portfolios import PORTFOLIOS, auto
from ddt.methods.proofs import certify_within
from ddt.solvers.portfolio.scheduler import Tier, run_portfolio
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.beam_search import BeamParameters
from ddt.solvers.priced.branch_and_price import BranchingParameters
from ddt.solvers.priced.column_generation import ColumnParameters
from ddt.solvers.priced.prices.listing import ListingParameters
from ddt.solvers.priced.prices.pricing import PricingParameters
from ddt.solvers.routing.legs import Areas
from ddt.solvers.search.decremental import SearchParameters
from ddt.validation.running.trials import Countdown

pytestmark = pytest.mark.usefixtures("one_process")

METHODS = ["auto", "search", "priced"]
SIZES = [4, pytest.param(300, marks=pytest.mark.slow)]
IN_SMALL_STEPS = [
    SearchParameters(labels_per_slice=2),
    BeamParameters(first_width=1),
    BranchingParameters(quick_width=0),
]
"""So that a small instance has many proofs on the way, and is split into cases."""
FEW_LEGS = ListingParameters(first_legs=2, pairs_per_leg=20)
"""So that graphs have a horizon, as they do in a city."""


@cache
def cases(size):
    """About four times that many, with their optima."""
    roads = [(instance, brute_force(instance)) for instance in map(batteries_on_a_road, range(size))]
    return [*pool_cases(size), *contested_cases_with_rules(size), *cases_with_rules(size), *roads]


def version_of(certificate):
    return int(certificate.to_dict()["format"].rpartition("/")[2])


def assert_certifies(method, instance, optimum, parameters=()):
    result, certificate = certify_within(instance, ddt.Limits(), method, parameters)
    assert_optimal(instance, result, optimum)
    proof = ddt.verify(instance, certificate)
    found = proof.error, proof.status, proof.time, proof.lower_bound
    assert found == (None, result.status, optimum, optimum), instance.to_json()
    assert ddt.Certificate.from_dict(certificate.to_dict()) == certificate, instance.to_json()
    return certificate


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("method", METHODS)
def test_a_method_certifies_its_whole_claim(method, size):
    for instance, optimum in cases(size) + (cases_with_terms() if size > 100 else []):
        version = version_of(assert_certifies(method, instance, optimum))
        if instance.features & RULES:
            assert version == 4
        elif method == "search" or Feature.RANGE not in instance.features:
            assert version < 4, instance.to_json()


@pytest.mark.parametrize("size", SIZES)
def test_priced_does_so_with_tiny_lists_of_legs(size):
    for instance, optimum in cases(size):
        assert_certifies("priced", instance, optimum, [FEW_LEGS])


@pytest.mark.parametrize("size", [1, pytest.param(60, marks=pytest.mark.slow)])
@pytest.mark.parametrize("method", METHODS)
def test_a_run_that_is_cut_short_has_a_true_certificate(method, size):
    for instance, optimum in cases(size):
        for looks in (0, 3, 12, 50, 200):
            _, certificate = certify_within(instance, ddt.Limits(stop=Countdown(looks)), method, [FEW_LEGS])
            proof = ddt.verify(instance, certificate)
            assert proof and (optimum is None or proof.lower_bound <= optimum), instance.to_json()


def certifying_slots(instance):
    """The corridor search only suggests prices, and writes no proof."""
    slots = (slot for tier in auto(instance, True) for slot in tier.slots())
    return {slot.name: slot for slot in slots if slot.certifies and slot.name != "corridor search"}


TECHNIQUES = list(certifying_slots(example("line")) | certifying_slots(example("fixed-starts")))
COMPLETE = {"certifying search", "beam search", "range beam search", "waiting beam search"}


def with_its_suppliers(slot, slots):
    """It goes before them, as they would otherwise leave it little to prove."""
    team = [slot._replace(share=100)]
    while team[0].needs is not None:
        team.insert(0, next(other for other in slots.values() if team[0].needs in other.gives))
    return team


def proofs_on_the_way(name, instance, parameters):
    """Every proof that a technique and its suppliers offer, each written at the end of the run; and that run."""
    slots = certifying_slots(instance)
    shared = SharedState(instance, ddt.Limits(), parameters, is_certifiable=True)
    best = shared.best
    if name not in slots or shared.relaxation.bound is None:
        return [], shared
    offered = {}
    raise_bound = best.raise_bound

    def note(ticks, by, write_proof=None):
        if write_proof is not None:
            offered[shared.memory_budget.holder, min(ticks, best.ticks)] = write_proof
        raise_bound(ticks, by, write_proof)

    best.raise_bound = note
    best.keep_in_reserve = lambda proof: offered.update({("reserve", proof.bound): proof.write})
    team = with_its_suppliers(slots[name], slots)
    run_portfolio(shared, [Tier(0, lambda: team)], wants_certificate=True)
    if name in COMPLETE and (team[-1].needs is None or shared.edition(team[-1].needs)):
        assert best.is_certified, instance.to_json()
    return [(ticks, write()) for (_, ticks), write in offered.items()], shared


def features_of(certificate):
    """The rules and the options of version 4 that it has."""
    if certificate.layers is None:
        return set()
    found = {"no schedule"} if certificate.bound is None else set()
    found.add("any schedule" if certificate.layers.tidy is None else "tidy")
    for step in certificate.steps:
        labels = [label for place in step.places for label in place.labels]
        options = {
            "range prices": step.tariff.range_prices,
            "head starts": step.tariff.head_starts,
            "the price of a leg": dict(step.tariff.prices).get(None),
            "counted legs": None in step.counted,
            "a counted agent": any(step.counted),
            "waits": step.waits,
            "reach": step.reach,
            "travel": any(label.travel for label in labels),
        }
        found |= {step.rule, *(option for option, is_there in options.items() if is_there)}
    return found


def hold_to_the_verifier(name, instance, optimum, parameters):
    """Return the features of the certificates."""
    proofs, shared = proofs_on_the_way(name, instance, parameters)
    features = set()
    for ticks, certificate in proofs:
        expected = ticks * instance.numbered.tick
        assert optimum is None or expected <= optimum, instance.to_json()
        if shared.best.relay is None and ticks >= shared.best.ticks:
            certificate = replace(certificate, status=ddt.Status.INFEASIBLE, bound=None)
            expected = None
        proof = ddt.verify(instance, certificate)
        assert (proof.error, proof.lower_bound) == (None, expected), instance.to_json()
        features |= features_of(certificate)
    return features


@pytest.mark.parametrize("size", [2, pytest.param(200, marks=pytest.mark.slow)])
@pytest.mark.parametrize("legs", [[], [FEW_LEGS]], ids=["all legs", "few legs"])
@pytest.mark.parametrize("name", TECHNIQUES)
def test_every_proof_of_a_technique_alone_is_accepted(name, legs, size):
    for instance, optimum in cases(size) + (contested_cases() if size > 100 else []):
        hold_to_the_verifier(name, instance, optimum, [*IN_SMALL_STEPS, *legs])


def test_every_rule_and_option_of_version_4_is_written():
    contested = contested_cases_with_rules(34)
    lanes = generate("battery-lanes-6-9", seed=0)
    runs = [
        ("certifying search", contested[1]),
        ("certifying search", contested[6]),
        ("subset program", contested[12]),
        ("branch and price", contested[1]),
        ("branch and price", contested[5]),
        ("branch and price", contested[33]),
        ("branch and price", (lanes, ddt.solve(lanes, "search").time)),
    ]
    written = set().union(*(hold_to_the_verifier(name, *case, IN_SMALL_STEPS) for name, case in runs))
    of_prices = {"range prices", "head starts", "the price of a leg"}
    of_labels = {"counted legs", "a counted agent", "waits", "reach", "travel"}
    assert written == {*RULES_OF_STEPS, *of_prices, *of_labels, "tidy", "any schedule", "no schedule"}


def drones_and_a_van(ranges, length, **rules):
    road = [(at, at + 1, 1) for at in range(length)]
    drones = [
        ddt.Agent(f"d{number}", 10 + number, vertices=range(length + 1), range=most)
        for number, most in enumerate(ranges)
    ]
    return ddt.Instance(0, length, [*drones, ddt.Agent("van", 1, vertices=range(length + 1))], edges=road, **rules)


@pytest.mark.parametrize(
    "instance",
    [drones_and_a_van(["2.9", "1.9"], 6), drones_and_a_van([3, 2, 2], 9, max_handovers=1)],
    ids=["a range that ends inside an edge", "more ranges than legs"],
)
def test_ranges_are_priced_as_the_verifier_does(instance):
    assert "range prices" in hold_to_the_verifier("column generation", instance, brute_force(instance), [])


def late_couriers(scale):
    """The two fast ones start at the far ends of their intervals."""
    start, middle, end = 10 * scale, 15 * scale, 30 * scale
    return line(0, end, (1, 0, end), (2, 0, middle, middle), (3, start, end, end))


def test_the_subset_program_proves_an_optimum_with_which_its_rounded_times_tie():
    instance = late_couriers(scale=10**14)
    assert "waits" in hold_to_the_verifier("subset program", instance, brute_force(instance), [])


def test_a_proof_by_waits_is_written_for_an_older_instance_only_if_there_is_no_other(monkeypatch):
    instance = late_couriers(scale=1)
    optimum = brute_force(instance)
    assert version_of(assert_certifies("priced", instance, optimum)) == 2
    slots = certifying_slots(instance)
    team = [slots[name] for name in ("column generation", "waiting bound", "subset program")]
    monkeypatch.setitem(PORTFOLIOS, "priced", lambda *_: [Tier(0, lambda: team)])
    assert "waits" in features_of(assert_certifies("priced", instance, optimum))


@pytest.mark.slow
def test_refining_at_every_chance_keeps_the_proof(monkeypatch):
    monkeypatch.setattr("ddt.solvers.priced.prices.refinement._WORTHWHILE", 2)
    hasty = [
        BranchingParameters(tie=0.5, quick_width=0, last_width=0, most_unclosed_ties=10**6),
        ColumnParameters(most_rounds=3, dijkstras_to_refine=0),
        PricingParameters(unseen_gap=1),
    ]
    for instance, optimum in cases(150):
        assert_certifies("priced", instance, optimum, hasty)


def test_the_fixture_of_version_4_is_accepted():
    instance = ddt.read(FIXTURES / "ddt-certificate-4-instance.json")
    certificate = ddt.Certificate.from_dict(json.loads((FIXTURES / "ddt-certificate-4.json").read_text()))
    assert {"list", "range prices", "the price of a leg"} <= features_of(certificate)
    proof = ddt.verify(instance, FIXTURES / "ddt-certificate-4.json")
    assert (proof.status, proof.time) == ("optimal", brute_force(instance))


@pytest.mark.parametrize("size", SIZES)
def test_a_run_without_a_schedule_looks_as_far_as_the_verifier(size):
    for instance, _ in cases(size):
        problem = problem_of(instance)
        teams = read_teams(problem, {"teams": teams_of(problem), "ranges": []}, tick_of(problem))
        assert longest_schedule(teams) <= Areas(instance.numbered).longest_for_the_verifier()
