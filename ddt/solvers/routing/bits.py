"""Sets of small numbers, as the bits of an integer."""

from collections.abc import Iterator


def lowest_bit(bits: int) -> int:
    return bits & -bits


def members(bits: int) -> Iterator[int]:
    """The positions of the bits, from the highest down."""
    while bits:
        position = bits.bit_length() - 1
        yield position
        bits ^= 1 << position
