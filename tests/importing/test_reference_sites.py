"""The reference cases of sites, zones, matrices and plans."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from cases import REFERENCE

import ddt

CASES = REFERENCE / "cases"
SAID = {
    "sites/kml-link-same-name": ["the KML's link to 'airport/zones.kml' is not followed"],
    "sites/list-option-given-twice": ["delivered at time 60 "],
    "sites/matrix-from-to-prefixes": ["need the same names"],
    "sites/matrix-no-route-number": ["2147483647", "stands for no route"],
    "sites/site-code-in-two-columns": ["Far strip", "Near pad"],
    "sites/sites-without-header": ["name,x,y"],
    "sites/slash-pair-as-fraction": ["two values"],
    "sites/zone-ed269": ["ED-269"],
    "sites/zone-high-floor": ["upper airspace", "--avoid-where"],
    "plans/blank-base": ["never goes home: 'd2'", "d2 must already be at Mid"],
    "plans/geojson-antimeridian": ["18 min 44 s"],
    "plans/loading-noop": ["--loading changes nothing"],
    "plans/messages": ["did you mean 'range'", "no range limit", "396 km/h", "27.1 km"],
    "plans/names-lost-code": ["Blood bank > Hill clinic", "Blood bank > Lake clinic"],
    "plans/names-lost-streets": ["Lab > Clinic", "Lab > Pad"],
    "plans/site-snapped-out-of-zone": ["have no flights: 1 ('Clinic')"],
    "plans/source-false-infeasible": ["proved: the schedule is optimal, with time ~388.9"],
    "plans/staffed-target": ["give --handover-at"],
    "plans/whatif-pruned": ["32 min 33 s"],
}
NAMES = [f"{kind}/{path.parent.name}" for kind in ("sites", "plans") for path in (CASES / kind).glob("*/cmd.txt")]


@pytest.mark.reference
@pytest.mark.filterwarnings("always")
@pytest.mark.parametrize("case", sorted(NAMES))
def test_each_gives_its_expected_result(cli, tmp_path, monkeypatch, case):
    monkeypatch.chdir(shutil.copytree(CASES / case, tmp_path / "case", copy_function=shutil.copyfile))
    Path().chmod(0o700)
    if Path("make.py").exists():
        Path("zones.csv").write_bytes(subprocess.check_output([sys.executable, "make.py"]))
    commands = map(shlex.split, re.split(r"&&|\n", Path("cmd.txt").read_text()))
    output = "".join(cli(*words[1:]).output for words in commands if words[:1] == ["ddt"])
    if case in SAID:
        assert [words for words in SAID[case] if words not in output] == [], output
    else:
        seconds = float(re.search(r"([\d,]+) s\b", Path("expected.txt").read_text())[1].replace(",", ""))
        assert float(ddt.solve(ddt.read("out.json")).time) == pytest.approx(seconds, abs=0.6)
