"""Declined instances, heuristics and interrupted campaigns, in the tables and plots."""

import json
import os
import shutil
from fractions import Fraction

import pytest
from cases import EXAMPLES

from ddt import Result
from ddt.validation import CrossCheck, Finding, Verdict, compare
from ddt.validation.comparison.figures import figures
from ddt.validation.comparison.rows import ComparisonRow, find_heuristics, rows_of
from ddt.validation.comparison.saved import SavedCampaign
from ddt.validation.comparison.tables import RESULT_COLUMNS, group_grids, ratio_grid, run_cells, summary_grid
from ddt.validation.judging.ratios import ratios


def campaign(rows, checks=()):
    methods = list(dict.fromkeys(row.method for row in rows))
    return SavedCampaign({"settings": {"methods": methods, "time_limit": 3}}, list(checks), rows)


@pytest.fixture
def picky():
    """Two models that are equal wherever both ran. One declines the hard instance."""
    easy = {"status": "optimal", "seconds": 1, "variables": 10, "root_gap": 0.01, "family": "easy"}
    return campaign(
        [
            ComparisonRow("a", "picky", **easy),
            ComparisonRow("a", "full", **easy),
            ComparisonRow("b", "picky", "skipped", family="hard"),
            ComparisonRow("b", "full", "feasible", seconds=3.2, variables=1000, root_gap=0.5, family="hard"),
        ]
    )


@pytest.fixture
def heuristic():
    """The optimum is always 10. The heuristic has one outlier, and once no schedule."""
    rows, checks = [], []
    for name, time in {"a1": 10, "a2": 13, "a3": 10**8, "b1": None}.items():
        proof = Result("optimal", time=10, lower_bound=10, method="search", seconds=0.5)
        guess = Result("feasible" if time else "unknown", time=time, method="guess", seconds=0.002)
        checks.append(CrossCheck(name, Verdict.INCONCLUSIVE, "", (guess, proof)))
        rows += rows_of(checks[-1], {"guess": None, "search": None}, {"family": name[0]}, 3)
    return campaign(rows, checks)


def test_declining_the_hard_instances_gains_and_costs_nothing(picky):
    seconds, variables, gaps = (grid.rows for grid in group_grids(picky))
    assert seconds[1:] == [["hard", "1", "n/a", "3.00 (0)", "3.00 (0)"], ["all", "1 of 2", "1.00", "1.00", "1.00"]]
    assert variables[1:] == [["hard", "1", "n/a", "1,000"], ["all", "1 of 2", "10", "10"]]
    assert gaps[-1] == ["all", "1 of 2", "1.00%", "1.00%"]
    assert summary_grid(picky).rows[:2] == [["picky", "1/1", "1.00", "1", "1"], ["full", "1/1", "1.00", "0", "1"]]
    assert run_cells(picky.rows, RESULT_COLUMNS)[1][2] == ["n/a"]
    [profile] = dict(figures(picky, []))["profile"].axes
    assert [line.get_ydata()[-1] for line in profile.lines] == [1, 1] and "1 common" in profile.get_title()


def test_a_method_that_declines_everything_leaves_the_others_their_instances():
    rows = [ComparisonRow("a", "path", "skipped"), ComparisonRow("a", "search", "optimal", seconds=1)]
    assert summary_grid(campaign(rows)).rows[:2] == [["path", "n/a", "n/a"], ["search", "1/1", "1.00"]]


def test_an_lp_bound_of_zero_is_a_gap_of_everything():
    results = Result("optimal", time=4, lower_bound=4, method="m"), Result("unknown", lower_bound=0, method="m LP")
    [row] = rows_of(CrossCheck("a", Verdict.INCONCLUSIVE, "", results), {"m": "m LP"}, {}, 3)
    assert (row.lp_bound, row.root_gap) == (0, 1)


def test_an_error_and_a_declined_instance_are_not_missed_schedules(heuristic):
    proof, nothing = heuristic.checks[0].results[1], Result("unknown", method="guess")
    crashed = CrossCheck("c1", Verdict.DISAGREE, "", (nothing, proof), (Finding("guess", "crash", "it raised"),))
    declined = CrossCheck("c2", Verdict.INCONCLUSIVE, "", (proof,), skipped={"guess": "free starts only"})
    [found] = ratios([*heuristic.checks, crashed, declined])
    assert found.instances == 3 and str(found).endswith("; no schedule on 1 more; an error on 1 more")


def test_a_heuristic_has_its_real_seconds_and_its_ratios(heuristic):
    assert group_grids(heuristic)[0].rows[-1] == ["all", "4", "0.0020", "0.50", "0.50"]
    assert ratio_grid(heuristic).rows == [
        ["a", "guess", "3", "1.3", "1e+07", "0"],
        ["b", "guess", "1", "-", "-", "1"],
        ["all", "guess", "4", "1.3", "1e+07", "1"],
    ]
    assert "1.3 at the median" in str(ratios(heuristic.checks)[0])
    assert [row.ratio for row in heuristic.rows[::2]] == [1, 1.3, 1e7, None]
    plots = dict(figures(heuristic, ["guess", "search"]))
    [curve] = plots["ratios"].axes[0].lines
    assert list(curve.get_xdata()[1:4]) == [1, 1.3, 1e7] and curve.get_ydata()[-1] == 0.75
    assert plots["scatter"].axes[0].collections[0].get_offsets()[0].tolist() == [0.002, 0.5]


@pytest.mark.parametrize(
    ("method", "runs", "expected"),
    [
        ("mine", [("feasible", 0.1), ("infeasible", 0.1)], True),
        ("mine", [("feasible", 0.1), ("feasible", 0.1), ("optimal", 0.1)], True),
        ("mine", [("feasible", 3), ("feasible", 3), ("optimal", 0.1)], False),
        ("milp-flow:cbc", [("feasible", 0.1)], False),
    ],
)
def test_an_exact_method_that_runs_out_of_time_is_no_heuristic(method, runs, expected):
    rows = [ComparisonRow(str(index), method, status, seconds=time) for index, (status, time) in enumerate(runs)]
    assert find_heuristics(rows, 3, {}) == [method] * expected


@pytest.mark.slow
def test_an_interrupted_campaign_reports_what_is_there(cli, tmp_path):
    out, file = tmp_path / "out", shutil.copy(EXAMPLES / "figure.json", tmp_path)
    cli("validate", file, "library:line-10.0", "--methods", "search,enumerate", "--out", out, "--time-limit", 5)
    assert "--resume" not in cli("report", out, out).stderr

    lines = (out / "journal.jsonl").read_text().splitlines(keepends=True)
    again = json.loads(lines[1])
    again["result"]["seconds"] += 1
    (out / "journal.jsonl").write_text("".join([*lines, lines[0], json.dumps(again), "\n"]))
    with pytest.warns(UserWarning, match="--resume"):  # a new start, whose report is not the one that is there
        assert [row.method for row in SavedCampaign.read(out).rows].count("search") == 1

    (out / "report.json").unlink()
    (out / "journal.jsonl").write_text("".join(lines[:4]) + lines[4][:30])
    run = cli("report", out)
    assert run.exit_code == 0 and "--resume" in run.stderr and "--resume" in (out / "report.html").read_text()
    assert "| enumerate | 1/1 |" in (out / "tables.md").read_text()

    shutil.copy(EXAMPLES / "line.json", file)
    os.utime(out / "journal.jsonl", (0, 0))
    with pytest.warns(UserWarning) as warned:
        assert [row.status for row in SavedCampaign.read(out).rows] == ["optimal"]
    assert "has changed" in str(warned[-1].message)

    (out / "journal.jsonl").write_text(lines[0])
    run = cli("report", out)
    assert run.exit_code == 2 and "--resume" in run.stderr


@pytest.mark.slow
def test_compare_takes_a_tolerance():
    def rounded(instance):
        import ddt

        best = ddt.solve(instance)
        return ddt.Result("optimal", best.schedule, lower_bound=best.time * Fraction(9999, 10000), exact=False)

    for tolerance, status in ((1e-6, "wrong"), (1e-3, "optimal")):
        assert compare([EXAMPLES / "figure.json"], [rounded], lp=False, tolerance=tolerance)[0].status == status
