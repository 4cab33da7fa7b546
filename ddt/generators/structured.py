"""Families whose intersection graph has a chosen shape."""

from itertools import pairwise, product
from random import Random

from ddt.core.agent import Agent
from ddt.core.instance import Instance


def forest(rng: Random, agents: int, vertices: int) -> Instance:
    """The intersection graph is a long tree. Each agent adds that many vertices, and shares three with its parent."""
    lengths: dict[tuple[int, int], int] = {}
    unshared: list[list[int]] = []
    fleet = []
    vertices = max(2, vertices)
    for index in range(agents):
        own = list(range(index * vertices, (index + 1) * vertices))
        parent = rng.choice([spare for spare in unshared[-4:] if spare] or [[]])
        area = own + [parent.pop() for _ in parent[:3]]
        pairs = {(rng.choice(own[:position]), area[position]) for position in range(1, len(area))}
        pairs |= {(min(ends), max(ends)) for ends in (rng.sample(own, 2) for _ in range(vertices // 2))}
        lengths |= {pair: rng.randint(1, 50) for pair in sorted(pairs)}
        fleet.append(Agent(f"a{index}", rng.randint(1, 20), edges=sorted(pairs)))
        unshared.append(own[1:])
    edges = [(*pair, length) for pair, length in lengths.items()]
    return Instance(0, (agents - 1) * vertices, fleet, edges=edges)


def lattice(rng: Random, rows: int, columns: int) -> Instance:
    """Star-shaped agents in a lattice: the treewidth is the lesser of the two sizes, and the degree is 4."""
    edges, fleet = [], []
    for row, column in product(range(rows), range(columns)):
        tips = f"h{row}_{column}", f"h{row}_{column + 1}", f"v{row}_{column}", f"v{row + 1}_{column}"
        star = [(f"c{row}_{column}", tip) for tip in tips]
        edges += [(*arm, rng.choice([1, 1, 2, 5, 60])) for arm in star]
        fleet.append(Agent(f"a{row}_{column}", rng.choice([1, 1, 7, 30]), edges=star))
    return Instance("h0_0", f"h{rows - 1}_{columns}", fleet, edges=edges)


def sat(rng: Random, variables: int) -> Instance:
    """A random 3-SAT formula, near the threshold of satisfiability, as a relay.

    Each occurrence of a literal has an agent. The package first passes each variable on one of two tracks, which uses
    up the agents of the literals that are false. It then passes each clause, which needs an agent that is left.
    """
    clauses = [
        [(variable, rng.random() < 0.5) for variable in rng.sample(range(variables), min(3, variables))]
        for _ in range(round(4.26 * variables))
    ]
    edges: list[tuple[str, str, int]] = []
    fleet: list[Agent] = []
    tracks: dict[tuple[int, bool], list[str]] = {literal: [] for literal in product(range(variables), (False, True))}

    def link(u: str, v: str) -> None:
        edges.append((u, v, 1))
        fleet.append(Agent(f"link{len(fleet)}", 1, edges=[(u, v)]))

    for index, clause in enumerate(clauses):
        for variable, sign in clause:
            name = f"{index}{'+' if sign else '-'}{variable}"
            stops = [f"{place}{name}" for place in ("in", "out", "try", "met")]
            edges += [(*pair, length) for pair, length in zip(pairwise(stops), (1, 10_000, 1), strict=True)]
            fleet.append(Agent(f"literal{name}", 1, edges=pairwise(stops)))
            tracks[variable, sign] += stops[:2]
            link(f"stage{variables + index}", stops[2])
            link(stops[3], f"stage{variables + index + 1}")
    for (variable, sign), track in tracks.items():
        end = f"end{'+' if sign else '-'}{variable}"
        for u, v in [*list(pairwise([f"stage{variable}", *track, end]))[::2], (end, f"stage{variable + 1}")]:
            link(u, v)
    return Instance("stage0", f"stage{variables + len(clauses)}", fleet, edges=edges)
