import pytest
from cases import EXAMPLES

import ddt
from ddt.generators import generate
from ddt.generators.families import FAMILIES


@pytest.mark.parametrize("family", FAMILIES)
def test_seeded(cli, tmp_path, family):
    assert cli("generate", family, "--seed", 3, "-o", tmp_path / "i.json").exit_code == 0
    assert ddt.read(tmp_path / "i.json") == generate(family, seed=3) != generate(family, seed=4)


@pytest.mark.parametrize("family", sorted(FAMILIES.keys() - {"tricky", "partition"}))
@pytest.mark.parametrize("size", [1, 2, 4])
def test_small_sizes_have_a_schedule(family, size):
    assert ddt.solve(generate(family, *[size] * len(FAMILIES[family].sizes)), "search", time_limit=0).schedule


def test_options_of_single_families(cli, tmp_path):
    cli("generate", "partition", "--numbers", "1,2,3", "--factor", 2, "--fixed-starts", "-o", tmp_path / "p.json")
    assert ddt.read(tmp_path / "p.json").has_fixed_starts
    cli("generate", "road", 9, "--network", EXAMPLES / "valley.json", "-o", tmp_path / "r.json")
    road = ddt.read(tmp_path / "r.json")
    assert (road.source, len(road.agents)) == ("hospital", 9)


@pytest.mark.parametrize(
    "arguments", [["grod"], ["grid", 0], ["line", 1, 2], ["grid", "--parts", 2], ["partition", "--numbers", "x"]]
)
def test_bad_requests(cli, arguments):
    assert cli("generate", *arguments).exit_code == 2
