"""The steps of a certificate. Each works on the newest open case, and no case may be open at the end."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .graph import Arc, TeamGraph
from .labels import LabelProof
from .prices import CheapestPaths, OpenCase, PriceList
from .reading import Rejected, fields, items

MOST_OPEN_CASES = 1000

RULES = {
    "close": (("unit", "prices"), ("range_prices", "head_starts")),
    "drop": (("unit", "prices"), ("range_prices", "head_starts")),
    "list": (("unit", "prices", "agents"), ("range_prices",)),
    "labels": (("unit", "prices", "labels"), ("counted", "waits", "reach")),
    "handover": (("vertex",), ()),
    "boards": (("agent", "vertices"), ()),
    "alights": (("agent", "vertices"), ()),
}
"""The keys that each rule needs, and those that it may have."""


def check_steps(graph: TeamGraph, arcs: list[Arc], steps: Sequence[Any], on_progress: Callable[[float], None]) -> None:
    open_cases = [OpenCase(arcs)]
    for done, step in enumerate(steps):

        def within_the_step(share: float, done: int = done) -> None:
            on_progress((done + share) / len(steps))

        within_the_step(0)
        if not open_cases:
            raise Rejected(f"step {done}: no case is left for it")
        try:
            open_cases += apply_step(graph, open_cases.pop(), step, within_the_step)
        except Rejected as error:
            if len(steps) == 1 or str(error).startswith("reading"):
                raise
            raise Rejected(f"step {done}, {step['rule']}: {error}") from None
        if len(open_cases) > MOST_OPEN_CASES:
            raise Rejected(f"steps: they open over {MOST_OPEN_CASES:,} cases at once, which is the limit")
    if open_cases:
        raise Rejected("the steps leave a case open")


def apply_step(graph: TeamGraph, case: OpenCase, given: object, on_progress: Callable[[float], None]) -> list[OpenCase]:
    """The cases that take this one's place. Each of its schedules is in one of them."""
    rule = given.get("rule") if isinstance(given, Mapping) else None
    if not isinstance(rule, str) or rule not in RULES:
        raise Rejected(f"reading: step: expected one of the rules {', '.join(RULES)}")
    required, optional = RULES[rule]
    step = fields(given, rule, ("rule", *required), optional)
    if rule == "close":
        if CheapestPaths(case, PriceList(graph, step)).slack >= 0:
            raise Rejected("the prices leave room for a schedule that beats the bound")
        return []
    if rule == "drop":
        return [OpenCase(CheapestPaths(case, PriceList(graph, step)).hopeful_arcs(), case.handovers)]
    if rule == "list":
        return [_with_listed_legs(graph, case, step)]
    if rule == "labels":
        LabelProof(graph, case.arcs, step).check(on_progress)
        return []
    if rule == "handover":
        return _split_on_handover(graph, case, graph.problem.vertex_named(step["vertex"]))
    return _split_on_stop(graph, case, step)


def _with_listed_legs(graph: TeamGraph, case: OpenCase, step: Mapping[str, Any]) -> OpenCase:
    teams = {graph.team_named(agent) for agent in items(step["agents"], "agents")}
    if case.handovers or any(graph.teams[team].range is None for team in teams):
        raise Rejected("legs are listed only for teams with a range, and before any handover is required")
    return OpenCase(CheapestPaths(case, PriceList(graph, step)).with_listed_legs(teams))


def _split_on_handover(graph: TeamGraph, case: OpenCase, vertex: int) -> list[OpenCase]:
    """The package changes hands at the vertex, or it does not."""
    if vertex in (graph.problem.source, graph.problem.target):
        raise Rejected("the vertex must be neither the source nor the target")
    without = [arc for arc in case.arcs if arc.tail != vertex and arc.head != vertex]
    return [OpenCase(case.arcs, case.handovers | {vertex}), OpenCase(without, case.handovers)]


def _split_on_stop(graph: TeamGraph, case: OpenCase, step: Mapping[str, Any]) -> list[OpenCase]:
    """An agent without a twin boards at most once, and so only among the vertices or only elsewhere. So it alights."""
    team = graph.team_named(step["agent"])
    if len(graph.teams[team].names) > 1:
        raise Rejected(f"{graph.teams[team].names[0]!r} must be an agent without a twin")
    vertices = {graph.problem.vertex_named(vertex) for vertex in items(step["vertices"], "vertices")}
    among = []
    elsewhere = []
    for arc in case.arcs:
        stop = arc.tail if step["rule"] == "boards" else arc.head
        is_such_a_stop = arc.team == team and stop < graph.ground
        if not is_such_a_stop or stop in vertices:
            among.append(arc)
        if not is_such_a_stop or stop not in vertices:
            elsewhere.append(arc)
    return [OpenCase(among, case.handovers), OpenCase(elsewhere, case.handovers)]
