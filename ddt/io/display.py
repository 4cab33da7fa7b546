"""Users' text, made safe to show; and times, distances and speeds, made easy to read.

An instance whose `time_unit` is the second has its lengths in metres. Any other has no units, and gets plain numbers.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from ddt.core.instance import Instance
from ddt.core.numbers import approximate, exact
from ddt.io.spacers import is_spacer, site_under

_PLAIN_EXPONENTS = range(-6, 15)
_LONGEST_DURATION = 10**9  # seconds; beyond thirty years, hours say nothing


def spreadsheet_text(text: str) -> str:
    """The text with an apostrophe in front where a spreadsheet would take it for a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def printable(text: str) -> str:
    """The text with its control characters written out, so that a name cannot steer the terminal or fake a line."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'s' * (number != 1)}"


def show_number(value: Fraction | float, digits: int = 7) -> str:
    """To so many significant digits, but with its whole part in full. Only an extreme number gets an exponent."""
    value = Fraction(value)
    short = approximate(value, digits)
    if (exponent := Decimal(short).adjusted()) not in _PLAIN_EXPONENTS:
        return short
    return str(round(value)) if exponent >= digits else f"{Decimal(short):f}"


def show_time(instance: Instance, time: Fraction) -> str:
    """In words, for a sentence: `1 h 05 min 09 s`."""
    if instance.time_unit is None:
        return show_number(time)
    if time < 60 or time > _LONGEST_DURATION:
        return f"{show_number(time, 3)} s"
    hours, minutes, seconds = _sexagesimal(time)
    return f"{hours} h {minutes:02} min {seconds:02} s" if hours else f"{minutes} min {seconds:02} s"


def show_clock(instance: Instance, time: Fraction | float) -> str:
    """As on a clock, for a table or an axis: `1:05:09`."""
    if instance.time_unit is None or not 0 <= time <= _LONGEST_DURATION:
        return show_number(time) + (" s" if instance.time_unit else "")
    return "{}:{:02}:{:02}".format(*_sexagesimal(time))


def _sexagesimal(time: Fraction | float) -> tuple[int, int, int]:
    minutes, seconds = divmod(round(time), 60)
    return *divmod(minutes, 60), seconds


def show_distance(instance: Instance, distance: Fraction | float) -> str:
    """`850 m` or `62.5 km`."""
    if instance.time_unit is None:
        return show_number(distance)
    return f"{show_number(distance, 3)} m" if round(distance) < 1000 else f"{show_number(distance / 1000, 3)} km"


def show_place(instance: Instance, place: str) -> str:
    """A vertex's first name. One without a name is shown by its id or, on a line, by its coordinate as a decimal."""
    name = _first_name(instance, place)
    if name is not None:
        return name
    return show_number(exact(place), 12) if instance.is_line else place


def quoted_place(instance: Instance, place: str) -> str:
    """For a sentence: a vertex's first name, or else its id, in quotes."""
    return repr(_first_name(instance, place) or place)


def _first_name(instance: Instance, place: str) -> str | None:
    names = instance.names.get(site_under(instance, place))
    return names[0] if names else None


def show_route(instance: Instance, route: Sequence[str], most: int = 6) -> str:
    """`s > u > t`. Of more than `most` vertices, only the ends and a few others are shown: `s > u > (9 more) > t`."""
    if instance.is_line:
        route = _stops_on_a_line(instance, route)
    elif instance.names:  # a spacer would only repeat the name of its site
        ends = 0, len(route) - 1
        route = [place for index, place in enumerate(route) if index in ends or not is_spacer(instance, place)]
    shown = range(len(route)) if len(route) <= most else _landmarks(instance, route, most)
    words = []
    previous = -1
    for index in shown:
        if index > previous + 1:
            words.append(f"({index - previous - 1} more)")
        words.append(show_place(instance, route[index]))
        previous = index
    return " > ".join(words)


def _stops_on_a_line(instance: Instance, route: Sequence[str]) -> list[str]:
    """The ends, the turns and the named places. The other coordinates of a route say nothing."""
    at = [exact(place) for place in route]
    passed = {i for i in range(1, len(at) - 1) if (at[i] - at[i - 1]) * (at[i + 1] - at[i]) > 0}
    return [place for i, place in enumerate(route) if i not in passed or place in instance.names]


def _landmarks(instance: Instance, route: Sequence[str], most: int) -> list[int]:
    """The indices that a shortened route keeps: its ends, and the first named places or else its second vertex."""
    last = len(route) - 1
    named = [index for index in range(1, last) if route[index] in instance.names]
    between = named[: max(1, most - 2)] or [1]
    return sorted({0, *between, last})


def speed_scale(instance: Instance) -> tuple[Fraction, str]:
    """The factor and the unit with which speeds are shown."""
    return (Fraction(18, 5), " km/h") if instance.time_unit else (Fraction(1), "")


def show_speed(instance: Instance, speed: Fraction) -> str:
    scale, unit = speed_scale(instance)
    return f"{show_number(speed * scale, 4)}{unit}"
