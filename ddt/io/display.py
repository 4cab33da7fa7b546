"""Users' text, made safe to show; and times and speeds, made easy to read."""

from fractions import Fraction

from ddt.core.instance import Instance
from ddt.core.numbers import approximate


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


def show_time(instance: Instance, time: Fraction) -> str:
    """As a duration if the instance is in seconds, and otherwise as a number."""
    if instance.time_unit is None:
        return approximate(time)
    if time < 60 or time > 10**9:
        return f"{approximate(time, 3)} s"
    minutes, seconds = divmod(round(time), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours} h {minutes:02} min {seconds:02} s" if hours else f"{minutes} min {seconds:02} s"


def speed_scale(instance: Instance) -> tuple[Fraction, str]:
    """An instance in seconds has its lengths in metres, and its speeds are shown in km/h."""
    return (Fraction(18, 5), " km/h") if instance.time_unit else (Fraction(1), "")


def show_speed(instance: Instance, speed: Fraction) -> str:
    scale, unit = speed_scale(instance)
    return f"{approximate(speed * scale, 4)}{unit}"
