"""What one-way streets mean for the agents that obey them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ddt.importing.fleet import Member
from ddt.importing.network import Link, Network, Pair


def arc_lengths(links: Iterable[Link]) -> dict[Pair, Fraction]:
    """The shortest of these links from one vertex to another, for each direction that is allowed."""
    lengths: dict[Pair, Fraction] = {}
    for link in links:
        for arc in [(link.u, link.v)] if link.is_one_way else [(link.u, link.v), (link.v, link.u)]:
            if arc not in lengths or link.length < lengths[arc]:
                lengths[arc] = link.length
    return lengths


def report_directions(network: Network, members: Sequence[Member]) -> None:
    """Say who obeys the one-way streets, and warn if nothing settles that."""
    notes, on_streets = network.notes, [member for member in members if not member.flies]
    arcs = arc_lengths(network.links) if any(link.is_one_way for link in network.links) else {}
    count = sum((v, u) not in arcs for u, v in arcs)
    obeying = sum(bool(member.one_way) for member in on_streets)
    is_unsettled = bool(on_streets) and all(member.one_way is None for member in on_streets)
    if obeying < len(on_streets):
        for asymmetry in network.asymmetries:
            notes.warn(f"{asymmetry}; with --one-way, agents obey the directions" if is_unsettled else asymmetry)
    if obeying:
        for doubt in network.direction_doubts:
            notes.warn(doubt)
        if arcs:
            what = f"one-way arcs: {count:,}" if count else "the two directions of each street have their own lengths"
            notes.add(f"{what}; agents that obey them: {obeying:,} of {len(members):,}")
        else:
            notes.warn(
                "agents are to obey one-way streets, but the network has none; "
                "a column oneway marks them, or in a matrix two cells that differ"
            )
    elif count and is_unsettled and not network.asymmetries:
        notes.warn(
            f"nothing says who obeys the one-way arcs, so they are made two-way: {count:,}; "
            "give --one-way, or the fleet a column one_way with yes or no"
        )
    else:
        notes.count(count, "one-way arcs", "made two-way")
