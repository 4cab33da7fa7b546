"""Each technique alone against brute force. In `auto`, the first would settle nearly all small instances."""

from dataclasses import replace
from fractions import Fraction

import pytest
from cases import cases_with_terms, contested_cases, example

import ddt
from ddt.methods.portfolios import auto
from ddt.solvers.portfolio.scheduler import Tier, run_portfolio
from ddt.solvers.portfolio.technique import SharedState

SLOTS = {slot.name: slot for tier in auto(example("line"), True) for slot in tier.slots()}
COMPLETE = {"label search", "certifying search", "tree", "path", "beam search", "clause learning"}
BUILDS_ON = {
    "waiting bound": ["corridor search"],
    "subset program": ["corridor search", "waiting bound"],
    "diving": ["column generation"],
}
"""These start from the prices that the others leave in the shared state."""


def run_alone(shared, slot):
    run_portfolio(shared, [Tier(0, lambda: [slot])])


@pytest.mark.usefixtures("one_process")
@pytest.mark.parametrize("name", SLOTS)
def test_a_technique_alone_claims_only_what_is_true_and_is_of_some_use(name):
    slot, gains = SLOTS[name], 0
    for instance, optimum in contested_cases() + cases_with_terms()[::3]:
        if slot.scope.obstacle(instance) or optimum is None:
            continue
        shared = SharedState(instance, ddt.Limits())
        best, tick = shared.best, instance.numbered.tick
        for earlier in BUILDS_ON.get(name, []):
            run_alone(shared, SLOTS[earlier])
        before = best.bound, best.ticks
        run_alone(shared, slot)
        gains += (best.bound, best.ticks) != before
        assert best.bound * tick <= optimum <= best.ticks * tick, instance.to_json()
        assert best.relay is None or ddt.check(instance, best.result()).time == best.ticks * tick
        if name in COMPLETE:
            assert best.is_answered and best.ticks * tick <= optimum * (1 + Fraction(1, 10**6)), instance.to_json()
        if best.proof is not None:
            proof = ddt.verify(instance, replace(best.proof.write(), status=ddt.Status.UNKNOWN))
            assert (proof.error, proof.lower_bound) == (None, best.proof.bound * tick), instance.to_json()
    assert gains >= 3, "it hardly ever improved the schedule or the bound"


@pytest.mark.parametrize(("method", "version"), [("search", 1), ("priced", 2)])
def test_a_certificate_comes_from_the_method_that_was_asked_for(cli, tmp_path, method, version):
    ddt.write(instance := example("line"), tmp_path / "line.json")
    run = cli("solve", tmp_path / "line.json", "-m", method, "--certificate", tmp_path / "proof.json")
    assert f"({method}, proved by {method}" in run.stdout
    assert f"ddt-certificate/{version}" in (tmp_path / "proof.json").read_text()
    assert ddt.verify(instance, tmp_path / "proof.json").status == "optimal"
