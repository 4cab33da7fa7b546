"""The fleet as a short table, in which a wrong unit or a missing base stands out."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ddt.cli.terminal import say, table
from ddt.core.agent import Agent
from ddt.core.instance import Instance
from ddt.io.display import counted, show_distance, show_place, show_speed, show_time

_MOST_ROWS = 12
_FIRST_ROWS = 4  # of a larger fleet; the other rows go to its extremes


@dataclass(frozen=True)
class _Column:
    """`amount` is the number by which agents are extreme in this column, or None for an agent that lacks it."""

    heading: str
    cell: Callable[[Agent], str]
    amount: Callable[[Agent], Fraction | int | None]


def print_fleet(instance: Instance) -> None:
    """A row for each agent. In a large fleet, like agents share a row, and only the first and the extremes show."""
    if not instance.agents:
        return
    columns = _columns(instance)
    groups = [[agent] for agent in instance.agents]
    if len(groups) > _MOST_ROWS:
        groups = _like_agents(instance.agents, columns)
    if len(groups) > _MOST_ROWS:
        groups = _first_and_extremes(groups, columns)
    rows = [[_group_name(group), *(column.cell(group[0]) for column in columns)] for group in groups]
    headings = ["agent", *(column.heading for column in columns)]
    table(headings, rows, right=["speed", "range", "loading", "ready", "vertices"])
    hidden = len(instance.agents) - sum(map(len, groups))
    if hidden:
        say(f"and {counted(hidden, 'more agent')}, whose numbers lie between those above")


def _columns(instance: Instance) -> list[_Column]:
    """Those in which some agent has something to show."""
    agents = instance.agents
    sizes = {agent.name: len(area) for agent, area in zip(agents, instance.numbered.areas, strict=True)}
    returning = {agent.returns for agent in agents if agent.start is not None}

    def start(agent: Agent) -> str:
        return "anywhere" if agent.start is None else show_place(instance, agent.start)

    def reach(agent: Agent) -> str:
        return "no limit" if agent.range is None else show_distance(instance, agent.range)

    def duration(time: Fraction | None) -> str:
        return show_time(instance, time) if time else ""

    columns = [_Column("speed", lambda agent: show_speed(instance, agent.speed), lambda agent: agent.speed)]
    if instance.has_fixed_starts or instance.time_unit:  # in a real fleet, it matters that nobody has a start
        heading = "base" if returning == {True} else "start"
        columns.append(_Column(heading, start, lambda agent: None if agent.start is None else 1))
    if returning == {True, False}:
        columns.append(_Column("returns", lambda agent: "yes" if agent.returns else "no", lambda agent: agent.returns))
    if any(agent.range for agent in agents):
        columns.append(_Column("range", reach, lambda agent: agent.range))
    if any(agent.loading for agent in agents):
        columns.append(_Column("loading", lambda agent: duration(agent.loading), lambda agent: agent.loading))
    if any(agent.ready for agent in agents):
        columns.append(_Column("ready", lambda agent: duration(agent.ready), lambda agent: agent.ready))
    columns.append(_Column("vertices", lambda agent: f"{sizes[agent.name]:,}", lambda agent: sizes[agent.name]))
    return columns


def _like_agents(agents: Sequence[Agent], columns: Sequence[_Column]) -> list[list[Agent]]:
    """Groups of agents whose rows would read the same."""
    groups: dict[tuple[str, ...], list[Agent]] = defaultdict(list)
    for agent in agents:
        groups[tuple(column.cell(agent) for column in columns)].append(agent)
    return list(groups.values())


def _first_and_extremes(groups: Sequence[list[Agent]], columns: Sequence[_Column]) -> list[list[Agent]]:
    """The first few groups; and for each column the least, the greatest, and the first that lacks it."""
    kept = set(range(_FIRST_ROWS))
    for column in columns:
        amounts = [column.amount(group[0]) for group in groups]
        given = [amount for amount in amounts if amount is not None]
        if given:
            kept.add(amounts.index(min(given)))
            kept.add(amounts.index(max(given)))
        if len(given) < len(amounts):
            kept.add(amounts.index(None))
    return [groups[index] for index in sorted(kept)]


def _group_name(group: Sequence[Agent]) -> str:
    return f"{group[0].name} and {len(group) - 1:,} alike" if group[1:] else group[0].name
