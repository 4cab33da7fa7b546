from dataclasses import replace

import pytest
from cases import EXAMPLES

import ddt
from ddt.core.features import Feature
from ddt.generators import generate
from ddt.generators.families import FAMILIES


@pytest.mark.parametrize("family", FAMILIES)
def test_seeded(cli, tmp_path, family):
    assert cli("generate", family, "--seed", 3, "-o", tmp_path / "i.json").exit_code == 0
    assert ddt.read(tmp_path / "i.json") == generate(family, seed=3) != generate(family, seed=4)


@pytest.mark.parametrize("family", sorted(FAMILIES.keys() - {"tricky", "partition", "scarce-pool"}))
@pytest.mark.parametrize("size", [1, 2, 4])
def test_small_sizes_have_a_schedule(family, size):
    instance = generate(family, *[size] * len(FAMILIES[family].sizes))
    assert ddt.solve(instance, "search", time_limit=None if family == "drones" else 0).schedule


@pytest.mark.parametrize(
    ("prefix", "term"), [("loading", Feature.LOADING), ("range", Feature.RANGE), ("one-way", Feature.ARCS)]
)
@pytest.mark.parametrize("family", ["grid-6-8", "fixed-road-8-36"])
def test_a_prefix_adds_one_term_that_slows_the_delivery(prefix, term, family):
    pairs = [(generate(family, seed=seed), generate(f"{prefix}-{family}", seed=seed)) for seed in range(4)]
    assert all(varied.features == plain.features | {term} and varied.edges == plain.edges for plain, varied in pairs)
    delays = [ddt.solve(varied, "search").time - ddt.solve(plain, "search").time for plain, varied in pairs]
    assert min(delays) >= 0 < max(delays)


@pytest.mark.parametrize("family", ["forest-9-5", "fixed-forest-9-5", "lattice-2-4", "sat-2"])
def test_an_agent_that_nobody_can_replace_has_range_enough(family):
    assert ddt.solve(generate(f"range-{family}"), "search").schedule


@pytest.mark.slow
@pytest.mark.parametrize("family", ["pool-5-30", "street-pool-5-49", "hubs-80-4-3", "battery-lanes-6-9"])
def test_batteries_compete(family):
    for seed in range(3):
        instance = generate(family, seed=seed)
        without = replace(instance, agents=[replace(agent, range=None) for agent in instance.agents])
        result = ddt.solve(instance)
        carriers = {leg.agent for leg in result.schedule.legs}
        assert result.time > ddt.solve(without).time
        assert any(agent.range and agent.name in carriers for agent in instance.agents)


def test_a_scarce_pool_has_too_few_drones():
    assert all(ddt.solve(generate("scarce-pool-6-49", seed=seed)).status == "infeasible" for seed in range(3))


def test_a_strip_has_gaps_that_only_the_slow_agents_cross():
    strip, unit = generate("strip-3-8"), generate("fixed-unit-strip-3-8")
    areas = [set(area) for area in strip.numbered.areas]
    assert [len(area) == len(strip.vertices) for area in areas] == [False] * 8 + [True] * 3
    assert sum(map(len, areas[:8])) == len(set().union(*areas[:8]))
    assert unit.vertices == strip.vertices and all(agent.start is not None for agent in unit.agents)
    assert len(set(unit.numbered.lengths)) == 1 < len(set(strip.numbered.lengths))


@pytest.mark.parametrize(("asked", "edges"), [(12, 12), (99, 35)])
def test_each_tree_has_its_edges_or_spans_the_grid(asked, edges):
    numbered = generate("trees", 6, 5, asked).numbered
    sizes = [(len(area), len(list(numbered.area_edges(agent)))) for agent, area in enumerate(numbered.areas)]
    assert sizes == [(36, 60)] + [(edges + 1, edges)] * 5


def test_prefixes_mix_in_any_order_and_with_the_options():
    assert generate("one-way-range-fixed-grid-4-4") == generate("range-one-way-fixed-grid", 4, 4)
    assert not generate("drones-9-2", starts="free").has_fixed_starts


def test_options_of_single_families(cli, tmp_path):
    cli("generate", "partition", "--numbers", "1,2,3", "--factor", 2, "--fixed-starts", "-o", tmp_path / "p.json")
    assert ddt.read(tmp_path / "p.json").has_fixed_starts
    cli("generate", "road", 9, "--network", EXAMPLES / "valley.json", "-o", tmp_path / "r.json")
    road = ddt.read(tmp_path / "r.json")
    assert (road.source, len(road.agents)) == ("hospital", 9)


@pytest.mark.parametrize(
    "arguments",
    [
        ["grod"],
        ["one-way-line"],
        ["drones", 2, 3],
        ["grid", 0],
        ["line", 1, 2],
        ["grid", "--parts", 2],
        ["partition", "--numbers", "x"],
    ],
)
def test_bad_requests(cli, arguments):
    assert cli("generate", *arguments).exit_code == 2
