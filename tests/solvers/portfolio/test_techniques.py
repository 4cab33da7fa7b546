"""Each technique alone against brute force. In `auto`, the first would settle nearly all small instances."""

from dataclasses import replace
from fractions import Fraction

import pytest
from cases import cases_with_terms, contested_cases, example, pool_cases
from rule_cases import contested_cases_with_rules

import ddt
from ddt.core.features import Feature
from ddt.methods.portfolios import PORTFOLIOS, auto
from ddt.solvers.portfolio.scheduler import Tier, run_portfolio
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.prices.listing import ListingParameters


def slots_for(instance, portfolio=auto):
    return {slot.name: slot for tier in portfolio(instance, True) for slot in tier.slots()}


FREE, FIXED = example("line"), example("fixed-starts")
NAMES = list(slots_for(FREE) | slots_for(FIXED))
COMPLETE = {
    "range beam search",
    "label search",
    "certifying search",
    "tree",
    "beam search",
    "waiting beam search",
    "clause learning",
}
FEW_LEGS = ListingParameters(first_legs=2, pairs_per_leg=20)
"""So that graphs have a horizon, as they do in a city."""


def takes(name, instance):
    slot = slots_for(instance).get(name)
    return slot is not None and not slot.scope.obstacle(instance)


def with_its_suppliers(slot, slots):
    """The technique, and those without which it would have no turn."""
    if slot.needs is None:
        return [slot]
    [supplier] = [other for other in slots.values() if slot.needs in other.gives]
    return [*with_its_suppliers(supplier, slots), slot]


def counting_gains(slot, gains):
    """It also goes before its suppliers, which would otherwise leave it little to gain."""

    def technique(shared):
        best = shared.best
        slices = slot.technique(shared)
        while True:
            before = best.bound, best.ticks
            work = next(slices, StopIteration)
            gains.append((best.bound, best.ticks) != before)
            if work is StopIteration:
                return
            yield work

    return slot._replace(technique=technique, share=100)


def hold_to_brute_force(name, cases, parameters=()):
    gains = []
    for instance, optimum in cases:
        if not takes(name, instance):
            continue
        slots = slots_for(instance)
        shared = SharedState(instance, ddt.Limits(), parameters)
        best, tick = shared.best, instance.numbered.tick
        *suppliers, slot = with_its_suppliers(slots[name], slots)
        team = [*suppliers, counting_gains(slot, gains)]
        run_portfolio(shared, [Tier(0, lambda team=team: team)])
        if optimum is None:
            assert best.relay is None, instance.to_json()
        else:
            assert best.bound * tick <= optimum <= best.ticks * tick, instance.to_json()
            assert best.relay is None or ddt.check(instance, best.result()).time == best.ticks * tick
        is_complete = name in COMPLETE and (slot.needs is None or shared.edition(slot.needs))
        if is_complete or (name == "path" and not instance.features & {Feature.RANGE, Feature.MAX_HANDOVERS}):
            assert best.is_answered, instance.to_json()
        if best.is_answered:
            assert optimum is None or best.ticks * tick <= optimum * (1 + Fraction(1, 10**6)), instance.to_json()
        if best.proof is not None and best.relay is not None:
            proof = ddt.verify(instance, replace(best.proof.write(), status=ddt.Status.UNKNOWN))
            assert (proof.error, proof.lower_bound) == (None, best.proof.bound * tick), instance.to_json()
    assert gains, f"{name} had no turn on any of these cases"
    return sum(gains)


@pytest.mark.slow
@pytest.mark.usefixtures("one_process")
@pytest.mark.parametrize("name", NAMES)
def test_a_technique_alone_claims_only_what_is_true_and_is_of_some_use(name):
    assert hold_to_brute_force(name, contested_cases() + cases_with_terms()[::3]) >= 3


@pytest.mark.slow
@pytest.mark.usefixtures("one_process")
@pytest.mark.parametrize("parameters", [[], [FEW_LEGS]], ids=["all legs", "few legs"])
@pytest.mark.parametrize("count", [60, pytest.param(600, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", [name for name in NAMES if name != "tree"])
def test_a_technique_alone_is_true_and_of_some_use_where_batteries_compete(name, count, parameters):
    assert hold_to_brute_force(name, pool_cases(count), parameters) >= 1


@pytest.mark.usefixtures("one_process")
@pytest.mark.parametrize("name", [name for name in NAMES if name != "tree"])  # none of so few cases is a forest
def test_a_technique_alone_claims_only_what_is_true_under_the_handover_rules(name):
    hold_to_brute_force(name, contested_cases_with_rules(30))


@pytest.mark.slow
@pytest.mark.usefixtures("one_process")
@pytest.mark.parametrize("name", NAMES)
def test_a_technique_alone_is_of_some_use_under_the_handover_rules(name):
    assert hold_to_brute_force(name, contested_cases_with_rules(300)) >= 1


def test_the_cases_leave_out_no_technique_and_no_kind_of_start():
    met = {True: set(), False: set()}
    for instance, _ in contested_cases() + cases_with_terms()[::3]:
        met[instance.has_fixed_starts] |= {name for name in slots_for(instance) if takes(name, instance)}
    assert met[True] | met[False] == set(NAMES)
    assert met[False] - met[True] == {"diving"}
    assert met[True] - met[False] == {"range beam search", "waiting beam search", "waiting bound", "subset program"}


@pytest.mark.parametrize("instance", [FREE, FIXED], ids=["free", "fixed"])
@pytest.mark.parametrize("method", PORTFOLIOS)
def test_what_a_technique_needs_comes_from_this_process(method, instance):
    slots = slots_for(instance, PORTFOLIOS[method])
    slots.pop("corridor search", None)
    given = {product for slot in slots.values() for product in slot.gives}
    assert {slot.needs for slot in slots.values()} - {None} <= given


@pytest.mark.parametrize(("method", "version"), [("search", 1), ("priced", 2)])
def test_a_certificate_comes_from_the_method_that_was_asked_for(cli, tmp_path, method, version):
    ddt.write(instance := example("line"), tmp_path / "line.json")
    run = cli("solve", tmp_path / "line.json", "-m", method, "--certificate", tmp_path / "proof.json")
    assert f"({method}, proved by {method}" in run.stdout
    assert f"ddt-certificate/{version}" in (tmp_path / "proof.json").read_text()
    assert ddt.verify(instance, tmp_path / "proof.json").status == "optimal"
