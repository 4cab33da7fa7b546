"""The scheduler, with techniques that do nothing but take turns."""

from itertools import count

import pytest
from cases import line

import ddt
from ddt.core.features import Scope
from ddt.core.limits import LimitReached
from ddt.solvers.portfolio.scheduler import Patience, Slot, Tier, run_portfolio
from ddt.solvers.portfolio.technique import IDLE, Expected, Product, SharedState

OPEN = line(0, 30, (1, 0, 30), (10, 10, 20, 10))  # the relaxation gives 21, and its repair 30


def logging_slot(log, name, slices, share=1, needs=None):
    """A technique that yields the given slices, and writes its name in the log at each."""

    def technique(_):
        for work in slices:
            log.append(name)
            yield work

    return Slot(name, technique, share, needs=needs)


def turns(*tiers):
    """Run the tiers, and return the names of the techniques, turn by turn.

    A tier is the work after which it joins, followed by a `(name, slices)` or `(name, slices, share)` for each slot.
    """
    log = []

    def tier(after, *rows):
        return Tier(after, lambda: [logging_slot(log, *row) for row in rows])

    run_portfolio(SharedState(OPEN, ddt.Limits()), [tier(*each) for each in tiers])
    return "".join(log)


def test_work_is_shared_out_in_proportion():
    assert turns((0, ("a", [1] * 6, 3), ("b", [1] * 3, 1))) == "abaaabaab"


def test_a_large_slice_that_is_announced_waits_until_the_others_have_done_as_much():
    assert turns((0, ("a", [Expected(3), 0]), ("b", [1] * 5))) == "abbbabb"


def test_a_tier_joins_after_its_work_or_when_nothing_else_is_left():
    assert turns((0, ("a", [1] * 5)), (2, ("b", [9])), (99, ("c", [1]))) == "aabaaac"


def test_announced_work_brings_no_tier_forward_while_others_are_at_work():
    assert turns((0, ("a", [Expected(50)]), ("b", [1] * 3)), (9, ("c", [1]))).endswith("bbbc")


def test_a_tier_does_not_wait_for_a_large_slice_that_is_all_there_is():
    assert turns((0, ("a", [Expected(50), 0])), (9, ("b", [1] * 2))) == "abba"


def test_after_a_huge_wait_the_others_still_share_the_work():
    hint = Product("a hint")
    log = []

    def huge(shared):
        yield Expected(1e26)
        shared.publish(hint, True)

    slots = [Slot("huge", huge), *(logging_slot(log, name, [1, 1, 1], needs=hint) for name in "ab")]
    run_portfolio(SharedState(OPEN, ddt.Limits()), [Tier(0, lambda: slots)])
    assert "".join(log) == "ababab"


def test_a_technique_runs_only_with_its_product_and_starts_again_with_each_edition():
    prices = Product("prices")
    log = []

    def giver(shared):
        for edition in "xy":
            yield 2
            shared.publish(prices, edition)
            yield 2
            shared.withdraw(prices)

    def taker(shared):
        edition = shared.needed(prices)
        for turn in count():
            log.append(f"{edition}{turn}")
            yield 1.5

    slots = [Slot("giver", giver), Slot("taker", taker, needs=prices)]
    run_portfolio(SharedState(OPEN, ddt.Limits()), [Tier(0, lambda: slots)])
    assert log == ["x0", "x1", "y0", "y1"]


def test_the_log_credits_each_improvement_and_names_what_was_missing(capsys):
    def prover(shared):
        shared.best.raise_bound(shared.best.ticks * 9 // 10, "mine")
        yield 1

    slots = [Slot("prover", prover), Slot("waiter", prover, needs=Product("a miracle"))]
    run_portfolio(SharedState(OPEN, ddt.Limits(verbose=True)), [Tier(0, lambda: slots)])
    assert [" ".join(row.split()[2:]) for row in capsys.readouterr().err.splitlines()] == [
        "relaxation schedule 30, bound 21, gap 30.00%",
        "prover bound 27, gap 10.00%",
        "waiter never started: it needs a miracle",
    ]


def test_the_memory_limit_is_for_all_techniques_together_and_the_largest_has_to_stop():
    finished = []

    def holder(megabytes):
        def technique(shared):
            shared.memory_budget.hold(megabytes * 2**20, f"{megabytes} MB of labels")
            yield 1
            finished.append(megabytes)

        return Slot(str(megabytes), technique)

    slots = [holder(7), holder(4), holder(5)]
    reason = run_portfolio(SharedState(OPEN, ddt.Limits(memory_limit=10)), [Tier(0, lambda: slots)])
    assert (finished, reason) == ([4, 5], "7 MB of labels would outgrow 10 MB")


def test_a_run_ends_when_all_are_idle():
    assert turns((0, ("a", (IDLE for _ in count())), ("b", [1, 1]))).count("b") == 2


def test_what_a_technique_does_just_before_it_idles_wakes_the_others():
    events = []

    def giver(_):
        yield 1
        events.append("given")
        while True:
            yield IDLE

    def taker(_):
        while not events:
            yield IDLE
        events.append("taken")

    run_portfolio(SharedState(OPEN, ddt.Limits()), [Tier(0, lambda: [Slot("giver", giver), Slot("taker", taker)])])
    assert events == ["given", "taken"]


def test_after_a_memory_limit_the_others_go_on_and_a_slot_outside_its_scope_is_left_out():
    def hungry(_):
        raise LimitReached("no memory")
        yield

    def prover(shared):
        shared.best.raise_bound(shared.best.ticks, "mine")
        yield 1

    for scope, status in ((Scope(OPEN.features), "optimal"), (Scope(frozenset()), "feasible")):
        shared = SharedState(OPEN, ddt.Limits())
        slots = [Slot("a", hungry), Slot("b", prover, scope=scope)]
        result = shared.best.result(run_portfolio(shared, [Tier(0, lambda slots=slots: slots)]))
        assert (result.status, result.detail) == (status, "" if result.proved else "no memory")


def test_a_run_that_lacks_only_a_certificate_has_limited_patience():
    def prover(shared):
        shared.best.raise_bound(shared.best.ticks, "mine")
        yield 10

    slices = count()
    shared = SharedState(OPEN, ddt.Limits(), [Patience(work=5, times_the_work_so_far=2)])
    slots = [Slot("a", prover), Slot("b", lambda _: (1 for _ in slices), certifies=True)]
    run_portfolio(shared, [Tier(0, lambda: slots)], wants_certificate=True)
    assert next(slices) == 5 + 2 * 10 and not shared.best.is_certified


def test_the_incumbent_only_improves():
    best = SharedState(OPEN, ddt.Limits()).best
    before = best.bound, best.ticks, best.relay
    best.raise_bound(0, "weak")
    best.offer([(0, [0, 1, 0, 1, 2, 3])])
    assert (best.bound, best.ticks, best.relay) == before
    with pytest.raises(AttributeError):
        best.bound = 0
