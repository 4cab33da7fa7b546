import csv
import json

import pytest
from cases import EXAMPLES, FIXTURES
from systems import python_command

from ddt.validation import compare
from ddt.validation.comparison.latex import latex
from ddt.validation.comparison.markdown import markdown
from ddt.validation.comparison.rows import ComparisonRow, virtual_best
from ddt.validation.comparison.tables import Grid


def released_report():
    return json.loads((FIXTURES / "ddt-report-1.json").read_text())


def saved(folder, report):
    folder.mkdir()
    (folder / "report.json").write_text(json.dumps(report))
    return folder


def test_a_report_of_each_format_version_gives_tables_and_plots(cli, tmp_path):
    assert cli("report", FIXTURES / "ddt-report-1.json", "--out", tmp_path).exit_code == 0
    assert "| milp-flow | 2/2 |" in (tmp_path / "tables.md").read_text()
    assert r"milp-flow & 2/2 &" in (tmp_path / "tables.tex").read_text()
    assert all((tmp_path / f"{name}.pdf").read_bytes().startswith(b"%PDF") for name in ("profile", "scatter"))
    assert (tmp_path / "report.html").read_text().count("data:image/png") == 2


def test_what_got_better_or_worse(cli, tmp_path):
    changed = released_report()
    changed["rows"][0]["status"] = "feasible"
    changed["rows"][1]["seconds"] += 5
    changed["rows"][2]["seconds"] += 0.01
    changed["rows"][3]["lp_bound"] += 0.1
    run = cli("report", FIXTURES / "ddt-report-1.json", saved(tmp_path / "new", changed), "--json")
    found = [(each["change"], each["instance"], each["method"]) for each in json.loads(run.stdout)["changes"]]
    assert found == [
        ("worse", "figure", "search"),
        ("worse", "figure", "milp-flow"),
        ("better", "fixed-starts", "milp-flow"),
    ]


@pytest.mark.parametrize("report", [{}, [], {"format": "ddt-report/1"}, {"format": "ddt-report/1", "instances": [1]}])
def test_a_damaged_report_is_named(cli, tmp_path, report):
    run = cli("report", saved(tmp_path / "bad", report))
    assert run.exit_code == 2 and "report.json" in run.stderr


def test_names_stay_text_in_tables():
    grids = [Grid("Title", ["method"], [[r"a_b|\input{x}&50%"]])]
    assert r"a\_b\textbar{}\textbackslash{}input\{x\}\&50\% \\" in latex(grids)
    assert r"| a\_b\|\\input{x}\&50% |" in markdown(grids)


def test_the_virtual_best_is_the_fastest_proof_or_else_the_best_schedule():
    rows = [
        ComparisonRow("a", "m", "optimal", seconds=3),
        ComparisonRow("a", "n", "optimal", seconds=2),
        ComparisonRow("a", "o", "wrong", seconds=1),
        ComparisonRow("b", "m", "feasible", time=7, seconds=5),
        ComparisonRow("b", "n", "feasible", time=8, seconds=4),
    ]
    assert [row.seconds for row in virtual_best(rows)] == [2, 5]


@pytest.mark.slow
def test_the_csv_has_the_rows_that_python_gives(cli, tmp_path):
    cli("compare", "library:grid-5-6.1", "--methods", "search,milp-flow", "--seeds", 2, "--out", tmp_path)
    with (tmp_path / "compare.csv").open() as file:
        table = list(csv.DictReader(file))
    rows = compare(["library:grid-5-6.1"], ["search", "milp-flow"], seeds=2)
    keys = ["instance", "method", "status", "time", "seed", "family", "sizes", "instance_seed", "agents", "thickness"]
    assert [[line[key] for key in keys] for line in table] == [[str(getattr(row, key)) for key in keys] for row in rows]
    assert [(row.method, row.seed) for row in rows[-2:]] == [("virtual best", 0), ("virtual best", 1)]
    assert (rows[0].family, rows[0].sizes, rows[0].instance_seed, rows[0].agents) == ("grid", "5 6", 1, 6)


@pytest.mark.slow
def test_no_figure_depends_on_what_ran_before():
    figure, command = EXAMPLES / "figure.json", python_command(EXAMPLES / "my_solver.py")
    alone, _ = compare([figure], ["search"])
    _, after, outside, _ = compare([figure], ["cpsat-flow", "search"], external={"mine": command})
    assert after.peak_mb == pytest.approx(alone.peak_mb, rel=0.15)
    assert outside.peak_mb > 0 and outside.cpu_seconds > 0 and after.process_seconds > after.seconds
