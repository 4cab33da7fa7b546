"""Users' text, made safe to show."""


def spreadsheet_text(text: str) -> str:
    """The text with an apostrophe in front where a spreadsheet would take it for a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def printable(text: str) -> str:
    """The text with its control characters written out, so that a name cannot steer the terminal or fake a line."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
