"""`reach` equals the brute force for every target, whichever part of it finds the answer."""

import json
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from cases import REFERENCE, TERMS, cases_with_terms, contested_cases, example, line, pool_cases
from oracle import brute_force

import ddt
from ddt import Agent, Instance
from ddt.core.limits import StopRequest
from ddt.generators import generate
from ddt.generators.tricky import tricky
from ddt.generators.variants import with_terms
from ddt.methods.reach import find_arrivals
from ddt.solvers.search.reach.checks import SharedChecks
from ddt.solvers.search.reach.sharing import SharingParameters

NO_ROUNDS = SharingParameters(work_per_place=0, work_per_place_and_edge=0)
TOWN = [("s", "a", 2), ("a", "b", 2), ("b", "c", 2), ("c", "d", 2), ("d", "e", 2), ("e", "f", 2)]


def with_rules(seed):
    """A small instance with any mix of the practical terms and the handover rules."""
    rng = Random(f"reach {seed}")
    instance = with_terms(rng, tricky(rng), rng.sample(TERMS, rng.randint(0, 3)))
    ready = [Fraction(rng.randint(1, 20), 3) if rng.random() < 0.25 else None for _ in instance.agents]
    places = [vertex for vertex in instance.vertices if rng.random() < 0.5]
    return replace(
        instance,
        agents=[replace(agent, ready=time) for agent, time in zip(instance.agents, ready, strict=True)],
        handover_places=rng.choice([None, places]),
        max_handovers=rng.choice([None, None, 0, 1, 2]),
    )


def optima(instance):
    return {place: brute_force(replace(instance, target=place)) for place in instance.vertices}


def assert_sound(instance, arrivals, expected, within=None):
    """Every claim is true, however far the run got."""
    assert arrivals.keys() == expected.keys()
    for place, arrival in arrivals.items():
        optimum, where = expected[place], f"{place} in {instance.to_json()}"
        if arrival.schedule is not None:
            assert ddt.check(replace(instance, target=place), arrival.schedule).time == arrival.time, where
        if optimum is not None:
            assert arrival.lower_bound <= optimum, where
        if arrival.proved:
            is_too_late = within is not None and optimum is not None and optimum > within
            assert arrival.time == (None if is_too_late else optimum), where
        assert bool(arrival.reason) == (arrival.time is None or not arrival.proved), where


def assert_exact(instance, parameters=SharingParameters()):  # noqa: B008, as it is frozen
    """Also within the median time, which one place meets exactly."""
    expected = optima(instance)
    times = sorted(time for time in expected.values() if time is not None)
    for within in (None, times[len(times) // 2]):
        arrivals = find_arrivals(instance, within, ddt.Limits(threads=1), parameters=parameters)
        assert all(arrival.proved for arrival in arrivals.values()), instance.to_json()
        assert_sound(instance, arrivals, expected, within)


@pytest.mark.parametrize("seed", range(40))
def test_every_place_has_the_optimum_of_the_brute_force(seed):
    assert_exact(with_rules(seed))


@pytest.mark.parametrize("seed", range(40, 55))
def test_so_it_has_if_the_places_are_solved_one_by_one(seed, one_process):
    assert_exact(with_rules(seed), NO_ROUNDS)


@pytest.mark.slow
@pytest.mark.parametrize("parameters", [SharingParameters(), NO_ROUNDS], ids=["shared", "one by one"])
def test_so_it_has_where_agents_compete(parameters, one_process):
    for instance, _ in [*contested_cases()[::3], *cases_with_terms()[::4], *pool_cases(15)]:
        assert_exact(instance, parameters)


@pytest.mark.reference
def test_so_it_has_on_the_reference_instances_with_rules():
    for row in (REFERENCE / "rules" / "small.jsonl").read_text().splitlines()[::4]:
        assert_exact(Instance.from_dict(json.loads(row)["instance"]))


@pytest.mark.slow
@pytest.mark.parametrize(("family", "sizes"), [("drones", (30, 6)), ("road", (12, 80)), ("fixed-line", (15,))])
def test_it_equals_a_solve_for_each_target(family, sizes, one_process):
    instance = generate(family, *sizes)
    arrivals = ddt.reach(instance)
    assert all(arrival.proved for arrival in arrivals.values())
    solved = {place: ddt.solve(replace(instance, target=place)).time for place in instance.vertices}
    assert_sound(instance, arrivals, solved)


def test_a_carrier_that_came_early_does_not_hide_its_own_fresh_range():
    drone = Agent("drone", 10, interval=(0, 10), range=6)
    slow = [Agent("van", 1, interval=(0, 4)), Agent("porter", "1/100", interval=(0, 5))]
    arrival = ddt.reach(Instance(0, 10, [drone, *slow], handover_places=[4]))["10"]
    assert (arrival.time, arrival.carriers) == (Fraction(23, 5), ("van", "drone"))


def test_the_target_of_a_line_is_no_vertex_for_the_other_places():
    instance = line(0, 5, (1, 0, 10, 0), (3, 0, 10, 10))
    ranged = replace(instance, agents=[replace(agent, range=10) for agent in instance.agents])
    arrivals = ddt.reach(ranged)
    assert list(arrivals) == ["0", "5", "10"]
    assert arrivals["10"].time == ddt.solve(replace(ranged, target=10)).time == 10


def test_a_route_may_pass_a_vertex_twice_on_its_way_to_a_handover_place():
    agents = [Agent("van", 1, vertices=["s", "x", "hub"]), Agent("drone", 1, vertices=["hub", "x", "t"])]
    edges = [("s", "x", 1), ("x", "hub", 1), ("x", "t", 1)]
    arrivals = ddt.reach(Instance("s", "s", agents, edges=edges, handover_places=["hub"]))
    assert {place: arrival.time for place, arrival in arrivals.items()} == {"s": 0, "x": 1, "hub": 2, "t": 4}


def reasons(agents, **rules):
    return {place: each.reason for place, each in ddt.reach(Instance("s", "s", agents, edges=TOWN, **rules)).items()}


def test_a_place_without_a_schedule_has_the_reason():
    found = reasons([Agent("drone", 1, vertices=["s", "a", "b"], range=3), Agent("far", 1, vertices=["d", "e"])])
    assert found["b"] == "the areas join up, but the ranges are too short"
    assert found["c"] == "no agent covers it"
    assert found["d"] == "no chain of areas leads there from the source"


def test_a_rule_that_is_the_reason_is_named():
    chain = [Agent(u, 5, vertices=[u, v]) for u, v, _ in TOWN] + [Agent("slow", 1, vertices=["b", "c", "d", "e"])]
    assert reasons(chain, max_handovers=1)["f"].endswith("at most 1 handover, but there is one with 3 handovers")
    assert "by the handover places" in reasons(chain, handover_places=["a"])["c"]
    assert reasons(chain, handover_places=[], max_handovers=0)["c"].endswith("no relay keeps to the handover rules")


def test_the_vertex_that_keeps_a_street_from_a_flight_is_no_place():
    edges = [("a", "a~b", 0), ("a~b", "b", 5), ("b", "b~c", 1), ("b~c", "c", 1)]
    van = Agent("van", 1, edges=[edge[:2] for edge in edges])
    assert list(ddt.reach(Instance("a", "c", [van], edges=edges))) == ["a", "b", "b~c", "c"]


@pytest.mark.parametrize("parameters", [SharingParameters(), NO_ROUNDS], ids=["shared", "one by one"])
@pytest.mark.parametrize("share", [0, 0.3, 0.6])
def test_a_run_that_is_stopped_hands_in_only_what_is_true(share, parameters, one_process):
    instance, stop = generate("islands", 2, 3), StopRequest()

    def interrupt(proved):
        if proved >= share:
            stop.reason = "the run was interrupted"

    arrivals = find_arrivals(instance, None, ddt.Limits(stop=stop), interrupt, parameters)
    assert {arrival.reason for arrival in arrivals.values()} == {"", "the run was interrupted"}
    assert_sound(instance, arrivals, optima(instance))


def test_without_time_only_the_source_is_proved():
    source, *others = ddt.reach(example("figure"), time_limit=0).values()
    assert (source.time, source.proved) == (0, True)
    assert {(each.time, each.proved, each.reason) for each in others} == {(None, False, "the time limit was reached")}


def test_the_progress_rises_to_one():
    shares = []
    ddt.reach(example("valley"), on_progress=shares.append)
    assert shares == sorted(shares) and shares[-1] == 1


@pytest.mark.parametrize("within", [-1, "soon", float("nan")])
def test_a_bad_time_is_refused_by_name(within):
    with pytest.raises(ddt.InputError, match="within"):
        ddt.reach(example("figure"), within=within)


@pytest.mark.parametrize(
    ("relay", "target", "time", "fault"),
    [
        ([(0, [0, 1])], "b", 2, "does not deliver"),
        ([(0, [0, 1])], "a", 1, "does not deliver"),
        ([(0, [0, 1, 2])], "b", 4, "its range"),
        ([(0, [0, 1]), (0, [1, 2])], "b", 4, "carries twice"),
        ([(0, [0, 1]), (1, [2, 3])], "c", 4, "the package is at"),
        ([(1, [0, 1, 2, 3]), (2, [3, 4])], "d", 8, "handover place"),
        ([(0, [0, 1]), (1, [1, 2]), (2, [2, 3])], "c", 6, "max_handovers"),
    ],
)
def test_a_wrong_schedule_does_not_pass_after_a_right_beginning(relay, target, time, fault):
    everywhere = list("sabcdef")
    agents = [Agent("drone", 1, vertices=everywhere, range=3), *(Agent(name, 1, vertices=everywhere) for name in "xy")]
    checks = SharedChecks(Instance("s", "s", agents, edges=TOWN, handover_places=["a", "b"], max_handovers=1))
    checks.checked([(0, [0, 1])], "a", Fraction(2))
    with pytest.raises(ddt.MethodError, match=fault):
        checks.checked(relay, target, Fraction(time))
