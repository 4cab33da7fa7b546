"""Users' text, made safe to show."""


def printable(text: str) -> str:
    """The text with its control characters written out, so that a name cannot steer the terminal or fake a line."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
