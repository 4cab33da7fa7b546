"""Instances whose gap is too small for 40 bits of the whole time, and ordinary ones that are refined all the same."""

from fractions import Fraction
from random import Random

import pytest
from cases import FIXTURES, cases_with_terms, contested_cases

import ddt
from ddt.core.features import Feature
from ddt.generators import generate
from ddt.methods.proofs import certify_within
from ddt.solvers.priced import branch_and_price as branching
from ddt.solvers.priced import column_generation as columns
from ddt.solvers.priced.prices import pricing, refinement
from ddt.validation.running.trials import Countdown


@pytest.fixture
def refined(monkeypatch):
    """The cost units of each graph that refinement has made."""
    all_units = []

    def noted(*arguments):
        finer = refinement.refine(*arguments)
        if finer is not None:
            all_units.append(finer.graph.units)
        return finer

    for module in (pricing, branching):
        monkeypatch.setattr(module, "refine", noted)
    return all_units


def certified_time(instance, method="priced", parameters=()):
    """The optimum, with its certificate verified. A run that stalls is stopped by a count, and not by the clock."""
    result, certificate = certify_within(instance, ddt.Limits(stop=Countdown(1_000_000)), method, parameters)
    assert (result.status, result.exact, certificate.status) == ("optimal", True, "optimal"), instance.to_json()
    assert ddt.verify(instance, certificate), instance.to_json()
    return result.time


def islands(*, channel=1, at=0, ships=1, approach=0, loading=None, digits=None, starts=False, late=0, rivals=8):
    """Fast agents on islands, rivals for the water between, and after `at` islands a channel that only ships cross."""
    rng = Random(0)
    coasts = [0]
    for _ in range(29):
        coasts.append(coasts[-1] + rng.randint(5, 50))
    shore = coasts[2 * at] + 1 if at else 0
    end = coasts[-1]
    spans = [(100, low, high) for low, high in zip(coasts[1:-1:2], coasts[2::2], strict=True)]
    for rank in range(rivals):
        speed = 10 + (rank if digits is None else Fraction(rank**2, 10**digits))
        spans.append((speed, 0, shore) if shore and rank % 3 else (speed, shore, end))
    agents = []
    for index, (speed, *ends) in enumerate(spans):
        shift = channel if ends[0] >= shore else 0
        low, high = (place + shift for place in ends)
        agents.append(ddt.Agent(index, speed, interval=(low, high), start=low if starts and index % 3 == 0 else None))
    for index in range(ships):
        port = shore - approach - index
        start = port if approach else None
        agents.append(ddt.Agent(f"ship{index}", 1, interval=(port, shore + channel), start=start, loading=loading))
    if late:
        agents.append(ddt.Agent("late", 1000, interval=(-late, end + channel), start=-late))
    return ddt.Instance(0, end + channel, agents)


@pytest.mark.parametrize("method", ["priced", pytest.param("auto", marks=pytest.mark.slow)])
def test_a_long_forced_edge(method):
    time = certified_time(ddt.read(FIXTURES / "solving" / "long-forced-edge.json"), method)
    assert float(time - 10**13) == pytest.approx(43.568, abs=0.002)


@pytest.mark.parametrize("method", ["priced", "auto"])
@pytest.mark.slow
def test_lengths_that_tie_to_18_digits_beside_long_detours(method):
    time = certified_time(ddt.read(FIXTURES / "solving" / "auto-inexact-again.json"), method)
    assert float(time) == pytest.approx(26086957.10404454, abs=1e-7)


@pytest.mark.parametrize(
    "terms",
    [
        {"channel": 10**300, "at": 7, "ships": 3},
        {"channel": 10**13, "at": 14},
        {"channel": 10**40, "starts": True},
        {"loading": 10**300, "at": 7},
        {"approach": 10**300},
        pytest.param({"late": 10**30}, marks=pytest.mark.slow),
        {"digits": 19},
        {"digits": 40, "channel": 10**100},
    ],
    ids=" ".join,
)
def test_a_gap_that_forty_bits_cannot_show(terms, refined):
    instance = islands(**terms)
    assert certified_time(instance) == ddt.solve(instance, "path").time
    assert refined


@pytest.mark.parametrize("terms", [{"digits": 40}, {"channel": 10**40, "starts": True}], ids=" ".join)
def test_in_auto_the_sweep_gives_way_where_floats_tie(terms):
    instance = islands(rivals=12, **terms)
    result = ddt.solve(instance)
    assert (result.status, result.exact, result.stats["proved_by"]) == ("optimal", True, "priced")
    assert result.time == certified_time(instance)


def test_near_ties_below_a_split(refined):
    base = generate("lanes-12-24")
    rng = Random(0)
    speeds = [max(1, round(agent.speed / 4)) * (1 + Fraction(rng.randint(0, 99), 10**19)) for agent in base.agents]
    agents = [ddt.Agent(a.name, speed, interval=a.interval) for a, speed in zip(base.agents, speeds, strict=True)]
    instance = ddt.Instance(base.source, base.target, agents)
    assert certified_time(instance) == ddt.solve(instance, "path").time
    assert refined


@pytest.mark.slow
def test_refining_at_every_chance_keeps_the_optimum_and_its_proof(monkeypatch, refined):
    eager = branching.BranchingParameters(tie=0.5, quick_width=0, last_width=0, most_unclosed_ties=10**6)
    hasty = [
        eager,
        columns.ColumnParameters(most_rounds=3, dijkstras_to_refine=0),
        pricing.PricingParameters(unseen_gap=1),
    ]
    monkeypatch.setattr(refinement, "_WORTHWHILE", 2)
    for instance, optimum in contested_cases() + cases_with_terms():
        if optimum and Feature.RANGE not in instance.features:
            assert certified_time(instance, parameters=hasty) == optimum, instance.to_json()
    for family in ("islands-8-24", "measured-lanes-6-14", "mixed-islands-6-14", "fixed-lanes-5-9"):
        for seed in range(5):
            instance = generate(family, seed=seed)
            assert certified_time(instance, parameters=hasty) == ddt.solve(instance, "path").time
    assert any(units.arrival_shift for units in refined) and sum(any(units.base_prices) for units in refined) > 10
