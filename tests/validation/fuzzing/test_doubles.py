"""A solver that reads JSON into doubles, or that rounds its costs, is judged fairly."""

import json
from fractions import Fraction

import pytest
from cases import EXAMPLES, line

import ddt
from ddt.io.command_lines import split_command
from ddt.validation import fuzz
from ddt.validation.fuzzing.cases import Stream
from ddt.validation.fuzzing.doubles import fits_doubles, rounded_to_doubles
from ddt.validation.fuzzing.relations import Variant, contradiction, relations_for, vary


def has_plain_numbers(instance):
    data = json.loads(instance.to_json())
    numbers = [edge[2] for edge in data.get("edges", ())]
    for agent in data["agents"]:
        numbers += [agent["speed"], *agent.get("interval", ())]
    return all(isinstance(number, int | float) for number in numbers)


def test_cases_and_their_variants_have_plain_numbers():
    indices = [*range(24), 245]  # the last has a length of over 1,000 digits
    assert not has_plain_numbers(Stream(77).case(245).instance)
    instances = [Stream(77, numbers="doubles").case(index).instance for index in indices]
    assert all(map(has_plain_numbers, instances))
    for relation in relations_for(instances[0]):
        variants = [variant for instance in instances if (variant := vary(instance, relation, "doubles"))]
        assert len(variants) > len(instances) / 2 and all(has_plain_numbers(each.instance) for each in variants)


@pytest.mark.parametrize(
    "instance",
    [line(0, "1/3", (1, 0, 1)), line(0, 10**20, (10**18, 0, 10**20)), line("1e9", "1000000000.0001", (1, 0, "2e9"))],
)
def test_what_doubles_lose_is_rounded_away(instance):
    assert not fits_doubles(instance) and fits_doubles(rounded_to_doubles(instance))


def test_the_known_optimum_of_a_series_survives_the_rounding():
    cases = [Stream(1, family="series", size="medium", numbers="doubles").case(index) for index in range(20)]
    assert any(not case.known.exact for case in cases)
    for case in cases:
        assert 1 <= ddt.check(case.instance, case.known).time / ddt.solve(case.instance, "search").time < 1 + 1e-9


def noting(path, solver):
    def mine(instance):
        with path.open("a") as log:
            print(has_plain_numbers(instance), file=log)
        return solver(instance)

    return mine


@pytest.mark.slow
@pytest.mark.parametrize(("numbers", "seen"), [(None, {"True"}), ("any", {"True", "False"})])
def test_fuzzing_and_shrinking_keep_to_doubles_unless_asked(tmp_path, numbers, seen):
    def wrong_with_many(instance):
        return ddt.Result("infeasible") if len(instance.agents) > 5 else ddt.solve(instance, "search")

    report = fuzz(["search", noting(tmp_path / "log", wrong_with_many)], count=20, size="small", numbers=numbers)
    assert report.failures and set((tmp_path / "log").read_text().split()) == seen


@pytest.mark.slow
def test_a_worst_case_keeps_to_doubles_and_ends_well(cli, tmp_path):
    (tmp_path / "picky.py").write_text(
        "from ddt.methods.table import find_method\nfrom ddt.validation.fuzzing.doubles import fits_doubles\n"
        "def greedy(instance, limits):\n"
        f"    print(fits_doubles(instance), file=open({str(tmp_path / 'log')!r}, 'a'))\n"
        f"    return find_method({f'{EXAMPLES}/greedy.py:greedy'!r}).load()(instance, limits)"
    )
    run = cli("fuzz", "--worst-case", "-n", 16, "--methods", f"search,{tmp_path}/picky.py:greedy", "--out", tmp_path)
    assert run.exit_code == 0 and run.stdout.splitlines()[-1].startswith("ok: ") and "inconclusive" not in run.stdout
    assert set((tmp_path / "log").read_text().split()) == {"True"}
    report = json.loads((tmp_path / "report.json").read_text())
    assert report["verdict"] == "agree" and "saved the worst case" in report["reason"]
    assert "<h1>ddt fuzz: agree</h1>" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("times", [("1.0001", 1), (1, "1.0001")])
def test_a_relation_allows_the_tolerance(times):
    def message(**fields):
        results = (ddt.Result("optimal", time=time, exact=False, **fields) for time in times)
        return contradiction("renaming", Variant(line(0, 1, (1, 0, 1))), *results)

    assert "--tolerance" in message() and message(tolerance=Fraction(1, 1000)) is None


@pytest.mark.slow
def test_the_tolerance_reaches_the_fuzzer_the_journal_and_the_replay(cli, tmp_path):
    (tmp_path / "off.py").write_text(
        "import ddt\ndef solve(instance):\n    best = ddt.solve(instance, 'search')\n"
        "    return ddt.Result(best.status, best.schedule, time=best.time and best.time * 1.0001, exact=False)"
    )
    words = ["fuzz", "-n", 4, "--size", "small", "--methods", f"search,{tmp_path}/off.py:solve", "--out", tmp_path]
    strict = cli(*words, "--tolerance", "1e-5", "--resume")
    [replay] = [split_command(text) for text in strict.stdout.splitlines() if text.startswith("  ddt ")]
    assert strict.exit_code == cli(*replay[1:]).exit_code == 1 and "1e-05" in replay and "rounding" in strict.stdout
    assert cli(*words, "--tolerance", "1e-3", "--resume").exit_code == 0
    assert json.loads((tmp_path / "report.json").read_text())["settings"]["tolerance"] == 1e-3
