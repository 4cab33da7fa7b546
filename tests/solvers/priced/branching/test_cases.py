"""The tree of cases as a certificate, held against the verifier while the tree grows."""

import ddt
from ddt.generators import generate
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.branch_and_price import branch_and_price
from ddt.solvers.priced.column_generation import column_generation
from ddt.solvers.priced.products import SETTLED_PRICES


def test_the_tree_proves_the_lowest_open_bound_after_every_case():
    rules = set()
    unfinished_trees = 0
    for family, seed in (("islands-4-12", 8), ("islands-4-12", 11), ("lanes-5-9", 11)):
        instance = generate(family, seed=seed)
        shared = SharedState(instance, ddt.Limits())
        for _ in column_generation(shared):
            if shared.latest(SETTLED_PRICES):
                break
        for _ in branch_and_price(shared):
            certificate = shared.best.proof.write()
            verdict = ddt.verify(instance, certificate)
            assert (verdict.error, verdict.lower_bound) == (None, shared.best.bound * instance.numbered.tick)
            own_rules = {step.rule for step in certificate.steps}
            rules |= own_rules
            if "handover" in own_rules and not shared.best.is_proved:
                unfinished_trees += 1
        assert shared.best.is_certified
    assert unfinished_trees and rules >= {"drop", "close", "handover"} and rules & {"boards", "alights"}
