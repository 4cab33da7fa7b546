"""What the page says, read without a browser."""

import subprocess
import sys
from fractions import Fraction

import pytest
from cases import ROOT

import ddt
from ddt import Agent, Instance, Leg, Result, Schedule
from ddt.plans.movements import movements
from ddt.plans.page.chart import Chart
from ddt.plans.page.claims import claim_of

LINE = Instance(0, 6, [Agent("van", 2, interval=(0, 6))])
LEGS = [Leg("van", [0, 6])]


@pytest.mark.parametrize(
    ("shown", "verdict", "words"),
    [
        (Result("optimal", LEGS, method="path"), "Optimal", "The method “path” reports an exact proof"),
        (Result("optimal", LEGS, exact=False), "Optimal within tolerance", "a relative 1e-6; that proof is not exact"),
        (Result("optimal", LEGS, exact=False, tolerance="0.01"), "Optimal within tolerance", "a relative 1e-2"),
        (Result("feasible", LEGS, lower_bound=2), "Feasible", "a lower bound of 2, which leaves a gap of 33.34%"),
        (Result("feasible", LEGS, lower_bound=3 - Fraction(1, 10**30)), "Feasible", "a gap of 0.01%"),
        (Result("feasible", LEGS, lower_bound=2, exact=False), "Feasible", "an inexact lower bound"),
        (Result("unknown", LEGS), "Feasible", "not proved to be the fastest"),
        (Schedule(LEGS), "Feasible", "Delivered at time 3"),
        (Result("infeasible", detail="there is a gap"), "Infeasible", "a proof that no schedule exists. There is"),
        (Result("infeasible", exact=False), "Infeasible", "an inexact proof"),
        (Result("unknown", lower_bound=1), "Unknown", "a lower bound of 1."),
        (Result("optimal", time=3), "Unknown", "neither a schedule nor a proof"),
    ],
)
def test_the_claim_says_what_is_proved_and_no_more(shown, verdict, words):
    claim = claim_of(LINE, shown)
    assert claim.verdict == verdict and words in claim.explanation


@pytest.mark.parametrize(
    "false", [Result("optimal", LEGS, time=2), Result("optimal", LEGS, lower_bound=2), Schedule([Leg("van", [0, 5])])]
)
def test_a_result_that_the_checker_refutes_gets_no_page(false, tmp_path):
    with pytest.raises(ddt.InputError):
        ddt.write_plan(LINE, false, tmp_path / "plan.html")
    assert not list(tmp_path.iterdir())


def test_an_agent_moves_by_the_lengths_of_edges_and_along_their_bends():
    van = Agent("van", 1, vertices=["s", "u", "t"])
    positions, shapes = {"s": (0, 0), "u": (40, 0), "t": (100, 0)}, {("t", "u"): [(70, 30)]}
    bent = Instance("s", "t", [van], edges=[("s", "u", 8), ("u", "t", 2)], positions=positions, shapes=shapes)
    [carrying] = Chart(bent, movements(bent, Schedule([Leg("van", ["s", "u", "t"])]))).to_dict()["movements"]
    assert carrying["shares"] == [0, 0.8, 0.9, 1]
    assert [[x // 10**5, y // 10**5] for x, y in carrying["points"]] == [[0, 0], [40, 0], [70, 30], [100, 0]]


def test_intervals_that_touch_get_different_lanes():
    intervals = [(0, 2), (2, 4), (3, 6), (0, 6)]
    line = Instance(0, 6, [Agent(name, 1, interval=interval) for name, interval in enumerate(intervals)])
    data = Chart(line, []).to_dict()
    starts = [data["map"]["edges"][agent["area"][0]][0] for agent in data["agents"]]
    assert [data["map"]["points"][start][1] for start in starts] == [1, 2, 1, 3]


def test_solve_and_plot_write_the_same_page(cli, tmp_path):
    instance, result = ROOT / "examples" / "figure.json", tmp_path / "result.json"
    assert cli("solve", instance, "-o", tmp_path / "solved.html").exit_code == 0
    assert cli("solve", instance, "-o", result).exit_code == 0
    assert cli("plot", instance, result, "-o", tmp_path / "plotted.HTML").exit_code == 0
    page = (tmp_path / "solved.html").read_text(encoding="utf-8")
    assert page == (tmp_path / "plotted.HTML").read_text(encoding="utf-8")
    assert "Delivered at time 5," in page


@pytest.mark.slow
def test_the_page_needs_no_matplotlib(tmp_path):
    code = (
        "import sys; sys.modules['matplotlib'] = None; import ddt; instance = ddt.read(sys.argv[1]); "
        "ddt.write_plan(instance, ddt.solve(instance), sys.argv[2])"
    )
    subprocess.run([sys.executable, "-c", code, ROOT / "examples" / "valley.json", tmp_path / "plan.html"], check=True)
    assert "Itinerary" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_the_itinerary_says_where_a_carrier_without_a_start_must_be(tmp_path):
    van = Agent("<van>", 1, vertices=[1, 2])
    instance = Instance(1, 2, [van], edges=[(1, 2, 5)], names={1: "Lab"}, time_unit="s")
    ddt.write_plan(instance, Schedule([Leg("<van>", [1, 2])]), tmp_path / "plan.html")
    assert "&lt;van&gt; must already be at Lab" in (tmp_path / "plan.html").read_text(encoding="utf-8")
