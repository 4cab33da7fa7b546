from fractions import Fraction

from ddt.core.numbers import approximate


def test_numbers_past_the_usual_range_of_decimals_can_be_shown():
    huge = Fraction(3 * 10**1_000_001)
    assert (approximate(huge), approximate(1 / huge)) == ("3e+1000001", "3.333333e-1000002")
