"""Each check of the verifier stops a false claim that passes all the others."""

import gc
import json
from dataclasses import replace
from random import Random

import pytest
from cases import EXAMPLES, FIXTURES, line
from forgery import trials
from oracle import brute_force, steps

import ddt
from ddt.certificates.teams import problem_of
from ddt.checking.verifier.labels import _Covers
from ddt.checking.verifier.problem import Problem
from ddt.checking.verifier.reading import Rejected, parse_json
from ddt.core.collector import collector_paused


def claim(instance, bound, *listed, **fields):
    return {
        "format": "ddt-certificate/4",
        "status": "infeasible" if bound is None else "unknown",
        "legs": None,
        "unit": 1,
        "bound": bound,
        "teams": [[agent.name] for agent in instance.agents],
        "ranges": [agent.name for agent in instance.agents],
        "tidy": None,
        "steps": [{"rule": rule, **own} for rule, own in listed],
    } | fields


def priced(rule, *prices, **fields):
    return rule, {"unit": 1, "prices": list(prices), **fields}


def labels(*places, prices=(), **fields):
    return priced("labels", *prices, labels=list(places), **fields)


def on_path(*agents, length=2, **rules):
    """Each agent is its speed and its terms. All cover the path 0, 1, 2, ... of unit lengths."""
    fleet = [ddt.Agent(f"a{n}", speed, vertices=range(length + 1), **terms) for n, (speed, terms) in enumerate(agents)]
    return ddt.Instance(0, length, fleet, edges=[(v, v + 1, 1) for v in range(length)], **rules)


CLOSE = priced("close")
VAN = line(0, 4, (1, 0, 4))
SLOW_AND_FAST = line(0, 4, (1, 0, 4), (2, 0, 4))
TWINS = line(0, 27, (1, 0, 27), (1, 0, 27), (9, 9, 18))
BATTERIES = on_path((1, {"range": 1}), (1, {"range": 1}))
SPUR = ddt.Instance(
    "s",
    "t",
    [ddt.Agent("van", 1, vertices=["s", "v", "hut"]), ddt.Agent("drone", 1, vertices=["hut", "v", "t"])],
    edges=[("s", "v", 1), ("v", "hut", 1), ("v", "t", 1)],
    handover_places=["hut"],
)
LATE_SECOND = ddt.Instance(0, 2, [ddt.Agent("a0", 1, interval=(0, 1)), ddt.Agent("a1", 1, interval=(1, 2), ready=10)])
START = ["0", None, [[0, 0, "ff"]]]

FALSE_BOUNDS = [
    (VAN, 9, [], {}, "leave a case open"),
    (VAN, 9, [CLOSE], {}, "leave room"),
    (VAN, None, [CLOSE], {}, "leave room"),
    (on_path((1, {"ready": 99})), None, [CLOSE], {}, "leave room"),
    # A stretch that begins at a handover does not begin at the time 0, so its waits must not count.
    (LATE_SECOND, 12, [("handover", {"vertex": 1}), CLOSE, priced("drop"), CLOSE], {}, "step 3, close"),
    (VAN, -9, [CLOSE], {"unit": -1}, "unit: it must be above zero"),
    (VAN, 9, [priced("close", unit=0)], {}, "the unit must be above zero"),
    (line(0, 4, (1, 0, 4), (1, 4, 5)), 9, [priced("close", ["a1", -50])], {}, "zero or more"),
    (VAN, 9, [priced("close", ["a0", 0], ["a0", 9])], {}, "two prices"),
    (SLOW_AND_FAST, 4, [CLOSE], {"teams": [["a0"]]}, "each agent must be in exactly one"),
    (SLOW_AND_FAST, 4, [CLOSE], {"teams": [["a0", "a1"]]}, "differ"),
    (on_path((1, {"range": 1}), (1, {"range": 2})), 3, [CLOSE], {"teams": [["a0", "a1"]]}, "differ"),
    (line(0, 4, (1, 0, 4), (2, 2, 4)), 4, [CLOSE], {"tidy": {}}, "fastest first"),
    (SPUR, None, [CLOSE], {"tidy": {}}, "without handover places"),
    (line(4, 0, (1, 0, 4)), 9, [CLOSE], {"tidy": {"4": 1}}, "the source must have the level 0"),
    (line(0, 4, (1, 0, 4), (1, 2, 2)), 9, [CLOSE], {"tidy": {"2": 2, "4": 1}}, "go up by one"),
    (VAN, 9, [("handover", {"vertex": "0"}), CLOSE, CLOSE], {}, "neither the source nor the target"),
    (
        TWINS,
        20,
        [("boards", {"agent": "a0", "vertices": ["0"]}), CLOSE, CLOSE],
        {"teams": [["a0", "a1"], ["a2"]]},
        "without a twin",
    ),
    (VAN, 9, [priced("list", agents=["a0"]), CLOSE], {}, "only for teams with a range"),
    (
        BATTERIES,
        3,
        [("handover", {"vertex": 1}), labels(), priced("list", agents=["a0"])],
        {},
        "before any handover",
    ),
    (VAN, 9, [labels()], {}, "start:"),
    (VAN, 9, [labels(["0", None, [[5, 0, "0"]]])], {}, "start:"),
    (VAN, 9, [labels(["0", None, [[0, 0, "0"]]], prices=[["a0", 0]])], {}, "start:"),
    (VAN, 9, [labels(START)], {}, "move:"),
    (VAN, 9, [labels(START, ["4", "a0", [[4, 0, "0"]]], ["4", None, [[4, 0, "0"]]])], {}, "arrival:"),
    (on_path((1, {"range": 2})), 3, [labels(START, ["1", "a0", [[1, 2, "0"]]])], {}, "move:"),
    (VAN, 9, [labels(counted=["a0"])], {}, "needs a price"),
]


@pytest.mark.parametrize(("instance", "bound", "listed", "fields", "message"), FALSE_BOUNDS)
def test_a_false_bound_is_rejected_by_the_check_that_is_there_for_it(instance, bound, listed, fields, message):
    assert bound is None or bound * fields.get("unit", 1) > brute_force(instance)
    assert message in ddt.verify(instance, claim(instance, bound, *listed, **fields)).error


def legs(*listed):
    return [{"agent": agent, "route": list(route)} for agent, *route in listed]


TWO = on_path((1, {}), (1, {}))
BOTH = legs(("a0", 0, 1), ("a1", 1, 2))
FALSE_SCHEDULES = [
    (TWO, legs(("a0", 0, 1)), "does not end at the target"),
    (TWO, legs(("a0", 1, 2)), "begin at the package"),
    (TWO, legs(("a0", 0, 2)), "leaves its agent's area"),
    (on_path((1, {"range": 1})), legs(("a0", 0, 1), ("a0", 1, 2)), "its agent's second"),
    (replace(TWO, max_handovers=0), BOTH, "limit on handovers"),
    (replace(TWO, handover_places=[]), BOTH, "at a handover place"),
    (on_path((1, {"range": 3, "start": 2})), legs(("a0", 0, 1, 2)), "out of its agent's range"),
    (on_path((1, {"range": 3, "start": 0, "returns": True})), legs(("a0", 0, 1, 2)), "out of its agent's range"),
]


@pytest.mark.parametrize(("instance", "listed", "message"), FALSE_SCHEDULES)
def test_a_schedule_that_is_not_feasible_is_rejected(instance, listed, message):
    assert not ddt.check(instance, ddt.Schedule(listed))
    assert message in ddt.verify(instance, claim(instance, 0, CLOSE, status="feasible", legs=listed)).error


def test_a_schedule_counts_its_waits_and_loading_and_must_meet_the_bound_to_be_optimal():
    instance = on_path((1, {}), (2, {"start": 2, "ready": 3, "loading": "1/4"}))
    assert ddt.verify(instance, claim(instance, 0, CLOSE, status="feasible", legs=BOTH)).time == 4.25
    assert "longer than the bound" in ddt.verify(instance, claim(instance, 1, CLOSE, status="optimal", legs=BOTH)).error


@pytest.mark.parametrize("status", ["optimal", "infeasible"])
def test_a_claim_needs_its_parts(status):
    assert ddt.verify(VAN, claim(VAN, 4, CLOSE, status=status)).error.startswith("claim:")


def test_prices_alone_prove_that_the_batteries_are_too_few():
    instance = on_path((1, {"range": 1}), (1, {"range": 1}), length=3)
    by_ranges = priced("close", range_prices=[["a0", 99], ["a1", 99]])
    assert ddt.verify(instance, claim(instance, None, by_ranges)).status == "infeasible"
    by_legs = priced("list", agents=["a0", "a1"]), priced("close", ["a0", 99], ["a1", 99])
    assert ddt.verify(instance, claim(instance, None, *by_legs)).status == "infeasible"


def test_a_completion_keeps_a_slower_way_that_spares_the_range():
    """From 1 the drone does best to fly to the target, but from 0 its range only takes it to the van."""
    agents = [ddt.Agent("drone", 1, vertices=range(4), range=2, loading=10), ddt.Agent("van", "1/2", vertices=[2, 3])]
    instance = ddt.Instance(0, 3, agents, edges=[(v, v + 1, 1) for v in range(3)])
    assert brute_force(instance) == 14
    assert ddt.verify(instance, claim(instance, 14, labels()))
    assert not ddt.verify(instance, claim(instance, 15, labels()))


def test_a_completion_keeps_a_slower_way_that_waits_less():
    agents = [*line(0, 6, (1, 0, 2), (1, 2, 4), (1, 4, 6)).agents, ddt.Agent("late", 2, interval=(2, 4), ready=4)]
    instance, step = ddt.Instance(0, 6, agents), labels(prices=[["a0", 100]], waits=True)
    assert ddt.verify(instance, claim(instance, 6, step)) and not ddt.verify(instance, claim(instance, 7, step))


def test_the_sieve_finds_a_cover_exactly_when_there_is_one():
    rng = Random(0)

    def states(count):
        return [(rng.randrange(50), rng.randrange(4), rng.getrandbits(10)) for _ in range(count)]

    listed, asked = states(90), states(2000)
    expected = [any(a <= time and b <= travel and not free & ~c for a, b, c in listed) for time, travel, free in asked]
    assert list(map(_Covers(listed).cover, asked)) == expected and 200 < sum(expected) < 1800


@pytest.mark.parametrize(
    "path", [*sorted(FIXTURES.glob("ddt-[123]*.json")), EXAMPLES / "line.json"], ids=lambda path: path.stem
)
def test_the_verifier_reads_an_instance_as_the_package_does(path):
    instance, problem = ddt.read(path), Problem(parse_json(path.read_bytes()))
    assert vars(problem) == vars(problem_of(instance))
    assert problem.vertices == list(instance.vertices)
    for agent in instance.agents:
        area = problem.agents[agent.name].area
        arcs = {(problem.vertices[u], problem.vertices[v]) for u in area for v in area[u]}
        assert arcs == {(u, v) for u, v in steps(instance, agent) if u != v}


def test_damage_to_either_file_is_rejected_and_never_crashes():
    rng = Random(0)
    junk = [None, True, "x", "1e99999", "1/0", float("nan"), [], [[]], {}, {"a": {}}, -1, [1, 2, 3], "\ud800", 10**5000]

    def places(node):
        for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
            yield node, key
            yield from places(node[key])

    def damaged(data):
        data = json.loads(json.dumps(data))
        node, key = rng.choice(list(places(data)))
        node[key] = rng.choice(junk)
        return data

    refused = 0
    for (instance, certificate, *_), _ in zip(trials(), range(400), strict=False):
        refused += not ddt.verify(instance, damaged(certificate))
        try:
            Problem(damaged(instance.to_dict()))
        except Rejected:
            refused += 1
    assert refused > 600


def test_what_is_past_a_limit_is_refused():
    split = "handover", {"vertex": 1}
    assert "1,000 cases" in ddt.verify(TWO, claim(TWO, 1, *[split] * 1000)).error
    assert "200,000 digits" in ddt.verify(TWO, claim(TWO, 1, priced("close", ["a0", "9" * 200_001]))).error
    assert "200,000 digits" in ddt.verify(TWO, claim(TWO, 1 << 10**6, CLOSE)).error
    for content in (b"", b"[" * 10**5, b'{"a": 1, "a": 2}', bytes(range(256))):
        with pytest.raises(Rejected, match="reading"):
            parse_json(content)


def test_the_limit_on_digits_is_not_for_the_instance():
    assert problem_of(replace(TWO, max_handovers=1 << 10**6)).most_legs == 2


@pytest.mark.parametrize("content", [b'"\xed\xa0\x80"', '"name"'.encode("utf-16"), '"\u00e9"'.encode("cp1252")])
def test_only_utf_8_is_read(content):
    with pytest.raises(Rejected, match="utf-8"):
        parse_json(content)


def test_a_reversed_interval_is_no_empty_area():
    agent = {"name": "van", "speed": 1, "interval": [30, 0]}
    with pytest.raises(Rejected, match="ends before it begins"):
        Problem({"format": "ddt/1", "source": 0, "target": 30, "agents": [agent]})


def test_a_step_leaves_nothing_for_the_cycle_collector_which_is_off_meanwhile():
    certificate = ddt.certify(VAN)[1]
    assert certificate.steps is None and ddt.verify(VAN, certificate)  # version 1, which becomes a `labels` step
    gc.collect()
    with collector_paused():
        ddt.verify(VAN, certificate)
        assert gc.collect() == 0
