"""The colours of agents. This needs no Matplotlib."""

from collections.abc import Iterator, Sequence
from colorsys import hls_to_rgb
from itertools import count

# The first six are Okabe and Ito's, and the others Paul Tol's. Black and grey are kept for the network and the marks.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#332288", "#999933", "#882255", "#44AA99"]

# An agent that is named after a colour would be confusing in another.
_NAMED = dict(zip(["blue", "orange", "green", "red", "purple", "cyan"], COLOURS, strict=False))
_GOLDEN_TURN = 0.381966


def agent_colours(names: Sequence[str]) -> dict[str, str]:
    """A colour of its own for each name, as `#RRGGBB`. Neighbours in the list differ clearly."""
    taken = {_NAMED[name] for name in names if name in _NAMED}
    spare = (colour for colour in _palette() if colour not in taken)
    return {name: _NAMED.get(name) or next(spare) for name in dict.fromkeys(names)}


def _palette() -> Iterator[str]:
    yield from COLOURS
    for index in count():
        parts = hls_to_rgb((0.95 + index * _GOLDEN_TURN) % 1, (0.52, 0.3, 0.42)[index % 3], 0.7)
        yield "#" + "".join(f"{round(255 * part):02X}" for part in parts)
