"""What a comparison shows beside seconds: reduced models, closed gaps, progress and states."""

import csv
import json
import shutil
import subprocess
from dataclasses import replace

import pytest
from cases import EXAMPLES

import ddt
from ddt import Result
from ddt.validation import CrossCheck, Finding, Verdict, compare
from ddt.validation.comparison.figures import figures
from ddt.validation.comparison.gaps import primal_integral
from ddt.validation.comparison.latex import latex
from ddt.validation.comparison.rows import ComparisonRow, rows_of, with_gaps_closed
from ddt.validation.comparison.saved import SavedCampaign
from ddt.validation.comparison.tables import Grid, group_grids, root_gap_summary, summary_grid
from ddt.validation.reports.page import html_page
from ddt.validation.running.progress import Moment, ProgressLog


def campaign(rows):
    methods = list(dict.fromkeys(row.method for row in rows))
    return SavedCampaign({"settings": {"methods": methods, "time_limit": 3}}, [], rows)


def test_a_reduced_model_is_marked_in_every_table_and_plot():
    run = {"status": "optimal", "seconds": 1, "variables": 9, "lp_bound": 1, "root_gap": 0.5, "edges": 3, "family": "f"}
    models = {"small": ["reduced"] * 2, "mixed": ["reduced", "whole"], "plain": ["whole"] * 2}
    saved = campaign([ComparisonRow(str(i), name, model=own[i], **run) for i in (0, 1) for name, own in models.items()])
    texts = [str(grid) for grid in (summary_grid(saved), root_gap_summary(saved), *group_grids(saved))]
    for _, figure in figures(saved, ["small", "mixed"]):
        texts.append(" ".join(text.get_text() for text in figure.findobj(lambda each: hasattr(each, "get_text"))))
    assert len(texts) == 9
    assert all("small (reduced)" in text and "mixed (partly reduced)" in text for text in texts)
    assert not any("plain (" in text for text in texts)


def test_the_order_models_of_an_older_campaign_were_reduced():
    row = {"instance": "a", "status": "optimal", "variables": 2}
    models = [ComparisonRow.from_dict(row | {"method": name}).model for name in ("milp-order:cbc", "milp-flow")]
    assert models == ["reduced", None]


def test_a_row_takes_no_lp_bound_from_another_horizons_model():
    def lp_bound(horizon):
        run = Result("feasible", time=4, method="m", stats={"horizon": "16"})
        relaxed = Result("unknown", lower_bound=2, method="m LP", stats={"horizon": horizon})
        return rows_of(CrossCheck("a", Verdict.INCONCLUSIVE, "", (run, relaxed)), {"m": "m LP"}, {}, 3)[0].lp_bound

    assert (lp_bound("16"), lp_bound("1")) == (2, None)


def test_the_share_of_the_baselines_root_gap_that_is_closed():
    gaps = {"search": [None, None], "base": [0.2, 0], "cut": [0.05, 0], "weak": [0.2, 0.1]}
    rows = [
        ComparisonRow(name, method, "optimal", root_gap=own[index], lp_bound=own[index] and 1, family=name)
        for index, name in enumerate("ab")
        for method, own in gaps.items()
    ]
    closed = [row.root_gap_closed for row in with_gaps_closed(rows, list(gaps))]
    assert closed == [None, None, pytest.approx(0.75), 0, *[None] * 4]
    assert group_grids(campaign(rows))[2].rows == [
        ["a", "1", "75.0%", "0.0%"],
        ["b", "1", "-", "-"],
        ["all", "2", "75.0%", "-50.0%"],
    ]


def test_the_primal_integral_by_hand():
    slow, best = (
        Result("feasible", time=10, method="slow", seconds=4),
        Result("optimal", time=8, method="best", seconds=1),
    )
    progress = {"slow": [Moment(1, 16, 0), Moment(3, 1, 0)]}  # no schedule counts as better than the checked one
    check = CrossCheck("a", Verdict.INCONCLUSIVE, "", (slow, best), progress=progress)
    assert primal_integral(check, slow, 10) == pytest.approx(1 * 1 + 2 * 0.5 + 7 * 0.2)
    assert primal_integral(check, best, 10) == 1
    assert primal_integral(replace(check, findings=(Finding("slow", "invalid", ""),)), slow, 10) == 10
    assert CrossCheck.from_dict(json.loads(check.to_json())).progress["slow"][0] == Moment(1, 16, 0)


def test_a_bound_that_rises_very_often_is_thinned():
    log = ProgressLog()
    for step in range(1, 50_000):
        log(ddt.Progress(None, step, step / 1000))
    assert len(log.moments) < 1000 and log.moments[-1] == Moment(49.999, None, 49_999)


def test_a_failing_campaign_names_the_wrong_methods_first():
    wrong = CrossCheck(
        "a", Verdict.DISAGREE, "", findings=(Finding("mine", "crash", ""), Finding("mine", "invalid", ""))
    )
    report = {"verdict": "disagree", "settings": {"command": "compare", "methods": []}, "versions": {}}
    assert '</h1><p class="wrong verdict">Wrong: mine, on 2 instances.</p>' in html_page(report, [wrong, wrong])


def wide_grids():
    methods = ["cpsat-flow", "cpsat (reduced)", "milp-order:gurobi+Cuts=0+presolve=off", "W" * 40, "milp-order+reduced"]
    methods += ["../experiments/my_formulations.py:with_cover_inequalities:scip", "treewidth-matching", "virtual best"]
    rows = [[f"measured-fixed-couriers-{index}", "10 of 12", *["100.00 (10)"] * 8] for index in range(70)]
    return [
        Grid("Wide. And tall", ["family", "instances", *methods], rows),
        Grid("Names", ["method"], [[m] for m in methods]),
    ]


def test_a_table_that_is_cut_into_parts_loses_no_cell():
    text = latex(wide_grids())
    assert text.count("100.00 (10)") == 70 * 8 and "Wide (continued)" in text


@pytest.mark.slow
@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="it needs LaTeX")
def test_the_tables_fit_a_page(tmp_path):
    body = latex(wide_grids())
    (tmp_path / "t.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    log = subprocess.run(
        ["pdflatex", "-halt-on-error", "t.tex"], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert "Overfull" not in log.stdout and "too large" not in log.stdout


@pytest.mark.slow
def test_compare_gives_the_engine_the_whole_order_model_however_large():
    whole, reduced, _ = compare(["library:grid-12-20.0"], ["milp-order", "milp-order+reduced"])
    assert (whole.model, whole.variables, reduced.model, reduced.lp_bound) == ("whole", 12_156, "reduced", None)
    assert whole.lp_bound is not None and reduced.variables < 1000


@pytest.mark.slow
def test_labels_progress_and_groups_from_the_campaign_to_its_report(cli, tmp_path):
    instances = [f"library:band-{thickness}-40.0" for thickness in (10, 2, 6, 4)]
    methods = "sweep=path,bare=milp-flow+presolve=off"
    run = cli("compare", *instances, "--methods", methods, "--out", tmp_path)
    assert run.exit_code == 0 and "non-zeros" not in run.stdout and "Summary of 4 instances" in run.stdout
    records = [json.loads(line) for line in (tmp_path / "journal.jsonl").read_text().splitlines()[1:]]
    assert all(record["progress"] for record in records if record["result"]["method"] == "bare")
    with (tmp_path / "compare.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert all(row["primal_integral"] and (row["states"] or row["lp_bound"]) for row in rows)
    for _ in ("from the report", "from the journal"):
        assert cli("report", tmp_path, "--by", "thickness").exit_code == 0
        tables = (tmp_path / "tables.md").read_text()
        assert tables.index("| 2 | 1 |") < tables.index("| 10 | 1 |") and "LP bound" in tables
        assert (tmp_path / "states.pdf").exists() and (tmp_path / "progress.pdf").exists()
        (tmp_path / "report.json").unlink(missing_ok=True)
    run = cli("report", tmp_path, "--by", "thicknes")
    assert run.exit_code == 2 and "did you mean 'thickness'" in run.stderr


@pytest.mark.slow
def test_a_users_model_is_not_charged_for_our_imports(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import ddt\ndef build(instance):\n    return ddt.Model(instance, 'cpsat-flow')\n"
    )
    mine, _ = compare([EXAMPLES / "figure.json"], [f"{tmp_path}/mine.py:build"], lp=False)
    assert mine.build_seconds < mine.seconds < mine.process_seconds / 3


@pytest.mark.slow
@pytest.mark.parametrize("lp", ["--lp", "--no-lp"])
def test_an_invalid_inequality_is_marked_wrong_and_closes_no_gap(cli, tmp_path, lp):
    (mine := tmp_path / "mine.py").write_text(
        "import ddt\n"
        "def invalid(instance):\n"
        "    model = ddt.Model(instance, 'milp-flow')\n"
        "    model.native += model.native.objective >= model.duration(10)\n"
        "    return model\n"
    )
    methods = f"bad={mine}:invalid,milp-flow,search"
    compared = cli("compare", EXAMPLES / "fixed-starts.json", "--methods", methods, lp, "--out", tmp_path)
    assert compared.exit_code == 1
    assert compared.stdout.count("bad (WRONG)") == 4  # in the three tables of runs, and in the summary
    page = (tmp_path / "report.html").read_text()
    assert "bad (WRONG)" in page.partition("Every run")[2] and ">bad</td>" not in page
    assert "<h2>Summary of 1 instance</h2>" in page
    assert "bad (WRONG)" in cli("report", tmp_path).stdout
    tables = (tmp_path / "tables.md").read_text()
    assert "bad (WRONG)" in tables and "bad" not in tables.partition("LP bound")[2].partition("primal")[0]
