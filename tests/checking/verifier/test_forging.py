"""A forger must be able to prove the optimum, and never anything above it."""

from collections import Counter
from itertools import islice

import pytest
from forgery import trials

import ddt


@pytest.mark.parametrize("count", [1000, pytest.param(20_000, marks=pytest.mark.slow)])
def test_every_proof_is_accepted_and_no_false_claim(count):
    rules, false = Counter(), 0
    for instance, certificate, is_true, is_proof in islice(trials(count), count):
        verdict = ddt.verify(instance, certificate)
        assert verdict or not is_proof, (verdict, instance.to_json(), certificate)
        assert is_true or not verdict, (instance.to_json(), certificate)
        rules.update(step["rule"] for step in certificate["steps"] if is_proof)
        false += not is_true
    assert len(rules) == 7 and min(rules.values()) >= 10 and false > count / 2
