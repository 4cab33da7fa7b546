from dataclasses import replace

import pytest
from cases import EXAMPLES, FIXTURES, example, line, solved_case
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import ddt
from ddt.generators import generate
from ddt.plot import plot_intersection_graph, plot_intervals, plot_map, plot_timeline
from ddt.plot.figures import draw
from ddt.plot.style import COLOURS


def new_axes():
    return Figure().subplots()


def test_the_map_draws_each_leg_in_its_own_colour():
    instance, ax = example("figure"), new_axes()
    result = ddt.solve(instance)
    assert plot_map(instance, result, ax=ax) is ax
    drawn = {tuple(map(tuple, each.get_xydata())): to_hex(each.get_color()).upper() for each in ax.lines}
    colours = {drawn[tuple(instance.positions[vertex] for vertex in leg.route)] for leg in result.schedule.legs}
    assert len(colours) == 3 and colours <= set(COLOURS)


def test_the_timeline_shows_the_wait():
    instance = example("fixed-starts")
    bars = plot_timeline(instance, ddt.solve(instance), ax=new_axes()).patches
    assert [(bar.get_x(), bar.get_width(), bool(bar.get_hatch())) for bar in bars] == [
        (0, 2, False),
        (2, 3, True),
        (5, 2, False),
        (7, 2, False),
    ]


def test_the_intervals_and_the_intersection_graph():
    ax = plot_intervals(example("line"), ax=new_axes())
    assert [list(bar[:, 0]) for bar in ax.collections[0].get_segments()][:3] == [[0, 40], [0, 12], [8, 24]]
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
            assert draw(instance, ddt.solve(instance), kind).axes[0].get_title()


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
