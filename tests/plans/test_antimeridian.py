"""GeoJSON lines are cut at the antimeridian."""

import json

import pytest

import ddt
from ddt.plans.antimeridian import cut_at_antimeridian


@pytest.mark.parametrize(
    ("points", "parts"),
    [
        ([(1, 0), (2, 0)], [[(1, 0), (2, 0)]]),
        ([(-179, 0), (177, 4)], [[(-179, 0), (-180, 1)], [(180, 1), (177, 4)]]),
        ([(179, 0), (181, 2)], [[(179, 0), (180, 1)], [(-180, 1), (-179, 2)]]),
        ([(180, 0), (-179, 2)], [[(-180, 0), (-179, 2)]]),
        ([(179, 0), (180, 1), (-179, 2)], [[(179, 0), (180, 1)], [(-180, 1), (-179, 2)]]),
        (
            [(179, 0), (-179, 0), (179, 2)],
            [[(179, 0), (180, 0)], [(-180, 0), (-179, 0), (-180, 1)], [(180, 1), (179, 2)]],
        ),
    ],
)
def test_each_part_stays_on_one_side(points, parts):
    assert cut_at_antimeridian(points) == parts


@pytest.mark.parametrize("zones", [[], [[[(170, 0), (171, 0), (171, 1)]]]], ids=["straight", "along geodesics"])
def test_a_flight_over_it_has_two_parts(tmp_path, zones):
    drawing = {"positions": {"s": (179.85, -16.67), "t": (-179.98, -16.79)}, "crs": "EPSG:4326", "no_fly_zones": zones}
    strait = ddt.Instance("s", "t", [ddt.Agent("d", 20, vertices=["s", "t"])], edges=[("s", "t", 22_000)], **drawing)
    ddt.write_plan(strait, ddt.solve(strait), tmp_path / "plan.geojson")
    flight = json.loads((tmp_path / "plan.geojson").read_text())["features"][1]["geometry"]
    west, east = flight["coordinates"]
    assert flight["type"] == "MultiLineString"
    assert west[-1] == pytest.approx([180, -16.7759], abs=1e-4)
    assert east[0] == [-180, west[-1][1]]
