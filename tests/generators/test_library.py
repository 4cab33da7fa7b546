import hashlib
import json
from collections import Counter
from fractions import Fraction

import pytest
from cases import EXAMPLES

import ddt
from ddt.core.features import RULES
from ddt.generators.families import FAMILIES
from ddt.generators.library import SETS, Entry, entries
from ddt.io.answers import known_answer


def test_the_library_has_every_family_and_some_open_instances():
    sizes = Counter(entry.set for entry in entries())
    assert set(sizes) == set(SETS) and sizes["small"] >= 20 and sizes.total() >= 100
    assert set(FAMILIES) <= {entry.family for entry in entries()}
    for entry in entries():
        assert ("proved_by" in entry.answer) == (entry.answer["status"] != "open")
    assert any(entry.answer["status"] == "open" for entry in entries())


@pytest.mark.parametrize("choice", ["small", *(pytest.param(name, marks=pytest.mark.slow) for name in SETS[1:])])
def test_each_instance_is_drawn_as_it_always_was(cli, tmp_path, choice):
    assert cli("library", choice, "--out", tmp_path).exit_code == 0
    hashes = {path.stem: hashlib.sha256(path.read_bytes()).hexdigest() for path in tmp_path.iterdir()}
    assert hashes == {entry.name: entry.sha256 for entry in entries(choice)}


def test_one_method_can_agree_with_the_library(cli):
    run = cli("validate", "library:small", "--methods", "search", "--json")
    checks = json.loads(run.stdout)["instances"]
    assert run.exit_code == 0 and [check["verdict"] for check in checks] == ["agree"] * len(entries("small"))


def test_the_later_sets_must_be_named(cli, tmp_path, monkeypatch):
    assert {entry.set for entry in entries("all")} == {"small", "medium", "hard", "large"}
    assert len(entries("all")) == 103
    written = []
    monkeypatch.setattr(Entry, "instance", lambda entry: entry)
    monkeypatch.setattr(ddt, "write", lambda entry, _: written.append(entry))
    assert cli("library", "--out", tmp_path).exit_code == 0 and written == entries("all")


@pytest.mark.slow
def test_the_practical_answers_are_the_optima(cli):
    assert all(entry.instance().numbered.has_terms for entry in entries("practical"))
    assert cli("validate", "library:practical", "--methods", "auto").exit_code == 0


@pytest.mark.slow
def test_the_answers_under_the_rules_are_the_optima(cli):
    assert all(entry.instance().features & RULES for entry in entries("rules"))
    assert cli("validate", "library:rules", "--methods", "auto").exit_code == 0


@pytest.mark.slow
def test_the_prices_reach_the_answers_that_have_certificates_where_batteries_compete():
    certified = [entry for entry in entries("batteries") if "certificate" in entry.answer.get("proved_by", "")]
    assert len(certified) >= 12
    for entry in certified:
        result = ddt.solve(entry.instance(), "priced")
        assert result.proved and result.time == known_answer(entry.answer, entry.name).time


def test_an_unknown_set_is_named(cli):
    run = cli("validate", "library:smal")
    assert run.exit_code == 2 and "'small'" in run.stderr


@pytest.mark.parametrize(
    ("answer", "code"),
    [
        ("5", 0),
        (5.000001, 0),
        ({"status": "optimal", "time": "10/2"}, 0),
        ({"status": "open", "at_least": 4, "at_most": 6}, 3),
        ("4", 1),
        ("6", 1),
        ({"status": "infeasible"}, 1),
        ({"status": "open", "at_least": 5.5}, 1),
        ({"status": "solved"}, 2),
        ("five", 2),
    ],
)
def test_a_users_answer_is_one_witness(cli, tmp_path, answer, code):
    (tmp_path / "known.json").write_text(json.dumps({"figure": answer}))
    run = cli("validate", EXAMPLES / "figure.json", "--methods", "search", "--answers", tmp_path / "known.json")
    assert run.exit_code == code, run.output


def test_the_gap_to_a_known_answer(cli):
    greedy = f"{EXAMPLES / 'greedy.py'}:greedy"
    [check] = json.loads(cli("validate", "library:lanes-3-5.0", "--methods", greedy, "--json").stdout)["instances"]
    optimum = Fraction(entries("lanes-3-5.0")[0].answer["time"])
    assert 0 < check["known_gaps"][greedy] == pytest.approx(check["results"][0]["time_float"] / optimum - 1)


@pytest.mark.parametrize("words", [["solve"], ["info"], ["export", "-m", "milp-flow", "-o", "model.lp"]])
def test_a_name_stands_for_an_instance_but_a_set_does_not(cli, tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    assert cli(*words, "library:lanes-3-5.0").exit_code == 0
    run = cli(*words, "library:small")
    assert run.exit_code == 2 and "a set of" in run.stderr and "library:grid-5-6.0" in run.stderr
