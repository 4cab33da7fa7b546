"""The table of techniques, and the methods that are lists of them: `auto`, `search` and `priced`.

A new technique is one file and one row here, its `Slot`. Work is in rough microseconds.
`benchmarks/ablation.py` shows what each earns.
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
"""From an instance, and whether a certificate is wanted, to the techniques."""


def search_slots(wants_certificate: bool) -> list[Slot]:
    """The share is small, because a label search that has not finished alone seldom finishes at all."""
    slots = [Slot("label search", label_search, 0.05, scope.SEARCH)]
    if wants_certificate:
        slots.append(Slot("certifying search", certifying_search, 0.1, scope.SEARCH, certifies=True))
    return slots


def paper_slots() -> list[Slot]:
    return [Slot("tree", tree_algorithm, 1, scope.TREE), Slot("path", path_algorithm, 1, scope.PATH_AS_A_BOUND)]


def heuristic_slots(instance: Instance) -> list[Slot]:
    """A new heuristic goes here. It then runs in `auto` and `priced`."""
    may_wait = instance.numbered.may_wait  # a proof then needs the prices that the corridor search suggests
    return [Slot("corridor search", corridor_search, 2, scope.PRICED, certifies=may_wait, gives=(HINT,))]


def lagrangian_slots(instance: Instance) -> list[Slot]:
    from ddt.solvers.priced.beam_search import beam_search, range_beam_search, waiting_beam_search
    from ddt.solvers.priced.branch_and_price import branch_and_price
    from ddt.solvers.priced.column_generation import column_generation
    from ddt.solvers.priced.diving import diving
    from ddt.solvers.priced.subsets import subset_program
    from ddt.solvers.priced.waiting_bound import waiting_bound

    slot = partial(Slot, scope=scope.PRICED)
    may_wait = instance.numbered.may_wait  # labels see waiting, and branching does not
    prices = RANGE_PRICES, ROUGH_PRICES, SETTLED_PRICES
    slots = [slot("column generation", column_generation, 1, certifies=True, gives=prices)]
    if may_wait:
        return [
            *slots,
            slot("beam search", beam_search, 1, certifies=True, needs=SETTLED_PRICES),
            slot("range beam search", range_beam_search, 3, certifies=True, needs=RANGE_PRICES),
            slot("waiting beam search", waiting_beam_search, 1, certifies=True, needs=WAITING_PRICES),
            slot("waiting bound", waiting_bound, 2, certifies=True, needs=ROUGH_PRICES, gives=(WAITING_PRICES,)),
            slot("subset program", subset_program, 4, certifies=True, needs=WAITING_PRICES),
            slot("branch and price", branch_and_price, 0.25, certifies=True, needs=SETTLED_PRICES),
        ]
    return [
        *slots,
        slot("diving", diving, 4, needs=ROUGH_PRICES),
        slot("beam search", beam_search, 0.05, certifies=True, needs=SETTLED_PRICES),
        slot("branch and price", branch_and_price, 1, certifies=True, needs=SETTLED_PRICES),
    ]


def engine_slots() -> list[Slot]:
    return [Slot("clause learning", clause_learning, 0.2, scope.PRICED, needs=SETTLED_PRICES)]


def auto(instance: Instance, wants_certificate: bool) -> list[Tier]:
    """The label search settles most maps alone, with a few labels for each vertex. So it goes first for that long."""
    vertices, patience = len(instance.numbered.names), 5 if wants_certificate else 1
    has_more_labels = _has_local_ranges(instance) or (instance.numbered.most_legs is not None and not instance.is_line)
    least = 700_000 if has_more_labels else 40_000  # labels then differ in their travel or their legs too
    on_a_map = patience * (least + 10 * vertices)
    head_start = patience * (least + 25 * vertices + 1000 * min(len(instance.agents), 400))
    return [
        Tier(0, partial(search_slots, wants_certificate)),
        Tier(30_000, paper_slots),
        Tier(on_a_map, partial(heuristic_slots, instance)),
        Tier(head_start, partial(lagrangian_slots, instance)),
        Tier(head_start, engine_slots),
    ]


def _has_local_ranges(instance: Instance) -> bool:
    """Whether there are ranges, but mostly of agents with a small part of the map, who seldom compete."""
    numbered = instance.numbered
    sizes = [len(area) for area, most in zip(numbered.areas, numbered.ranges, strict=True) if most is not None]
    local = [size for size in sizes if size < len(numbered.names) / 4]
    return len(local) > max(1, len(sizes) / 2)


def search(_: Instance, wants_certificate: bool) -> list[Tier]:
    return [Tier(0, partial(search_slots, wants_certificate))]


def priced(instance: Instance, _: bool) -> list[Tier]:
    return [Tier(0, partial(lagrangian_slots, instance)), Tier(100_000, partial(heuristic_slots, instance))]


PORTFOLIOS: dict[str, Portfolio] = {"auto": auto, "search": search, "priced": priced}


def preload() -> None:
    """Import what a later tier may need, so that a comparison does not time the imports."""
    lagrangian_slots(Instance(0, 0, []))
    import ddt.methods.tuned.cpsat
    import ddt.methods.tuned.strategy
    import ddt.solvers.paper.path  # noqa: F401


def solve_by(portfolio: Portfolio, instance: Instance, limits: Limits, parameters: Iterable[object] = ()) -> Result:
    """`parameters` holds an object for each technique's dataclass of parameters whose defaults are not wanted."""
    shared = SharedState(instance, limits, parameters)
    return shared.best.result(run_portfolio(shared, portfolio(instance, False)))
