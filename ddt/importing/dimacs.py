"""The `.gr` format of the 9th DIMACS challenge."""

import re

from ddt.core.errors import InputError
from ddt.core.numbers import exact
from ddt.importing.network import Link, Network

HEADER = re.compile(r"^\s*p\s+sp\s+\d+\s+\d+\s*$", re.MULTILINE | re.IGNORECASE)


def read_dimacs(text: str) -> Network:
    network, announced = Network(), None
    for number, line in enumerate(text.splitlines(), 1):
        match line.lower().split():
            case [] | ["c", *_]:
                pass
            case ["p", "sp", _, arcs] if arcs.isdecimal() and announced is None:
                announced = int(arcs)
            case ["a", u, v, length] if u.isdecimal() and v.isdecimal():
                network.links.append(Link(str(int(u)), str(int(v)), value := exact(length, f"line {number}"), {}, True))
                if value < 0:
                    raise InputError(f"line {number}: the length is negative")
            case _:
                raise InputError(f"line {number}: expected 'a FROM TO LENGTH', got {line[:60]!r}")
    if announced not in (None, len(network.links)):
        raise InputError(f"the 'p' line announces {announced} arcs, but there are {len(network.links)}")
    return network
