"""One self-contained HTML page. It is built as a tree, so every text is escaped."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from ddt.core.numbers import readable
from ddt.io.display import counted, printable
from ddt.validation.judging.outcome import DECLINED, CrossCheck, Verdict
from ddt.validation.judging.ratios import ratios

_MOST_AGREEING_ROWS = 500
_LONGEST_WORD = 12
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; margin: 1rem; color: #1b1b1b; background: #fff }
h1, h2, p, li, summary { overflow-wrap: anywhere }
.frame { overflow: auto; max-height: 90vh; margin-bottom: 1.2rem }
table { border-collapse: separate; border-spacing: 0; border: solid #ccc; border-width: 1px 0 0 1px }
table { font-size: 13px; font-variant-numeric: tabular-nums }
th, td { border: solid #ccc; border-width: 0 1px 1px 0; padding: .25rem .4rem; text-align: left; vertical-align: top }
thead th { background: #f2f2f2; position: sticky; top: 0; z-index: 1 }
tr > :first-child { position: sticky; left: 0 }
tbody tr > :first-child { background: #fff }
thead tr > :first-child { z-index: 2 }
.totals { font-weight: 600 }
.verdict { padding: .5rem }
small { display: block; color: #444 }
pre { background: #f6f6f6; padding: .6rem; white-space: pre-wrap; overflow-wrap: anywhere }
.agree, .proved { background: #dcecf7 }
.disagree, .wrong { background: #f9d3b8; font-weight: 600 }
.inconclusive, .open { background: #faf6d9 }
td.number { white-space: nowrap }
.name { overflow-wrap: anywhere; min-width: 8em }
.sortable button { all: unset; cursor: pointer }
.sortable button:focus-visible { outline: 2px solid #0072b2 }
.number { text-align: right }
[aria-sort=ascending] button::after { content: " \\25b2" }
[aria-sort=descending] button::after { content: " \\25bc" }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(34rem, 100%), 1fr)); gap: 1rem }
figure { margin: 0 }
figcaption { font-weight: 600 }
img { width: 100% }
@media (max-width: 40rem) { body { margin: .5rem } tr > :first-child { max-width: 38vw } }
@page { size: landscape; margin: 12mm }
@media print {
  body { margin: 0; font-size: 10pt; print-color-adjust: exact }
  .frame { overflow: visible; max-height: none; break-inside: avoid }
  table { font-size: 7pt }
  th, td { padding: 1pt 2pt }
  thead th, tr > :first-child { position: static }
  .name { min-width: 4em }
  .sortable button { display: contents } /* a button is not repeated with its heading on later pages */
  .plots { grid-template-columns: 1fr 1fr }
  tr, figure { break-inside: avoid }
  h2, section > p { break-after: avoid }
}
"""
_SORTING = """
document.addEventListener("click", ({target}) => {
  const head = target.closest(".sortable thead th");
  if (!head) return;
  const body = head.closest("table").tBodies[0], sign = head.ariaSort === "ascending" ? -1 : 1;
  for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const text = row => row.cells[head.cellIndex].textContent, number = row => parseFloat(text(row).replaceAll(",", ""));
  const byText = (a, b) => sign * text(a).localeCompare(text(b), "en", {numeric: true});
  const byNumber = (a, b) => isNaN(number(a)) - isNaN(number(b)) || sign * (number(a) - number(b)) || byText(a, b);
  body.append(...[...body.rows].sort(head.classList.contains("number") ? byNumber : byText));
});
"""


def add(parent: Element, tag: str, text: str = "", style: str = "", **attributes: str) -> Element:
    element = SubElement(parent, tag, {key: printable(value) for key, value in attributes.items()})
    element.text = "\n".join(map(printable, text.split("\n"))) if tag == "pre" else printable(text)
    if style:
        element.set("class", style)
    return element


def _breaking(title: str) -> str:
    """The style that lets a heading break inside a word, if one is as long as a path."""
    return "name" if any(len(word) > _LONGEST_WORD for word in title.split()) else ""


def _new_table(parent: Element, header: Sequence[str], text_columns: int) -> Element:
    """With its headings, which sort it. Its frame scrolls, and takes the focus so that keys can scroll it."""
    table = add(add(parent, "div", style="frame", tabindex="0"), "table", style="sortable")
    titles = add(add(table, "thead"), "tr")
    for column, title in enumerate(header):
        style = "number" if column >= text_columns else "text"
        add(add(titles, "th", style=f"{style} {_breaking(title)}".strip(), scope="col"), "button", title)
    return table


def sortable_table(
    parent: Element, header: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int, totals: int
) -> None:
    """The last rows are the `totals`. They have a body of their own, so sorting leaves them last."""
    table = _new_table(parent, header, text_columns)
    first_total = len(rows) - totals
    for style, listed in (("", rows[:first_total]), ("totals", rows[first_total:])):
        body = add(table, "tbody", style=style)
        for cells in listed:
            row = add(body, "tr")
            for column, cell in enumerate(cells):
                add(row, "td", cell, "number" if column >= text_columns else _breaking(cell))


def html_page(report: Mapping[str, Any], checks: Sequence[CrossCheck], comparison: Element | None = None) -> str:
    page = Element("html", lang="en")
    head, body = add(page, "head"), add(page, "body")
    title = f"ddt {report['settings']['command']}: {report['verdict']}"
    add(head, "meta", charset="utf-8")
    add(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    add(head, "title", title)
    add(head, "style").text = _STYLE
    add(body, "h1", title)
    if wrong := _wrong_methods(checks):
        add(body, "p", wrong, "wrong verdict")
    if reason := report.get("reason"):
        add(body, "p", f"{reason[0].upper()}{reason[1:]}.")
    counts = [f"{sum(check.verdict is verdict for check in checks)} {verdict}" for verdict in Verdict]
    add(body, "p", f"{counted(len(checks), 'instance')}: {', '.join(counts)}.")
    for failure in report.get("failures", ()):
        add(body, "h2", f"Smallest failure of {failure['method']}")
        add(body, "p", failure["message"])
        add(body, "pre", f"{failure['replay']}\n\n{failure['text']}")
    if comparison is not None:
        body.append(comparison)
    for each in ratios(checks):
        add(body, "p", str(each))
    _matrix(body, checks, report["settings"]["methods"])
    for index, check in enumerate(checks):
        if check.findings or check.unreadable:
            _evidence(add(body, "section", id=f"evidence-{index}"), check)
    add(body, "h2", "Settings and versions")
    add(
        body,
        "pre",
        "\n".join(
            f"{key}: {json.dumps(value, ensure_ascii=False)}"
            for key, value in (report["settings"] | report["versions"]).items()
        ),
    )
    add(body, "script").text = _SORTING
    return "<!DOCTYPE html>\n" + tostring(page, encoding="unicode", method="html") + "\n"


def _wrong_methods(checks: Sequence[CrossCheck]) -> str | None:
    wrong = Counter(method for check in checks for method in dict.fromkeys(each.method for each in check.findings))
    listed = [f"{method}, on {counted(count, 'instance')}" for method, count in wrong.most_common()]
    return f"Wrong: {'; '.join(listed)}." if wrong else None


def _matrix(body: Element, checks: Sequence[CrossCheck], methods: Sequence[str]) -> None:
    header = ["instance", "verdict", *methods]
    rows = add(_new_table(body, header, text_columns=len(header)), "tbody")
    agreeing = 0
    for index, check in enumerate(checks):
        agreeing += bool(check)
        if check and agreeing > _MOST_AGREEING_ROWS:
            continue
        row = add(rows, "tr")
        add(row, "th", check.instance, "name", scope="row")
        if check.findings or check.unreadable:
            add(add(row, "td", style=check.verdict), "a", check.verdict, href=f"#evidence-{index}")
        else:
            add(row, "td", check.verdict, check.verdict, title=check.reason)
        results = {result.method: result for result in check.results}
        for method in methods:
            if (result := results.get(method)) is None:
                add(row, "td", DECLINED if method in check.skipped else "-", title=check.skipped.get(method, ""))
                continue
            style = "wrong" if check.is_wrong(method) else "proved" if result.proved else "open"
            time = "" if result.time is None else readable(result.time)
            bound = f"bound {readable(result.lower_bound)}, " if result.lower_bound and not result.proved else ""
            text = f"{'WRONG: ' * (style == 'wrong')}{result.status} {time}"
            reduced = "reduced, " if result.stats.get("model") == "reduced" else ""
            add(add(row, "td", text, style, title=result.detail), "small", f"{reduced}{bound}{result.seconds:.3f} s")
    if agreeing > _MOST_AGREEING_ROWS:
        add(body, "p", f"{agreeing - _MOST_AGREEING_ROWS} more instances agree; report.json has them all.")


def _evidence(section: Element, check: CrossCheck) -> None:
    add(section, "h2", check.instance)
    add(section, "p", check.reason)
    listing = add(section, "ul")
    for finding in check.findings:
        add(listing, "li", str(finding))
    involved = {name for finding in check.findings for name in (finding.method, finding.witness)}
    for result in check.results:
        if result.method in involved and result.schedule is not None:
            details = add(section, "details")
            add(details, "summary", f"The schedule of {result.method}")
            add(
                details,
                "pre",
                "\n".join(printable(f"{leg.agent}: {' > '.join(leg.route)}") for leg in result.schedule.legs),
            )
