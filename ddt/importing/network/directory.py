"""Finding a vertex by its id or by one of its names. Rival rows are never settled in silence."""

from collections import defaultdict
from difflib import get_close_matches

from ddt.core.errors import InputError
from ddt.importing.network import Network
from ddt.importing.options import some_of
from ddt.importing.tables.cells import is_number


class Directory:
    def __init__(self, network: Network) -> None:
        self.network, self.vertices = network, network.vertices()
        self.by_name: dict[str, list[str]] = defaultdict(list)
        self._columns_with: dict[str, dict[str, int]] = {}
        for vertex, names in network.names.items():
            if vertex in self.vertices:
                for name in names:
                    self.by_name[name].append(vertex)

    def vertex_called(self, name: str, what: str) -> str | None:
        """An id belongs to one vertex, so it goes before a name. A name of several is refused."""
        own = name if name in self.vertices else self.network.aliases.get(name)
        named = self.by_name.get(name, [])
        if own not in self.vertices:
            if len(named) > 1:
                listed = some_of([self._described(vertex) for vertex in named])
                raise InputError(f"{what}: {name!r} is the name of several places: {listed}; give the id of one")
            own = next(iter(named), None)
        if own is None:
            return None
        if rivals := [vertex for vertex in dict.fromkeys([*named, *self._holders_of(name)]) if vertex != own]:
            self.network.notes.warn(
                f"{what}: {name!r} is taken as {self._described(own)}, though {self._described(rivals[0])} has it too"
            )
        return own

    def hint(self, name: str) -> str:
        """For a name that no vertex has."""
        table, holders = self.network.vertex_table, self._holders_of(name)
        if table is not None and len(holders) == 1:
            [column] = holders.values()
            return f'; it stands in {table.headings[column]!r}, which --column "name={table.headings[column]}" takes'
        known = {own.lower(): own for own in (*self.vertices, *self.by_name)}
        close = get_close_matches(name.lower(), known, n=1)
        return f" (did you mean {known[close[0]]!r}?)" if close else ""

    def _holders_of(self, name: str) -> dict[str, int]:
        """The vertex whose row has this word in some column, and that column. A word that many rows have is no name."""
        table = self.network.vertex_table
        if table is None or is_number(name):
            return {}
        if name not in self._columns_with:
            found: dict[int, list[str]] = defaultdict(list)
            for vertex, row in self.network.vertex_rows.items():
                if name in row.cells and vertex in self.vertices:
                    found[row.cells.index(name)].append(vertex)
            self._columns_with[name] = {vertices[0]: column for column, vertices in found.items() if len(vertices) == 1}
        return self._columns_with[name]

    def _described(self, vertex: str) -> str:
        """Its id, with its name and its row if it has them."""
        table, row = self.network.vertex_table, self.network.vertex_rows.get(vertex)
        names = [name for name in self.network.names.get(vertex, ())[:1] if not vertex.startswith(name)]
        place = [] if table is None or row is None or table.label(row) in vertex else [table.label(row)]
        details = ", ".join(names + place)
        return f"{vertex!r} ({details})" if details else repr(vertex)
