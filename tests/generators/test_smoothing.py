"""The generators for the paper's open questions."""

import math
from statistics import stdev

import pytest

import ddt
from ddt.generators import generate
from ddt.structure import intersection_graph, parameters


@pytest.mark.parametrize(("thickness", "agents"), [(1, 1), (2, 2), (2, 30), (5, 6), (9, 40)])
def test_a_band_has_just_its_thickness_and_a_schedule(thickness, agents):
    for seed in range(5):
        band = generate("band", thickness, agents, seed=seed)
        found = parameters(band)
        assert (found.thickness, found.treewidth_bound, len(band.agents)) == (thickness, thickness - 1, agents)
        assert ddt.solve(band, "path").status == "optimal"


@pytest.mark.parametrize("family", ["band-5-30", "measured-grid-6-12", "fixed-line-20"])
@pytest.mark.parametrize("count", [1, 3])
def test_few_speeds_keep_the_order_of_the_agents(family, count):
    usual, few = generate(family, perturb=0.1), generate(family, perturb=0.1, speeds=count)
    assert len({agent.speed for agent in few.agents}) == count
    pairs = sorted((before.speed, after.speed) for before, after in zip(usual.agents, few.agents, strict=True))
    assert [after for _, after in pairs] == sorted(after for _, after in pairs)


@pytest.mark.parametrize("family", ["fixed-line-60", "loading-one-way-road-8-100", "partition-4-2", "drones-20-3"])
@pytest.mark.parametrize("sigma", [1e-9, 0.05, 2])
def test_a_smoothed_copy_has_the_same_structure_and_noise_of_that_size(family, sigma):
    usual, copy = generate(family, seed=3), generate(family, seed=3, perturb=sigma)
    assert set(intersection_graph(copy, simple=True).edges) == set(intersection_graph(usual, simple=True).edges)
    ratios = [after[2] / before[2] for before, after in zip(usual.edges, copy.edges, strict=True) if before[2]]
    assert stdev(map(math.log, ratios)) == pytest.approx(sigma, rel=0.35)
    assert ddt.Instance.from_dict(copy.to_dict()) == copy and generate(family, seed=3, perturb=0) == usual


@pytest.mark.parametrize(
    "words", ["band 5 4", "band 1 2", "line --speeds 0", "line --perturb -1", "line --perturb nan"]
)
def test_impossible_wishes(cli, words):
    assert cli("generate", *words.split()).exit_code == 2
