"""Small HTML tables, for notebooks."""

from collections.abc import Sequence

MOST_ROWS = 12


def html_table(caption: str, header: Sequence[str], rows: Sequence[Sequence[str]], total: int) -> str:
    """`rows` are the first of `total`."""
    from html import escape

    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    more = [[f"and {total - len(rows):,} more"]] if total > len(rows) else []
    table = f"<table>{row('th', header)}{''.join(row('td', cells) for cells in (*rows, *more))}</table>"
    return f"<p><b>{escape(caption)}</b></p>{table if rows else ''}"
