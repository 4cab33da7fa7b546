import json
from time import perf_counter

import faulty
import pytest
from cases import example, solved_case
from oracle import brute_force
from systems import python_command

import ddt
from ddt.generators import generate
from ddt.io.command_lines import split_command
from ddt.validation import cross_check, fuzz
from ddt.validation.fuzzing.failures import first_failure, shrunk
from ddt.validation.fuzzing.hunt import DEFAULT_COUNT
from ddt.validation.fuzzing.relations import RELATIONS, vary
from ddt.validation.isolation import Runner
from ddt.validation.running.entrants import find_entrants
from ddt.validation.running.runs import Subject


@pytest.mark.slow
@pytest.mark.parametrize(
    "solver", [faulty.FAULTY[0], *(pytest.param(s, marks=pytest.mark.slow) for s in faulty.FAULTY[1:])]
)
def test_a_planted_fault_is_caught_and_shrunk(solver):
    numbers = "any" if solver is faulty.uses_floats else None
    report = fuzz(["search", solver], count=DEFAULT_COUNT // 3, size="small", numbers=numbers)
    [failure] = report.failures
    assert not report and failure.finding.method == solver.__name__
    assert len(failure.instance.agents) <= 4
    assert failure.finding.kind in RELATIONS or cross_check(failure.instance, ["search", solver]).is_wrong(
        solver.__name__
    )


@pytest.mark.slow
def test_the_relations_hold_for_the_true_optimum():
    for instance, optimum in map(solved_case, range(40)):
        for variant in filter(None, (vary(instance, relation) for relation in RELATIONS)):
            after = brute_force(variant.instance)
            if optimum is None:
                assert after is None
            else:
                assert after <= optimum if variant.may_gain else after == optimum * variant.factor


@pytest.mark.slow
def test_relations_catch_a_solver_with_no_second_opinion():
    def ignores_the_first_agent(instance):
        draft = instance.to_dict()
        return ddt.solve(ddt.Instance.from_dict(draft | {"agents": draft["agents"][1:]}), "search")

    [failure] = fuzz([ignores_the_first_agent], count=30, size="small").failures
    assert failure.finding.kind == "refuted" and len(failure.instance.agents) <= 2


@pytest.mark.slow
def test_our_methods_pass_and_the_summary_counts_real_proofs(cli):
    run = cli("fuzz", "--count", 20, "--seed", 5, "--size", "small", "--json")
    summary = json.loads(run.stdout)["summary"]
    assert run.exit_code == 0
    assert summary["search"] == {"ran": 20, "proved": 20, "wrong": 0}
    assert 0 < summary["path"]["proved"] == summary["path"]["ran"] < 20


@pytest.mark.slow
def test_no_proof_is_no_pass(cli):
    assert cli("fuzz", "--count", 3, "--methods", "milp-flow", "--time-limit", 0).exit_code == 3


@pytest.mark.parametrize("methods", ["search", "bad"])
@pytest.mark.slow
def test_the_printed_command_replays_the_saved_failure(cli, tmp_path, methods):
    """Against search it is refuted. Alone, it breaks a relation, and is then shown to be wrong on the saved file."""
    script = tmp_path / "my solver.py"
    script.write_text(
        "import json, sys\n"
        """has_b0 = '"b0"' in open(sys.argv[1]).read()\n"""
        "print(json.dumps({'status': 'optimal', 'legs': []} if has_b0 else {'status': 'infeasible'}))"
    )
    external = f"bad={python_command('-S', script)}"
    run = cli("fuzz", "-n", 1, "--methods", methods, "--external", external, "--out", tmp_path)
    [replay] = [split_command(line) for line in run.stdout.splitlines() if line.startswith("  ddt ")]
    assert run.exit_code == cli(*replay[1:]).exit_code == 1
    assert len(list(tmp_path.glob("failure-*.json"))) == 1
    assert replay[1] == "validate"


@pytest.mark.slow
def test_a_solver_that_keeps_running_out_of_time_is_not_wrong_and_gets_a_rest():
    def slow(instance, limits):
        while limits.remaining():
            pass
        return ddt.Result("unknown")

    report = fuzz(["search", slow], count=20, size="medium", family="series", time_limit=0.3)
    assert not report.failures and report.tally()["slow"]["ran"] <= 4


@pytest.mark.slow
def test_shrink_any_failing_file(cli, tmp_path):
    ddt.write(generate("islands-4-10"), tmp_path / "big.json")
    words = ["shrink", tmp_path / "big.json", "-o", tmp_path / "small.json", "--methods"]
    assert cli(*words, "search,path").exit_code == 0 and not (tmp_path / "small.json").exists()
    assert cli(*words, f"search,{faulty.__file__}:boards_twice").exit_code == 1
    assert len(ddt.read(tmp_path / "small.json").agents) <= 3


def test_a_failure_on_a_changed_copy_is_saved_as_that_copy():
    def wrong_from_right_to_left(instance):
        is_backward = instance.is_line and float(instance.source) > float(instance.target)
        return ddt.Result("infeasible") if is_backward else ddt.solve(instance, "search")

    entrants, limits = find_entrants([wrong_from_right_to_left]), ddt.Limits(time_limit=10)
    with Runner() as runner:
        failure = first_failure(runner, Subject("line", example("line")), entrants, limits, "doubles")
        assert failure.finding.kind in RELATIONS
        failure = shrunk(runner, failure, entrants, limits, "doubles", perf_counter() + 1)
    assert failure.finding.kind == "refuted"
    assert wrong_from_right_to_left(failure.instance).status != ddt.solve(failure.instance).status
