"""The options that change an instance for one command, without changing its file."""

import re
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from functools import wraps
from typing import Any

import click

import ddt
from ddt.cli import options
from ddt.cli.place_names import PlaceNames, with_names
from ddt.cli.terminal import say, warn
from ddt.importing.options import WARNING, Notes
from ddt.importing.tables.units import TIMES, factor, quantity
from ddt.io.command_lines import join_command
from ddt.io.display import counted, quoted_place

_POINT = re.compile(r"\s*[+-]?[\d.]+\s*,\s*[+-]?[\d.]+\s*")
_NUMBERS = re.compile(r"\s*(POINT)?[\s\d.,;()\[\]eE+-]*\d[\s.)\]]*")  # a point in any spelling, or an id such as 7.0
_OPTIONS = options.together(
    click.option("--source", metavar="X", help="Start from this place, or the vertex nearest to a point X,Y."),
    click.option("--target", metavar="Y", help="Deliver to this place, or the vertex nearest to a point X,Y."),
    click.option(
        "--max-snap", metavar="DISTANCE", help="How far from the network such a point may be, such as '5 km'."
    ),
    click.option("--without", metavar="A,B", multiple=True, help="Leave these agents out."),
    click.option("--loading", metavar="TIME", help="The loading time of every agent that has none, such as '2 min'."),
    options.max_handovers,
    click.option(
        "--handover-at",
        metavar="A,B",
        multiple=True,
        help="Hand over only at these places, each given as for --source.",
    ),
)


@dataclass(frozen=True)
class WhatIf:
    """The options as they were typed. Its text gives them again, ready for a shell."""

    source: str | None
    target: str | None
    max_snap: str | None
    without: str | None
    loading: str | None
    max_handovers: int | None
    handover_at: tuple[str, ...]

    def __str__(self) -> str:
        words: list[str] = []
        for name, given in asdict(self).items():
            for value in given if isinstance(given, tuple) else [given]:
                if value is not None:
                    words += f"--{name.replace('_', '-')}", str(value)
        return join_command(words)

    def applied_to(self, instance: ddt.Instance) -> ddt.Instance:
        return self.tried_on(instance)[0]

    def tried_on(self, instance: ddt.Instance) -> tuple[ddt.Instance, "WhatIf"]:
        """The changed instance, and only the options that changed it. Each of the others draws a warning."""
        changes = _Changes(instance, self.max_snap)
        effective = WhatIf(
            source=self.source if changes.move_end("source", self.source) else None,
            target=self.target if changes.move_end("target", self.target) else None,
            without=self.without if changes.leave_out(self.without) else None,
            handover_at=self.handover_at if changes.hand_over_at(self.handover_at) else (),
            max_handovers=self.max_handovers if changes.limit_handovers(self.max_handovers) else None,
            loading=self.loading if changes.load_for(self.loading) else None,
            max_snap=None,
        )
        if self.max_snap is not None and not changes.snapped_for:
            warn("--max-snap changes nothing, as no place is given as a point")
        if changes.snapped_for & changes.fields.keys():
            effective = replace(effective, max_snap=self.max_snap)
        return replace(instance, **changes.fields) if changes.fields else instance, effective


def takes_what_if(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the options, as its one argument `what_if`."""

    @wraps(command)
    def gathering(**given: Any) -> None:
        given["without"] = ",".join(given["without"]) if given["without"] else None
        what_if = WhatIf(**{name: given.pop(name) for name in WhatIf.__dataclass_fields__})
        command(what_if=what_if, **given)

    return _OPTIONS(gathering)


class _Changes:
    """The fields that the options give an instance. Each method takes one option, and says whether it changed any.

    Every place is looked up in the original, because a line loses a vertex and its name along with an agent.
    """

    def __init__(self, instance: ddt.Instance, max_snap: str | None) -> None:
        self.fields: dict[str, Any] = {}
        self.snapped_for: set[str] = set()
        """The fields for which a point was given."""
        self._instance = instance
        self._max_snap = max_snap
        self._names = PlaceNames(instance)

    def move_end(self, end: str, text: str | None) -> bool:
        if text is None:
            return False
        [vertex] = self._vertices({end: text}, end, f"--{end}")
        if vertex == getattr(self._instance, end):
            warn(f"--{end} changes nothing, as {quoted_place(self._instance, vertex)} is the {end} already")
            return False
        self.fields[end] = vertex
        return True

    def leave_out(self, text: str | None) -> bool:
        if text is None:
            return False
        gone = {self._instance.numbered.agent_index(name) for name in options.split_names(text, "--without")}
        self.fields["agents"] = [agent for index, agent in enumerate(self._instance.agents) if index not in gone]
        return True

    def hand_over_at(self, lists: tuple[str, ...]) -> bool:
        if not lists:
            return False
        wanted = {f"handover place {place!r}": place for text in lists for place in self._listed_places(text)}
        places = tuple(dict.fromkeys(self._vertices(wanted, "handover_places", "--handover-at")))
        if set(places) == set(self._instance.handover_places or ()):
            warn("--handover-at changes nothing, as those are the instance's own handover places")
            return False
        self.fields["handover_places"] = places
        return True

    def limit_handovers(self, most: int | None) -> bool:
        if most is None:
            return False
        if most == self._instance.max_handovers:
            warn(f"--max-handovers changes nothing, as the instance allows at most {counted(most, 'handover')} already")
            return False
        self.fields["max_handovers"] = most
        return True

    def load_for(self, text: str | None) -> bool:
        if text is None:
            return False
        time = time_option(self._instance, text, "--loading")
        # This comes after `leave_out`, so that only the agents that remain count.
        agents = self.fields.get("agents", self._instance.agents)
        if all(agent.loading is not None for agent in agents):
            warn("--loading changes nothing, as every agent has a loading time of its own, which it keeps")
            return False
        if time == 0:
            warn("--loading changes nothing, as an agent without a loading time takes none anyway")
            return False
        self.fields["agents"] = [replace(agent, loading=time) if agent.loading is None else agent for agent in agents]
        return True

    def _listed_places(self, text: str) -> list[str]:
        """A point or a name with a comma goes in double quotes. Alone it needs none, unless it reads as a list too."""
        instance = self._instance
        parts = options.split_names(text, "--handover-at")
        if self._names.knows(text) and not all(map(self._names.knows, parts)):
            return [text]
        if instance.is_line or any(map(self._names.knows, parts)):
            return parts
        return [text] if instance.positions and _POINT.fullmatch(text) else parts

    def _vertices(self, wanted: dict[str, str], field: str, flag: str) -> list[str]:
        """The vertex for each id, name or point. The keys say what the places are for."""
        can_snap = bool(self._instance.positions) and not self._instance.is_line
        found: dict[str, str] = {}
        points: dict[str, str] = {}
        for role, text in wanted.items():
            vertex = self._names.find(text, flag)
            if vertex is not None:
                found[role] = vertex
            elif can_snap and _NUMBERS.fullmatch(text):
                points[role] = text
            else:
                raise ddt.InputError(f"{flag}: {text!r} {self._what_it_is_not()}{self._names.suggestion(text)}")
        if points:
            found |= _snapped(self._instance, points, self._max_snap)
            self.snapped_for.add(field)
        return [found[role] for role in wanted]

    def _what_it_is_not(self) -> str:
        if self._instance.is_line:
            return "is neither a coordinate nor the name of a place"
        if self._instance.names:
            return "is not the name or the id of any place"
        return "is neither a vertex nor a point x,y" if self._instance.positions else "is an unknown vertex"


def _snapped(instance: ddt.Instance, wanted: dict[str, str], max_snap: str | None) -> dict[str, str]:
    """Each point gives way to its nearest vertex. The keys say what the places are for."""
    from ddt.importing.snapping import find_vertices  # which loads the geometry libraries

    found = find_vertices(instance, wanted, max_snap, notes := Notes())
    for note in notes.lines:
        if not note.startswith(WARNING):  # those have been shown
            say(f"Note: {with_names(instance, note)}.", err=True)
    return found


def time_option(instance: ddt.Instance, text: str, flag: str) -> Fraction:
    """A time such as '2 min', in the instance's unit."""
    time, unit = quantity(text, flag)
    if unit:
        time *= factor(unit, TIMES, flag)
    if unit and instance.time_unit is None:
        raise ddt.InputError(f"{flag}: the instance has no unit of time, so give a plain number, not {text!r}")
    if time < 0:
        raise ddt.InputError(f"{flag}: the time must be zero or more, not {text}")
    return time
