import subprocess
import sys
from dataclasses import replace
from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest
from cases import EXAMPLES, FIXTURES, example, line, solved_case
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

import ddt
from ddt.generators import generate
from ddt.plans.colours import COLOURS, agent_colours
from ddt.plot import plot_intersection_graph, plot_intervals, plot_map, plot_timeline
from ddt.plot.figures import draw
from ddt.plot.style import save
from ddt.plot.times import plot_time_by_size


def new_axes():
    return Figure().subplots()


def shown_texts(figure):
    figure.draw_without_rendering()
    return {
        text: Text.get_window_extent(text) for text in figure.axes[0].texts if text.get_visible() and text.get_text()
    }


def all_words(figure):
    figure.draw_without_rendering()
    return [text.get_text() for text in figure.findobj(Text) if text.get_visible()]


def crowded_relay(legs=50):
    """Most handovers lie close together."""
    rng = Random(1)
    places = {0: (-40, 0), **{v: (v / 3, rng.uniform(0, 3)) for v in range(1, legs)}, legs: (50, 30)}
    hops = list(pairwise(places))
    agents = [ddt.Agent(f"a{u}", 1 + u % 5, edges=[(u, v)]) for u, v in hops]
    instance = ddt.Instance(0, legs, agents, edges=[(u, v, 1 + u) for u, v in hops], positions=places)
    return instance, ddt.Schedule([ddt.Leg(f"a{u}", (u, v)) for u, v in hops])


def flight():
    """The drone comes from its base, loads, flies round a zone and goes home."""
    drone = ddt.Agent("drone", 25, vertices=["$s$", "t", "base"], start="base", loading=300, range=10**6, returns=True)
    instance = ddt.Instance(
        "$s$",
        "t",
        [drone],
        edges=[("base", "$s$", 30_000), ("$s$", "t", 62_500), ("t", "base", 58_000)],
        positions={"base": (0, -30_000), "$s$": (0, 0), "t": (50_000, 0)},
        shapes={("t", "$s$"): [(25_000, 18_750)]},
        no_fly_zones=[[[(20_000, -5_000), (30_000, -5_000), (25_000, 18_750)]]],
        time_unit="s",
    )
    return instance, ddt.Schedule([ddt.Leg("drone", ["$s$", "t"])])


def test_the_map_draws_each_leg_in_its_own_colour():
    instance, ax = example("figure"), new_axes()
    result = ddt.solve(instance)
    assert plot_map(instance, result, ax=ax) is ax
    drawn = {
        tuple(map(tuple, each.get_xydata())): to_hex(each.get_color()).upper()
        for each in ax.lines
        if each.get_marker() == "None"
    }
    colours = {drawn[tuple(instance.positions[vertex] for vertex in leg.route)] for leg in result.schedule.legs}
    assert len(colours) == 3 and colours <= set(COLOURS)


def test_no_colour_repeats_or_looks_like_a_street():
    colours = set(agent_colours(["black", *map(str, range(100)), "blue"]).values())
    assert len(colours) == 102 and not any(colour[1:3] == colour[3:5] == colour[5:] for colour in colours)


@pytest.mark.parametrize(
    "kind", ["map", *(pytest.param(kind, marks=pytest.mark.slow) for kind in ("intervals", "intersections"))]
)
def test_every_leg_has_its_number_and_nothing_overlaps_or_is_cut_off(kind):
    figure = draw(*crowded_relay(), kind)
    texts = shown_texts(figure)
    assert sorted(int(text.get_text()) for text in texts if text.get_text().isdigit()) == list(range(1, 51))
    assert not any(first.overlaps(second) for first, second in combinations(texts.values(), 2))
    assert Bbox.union([figure.bbox, figure.axes[0].get_tightbbox()]).bounds == figure.bbox.bounds


def test_the_map_shows_every_movement_along_its_shape_with_a_scale():
    figure = draw(*flight(), "map")
    ways = [each.get_xydata().tolist() for each in figure.axes[0].lines if each.get_marker() == "None"]
    assert ways == [[[0, -30_000], [0, 0]], [[0, 0], [25_000, 18_750], [50_000, 0]], [[50_000, 0], [0, -30_000]]]
    words = all_words(figure)
    assert {"empty run", "way home", "loading", "no-fly zone", "10 km", r"\$s\$"} <= set(words)
    assert not any("e+" in word for word in words)


def test_names_on_a_map_stay_text_in_svg(tmp_path):
    save(draw(*flight(), "map"), tmp_path / "map.svg")
    assert ">$s$</text>" in (tmp_path / "map.svg").read_text(encoding="utf-8")


def test_logarithmic_axes_have_plain_numbers():
    ax = plot_time_by_size({"search": [(19, 0.002), (52, 0.04)]}, new_axes())
    assert {"20", "50", "0.002", "0.02"} <= set(all_words(ax.figure))


def test_a_map_without_a_scale_says_why():
    instance = example("figure")
    assert "Not to scale." in all_words(draw(instance, None, "map"))
    assert any("invented" in word for word in all_words(draw(replace(instance, positions={}), None, "map")))


def test_the_timeline_shows_the_wait():
    instance = example("fixed-starts")
    bars = plot_timeline(instance, ddt.solve(instance), ax=new_axes()).patches
    assert [(bar.get_x(), bar.get_width(), bool(bar.get_hatch())) for bar in bars] == [
        (0, 2, False),
        (2, 3, True),
        (5, 2, False),
        (7, 2, False),
    ]


def test_the_timeline_shows_the_empty_run_the_loading_and_the_way_home_in_minutes():
    ax = plot_timeline(*flight(), ax=new_axes())
    assert ax.get_xlabel() == "time (min)"
    assert np.allclose([way.get_xdata() for way in ax.lines[:2]], np.array([[0, 1200], [4000, 6320]]) / 60)
    assert np.allclose([bar.get_width() for bar in ax.patches], [20, 5, 2500 / 60])


def test_many_intervals_never_overlap_and_the_faster_is_higher():
    instance = generate("line-100")
    bars = [path.get_extents() for path in plot_intervals(instance, ax=new_axes()).collections[0].get_paths()]
    for (first, one), (second, other) in combinations(zip(instance.agents, bars, strict=True), 2):
        assert not one.overlaps(other)
        if max(one.x0, other.x0) <= min(one.x1, other.x1) and first.speed != second.speed:
            assert (one.y0 < other.y0) == (first.speed < second.speed)


@pytest.mark.slow
def test_without_matplotlib_there_is_a_layout_but_no_picture():
    code = "import sys; sys.modules['matplotlib'] = None; import ddt.plans.layout, ddt.plot; ddt.plot.plot_map"
    error = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr.splitlines()[-1]
    assert "NotApplicableError" in error and "a picture" in error


def test_the_intervals_and_the_intersection_graph():
    ax = plot_intervals(example("line"), ax=new_axes())
    assert [list(bar.get_extents().intervalx) for bar in ax.collections[0].get_paths()][:3] == [
        [0, 40],
        [0, 12],
        [8, 24],
    ]
    assert len(plot_intersection_graph(example("figure"), ax=new_axes()).collections[0].get_segments()) == 5
    with pytest.raises(ddt.NotApplicableError, match="path"):
        plot_intervals(example("figure"), ax=new_axes())


@pytest.mark.slow
def test_odd_instances_can_be_drawn():
    odd = [
        line(7, 7),
        line(0, 1),
        generate("lattice-4-20"),
        generate("line-60"),
        *(solved_case(seed)[0] for seed in range(6)),
    ]
    for instance in odd:
        for kind in (None, "map", "intersections"):
            figure = draw(instance, ddt.solve(instance), kind)
            assert figure.axes[0].get_title() in all_words(figure)


@pytest.mark.parametrize(("ending", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")])
def test_the_command_and_names_that_look_like_formulas(cli, tmp_path, ending, start):
    instance = ddt.Instance(0, 1, [ddt.Agent(r"_$\frac$ <b>", 1, interval=(0, 1))])
    ddt.write(instance, tmp_path / "i.json")
    ddt.write(ddt.solve(instance), tmp_path / "r.json")
    assert cli("plot", tmp_path / "i.json", tmp_path / "r.json", "-o", tmp_path / f"p.{ending}").exit_code == 0
    picture = (tmp_path / f"p.{ending}").read_bytes()
    assert picture.startswith(start) and (ending != "SVG" or rb"_$\frac$ &lt;b&gt;" in picture)


@pytest.mark.parametrize(
    "more",
    [
        ["-o", "p.bmp"],
        ["-o", "p.geojson"],
        ["--kind", "timeline", "-o", "p.png"],
        [FIXTURES / "ddt-result-1.json", "-o", "p.png"],
    ],
)
def test_bad_requests(cli, tmp_path, monkeypatch, more):
    monkeypatch.chdir(tmp_path)
    assert cli("plot", EXAMPLES / "figure.json", *more).exit_code == 2 and not list(tmp_path.iterdir())


def test_notebook_displays_are_short_and_escaped():
    instance = ddt.Instance(0, 99, [ddt.Agent(f"<i>{at}", 1, interval=(at, at + 1)) for at in range(99)])
    for shown in (instance, replace(ddt.solve(instance), detail="<i>")):
        page = shown._repr_html_()
        assert "<i>" not in page and "&lt;i&gt;0" in page and "and 87 more" in page
