import json
import pickle
from dataclasses import replace

import pytest
from cases import FIXTURES

import ddt


@pytest.fixture
def bent():
    return ddt.read(FIXTURES / "ddt-1-zones.json")


def test_shapes_and_zones_are_kept_by_files_and_copies(bent):
    assert bent.shapes == {("t", "s"): ((8.53, 47.01), (8.51, 47.01))}
    assert bent.to_dict() == json.loads((FIXTURES / "ddt-1-zones.json").read_text())
    for copy in (replace(bent, target="s"), bent.without("drone"), pickle.loads(pickle.dumps(bent))):
        assert (copy.shapes, copy.no_fly_zones) == (bent.shapes, bent.no_fly_zones)


def test_geojson_follows_a_shape_in_the_direction_of_travel(bent, tmp_path):
    ddt.write_geojson(bent, ddt.solve(bent), path := tmp_path / "route.geojson")
    line = json.loads(path.read_text())["features"][1]["geometry"]["coordinates"]
    assert line.index([8.5, 47.0]) < line.index([8.51, 47.01]) < line.index([8.53, 47.01]) < line.index([8.54, 47.0])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"shapes": {("s", "x"): [(0, 0)]}}, "no edge 's'-'x'"),
        ({"shapes": {("s", "t"): [(0, 0)], ("t", "s"): [(0, 1)]}}, "given twice"),
        ({"shapes": {("s", "t"): [0, 0]}}, r"expected \[x, y\]"),
        ({"no_fly_zones": [[[(0, 0), (1, 1)]]]}, "three points"),
    ],
)
def test_bad_shapes_and_zones_are_refused(bent, change, message):
    with pytest.raises(ddt.InputError, match=message):
        replace(bent, **change)


def test_names_are_saved_and_read_back():
    van = ddt.Agent("van", 1, vertices=[1, 2])
    instance = ddt.Instance(1, 2, [van], edges=[(1, 2, 3)], names={1: "Lab", "2": ["Clinic", 77]})
    assert dict(instance.names) == {"1": ("Lab",), "2": ("Clinic", "77")}
    assert ddt.Instance.from_dict(instance.to_dict()) == instance


@pytest.mark.parametrize(
    ("names", "message"),
    [({3: "Lab"}, "unknown vertex '3'"), ({1: []}, "empty"), ({1: " "}, "empty"), ({1: None}, "expected a string")],
)
def test_a_bad_name_is_refused(names, message):
    with pytest.raises(ddt.InputError, match=message):
        ddt.Instance(1, 2, [], edges=[(1, 2, 3)], names=names)
