"""The faults of benchmarks/planted_faults.py still fit the code. To hunt them takes too long for a test."""

from importlib import import_module
from importlib.resources import files

from cases import ROOT


def source_of(file):
    """Its top folder is found as a package, since `ddt.models` need not lie inside `ddt`."""
    package, _, path = file.partition("/")
    return files(f"ddt.{package}").joinpath(path).read_text(encoding="utf-8")


def test_each_fault_has_one_place_and_compiles_there(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    faults = import_module("fault_list").FAULTS
    sources = {file: source_of(file) for file in {fault.file for fault in faults}}

    misfits = [fault for fault in faults if sources[fault.file].count(fault.right) != 1]
    assert not misfits, "Restate these faults in benchmarks/ for the new code:\n" + "\n".join(map(str, misfits))
    for fault in faults:
        planted = sources[fault.file].replace(fault.right, fault.wrong)
        compile(planted, f"{fault.file}, where {fault.what}", "exec")
