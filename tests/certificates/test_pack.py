"""The folder that goes with a paper, and a referee's script."""

import json
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest
from cases import EXAMPLES, FIXTURES, line

import ddt
from ddt.checking import verifier
from ddt.methods.verifying import write_pack


def bare_python(folder, *arguments):
    """It has no site packages, and so no `ddt`."""
    command = [sys.executable, "-I", "-S", "verify.pyz", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("instance", "certificate"),
    [
        (EXAMPLES / "fixed-starts.json", "ddt-certificate-1.json"),
        (FIXTURES / "ddt-certificate-2-instance.json", "ddt-certificate-2.json"),
    ],
)
def test_bare_python_checks_a_pack(cli, tmp_path, instance, certificate):
    folder = tmp_path / "for the paper"
    assert cli("verify", instance, FIXTURES / certificate, "--pack", folder).exit_code == 0
    assert ddt.read(folder / "instance.json") == ddt.read(instance)
    data = json.loads((folder / "certificate.json").read_text())
    assert data["format"] == "ddt-certificate/4" and ddt.Certificate.from_dict(data).to_dict() == data
    run = bare_python(folder, "instance.json", "certificate.json", "--require", "optimal")
    assert run.returncode == 0 and run.stdout.startswith("proved: the schedule is optimal")
    (folder / "false.json").write_text(json.dumps(data | {"status": "infeasible", "bound": None, "legs": None}))
    assert bare_python(folder, "instance.json", "false.json").returncode == 1
    assert bare_python(folder, "instance.json", "missing.json").returncode == 2
    assert bare_python(folder, "certificate.json", "instance.json").returncode == 2
    assert bare_python(folder, "instance.json", "instance.json").returncode == 2


def test_a_pack_holds_the_very_code_that_ddt_runs(cli, tmp_path):
    cli("verify", EXAMPLES / "fixed-starts.json", FIXTURES / "ddt-certificate-1.json", "--pack", tmp_path)
    with ZipFile(tmp_path / "verify.pyz") as archive:
        packed = {name: archive.read(name).decode() for name in archive.namelist() if "/" in name}
    sources = Path(verifier.__file__).parent.glob("*.py")
    assert packed == {f"verifier/{path.name}": path.read_text(encoding="utf-8") for path in sources}


def test_a_bound_is_not_enough_for_who_requires_the_optimum(cli, tmp_path):
    instance, proof = EXAMPLES / "van-and-drone.json", tmp_path / "proof.json"
    weak = ddt.certify(ddt.read(instance))[1].to_dict() | {"status": "feasible", "bound": 0}
    proof.write_text(json.dumps(weak))
    assert cli("verify", instance, proof, "--require", "optimal", "--pack", tmp_path / "none").exit_code == 1
    assert not (tmp_path / "none").exists()
    assert cli("verify", instance, proof, "--pack", tmp_path).exit_code == 0
    assert bare_python(tmp_path, "instance.json", "certificate.json").returncode == 0
    assert bare_python(tmp_path, "instance.json", "certificate.json", "--require", "optimal").returncode == 1


def test_a_pack_is_of_the_changed_instance_and_overwrites_no_input(cli, tmp_path):
    instance, proof = EXAMPLES / "van-and-drone.json", tmp_path / "certificate.json"
    cli("solve", instance, "--without", "van", "--certificate", proof)
    assert cli("verify", instance, proof, "--without", "van", "--pack", tmp_path).exit_code == 2
    cli("verify", instance, proof, "--without", "van", "--pack", tmp_path / "pack", "--require", "optimal")
    assert bare_python(tmp_path / "pack", "instance.json", "certificate.json").stdout == "proved: no schedule exists\n"


def test_a_printed_bound_is_not_rounded_up(tmp_path):
    instance = line(0, 2, (3, 0, 2))
    write_pack(instance, ddt.certify(instance)[1].to_dict() | {"status": "unknown", "legs": None}, tmp_path)
    assert bare_python(tmp_path, "instance.json", "certificate.json").stdout.endswith("beats ~0.666666666666\n")
