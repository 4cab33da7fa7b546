"""From a schedule to a flow and back, in the network of an instance and in the same network in delays."""

from dataclasses import replace
from functools import cache
from random import Random

import ddt
from ddt.generators.tricky import tricky
from ddt.models.data.flows import UsedArcs, flow_of_schedule, schedule_of_flow
from ddt.models.data.layers import FlowNetwork, Layer
from ddt.models.data.network import in_delays, plain_network
from ddt.models.data.travel import Travel

LINE = ddt.Instance("s", "t", [ddt.Agent(name, 1, vertices=[*"svt"]) for name in "ab"], edges=[(*"sv", 1), (*"vt", 1)])
S, V, T = (LINE.numbered.number[name] for name in "svt")


@cache
def optima():
    """Small instances, each with an optimal schedule, its ticks, and the network whose horizon it just meets."""
    cases = []
    for seed in range(24):
        instance = tricky(Random(seed), fixed=seed % 2 == 1)
        result = ddt.solve(instance, "search")
        if result.time:
            numbered = instance.numbered
            ticks = result.time // numbered.tick
            travels = [Travel(numbered, agent) for agent in range(len(instance.agents))]
            cases.append((instance, result.schedule, ticks, plain_network(numbered, travels, ticks, ddt.Limits())))
    assert len(cases) > 10
    return cases


def test_an_optimal_schedule_is_a_flow_within_its_own_time_and_can_be_read_back():
    for instance, schedule, ticks, network in optima():
        flow = flow_of_schedule(instance.numbered, network, schedule)
        assert all(v in network.layers[index].boardings for index, v in flow.boardings)
        assert all(v in network.layers[index].alightings for index, v in flow.alightings)
        read_back = schedule_of_flow(instance.numbered, network, flow)
        assert ddt.check(instance, read_back).time == ticks * instance.numbered.tick


def test_the_delay_of_a_schedule_and_the_offset_add_up_to_its_time():
    for instance, schedule, ticks, network in optima():
        numbered = instance.numbered
        delays, offset = in_delays(numbered, network, ticks)
        delay = 0
        for leg in schedule.legs:
            layer = delays.layers[numbered.agent_index(leg.agent)]
            flow = flow_of_schedule(numbered, delays, ddt.Schedule([leg]))
            delay = max(delay, layer.boardings[numbered.number[leg.route[0]]]) + layer.loading
            delay += sum(layer.rides[u, v] for _, u, v in flow.rides)
        assert delay + offset == ticks


def test_each_whole_leg_of_a_shared_layer_needs_an_agent_of_its_own():
    layer = Layer([0, 1], {(S, V): 1, (V, T): 1}, {S: 0, V: 0}, [V, T], loading=0, has_whole_legs=True)
    flow = UsedArcs(rides=[(0, S, V), (0, V, T)], boardings=[(0, S), (0, V)], alightings=[(0, V), (0, T)])
    schedule = schedule_of_flow(LINE.numbered, FlowNetwork([layer], timed=False), flow)
    assert [(leg.agent, list(leg.route)) for leg in schedule.legs] == [("a", ["s", "v"]), ("b", ["v", "t"])]
    assert schedule_of_flow(LINE.numbered, FlowNetwork([replace(layer, agents=[0])], timed=False), flow) is None
