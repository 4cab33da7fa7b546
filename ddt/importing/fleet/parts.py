"""An area must be connected, and strongly so if its agent obeys one-way streets. This chooses among its parts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import networkx as nx

from ddt.core.errors import InputError
from ddt.importing.fleet import Member
from ddt.importing.fleet.one_way import arc_lengths, report_directions
from ddt.importing.network import Link
from ddt.importing.network.places import Places
from ddt.importing.options import some_of

_LARGE_SHARE = 0.1  # of an area's vertices
_DROPPED = "a dropped part"


def connected_members(places: Places, members: Sequence[Member], ends: dict[str, str], split: bool) -> list[Member]:
    """Each with a connected area, and with a vertex as its start. `ends` has the keys source and target."""
    links, notes = places.network.links, places.network.notes
    report_directions(places.network, members)
    kept, cut, doubts = [], [], []
    empty: list[str] = []
    trapped: list[str] = []
    for member in members:
        all_parts = _parts([links[index] for index in member.links], bool(member.one_way))
        if not (parts := [part for part in all_parts if len(part) > 1]):
            (trapped if member.links else empty).append(repr(member.name))
            continue
        start, size = _start(places, member, all_parts), sum(map(len, all_parts))
        chosen = parts if split and start is None else [next(part for part in parts if start is None or start in part)]
        for number, part in enumerate(chosen, 1):
            name = f"{member.name} ({number})" if len(chosen) > 1 else member.name
            own = [index for index in member.links if links[index].u in part and links[index].v in part]
            kept.append(replace(member, name=name, links=own, start=start))
        if len(chosen) < len(all_parts):
            cut.append(f"{member.name!r} keeps {sum(map(len, chosen)):,} of {size:,} vertices")
            doubts += list(_losses(member, [part for part in all_parts if part not in chosen], size, ends))[:1]
    if cut:
        notes.add(f"areas cut to the part with the start, or else the largest: {len(cut)} ({some_of(cut)})")
    if doubts:
        advice = "; without a start, --split-areas makes each part of an area an agent"
        notes.warn(some_of(doubts) + (advice if any(doubt.startswith(_DROPPED) for doubt in doubts) else ""))
    if trapped:
        notes.warn(f"agents left out, as one-way streets allow them no round trip: {len(trapped)} ({some_of(trapped)})")
    if empty:
        notes.warn(f"agents left out, as no edge is in their area: {len(empty)} ({some_of(empty)})")
    notes.count(len(kept) + len(empty) + len(trapped) - len(members), "more agents", "made of the parts of areas")
    if len(kept) + len(empty) + len(trapped) == len(members):
        notes.unused(split, "--split-areas", "no area without a start falls into parts")
    if not kept:
        raise InputError(
            f"no agent's area has {'a round trip along its one-way streets' if trapped else 'an edge of the network'}"
        )
    return kept


def _parts(links: list[Link], is_directed: bool) -> list[set[str]]:
    """The largest comes first. With one-way streets, a vertex may be a part by itself."""
    if is_directed:
        parts = nx.strongly_connected_components(nx.DiGraph(list(arc_lengths(links))))
    else:
        parts = nx.connected_components(nx.Graph([(link.u, link.v) for link in links]))
    return sorted(parts, key=len, reverse=True)


def _start(places: Places, member: Member, parts: list[set[str]]) -> str | None:
    if member.start is None:
        return None
    usable = {vertex for part in parts if len(part) > 1 for vertex in part}
    start = places.find(member.start, f"{member.where}: the start", usable)
    if {start} in parts:
        raise InputError(f"{member.where}: the area's one-way streets allow no round trip from the start {start!r}")
    if start not in usable:
        raise InputError(f"{member.where}: the start {start!r} is outside the area")
    return start


def _losses(member: Member, dropped: list[set[str]], size: int, ends: dict[str, str]) -> Iterator[str]:
    trapped = f"one-way streets leave {member.name!r} no round trip from"
    for word, vertex in ends.items():
        if {vertex} in dropped:
            yield f"{trapped} the {word}, so that is dropped from its area"
        elif any(vertex in part for part in dropped):
            yield f"{_DROPPED} of {member.name!r} holds the {word}"
    if len(dropped[0]) >= max(2, _LARGE_SHARE * size):
        yield f"{_DROPPED} of {member.name!r} has {len(dropped[0]):,} of its {size:,} vertices"
    if (alone := sum(len(part) == 1 for part in dropped)) >= _LARGE_SHARE * size:
        yield f"{trapped} {alone:,} of its {size:,} vertices"
