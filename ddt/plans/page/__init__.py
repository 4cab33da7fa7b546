"""A plan as one web page that works offline. The files in `assets/` are written into it, with the plan's data."""

import json
from html import escape
from importlib.resources import files
from string import Template

from ddt.core.instance import Instance
from ddt.core.result import Result
from ddt.core.schedule import Schedule
from ddt.io.display import counted, printable, show_place
from ddt.io.text import PathLike, write_text
from ddt.plans.movements import movements
from ddt.plans.page.chart import Chart
from ddt.plans.page.claims import claim_of
from ddt.plans.page.itinerary import isolated, itinerary_html

_SCRIPTS = (
    "units.js",
    "view.js",
    "gestures.js",
    "ground.js",
    "labels.js",
    "relay.js",
    "map.js",
    "plan.js",
    "time.js",
    "page.js",
)


def write_page(instance: Instance, result: Result | Schedule, path: PathLike) -> None:
    """Save the claim, a map, a timeline and the itinerary. Infeasible legs and false times raise `InputError`."""
    plan = movements(instance, result)
    chart, claim = Chart(instance, plan), claim_of(instance, result)
    source, target = show_place(instance, instance.source), show_place(instance, instance.target)
    carriers = counted(len({move.agent for move in plan}), "carrier")
    page = Template(_asset("page.html")).substitute(
        title=escape(printable(f"Delivery from {source} to {target}")),
        heading=f"Delivery from {isolated(source)} to {isolated(target)}",
        status=claim.status,
        verdict=escape(claim.verdict),
        claim=escape(printable(claim.explanation)),
        layout_note=chart.note,
        itinerary=itinerary_html(instance, plan, chart.colours),
        footer=f"{carriers} of {counted(len(instance.agents), 'agent')}. Made by ddt.",
        data=_script_safe_json(chart.to_dict()),
        style=_asset("page.css"),
        script="\n".join(map(_asset, _SCRIPTS)),
    )
    write_text(path, page)


def _asset(name: str) -> str:
    return (files("ddt.plans.page") / "assets" / name).read_text(encoding="utf-8")


def _script_safe_json(data: object) -> str:
    """Without a `<`, no name can end the script element or start a comment in it."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
