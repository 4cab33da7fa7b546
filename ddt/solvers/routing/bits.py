"""Sets of small numbers, each held as one integer: the number `i` is in the set if bit `i` is 1."""

from collections.abc import Iterator


def lowest_bit(bits: int) -> int:
    """The set of only the lowest member, or 0 for the empty set.

    Negating an integer flips every bit above its lowest 1, so that is the only bit that the two have in common.
    """
    return bits & -bits


def members(bits: int) -> Iterator[int]:
    """The numbers in the set, from the highest down."""
    while bits:
        position = bits.bit_length() - 1
        yield position
        bits ^= 1 << position
