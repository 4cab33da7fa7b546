import re
import shlex

import geopandas
import pytest
from cases import REFERENCE, reference

import ddt

NETWORKS = REFERENCE / "networks"
STREETS = "name,speed,where\nwalk,5 km/h,\nvan,25 km/h,highway=primary|secondary|tertiary\n"
REAL = {
    "piedmont.graphml": (STREETS, 703006798, 53065785, []),
    "campinas.graphml": (STREETS, 1313679990, 8166427410, []),
    "lowermanhattan.graphml": ("manhattan_neighborhoods.geojson", "-74.01,40.708", "-73.985,40.73", ["--overlap"]),
    "edinburgh_roads.geojson": ("edinburgh_zones.geojson", "-3.205,55.943", "-3.19,55.95", ["--overlap"]),
    "rome99.gr": ("name,speed,center,radius\nwalk,1,,\nvan,5,1494,5000\n", 2969, 2966, []),
    "cambridge_link.csv": (
        "name,speed,where\nwalk,5 km/h,\nbike,15 km/h,allowed_us=bike\n",
        0,
        1312,
        ["--nodes", NETWORKS / "cambridge_node.csv"],
    ),
    "london.connections.csv": (None, 117, 267, ["--nodes", NETWORKS / "london.stations.csv"]),
}
OPTIMA = dict(
    zip(REAL, [3654.42264, 9419.639359146, 447.0324, 214.66212, 71358, 332.064502196, 1129 / 56], strict=True)
)


@pytest.mark.reference
@pytest.mark.parametrize("name", REAL)
def test_real_networks_import_solve_and_plot(cli, tmp_path, name):
    fleet, source, target, more = REAL[name]
    if fleet is None:
        fleet = "name,speed,where\n" + "".join(
            f"{a.name},{a.speed},line={a.name[4:]}\n" for a in reference("tube").agents
        )
    (tmp_path / "fleet.csv").write_text(fleet)
    more = [
        *more,
        "--fleet",
        *([tmp_path / "fleet.csv"] if "\n" in fleet else [NETWORKS / fleet, "--speed", "30 km/h"]),
    ]
    instance, result = tmp_path / "i.json", tmp_path / "r.json"
    assert cli("import", NETWORKS / name, "--source", source, "--target", target, *more, "-o", instance).exit_code == 0
    assert (
        cli("solve", instance, "-o", result).exit_code
        == cli("plot", instance, result, "-o", tmp_path / "p.png").exit_code
        == 0
    )
    assert ddt.read_result(result).status == "optimal"
    assert ddt.read_result(result).time == pytest.approx(OPTIMA[name], rel=1e-9)


@pytest.mark.reference
def test_a_shapefile_in_feet(tmp_path):
    (tmp_path / "fleet.csv").write_text("name,speed\nvan,1 m/s\n")
    instance = ddt.import_network(NETWORKS / "streets.shp", tmp_path / "fleet.csv", "-111.835,33.41", "200").instance
    feet = geopandas.read_file(NETWORKS / "streets.shp").length.sum()
    assert float(sum(length for *_, length in instance.edges)) == pytest.approx(feet * 0.3048, rel=1e-3)


CASES = REFERENCE / "cases/import"
SAID_INSTEAD = {
    "area-cut-without-start": "a dropped part of 'van' holds the source",
    "crs-nonsense": "unknown coordinate system",
    "far-point": "far from the network",
    "geojson-overpass-crossing": "their heights differ",
    "geojson-t-junction": "--join",
    "ids-leading-zeros": "'002' and '2'",
    "snap-to-island": "stray part",
    "unitless-speed": "the speed 50 has no unit",
    "xy-degrees-unmeasured": "--crs EPSG:4326",
}


@pytest.mark.reference
@pytest.mark.filterwarnings("always")
@pytest.mark.parametrize(
    "case", sorted(path.parent.name for path in CASES.glob("*/cmd.txt") if "python" not in path.parent.name)
)
def test_the_reference_cases(cli, tmp_path, monkeypatch, case):
    monkeypatch.chdir(CASES / case)
    words = shlex.split((CASES / case / "cmd.txt").read_text().partition("-o out.json")[0])
    run = cli(*words[1:], "-o", tmp_path / "out.json")
    if case in SAID_INSTEAD:
        assert SAID_INSTEAD[case] in run.output
    else:
        seconds = float(re.match(r"[\d.]+", (CASES / case / "expected.txt").read_text())[0])
        assert float(ddt.solve(ddt.read(tmp_path / "out.json")).time) == pytest.approx(seconds, abs=0.06)
