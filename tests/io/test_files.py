from fractions import Fraction
from threading import Timer
from types import SimpleNamespace

import pytest
from cases import EXAMPLES, FIXTURES, example
from systems import WINDOWS

import ddt
from ddt.io.text import InputWarning, replacing, require_outputs, require_writable

TEXT = (EXAMPLES / "figure.json").read_text().replace("blue", "bléu")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "i.json").write_text(TEXT, encoding=encoding, newline="\r\n")
    assert ddt.read(tmp_path / "i.json").agents[0].name == "bléu"


def test_a_windows_code_page_is_read_with_a_warning(tmp_path):
    (tmp_path / "i.json").write_text(TEXT, encoding="cp1252")
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert ddt.read(tmp_path / "i.json").agents[0].name == "bléu"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b'{"a": 1,\n}', "not valid JSON at line"),
        (b'{"source": 1, "source": 2}', "'source' is given twice"),
        (b"[" * 100_000, "nested too deeply"),
        (b"[]", "expected an object"),
        (b"[1e99999999999999999999]", "exponent"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not UTF-8"),
    ],
    ids=range(7),
)
def test_bad_files_are_named(tmp_path, content, message):
    (tmp_path / "bad.json").write_bytes(content)
    with pytest.raises(ddt.InputError, match=f"bad.json: .*{message}"):
        ddt.read(tmp_path / "bad.json")


def test_results_and_schedules_round_trip(tmp_path):
    instance = example("fixed-starts")
    result = ddt.solve(instance)
    for item in (result, result.schedule, ddt.expand(instance, result.schedule)):
        ddt.write(item, tmp_path / "saved.json")
        assert ddt.read_schedule(tmp_path / "saved.json") == item


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "kept").write_text("old")
    with pytest.raises(ZeroDivisionError), replacing(tmp_path / "kept") as scratch:
        scratch.write_text(str(1 / 0))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("name", ["ddt-1-graph-saved", "ddt-1-line", "ddt-1-imported", "ddt-2", "ddt-3"])
def test_an_instance_is_saved_byte_for_byte_as_the_first_release_of_its_format_saved_it(tmp_path, name):
    ddt.write(ddt.read(FIXTURES / f"{name}.json"), tmp_path / "i.json")
    assert (tmp_path / "i.json").read_bytes() == (FIXTURES / f"{name}.json").read_bytes()


def test_a_file_with_all_the_terms_still_opens():
    instance = ddt.read(FIXTURES / "ddt-2.json")
    assert [agent.terms for agent in instance.agents] == [
        ["loading", "arcs"],
        ["loading", "range", "returns"],
        ["range"],
    ]
    assert ddt.solve(instance).time == Fraction(13, 2)


def test_files_of_each_format_version_still_open():
    graph, line = ddt.read(FIXTURES / "ddt-1-graph.json"), ddt.read(FIXTURES / "ddt-1-line.json")
    result = ddt.read_result(FIXTURES / "ddt-result-1.json")
    assert (result.status, result.method, result.lower_bound) == ("optimal", "search", 9)
    assert ddt.check(graph, result).time == 9
    assert ddt.check(graph, ddt.read_schedule(FIXTURES / "edge-schedule-1.json")).time == 9
    assert ddt.solve(line).time == Fraction(141, 10)


def test_a_file_is_replaced_though_a_reader_has_it_open_for_a_moment(tmp_path):
    path = tmp_path / "i.json"
    with replacing(path) as scratch:
        scratch.write_text("new")
        path.write_text("old")
        reader = Timer(0.02, path.open("rb").close)
        reader.start()
    reader.join()
    assert path.read_text() == "new"


def test_on_macos_an_output_may_not_differ_from_an_input_only_in_case(tmp_path, monkeypatch):
    monkeypatch.setattr("ddt.io.text.sys", SimpleNamespace(platform="darwin"))
    with pytest.raises(ddt.InputError, match="also reads or writes"):
        require_outputs([tmp_path / "Town.json"], [tmp_path / "town.json"])


@pytest.mark.slow
@pytest.mark.skipif(not WINDOWS, reason="only Windows locks the files that are open")
def test_a_file_that_another_program_has_locked_is_refused_before_the_work(tmp_path):
    import _winapi

    path = tmp_path / "plan.csv"
    path.touch()
    handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, 0, 0, _winapi.OPEN_EXISTING, 0, 0)
    with pytest.raises(ddt.InputError, match="another program has it open"):
        require_writable(path)
    _winapi.CloseHandle(handle)
