"""Between ticks and steps, every rounding must keep a lower bound true."""

from fractions import Fraction
from math import inf
from random import Random

from ddt.solvers.priced.graph.cost_units import STEP_BITS, CostUnits


def drawn_cases():
    """Units for a ceiling of up to 200 bits, that ceiling, and a time below it. Half of the units have an offset."""
    rng = Random(0)
    for _ in range(300):
        ceiling = 2 + rng.getrandbits(rng.randint(1, 200))
        offset = rng.choice([0, rng.getrandbits(30)])
        yield CostUnits(CostUnits.step_for(ceiling), [], offset), ceiling, rng.randrange(ceiling)


def test_the_step_is_the_finest_in_which_the_ceiling_is_short():
    for units, ceiling, _ in drawn_cases():
        assert 2 ** (STEP_BITS - 1) <= ceiling / units.step < 2**STEP_BITS


def test_a_time_is_rounded_down_by_less_than_a_step():
    for units, _, ticks in drawn_cases():
        assert 0 <= ticks - (units.steps(ticks) + units.offset) * units.step < units.step


def test_a_time_in_steps_proves_no_more_than_that_time():
    for units, ceiling, ticks in drawn_cases():
        assert ticks - units.step < units.proved_ticks(units.steps(ticks), to_beat=ceiling) <= ticks


def test_a_bound_is_rounded_up_to_a_whole_tick_and_ends_at_the_time_to_beat():
    quarters = CostUnits(Fraction(1, 4), [])
    assert [quarters.proved_ticks(bound, to_beat=10) for bound in (-9, 4, 5, 36, 37, inf)] == [0, 1, 2, 9, 10, 10]
