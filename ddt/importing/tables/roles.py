"""The roles that a column can fill, the headings that usually mean each, and the user's choices by `--column`."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction
from typing import NamedTuple

from ddt.core.errors import InputError, suggestion
from ddt.importing.tables.cells import key
from ddt.importing.tables.units import LENGTHS, SPEEDS, TIMES

_NEAR_MISS = 0.75  # difflib's similarity, which a word of four letters keeps if two of them are swapped


@dataclass(frozen=True, eq=False)
class Role:
    name: str
    """As `--column` spells it."""
    keys: tuple[str, ...]
    """The keys of the headings that mean it, the plainest first."""
    makeshifts: tuple[str, ...] = ()
    """The keys of headings that mean something else, but will do if there is none of the others."""
    units: Mapping[str, Fraction] | None = None
    """The units that it may have, if it is a number."""
    akin: str = "(?!)"
    """A pattern for the keys of other headings that may be meant as it."""
    if_missing: str = ""
    """What follows if no column fills it, where that is easily overlooked."""

    def may_be_meant_by(self, heading: str) -> bool:
        """Whether the heading is akin to the role, or a near miss of one of its own."""
        spelled_out = [own for own in self.keys if len(own) > 3]
        is_near_miss = bool(get_close_matches(key(heading), spelled_out, cutoff=_NEAR_MISS))
        return is_near_miss or bool(re.search(self.akin, key(heading)))

    def option_for(self, heading: str) -> str:
        choice = f"{self.name}={heading}"
        return f"--column {choice}" if re.fullmatch(r"[\w=.-]+", choice) else f'--column "{choice}"'


class Hemispheres(NamedTuple):
    role: Role
    positive: str
    negative: str


FROM = Role("from", ())  # the two ends are found as a pair, by `topology/ends.py`
TO = Role("to", ())
LENGTH = Role(
    "length",
    ("length", "len", "distance", "dist", "metres", "meters", "km"),
    makeshifts=("shapelength", "weight", "cost", "time"),
    units=LENGTHS,
)
DIRECTION = Role("oneway", ("oneway", "isoneway", "directed", "trafdir"))

GEOMETRY = Role("geometry", ("wkt", "geometry", "geom", "thegeom", "wktgeom", "geometrywkt", "shape"))
LONGITUDE = Role(
    "longitude",
    ("longitude", "lon", "lng", "long", "stoplon", "longitudedeg", "londeg", "baselongitude", "baselon", "baselng"),
    akin="longitud|(^|gps|dec|geo)(lon|lng)|(lon|lng|long)$",
)
LATITUDE = Role(
    "latitude",
    ("latitude", "lat", "stoplat", "latitudedeg", "latdeg", "baselatitude", "baselat"),
    akin="latitud|(^|gps|dec|geo)lat(?!e)|lat$",
)
EAST_WEST = Role("east_west", ("eastwest", "ew", "eorw", "lonref", "londir", "lonhemisphere", "gpslongituderef"))
NORTH_SOUTH = Role("north_south", ("northsouth", "ns", "nors", "latref", "latdir", "lathemisphere", "gpslatituderef"))
X = Role("x", ("x", "xcoord", "easting", "basex"), units=LENGTHS)
Y = Role("y", ("y", "ycoord", "northing", "basey"), units=LENGTHS)
HEMISPHERES = {LONGITUDE: Hemispheres(EAST_WEST, "E", "W"), LATITUDE: Hemispheres(NORTH_SOUTH, "N", "S")}
POSITION_ROLES = LONGITUDE, LATITUDE, EAST_WEST, NORTH_SOUTH, X, Y, GEOMETRY

ID = Role("id", ("id",))  # which column has the ids shows in its cells too, so each reader has its own test
NAME = Role("name", ("name", "sitename", "stopname", "stationname", "nodename", "zonename"))

AGENT_NAME = Role("name", ("name", "agent"), makeshifts=("id",))
SPEED = Role("speed", ("speed", "cruisespeed", "cruisingspeed", "averagespeed"), units=SPEEDS, akin="speed|veloc|cruis")
START = Role("start", ("start",))
BASE = Role("base", ("base", "homebase"), akin="base|depot|home|hub", if_missing="no agent has a base")
WHERE = Role("where", ("where",))
CENTER = Role("center", ("center", "centre"))
RADIUS = Role("radius", ("radius",), units=LENGTHS, akin="radius|buffer")
LOADING = Role(
    "loading",
    ("loading", "loadingtime", "loadtime", "handover", "handovertime"),
    units=TIMES,
    akin="^(un)?load|handover|service|dwell|turnaround",
)
READY = Role("ready", ("ready", "readytime", "readyin", "readyafter"), units=TIMES, akin="ready|availab|delay")
RANGE = Role(
    "range",
    ("range", "maxrange", "flightrange", "maxdistance"),
    units=LENGTHS,
    akin="range|reach|endur|batter|autonom|flighttime|dist",
    if_missing="the agents have no range limit; only a column 'range', which is a length, sets one",
)
RETURNS = Role("returns", ("returns", "return", "returning", "returnstobase", "returntobase", "roundtrip"))
FLIES = Role("flies", ("flies", "fly", "flying"))
ONE_WAY = Role("one_way", ("oneway", "obeysoneway"), akin="oneway")
TERM_ROLES = SPEED, START, BASE, WHERE, CENTER, RADIUS, LOADING, READY, RANGE, RETURNS, FLIES, ONE_WAY

ROLES_OF = {
    "network": (FROM, TO, LENGTH, DIRECTION, GEOMETRY),
    "nodes": (ID, NAME, *POSITION_ROLES),
    "sites": (ID, NAME, *POSITION_ROLES),
    "fleet": (AGENT_NAME, *TERM_ROLES, *POSITION_ROLES),
    "zones": (NAME, RADIUS, *POSITION_ROLES),
}
"""By the kind of table."""


@dataclass(frozen=True)
class Choice:
    """One `--column`. Without a kind of table, it holds for each that has the role and the heading."""

    kind: str | None
    role: str
    heading: str

    def role_in(self, kind: str) -> Role | None:
        if self.kind not in (None, kind):
            return None
        return next((role for role in ROLES_OF[kind] if key(role.name) == key(self.role)), None)

    def __str__(self) -> str:
        return f"--column {self.kind + '.' if self.kind else ''}{self.role}={self.heading}"


def read_choices(given: Mapping[str, str] | Iterable[str] | None) -> tuple[Choice, ...]:
    """From a mapping of roles to headings, or from texts such as `range=reach_km` and `fleet.name=model`."""
    if isinstance(given, Mapping):
        given = [f"{role}={heading}" for role, heading in given.items()]
    texts = [given] if isinstance(given, str) else given or ()
    return tuple(dict.fromkeys(map(_choice, texts)))


def _choice(text: object) -> Choice:
    name, _, heading = str(text).partition("=")
    if not heading.strip():
        raise InputError(f"--column: expected ROLE=HEADING, as in 'range=reach_km', got {text!r}")
    kind, _, role = name.strip().lower().rpartition(".")
    if kind and kind not in ROLES_OF:
        raise InputError(f"--column: {kind!r} is none of the tables {', '.join(ROLES_OF)}")
    choice = Choice(kind or None, role, heading.strip())
    kinds = [kind] if kind else list(ROLES_OF)
    if not any(map(choice.role_in, kinds)):
        names = list(dict.fromkeys(each.name for own in kinds for each in ROLES_OF[own]))
        hint = suggestion(role, names) or f"; the roles are {', '.join(names)}"
        raise InputError(f"--column: unknown role {role!r}{hint}")
    return choice


def offer_of_columns(roles: Sequence[Role], headings: Sequence[str]) -> str:
    """The end of a refusal for missing headings."""
    keys = set(map(key, headings))
    missing = [role for role in roles if keys.isdisjoint(role.keys)]
    guesses = [role.option_for(heading) for role in missing for heading in headings if role.may_be_meant_by(heading)]
    if guesses:
        return f"did you mean {' '.join(guesses)}?"
    return (
        f"--column ROLE=HEADING names a column, for a role such as {', '.join(role.name for role in missing or roles)}"
    )
