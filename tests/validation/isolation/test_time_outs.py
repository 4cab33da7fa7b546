"""A run that a limit or an exception ended is shown as that."""

from dataclasses import replace

import pytest
from cases import EXAMPLES
from matplotlib.figure import Figure

from ddt import Limits, Result
from ddt.cli.campaigns import after_runs
from ddt.plot.convergence import plot_mean_gap
from ddt.validation import CrossCheck, Finding, Verdict, fuzz
from ddt.validation.campaigns.campaign import Campaign
from ddt.validation.campaigns.sources import find_sources
from ddt.validation.comparison.rows import rows_of
from ddt.validation.comparison.tables import COST_COLUMNS, run_cells
from ddt.validation.fuzzing.cases import Stream
from ddt.validation.fuzzing.report import FuzzReport
from ddt.validation.fuzzing.worst_case import hunt_worst_cases
from ddt.validation.judging.ratios import ratios

PROOF = Result("optimal", time=5, lower_bound=5, method="search", seconds=1)
STOPPED = Result("feasible", time=6, method="mine", detail="the time limit was reached", stats={"variables": 9})
OTHER_OBJECTIVE = replace(STOPPED, stats={"variables": 9, "objective_status": "feasible"})
GUESS = Result("feasible", time=6, method="mine")


def beside_a_proof(result):
    return CrossCheck("figure", Verdict.INCONCLUSIVE, "", (PROOF, result))


def test_a_stopped_formulation_is_called_a_time_out_and_keeps_its_keys_in_the_report():
    [found] = ratios([beside_a_proof(STOPPED)])
    assert "time-out, and no wrong answer" in str(found) and "worst" not in str(found)
    assert found.to_dict() == ratios([beside_a_proof(GUESS)])[0].to_dict()


@pytest.mark.parametrize(
    ("result", "is_saved"),
    [(STOPPED, False), (replace(GUESS, time=5), False), (GUESS, True), (OTHER_OBJECTIVE, True)],
)
def test_only_a_heuristic_that_missed_the_optimum_has_a_worst_instance(result, is_saved, tmp_path):
    checks = (beside_a_proof(result),)
    files = after_runs(find_sources([EXAMPLES / "figure.json"], None), checks, Campaign(out=tmp_path))
    assert bool(files) == (tmp_path / "worst").exists() == is_saved
    found = FuzzReport(("search", "mine"), checks, (), 0, 0)
    assert len(list(hunt_worst_cases(found, [], Limits(), Stream(0), None))) == is_saved


def test_the_fuzzer_remembers_that_a_method_is_a_formulation():
    found = fuzz(["search", f"{EXAMPLES}/inequality.py:plain"], count=1, size="small")
    assert any("variables" in result.stats for result in found.checks[0].results)


def test_a_run_that_raised_has_a_dash_for_its_seconds():
    check = replace(beside_a_proof(Result("unknown", method="mine")), findings=(Finding("mine", "crash", "it raised"),))
    titles, cells = run_cells(rows_of(check, {"search": None, "mine": None}, {}, 3), COST_COLUMNS)
    assert [row[titles.index("total s")] for row in cells] == ["1.00", "-"]


def test_a_result_just_after_the_limit_is_drawn_at_the_limit():
    ax = plot_mean_gap({"mine": [[(0, 1), (0.2, 1), (5.01, 0.4)]]}, 5, "gap", Figure().add_subplot(), has_legend=False)
    [line] = ax.lines
    assert line.get_xydata()[-1].tolist() == [5, 0.4] and ax.get_xlim()[1] > 5
