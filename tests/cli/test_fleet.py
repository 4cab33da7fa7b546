"""The table of the fleet."""

from dataclasses import replace

from ddt import Agent, Instance
from ddt.cli.fleet import print_fleet

DRONE = Agent("d", 20, vertices=["1", "2"], start="1", range=50_000, returns=True)


def printed(capsys, agents, time_unit="s"):
    print_fleet(Instance("1", "2", agents, edges=[("1", "2", 900)], time_unit=time_unit, names={"1": "Bank"}))
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines() if "─" not in line]


def test_the_fleet_is_in_the_users_units(capsys):
    stray = Agent("[red]x", 110, vertices=["2"], loading=120)
    assert printed(capsys, [DRONE, stray]) == [
        "agent speed base range loading vertices",
        "d 72 km/h Bank 50 km 2",
        "[red]x 396 km/h anywhere no limit 2 min 00 s 1",
    ]


def test_a_plain_instance_has_only_speeds_and_areas(capsys):
    assert printed(capsys, [Agent("a", 2, vertices=["1", "2"])], None) == ["agent speed vertices", "a 2 2"]


def test_like_agents_share_a_row(capsys):
    agents = [replace(DRONE, name=f"d{index}") for index in range(40)]
    assert printed(capsys, agents)[1:] == ["d0 and 39 alike 72 km/h Bank 50 km 2"]


def test_a_large_fleet_shows_its_odd_agents(capsys):
    agents = [replace(DRONE, name=f"d{index}", range=50_000 + 1000 * index) for index in range(40)]
    agents[17] = replace(agents[17], speed=110)
    agents[23] = replace(agents[23], start=None, returns=False)
    assert printed(capsys, agents)[5:] == [
        "d17 396 km/h Bank 67 km 2",
        "d23 72 km/h anywhere 73 km 2",
        "d39 72 km/h Bank 89 km 2",
        "and 33 more agents, whose numbers lie between those above",
    ]
