"""One self-contained HTML page. It is built as a tree, so every text is escaped."""

import json
from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from ddt.core.numbers import readable
from ddt.io.display import counted, printable
from ddt.validation.outcome import CrossCheck, Verdict
from ddt.validation.ratios import ratios

_MOST_AGREEING_ROWS = 500
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; margin: 2rem; color: #1b1b1b; background: #fff }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { border: 1px solid #ccc; padding: .3rem .6rem; text-align: left; vertical-align: top }
thead th { background: #f2f2f2; position: sticky; top: 0 }
small { display: block; color: #444 }
pre { background: #f6f6f6; padding: .6rem; white-space: pre-wrap; overflow-wrap: anywhere }
.agree, .proved { background: #dcecf7 }
.disagree, .wrong { background: #f9d3b8; font-weight: 600 }
.inconclusive, .open { background: #faf6d9 }
"""


def _add(parent: Element, tag: str, text: str = "", style: str = "", **attributes: str) -> Element:
    element = SubElement(parent, tag, {key: printable(value) for key, value in attributes.items()})
    element.text = "\n".join(map(printable, text.split("\n"))) if tag == "pre" else printable(text)
    if style:
        element.set("class", style)
    return element


def html_page(report: Mapping[str, Any], checks: Sequence[CrossCheck]) -> str:
    page = Element("html", lang="en")
    head, body = _add(page, "head"), _add(page, "body")
    title = f"ddt {report['settings']['command']}: {report['verdict']}"
    _add(head, "meta", charset="utf-8")
    _add(head, "title", title)
    _add(head, "style").text = _STYLE
    _add(body, "h1", title)
    counts = [f"{sum(check.verdict is verdict for check in checks)} {verdict}" for verdict in Verdict]
    _add(body, "p", f"{counted(len(checks), 'instance')}: {', '.join(counts)}.")
    for each in ratios(checks):
        _add(body, "p", str(each))
    for failure in report.get("failures", ()):
        _add(body, "h2", f"Smallest failure of {failure['method']}")
        _add(body, "p", failure["message"])
        _add(body, "pre", f"{failure['replay']}\n\n{failure['text']}")
    _matrix(body, checks, report["settings"]["methods"])
    for index, check in enumerate(checks):
        if check.findings or check.unreadable:
            _evidence(_add(body, "section", id=f"evidence-{index}"), check)
    _add(body, "h2", "Settings and versions")
    _add(
        body,
        "pre",
        "\n".join(
            f"{key}: {json.dumps(value, ensure_ascii=False)}"
            for key, value in (report["settings"] | report["versions"]).items()
        ),
    )
    return "<!DOCTYPE html>\n" + tostring(page, encoding="unicode", method="html") + "\n"


def _matrix(body: Element, checks: Sequence[CrossCheck], methods: Sequence[str]) -> None:
    table = _add(body, "table")
    header, rows = _add(_add(table, "thead"), "tr"), _add(table, "tbody")
    for title in ("instance", "verdict", *methods):
        _add(header, "th", title, scope="col")
    agreeing = 0
    for index, check in enumerate(checks):
        agreeing += bool(check)
        if check and agreeing > _MOST_AGREEING_ROWS:
            continue
        row = _add(rows, "tr")
        _add(row, "th", check.instance, scope="row")
        if check.findings or check.unreadable:
            _add(_add(row, "td", style=check.verdict), "a", check.verdict, href=f"#evidence-{index}")
        else:
            _add(row, "td", check.verdict, check.verdict, title=check.reason)
        results = {result.method: result for result in check.results}
        for method in methods:
            if (result := results.get(method)) is None:
                _add(row, "td", "-", title=check.skipped.get(method, ""))
                continue
            style = "wrong" if check.is_wrong(method) else "proved" if result.proved else "open"
            time = "" if result.time is None else readable(result.time)
            bound = f"bound {readable(result.lower_bound)}, " if result.lower_bound and not result.proved else ""
            text = f"{'WRONG: ' * (style == 'wrong')}{result.status} {time}"
            _add(_add(row, "td", text, style, title=result.detail), "small", f"{bound}{result.seconds:.3f} s")
    if agreeing > _MOST_AGREEING_ROWS:
        _add(body, "p", f"{agreeing - _MOST_AGREEING_ROWS} more instances agree; report.json has them all.")


def _evidence(section: Element, check: CrossCheck) -> None:
    _add(section, "h2", check.instance)
    _add(section, "p", check.reason)
    listing = _add(section, "ul")
    for finding in check.findings:
        _add(listing, "li", str(finding))
    involved = {name for finding in check.findings for name in (finding.method, finding.witness)}
    for result in check.results:
        if result.method in involved and result.schedule is not None:
            details = _add(section, "details")
            _add(details, "summary", f"The schedule of {result.method}")
            _add(
                details,
                "pre",
                "\n".join(printable(f"{leg.agent}: {' > '.join(leg.route)}") for leg in result.schedule.legs),
            )
