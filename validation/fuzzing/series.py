"""Long relays whose optimum is known by construction.

Pieces are joined end to end, and share nothing but the vertex between two of them. An earlier arrival there is never
worse, so the best schedule is the best of each piece in turn. Most pieces are one edge with one agent, which keeps the
whole easy even for a solver that never forgets an agent. A few are small contests.
"""

from dataclasses import replace
from fractions import Fraction
from random import Random

from ddt.core.agent import Agent
from ddt.core.instance import Instance
from ddt.core.numbers import exact, to_text
from ddt.core.result import Result, Status
from ddt.core.schedule import Leg, Schedule
from ddt.generators.contests import CONTESTS, contest
from ddt.methods.solve import solve
from ddt.validation.fuzzing.drafts import as_draft, as_graph, move_points

_FIXED_SHARE = 0.35


def series(rng: Random, legs: int, fixed: bool | None = None) -> tuple[Instance, Result]:
    """An instance whose best schedule has at least that many legs, and that schedule."""
    fixed = rng.random() < _FIXED_SHARE if fixed is None else fixed
    chain = _Chain(rng, on_line=not fixed and rng.random() < 0.5)
    contests = rng.randint(1, 3)
    for position in sorted(rng.sample(range(legs), contests)):
        while len(chain.legs) < position:
            chain.add_link()
        chain.add_contest(fixed)
    while len(chain.legs) < legs:
        chain.add_link()
    return chain.finish()


class _Chain:
    def __init__(self, rng: Random, on_line: bool) -> None:
        self.rng, self.on_line = rng, on_line
        self.is_measured = rng.random() < 0.25
        self.edges: list[tuple[str, str, Fraction]] = []
        self.links: list[Agent] = []
        self.rivals: list[Agent] = []
        self.legs: list[Leg] = []
        self.end, self.now = "0", Fraction(0)

    def add_link(self) -> None:
        length = Fraction(self.rng.randint(1 if self.on_line else 0, 9))
        speed = exact(self.rng.randint(1, 6) * (self.rng.uniform(0.9, 1.1) if self.is_measured else 1))
        name = f"link{len(self.links)}"
        if self.on_line:
            onward = to_text(exact(self.end) + length)
            self.links.append(Agent(name, speed, interval=(self.end, onward)))
        else:
            onward = f"v{len(self.links)}"
            self.edges.append((self.end, onward, length))
            self.links.append(Agent(name, speed, vertices=(self.end, onward)))
        self.legs.append(Leg(name, (self.end, onward)))
        self.end, self.now = onward, self.now + length / speed

    def add_contest(self, fixed: bool) -> None:
        shape = "islands" if self.on_line else self.rng.choice(list(CONTESTS))
        piece = self._placed(contest(self.rng, shape, self.rng.randint(4, 6), fixed))
        best = solve(piece, "enumerate")  # the package may wait for its agents as if the clock began here
        assert best.schedule is not None and best.time is not None
        self.edges += piece.edges
        self.rivals += map(self._held_back, piece.agents)
        self.legs += [Leg(leg.agent, leg.route) for leg in best.schedule.legs]
        self.end, self.now = piece.target, self.now + best.time

    def _placed(self, piece: Instance) -> Instance:
        """With names of its own, and with its source at the end of the chain."""
        prefix = f"p{len(self.rivals)}."
        if self.on_line:
            source, end = exact(piece.source), exact(self.end)
            draft = move_points(as_draft(piece), lambda point: end + abs(point - source))
        else:
            draft = move_points(as_graph(piece), lambda vertex: self.end if vertex == piece.source else prefix + vertex)
        draft["agents"] = [agent | {"name": prefix + agent["name"]} for agent in draft["agents"]]
        return Instance(**draft)

    def _held_back(self, agent: Agent) -> Agent:
        """From a garage so far off that it is at its start just when the package enters its piece."""
        if agent.start is None:
            return agent
        garage = f"{agent.name}.garage"
        self.edges.append((garage, agent.start, self.now * agent.speed))
        return replace(agent, edges=(*(agent.edges or ()), (garage, agent.start)), vertices=None, start=garage)

    def finish(self) -> tuple[Instance, Result]:
        """The rivals' places in the list are at random, or all at its end, or at both of its ends."""
        rng, links, rivals = self.rng, self.links, self.rivals
        rng.shuffle(links)
        rng.shuffle(rivals)
        mixed = rng.sample(links + rivals, len(links + rivals))
        agents = rng.choice([mixed, links + rivals, rivals[::2] + links + rivals[1::2]])
        instance = Instance("0", self.end, agents, edges=None if self.on_line else self.edges)
        return instance, Result(Status.OPTIMAL, Schedule(self.legs), time=self.now)
