"""The checker that is proved in Lean gives the same verdicts as the verifier in Python.

DDT_LEAN_VERIFY names the program that `lake build` makes in validation/formal.
"""

import json
import os
import subprocess

import pytest
from cases import line
from forgery import trials

import ddt
from ddt.generators.library import entries
from ddt.methods.verifying import write_pack

PROGRAM = os.environ.get("DDT_LEAN_VERIFY")
FALSE_CERTIFICATES = int(os.environ.get("DDT_FALSE_CERTIFICATES", "1000"))

pytestmark = [pytest.mark.slow, pytest.mark.skipif(PROGRAM is None, reason="DDT_LEAN_VERIFY names no program")]


def lean(folder, *options):
    command = [PROGRAM, folder / "instance.json", folder / "certificate.json", *options]
    return subprocess.run(command, capture_output=True, text=True)


def test_both_accept_each_proof_reject_each_false_claim_and_agree_on_the_rest(tmp_path):
    false = 0
    for instance, certificate, is_true, is_proof in trials("for both"):
        (tmp_path / "instance.json").write_text(instance.to_json())
        (tmp_path / "certificate.json").write_text(json.dumps(certificate))
        run, verdict = lean(tmp_path), ddt.verify(instance, certificate)
        assert run.returncode == (0 if verdict else 1), (run, verdict, instance.to_json(), json.dumps(certificate))
        assert is_proof <= bool(verdict) <= is_true, (instance.to_json(), json.dumps(certificate))
        false += not is_true
        if false == FALSE_CERTIFICATES:
            return


@pytest.mark.parametrize(
    "entry", [*entries("small"), *entries("practical"), *entries("rules")], ids=lambda entry: entry.name
)
def test_it_accepts_the_certificates_of_the_library(tmp_path, entry):
    instance = ddt.read(f"library:{entry.name}")
    write_pack(instance, ddt.certify(instance)[1], tmp_path)
    run = lean(tmp_path, "--require", "optimal")
    assert run.returncode == 0 and run.stdout.startswith("proved: "), run


def test_it_has_the_exit_codes_of_verify(tmp_path):
    instance = ddt.read("library:line-10.0")
    write_pack(instance, ddt.certify(instance)[1].to_dict() | {"status": "feasible", "bound": 0}, tmp_path)
    assert (lean(tmp_path).returncode, lean(tmp_path, "--require", "optimal").returncode) == (0, 1)
    (tmp_path / "instance.json").write_text("{}")
    assert lean(tmp_path).returncode == 2


def test_it_does_not_round_a_bound_up(tmp_path):
    instance = line(0, 2, (3, 0, 2))
    write_pack(instance, ddt.certify(instance)[1].to_dict() | {"status": "unknown", "legs": None}, tmp_path)
    assert lean(tmp_path).stdout.endswith("beats ~0.666666666666\n")


@pytest.mark.parametrize(
    ("interval", "crs", "code"),
    [("0, 2", number, 0) for number in ("0", "-0", "-1.50E+3", "2e-7")]
    + [("0, 2", junk, 2) for junk in ("1abc", "01", "1.", ".5", "+1", "1e", "1e+-2", "--1")]
    + [("2, 0", "0", 2)],
)
def test_it_reads_only_json_and_intervals_from_left_to_right(tmp_path, interval, crs, code):
    instance = line(0, 2, (3, 0, 2))
    write_pack(instance, ddt.certify(instance)[1], tmp_path)
    agents = f'[{{"name": "a0", "speed": 3, "interval": [{interval}]}}]'
    text = f'{{"format": "ddt/1", "source": 0, "target": 2, "agents": {agents}, "crs": {crs}}}'
    (tmp_path / "instance.json").write_text(text)
    assert lean(tmp_path).returncode == code
