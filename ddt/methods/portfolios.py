"""The table of techniques, and the methods that are made of them: `auto`, `search` and `priced`.

A *portfolio* is a list of techniques that take turns on one shared best schedule and bound. A new technique is one file
and one row here, its `Slot`, which states:

- `share`: how much work it gets, relative to the others. *Work* is in rough microseconds, estimated from counts.
- `scope`: the instances that it takes.
- `certifies`: whether it helps towards a certificate, and so goes on when only that is missing.
- `needs` and `gives`: the *products*, such as prices, that it waits for and that it hands on.

Slots join the run in *tiers*, each after a given amount of work in all. A tier's slots are made by a function, so an
easy instance never imports the libraries of the later tiers. `benchmarks/ablation.py` shows what each technique earns.
"""

from collections.abc import Callable, Iterable
from functools import partial

from ddt.core.instance import Instance
from ddt.core.limits import Limits
from ddt.core.result import Result
from ddt.methods.borrowed import clause_learning, path_algorithm, tree_algorithm
from ddt.solvers import scope
from ddt.solvers.portfolio.scheduler import Slot, Tier, run_portfolio
from ddt.solvers.portfolio.technique import SharedState
from ddt.solvers.priced.corridor import corridor_search
from ddt.solvers.priced.products import HINT, RANGE_PRICES, ROUGH_PRICES, SETTLED_PRICES, WAITING_PRICES
from ddt.solvers.search.certifying import certifying_search
from ddt.solvers.search.decremental import label_search

Portfolio = Callable[[Instance, bool], list[Tier]]
"""From an instance, and whether a certificate is wanted, to the tiers of techniques."""

# When the tiers of `auto` join, in work. Until then, the label search has its head start.
_PAPER_JOINS_AFTER = 30_000
_BASE_HEAD_START = 40_000
_BASE_HEAD_START_WITH_MANY_LABELS = 700_000
_WORK_PER_VERTEX_BEFORE_HEURISTICS = 10
_WORK_PER_VERTEX_BEFORE_PRICES = 25
_WORK_PER_AGENT_BEFORE_PRICES = 1000
_MOST_AGENTS_COUNTED = 400
_HEAD_START_FACTOR_WHEN_CERTIFYING = 5

_HEURISTICS_JOIN_PRICED_AFTER = 100_000
_LOCAL_SHARE_OF_VERTICES = 1 / 4  # an agent with a smaller area than this counts as local


def search_slots(wants_certificate: bool) -> list[Slot]:
    """The label search. Its share is small, because one that has not finished alone seldom finishes at all."""
    slots = [Slot("label search", label_search, share=0.05, scope=scope.SEARCH)]
    if wants_certificate:
        slots.append(Slot("certifying search", certifying_search, share=0.1, scope=scope.SEARCH, certifies=True))
    return slots


def paper_slots() -> list[Slot]:
    """The paper's algorithms for special instances: a forest as the intersection graph, or a path as the graph."""
    return [
        Slot("tree", tree_algorithm, share=1, scope=scope.TREE),
        Slot("path", path_algorithm, share=1, scope=scope.PATH_AS_A_BOUND),
    ]


def heuristic_slots(instance: Instance) -> list[Slot]:
    """The heuristics of `auto` and `priced`. A new heuristic goes here."""
    # Where the package may have to wait for an agent, a proof needs the prices that the corridor search suggests.
    may_wait = instance.numbered.may_wait
    return [Slot("corridor search", corridor_search, share=2, scope=scope.PRICED, certifies=may_wait, gives=(HINT,))]


def lagrangian_slots(instance: Instance) -> list[Slot]:
    """Column generation, which finds a price for boarding each agent, and the techniques that build on its prices."""
    from ddt.solvers.priced.beam_search import beam_search, range_beam_search, waiting_beam_search
    from ddt.solvers.priced.branch_and_price import branch_and_price
    from ddt.solvers.priced.column_generation import column_generation
    from ddt.solvers.priced.diving import diving
    from ddt.solvers.priced.subsets import subset_program
    from ddt.solvers.priced.waiting_bound import waiting_bound

    slot = partial(Slot, scope=scope.PRICED)
    prices = (RANGE_PRICES, ROUGH_PRICES, SETTLED_PRICES)
    first = slot("column generation", column_generation, share=1, certifies=True, gives=prices)
    if instance.numbered.may_wait:
        # Labels see the time that the package waits for an agent, and branching does not. So labels get most work.
        return [
            first,
            slot("beam search", beam_search, share=1, certifies=True, needs=SETTLED_PRICES),
            slot("range beam search", range_beam_search, share=3, certifies=True, needs=RANGE_PRICES),
            slot("waiting beam search", waiting_beam_search, share=1, certifies=True, needs=WAITING_PRICES),
            slot("waiting bound", waiting_bound, share=2, certifies=True, needs=ROUGH_PRICES, gives=(WAITING_PRICES,)),
            slot("subset program", subset_program, share=4, certifies=True, needs=WAITING_PRICES),
            slot("branch and price", branch_and_price, share=0.25, certifies=True, needs=SETTLED_PRICES),
        ]
    return [
        first,
        slot("diving", diving, share=4, needs=ROUGH_PRICES),
        slot("beam search", beam_search, share=0.05, certifies=True, needs=SETTLED_PRICES),
        slot("branch and price", branch_and_price, share=1, certifies=True, needs=SETTLED_PRICES),
    ]


def engine_slots() -> list[Slot]:
    """CP-SAT, on the graph that the prices have reduced."""
    return [Slot("clause learning", clause_learning, share=0.2, scope=scope.PRICED, needs=SETTLED_PRICES)]


def auto(instance: Instance, wants_certificate: bool) -> list[Tier]:
    """All techniques, the cheapest first.

    The label search settles most maps alone, with a few labels for each vertex. So it gets a head start of about that
    much work before the heuristics join, and somewhat more before the priced techniques do.
    """
    vertices = len(instance.numbered.names)
    agents = min(len(instance.agents), _MOST_AGENTS_COUNTED)
    base = _BASE_HEAD_START_WITH_MANY_LABELS if _needs_many_labels(instance) else _BASE_HEAD_START
    factor = _HEAD_START_FACTOR_WHEN_CERTIFYING if wants_certificate else 1
    before_heuristics = factor * (base + _WORK_PER_VERTEX_BEFORE_HEURISTICS * vertices)
    before_prices = factor * (base + _WORK_PER_VERTEX_BEFORE_PRICES * vertices + _WORK_PER_AGENT_BEFORE_PRICES * agents)
    return [
        Tier(after=0, slots=partial(search_slots, wants_certificate)),
        Tier(after=_PAPER_JOINS_AFTER, slots=paper_slots),
        Tier(after=before_heuristics, slots=partial(heuristic_slots, instance)),
        Tier(after=before_prices, slots=partial(lagrangian_slots, instance)),
        Tier(after=before_prices, slots=engine_slots),
    ]


def _needs_many_labels(instance: Instance) -> bool:
    """Whether the label search needs a longer head start, as labels also differ in their travel or count of legs."""
    counts_legs_on_a_map = instance.numbered.most_legs is not None and not instance.is_line
    return _has_local_ranges(instance) or counts_legs_on_a_map


def _has_local_ranges(instance: Instance) -> bool:
    """Whether there are ranges, but mostly of agents with a small part of the map, who seldom compete."""
    numbered = instance.numbered
    ranged_areas = [area for area, limit in zip(numbered.areas, numbered.ranges, strict=True) if limit is not None]
    local_areas = [area for area in ranged_areas if len(area) < _LOCAL_SHARE_OF_VERTICES * len(numbered.names)]
    return len(local_areas) > 1 and len(local_areas) > len(ranged_areas) / 2


def search(_: Instance, wants_certificate: bool) -> list[Tier]:
    """The label search alone."""
    return [Tier(after=0, slots=partial(search_slots, wants_certificate))]


def priced(instance: Instance, _: bool) -> list[Tier]:
    """The Lagrangian techniques and the heuristics, with no label search and no CP-SAT."""
    return [
        Tier(after=0, slots=partial(lagrangian_slots, instance)),
        Tier(after=_HEURISTICS_JOIN_PRICED_AFTER, slots=partial(heuristic_slots, instance)),
    ]


PORTFOLIOS: dict[str, Portfolio] = {"auto": auto, "search": search, "priced": priced}


def preload() -> None:
    """Import what a later tier may need, so that a comparison does not time the imports."""
    lagrangian_slots(Instance(0, 0, []))
    import ddt.methods.tuned.cpsat
    import ddt.methods.tuned.strategy
    import ddt.solvers.paper.path  # noqa: F401


def solve_by(portfolio: Portfolio, instance: Instance, limits: Limits, parameters: Iterable[object] = ()) -> Result:
    """Run a portfolio on an instance. The result is not checked yet.

    A technique's settings are one dataclass. To change them, pass an object of that class in `parameters`.
    """
    shared = SharedState(instance, limits, parameters)
    why_stopped = run_portfolio(shared, portfolio(instance, False))
    return shared.best.result(why_stopped)
