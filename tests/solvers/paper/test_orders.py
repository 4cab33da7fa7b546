"""The given order, and the two methods that rest on it."""

import json
from random import Random

import pytest
from cases import EXAMPLES, TERMS, assert_solves, cases_with_terms, example, solved_case, solved_case_with
from oracle import best_in_order, brute_force

import ddt
from ddt.generators import generate


@pytest.mark.parametrize("terms", [False, True])
def test_a_given_order_agrees_with_brute_force(terms):
    rng, found = Random(0), 0
    for seed in range(400):
        instance = (cases_with_terms()[seed % 154] if terms else solved_case(seed % 200))[0]
        order = rng.sample([agent.name for agent in instance.agents], rng.randint(0, len(instance.agents)))
        result = ddt.solve(instance, order=order)
        assert result.time == best_in_order(instance, order)
        assert not result.proved
        if result.schedule:
            found += 1
            used = [leg.agent for leg in result.schedule.legs]
            assert used == [name for name in order if name in used]
    assert found > 60


def test_order_on_the_command_line(cli):
    run = cli("solve", EXAMPLES / "figure.json", "--order", "blue, purple,green,red", "--json")
    assert (run.exit_code, json.loads(run.stdout)["time"]) == (0, "5")


@pytest.mark.parametrize(
    ("order", "cause"),
    [(["red"], "'red' does not cover the source"), (["blue", "purple", "red"], "'purple' and 'red' share no vertex")],
)
def test_an_order_without_a_schedule(order, cause):
    result = ddt.solve(example("figure"), order=order)
    assert result.status == "unknown" and cause in result.detail


@pytest.mark.parametrize(("order", "goal"), [(["drone"], "the target"), (["drone", "van"], "'van'")])
def test_an_order_that_a_range_cuts_short(order, goal):
    fleet = [ddt.Agent("drone", 1, interval=(0, 3), range=1), ddt.Agent("van", 1, interval=(2, 3))]
    result = ddt.solve(ddt.Instance(0, 3, fleet), order=order)
    assert result.status == "unknown" and f"'drone' cannot bring the package to {goal} within" in result.detail


def test_a_later_pickup_may_leave_more_range():
    fleet = [ddt.Agent("van", "1/2", interval=(0, 1)), ddt.Agent("drone", 1, interval=(0, 3), range=2)]
    assert ddt.solve(ddt.Instance(0, 3, fleet), order=["van", "drone"]).time == 4


def test_a_pickup_near_the_start_may_leave_more_range():
    """From p the drone is at u sooner, and has carried less, but the way to p has used up its range."""
    fleet = [
        ddt.Agent("van", 1, vertices=["s", "p", "q"]),
        ddt.Agent("drone", 4, vertices=["p", "q", "u", "t"], start="q", range=5),
    ]
    edges = [("s", "p", 1), ("s", "q", 10), ("p", "u", 1), ("q", "u", 3), ("u", "t", 1)]
    assert ddt.solve(ddt.Instance("s", "t", fleet, edges=edges), order=["van", "drone"]).time == 11


@pytest.mark.parametrize("method", ["enumerate", "tree", "treewidth", "treewidth-matching"])
@pytest.mark.parametrize(("other", "optimum"), [({"speed": 1, "range": 1}, 2), ({"speed": "1/2"}, 3)])
def test_a_range_forces_a_handover_inside_both_areas(method, other, optimum):
    fleet = [ddt.Agent("a", 1, vertices=range(3), range=1), ddt.Agent("b", vertices=range(3), **other)]
    assert_solves(method, ddt.Instance(0, 2, fleet, edges=[(0, 1, 1), (1, 2, 1)]), optimum)


@pytest.mark.parametrize(
    ("order", "message"), [(["blu"], "mean 'blue'"), (["blue", "blue"], "twice"), ("blue", "list")]
)
def test_bad_orders(order, message):
    with pytest.raises(ddt.InputError, match=message):
        ddt.solve(example("figure"), order=order)


@pytest.mark.parametrize("fixed", [False, True])
def test_tree_agrees_with_brute_force(fixed):
    for seed in range(100):
        assert_solves("tree", *solved_case(seed, "forest", fixed))
        assert_solves("tree", *solved_case_with(TERMS, seed, "forest", fixed))


def test_tree_at_a_high_degree():
    spokes = range(1, 7)
    edges = [(0, tip, tip) for tip in spokes] + [(tip, -tip, 1) for tip in spokes]
    agents = [ddt.Agent("hub", 2, vertices=range(7)), *(ddt.Agent(tip, tip, vertices=[tip, -tip]) for tip in spokes)]
    instance = ddt.Instance(-2, -5, agents, edges=edges)
    assert_solves("tree", instance, brute_force(instance))


def test_tree_refuses_a_cycle():
    with pytest.raises(ddt.NotApplicableError, match="cycle"):
        ddt.solve(generate("lattice-2-2"), "tree")


def test_enumerate_refuses_many_agents_unless_they_have_few_orders():
    result = ddt.solve(generate("grid-10-40"), "enumerate")
    assert result.status == "unknown" and "number of agents" in result.detail
    forest = generate("forest-60")
    assert ddt.solve(forest, "enumerate").time == ddt.solve(forest, "search").time
