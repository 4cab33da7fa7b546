"""The loading time, range and base of a fleet's agents."""

import pytest
from import_cases import warned

import ddt

pytestmark = pytest.mark.filterwarnings("ignore::ddt.io.text.InputWarning")

ROADS = "from,to,length_km\na,b,2\nb,c,3\n"


def agent_of(load, fleet, network=ROADS, **options):
    return load(network, fleet, "a", "c", **options).instance.agents[0]


@pytest.mark.parametrize(
    "fleet",
    [
        "name,speed,base,range,loading\nd,10 m/s,b,12.5 km,1.5 min",
        "Name,Speed (km/h),Base,Range (km),Loading time (min)\nd,36,b,12.5,1.5",
        "name,speed_mps,start,returns,max_range_km,loading_s\nd,10,b,TRUE,12.5,90",
        "name;speed;start;Returns;range_m;loading\nd;36 km/h;b;yes;12500;0,025 h",
    ],
)
def test_terms_with_units(load, fleet):
    agent = agent_of(load, fleet)
    assert (agent.speed, agent.start, agent.returns, agent.range, agent.loading) == (10, "b", True, 12500, 90)


def test_only_a_base_with_a_range_is_returned_to(load):
    fleet = "name,speed,base,start,range,returns\nvan,1,b,,,\nd,1,,b,9,\ne,1,b,,9,no\nf,1,b,,9,"
    agents = load(ROADS, fleet, "a", "c").instance.agents
    assert [(each.start, each.returns) for each in agents] == [("b", False)] * 3 + [("b", True)]


def test_the_default_loading_time_yields_to_an_agents_own(load):
    fleet = "name,speed,loading\nd,1 m/s,\ne,1 m/s,0"
    assert [each.loading for each in load(ROADS, fleet, "a", "c", loading="2 min").instance.agents] == [120, 0]


def test_a_range_is_in_the_unit_of_the_instance(load):
    assert agent_of(load, "name,speed,range\nd,1,7500 m").range == 7.5
    imported = load(ROADS, "name,speed,range,loading\nd,1 m/s,7,2", "a", "c")
    assert (imported.instance.agents[0].range, imported.instance.agents[0].loading) == (7000, 2)
    assert warned(imported, "taken in km") and warned(imported, "taken as seconds")


@pytest.mark.parametrize(
    ("column", "cell", "complaint"),
    [
        ("loading", "2 min", "the speed has none"),
        ("loading", "-1", "zero or more"),
        ("range", "0", "above zero"),
        ("range", "30 min", "unknown unit 'min'"),
        ("range", "3 km", "give --length-unit"),
        ("returns", "yes", "needs a start or a base"),
        ("flies", "maybe", "expected yes or no"),
        ("start,base", "a,b", "not both"),
    ],
)
def test_terms_that_cannot_be_meant(load, column, cell, complaint):
    with pytest.raises(ddt.InputError, match=complaint):
        agent_of(load, f"name,speed,{column}\nd,1,{cell}", ROADS.replace("_km", ""))


@pytest.mark.parametrize(
    ("heading", "hint"),
    [("endurance", "column 'range'"), ("rnage_km", "'range'"), ("depot", "'base'"), ("service_time", "'loading'")],
)
def test_a_column_that_may_be_meant_as_a_term_is_named_first(load, heading, hint):
    imported = load(ROADS, f"name,speed,a,b,c,d,e,f,{heading}\nd,1 m/s,1,1,1,1,1,1,1", "a", "c")
    assert warned(imported, f"the fleet's {heading!r} (") and warned(imported, hint)


def test_a_first_column_that_may_hold_bases_is_not_taken_for_names(fly):
    assert warned(fly(fleet="Depot,speed\nC,1 m/s"), "--column base=Depot")


def test_the_unit_comes_last_in_a_heading_with_a_remark(fly):
    [drone] = fly(fleet='name,"Speed (cruise, km/h)",Range (loaded) (km)\ndrone,36,50').instance.agents
    assert (drone.speed, drone.range) == (10, 50_000)
