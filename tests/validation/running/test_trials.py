"""Trials catch faults that show only when a run is cut short, or held to an order of agents."""

import pytest
from oracle import brute_force

import ddt
from ddt.generators import generate
from ddt.validation.running.trials import find_trial


def test_a_trial_reports_the_false_bound_of_a_run_that_was_cut_short(monkeypatch):
    instance = generate("islands-2-4")
    trial = find_trial("search@cut")[1]()
    assert trial(instance, ddt.Limits()).lower_bound == brute_force(instance)
    monkeypatch.setattr("ddt.solvers.portfolio.incumbent.Incumbent.is_proved", True)
    with pytest.raises(ddt.MethodError, match="says optimal"):
        trial(instance, ddt.Limits())


def test_a_trial_holds_an_optimum_against_the_fixed_order_algorithm(monkeypatch):
    agents = [ddt.Agent(name, speed, vertices=[*"abc"]) for name, speed in (("slow", 1), ("fast", 2))]
    instance = ddt.Instance("a", "c", agents, edges=[("a", "b", 2), ("b", "c", 2)])
    assert find_trial("search@order")[1]()(instance, ddt.Limits()).time == 2
    legs = ddt.Schedule([ddt.Leg("slow", ["a", "b"]), ddt.Leg("fast", ["b", "c"])])
    monkeypatch.setattr("ddt.methods.portfolios.solve_by", lambda *_: ddt.Result("optimal", legs))
    with pytest.raises(ddt.MethodError, match="said to be 3"):
        find_trial("search@order")[1]()(instance, ddt.Limits())
