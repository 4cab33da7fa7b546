from fractions import Fraction
from random import Random

import pytest
from cases import example, line, solved_case

import ddt
from ddt import EdgeSchedule, Leg, Schedule

FIGURE = example("figure")
FIXED = example("fixed-starts")
BLUE, GREEN, RED = Leg("blue", ["s", "u1"]), Leg("green", ["u1", "u3", "u4"]), Leg("red", ["u4", "t"])
TO_THE_PIER = Leg("courier", ["lab", "pier"])
LAST_MILE = Leg("cart", ["island", "clinic"])
SHUTTLE = line(0, 30, (1, 0, 30), (10, 10, 20))


def test_times_are_filled_in():
    report = ddt.check(FIGURE, Schedule([BLUE, GREEN, RED]))
    assert report and report.time == 5
    assert [(leg.pickup, leg.dropoff) for leg in report.schedule.legs] == [(0, 1), (1, 4), (4, 5)]


def test_the_package_waits_for_an_agent_with_a_fixed_start():
    report = ddt.check(FIXED, Schedule([TO_THE_PIER, Leg("drone", ["pier", "island"]), LAST_MILE]))
    assert (report.schedule.legs[1].pickup, report.time) == (5, 9)


def test_an_agent_that_carries_twice_has_to_travel_between():
    schedule = Schedule([Leg("a0", [0, 10]), Leg("a1", [10, 20]), Leg("a0", [20, 30])])
    assert ddt.check(SHUTTLE, schedule).time == 30
    assert ("10", "20", 10) in ddt.expand(SHUTTLE, schedule).trips["a0"]


@pytest.mark.parametrize("last", [Leg("red", ["u4", "t"], pickup=6), Leg("red", ["u4", "t"], dropoff=7)])
def test_a_late_time_is_a_wait(last):
    schedule = Schedule([BLUE, GREEN, last])
    assert ddt.check(FIGURE, schedule).time == ddt.check(FIGURE, ddt.expand(FIGURE, schedule)).time == 7


def test_on_a_line_with_free_starts_any_point_takes_a_handover():
    schedule = Schedule([Leg("a0", [0, 12.5]), Leg("a1", ["25/2", "20.0"]), Leg("a0", [20, 30])])
    assert ddt.check(SHUTTLE, schedule).time == ddt.check(SHUTTLE, ddt.expand(SHUTTLE, schedule)).time == 30


@pytest.mark.parametrize(
    ("instance", "legs", "message", "place"),
    [
        (FIGURE, [], "ends at 's'", (None, None, 0)),
        (FIGURE, [BLUE, GREEN], "ends at 'u4'", ("green", None, 4)),
        (FIGURE, [GREEN, RED], "package is at 's'", ("green", ("u1", "u3"), 0)),
        (FIGURE, [BLUE, RED], "package is at 'u1'", ("red", ("u4", "t"), 1)),
        (FIGURE, [Leg("pink", ["s", "t"])], "no such agent", ("pink", None, 0)),
        (FIGURE, [BLUE, Leg("red", []), GREEN, RED], "empty", ("red", None, 1)),
        (FIGURE, [Leg("blue", ["s", "u4"]), RED], "no such edge", ("blue", ("s", "u4"), 0)),
        (FIGURE, [Leg("red", ["s", "t"])], "outside", ("red", ("s", "t"), 0)),
        (FIGURE, [Leg("red", ["s"]), BLUE, GREEN, RED], "outside", ("red", None, 0)),
        (
            FIGURE,
            [BLUE, Leg("purple", ["u1", "u3"]), Leg("green", ["u3", "u4"]), RED],
            "outside",
            ("purple", ("u1", "u3"), 1),
        ),
        (FIGURE, [Leg("blue", ["s", "t"], pickup=-1)], "only at 0", ("blue", ("s", "t"), -1)),
        (FIGURE, [BLUE, GREEN, Leg("red", ["u4", "t"], pickup=3)], "only at 4", ("red", ("u4", "t"), 3)),
        (FIGURE, [Leg("blue", ["s", "t"], dropoff="9.99")], "only at 10", ("blue", ("s", "t"), Fraction("9.99"))),
        (
            FIXED,
            [TO_THE_PIER, Leg("drone", ["pier", "island"], 2), LAST_MILE],
            "only at 5",
            ("drone", ("pier", "island"), 2),
        ),
        (
            SHUTTLE,
            [Leg("a0", [0, 10]), Leg("a1", [10, 20]), Leg("a0", [20, 30], 11)],
            "only at 20",
            ("a0", ("20", "30"), 11),
        ),
        (SHUTTLE, [Leg("a0", [0, 10]), Leg("a1", [10, 30])], "outside", ("a1", ("10", "30"), 10)),
        (SHUTTLE, [Leg("a0", [0, "x"]), Leg("a0", ["x"]), Leg("a0", ["x", 30])], "not a vertex", ("a0", ("0", "x"), 0)),
        (
            line(0, 4, (1, 0, 4, 0), (9, 0, 4, 4)),
            [Leg("a0", [0, 1]), Leg("a1", [1, 4])],
            "not a vertex",
            ("a0", ("0", "1"), 0),
        ),
    ],
)
def test_bad_legs(instance, legs, message, place):
    report = ddt.check(instance, Schedule(legs))
    first = report.violations[0]
    assert not report and report.time is None
    assert message in first.message
    assert (first.agent, first.edge, first.time) == place
    with pytest.raises(ddt.InputError, match="not feasible"):
        ddt.expand(instance, Schedule(legs))


def test_every_violation_is_listed():
    report = ddt.check(FIGURE, Schedule([Leg("red", ["s", "u1", "u3"], dropoff=0)]))
    assert [violation.edge for violation in report.violations] == [("s", "u1"), ("u1", "u3"), ("u1", "u3"), None]


def relay(**changes):
    """The van carries twice, travels empty in between, and waits."""
    parts = {
        "starts": {"a0": 0, "a1": 20},
        "trips": {"a0": [[0, 10, 0], [10, 20, 10], [20, 30, 21]], "a1": [[20, 10, 0], [10, 20, 12]]},
        "package": [[0, 10, "a0", 0], [10, 20, "a1", 12], [20, 30, "a0", 21]],
    }
    return EdgeSchedule(
        **{
            key: value | changes.get(key, {}) if key != "package" else changes.get(key, value)
            for key, value in parts.items()
        }
    )


def test_edge_by_edge():
    assert ddt.check(SHUTTLE, relay()).time == 31


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"starts": {"a1": 10}}, "the agent leaves from '20', but is at '10'"),
        ({"starts": {"a1": 0}}, "start '0' is outside"),
        ({"starts": {"nobody": 0}}, "no such agent"),
        ({"trips": {"a1": [[20, 10, -1], [10, 20, 12]]}}, "the agent leaves at -1"),
        ({"trips": {"a1": [[20, 10, 11.5], [10, 20, 12]]}}, "is there only at 12.5"),
        ({"trips": {"a1": [[20, 10, 0], [10, 20, 12], [20, 30, 13]]}}, "outside the agent's area"),
        ({"trips": {"a0": [[0, 10, 0], [20, 30, 21]]}}, "the agent leaves from '20'"),
        ({"trips": {"a1": [[20, 10, 0], [10, 20, 13]]}}, "no such move"),
        ({"package": []}, "ends at '0'"),
        ({"package": [[0, 10, "a0", 0]]}, "ends at '10'"),
        ({"package": [[20, 30, "a0", 21]]}, "the package leaves from '20', but is at '0'"),
        ({"package": [[0, 30, "nobody", 0]]}, "no such agent"),
        (
            {
                "trips": {"a1": [[20, 10, 0], [10, 20, 9]]},
                "package": [[0, 10, "a0", 0], [10, 20, "a1", 9], [20, 30, "a0", 21]],
            },
            "the package leaves at 9, but is there only at 10",
        ),
    ],
)
def test_bad_edge_by_edge(changes, message):
    assert message in str(ddt.check(SHUTTLE, relay(**changes)).violations[0])


def test_an_agent_carries_in_the_order_of_its_trip_even_where_no_time_passes():
    edges = [("x", "y", 0), ("y", "p", 0), ("p", "q", 0), ("q", "x", 0), ("q", "z", 50), ("z", "x", 50)]
    ring = ddt.Agent("ring", 1, arcs=[("x", "y"), ("y", "p"), ("p", "q"), ("q", "z"), ("z", "x")])
    instance = ddt.Instance("p", "y", [ring, ddt.Agent("link", 1, edges=[("q", "x")])], edges=edges)
    schedule = EdgeSchedule(
        starts={"ring": "x", "link": "q"},
        trips={"ring": [("x", "y", 0), ("y", "p", 0), ("p", "q", 0)], "link": [("q", "x", 0)]},
        package=[("p", "q", "ring", 0), ("q", "x", "link", 0), ("x", "y", "ring", 0)],
    )
    assert ddt.solve(instance).time == 100
    assert "another order" in str(ddt.check(instance, schedule).violations[0])


@pytest.mark.parametrize(("starts", "message"), [({"a0": 0}, "fixed at '4'"), ({}, "but is at '4'")])
def test_a_fixed_start_binds_the_trip(starts, message):
    schedule = EdgeSchedule(starts, {"a0": [[0, 4, 0]]}, [[0, 4, "a0", 0]])
    assert message in ddt.check(line(0, 4, (1, 0, 4, 4)), schedule).violations[0].message


def test_random_walks_take_the_same_time_in_both_forms_and_never_beat_the_optimum():
    from oracle import area_edges

    rng, arrived = Random(1), 0
    for instance, optimum in map(solved_case, range(200)):
        arcs = [
            (agent.name, *ends)
            for agent in instance.agents
            for u, v, _ in area_edges(instance, agent)[1]
            for ends in ((u, v), (v, u))
        ]
        place, legs = instance.source, []
        while place != instance.target and len(legs) < 40 and (options := [arc for arc in arcs if arc[1] == place]):
            agent, u, place = rng.choice(options)
            legs.append(Leg(agent, [u, place]))
        if place == instance.target:
            arrived += 1
            time = ddt.check(instance, Schedule(legs)).time
            assert optimum <= time == ddt.check(instance, ddt.expand(instance, Schedule(legs))).time
    assert arrived > 80
