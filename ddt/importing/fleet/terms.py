"""An agent's speed, loading time, ready time and range, in the units of the instance.

Those are metres and seconds if the speeds have units. Otherwise a length stays in the network's own unit.
"""

from fractions import Fraction

from ddt.core.errors import InputError
from ddt.importing.fleet.columns import Columns
from ddt.importing.network import Network
from ddt.importing.options import Options
from ddt.importing.tables import Row
from ddt.importing.tables.roles import LOADING, RANGE, READY, SPEED, Role
from ddt.importing.tables.units import LENGTHS, SPEEDS, TIMES, factor, quantity, split_unit

_UNLIMITED = ("unlimited", "inf", "infinite", "infinity", "\N{INFINITY}")


class Terms:
    def __init__(self, columns: Columns, network: Network, options: Options) -> None:
        self.columns, self.network, self.options = columns, network, options

    def _given(self, row: Row, role: Role, default: object) -> tuple[Fraction, str | None, str] | None:
        """The number, its unit, and where it stands."""
        table = self.columns.table
        if (column := self.columns.filled(row, role)) is not None:
            return *table.quantity(row, column), table.where(row, column)
        return None if default is None else (*quantity(default, f"--{role.name}"), f"--{role.name}")

    def speed(self, row: Row) -> tuple[Fraction, bool]:
        """And whether it has a unit."""
        where = self.columns.table.label(row)
        if (given := self._given(row, SPEED, self.options.speed)) is None:
            raise InputError(f"{where}: there is no speed; give one, --column speed=HEADING, or a default with --speed")
        value, unit, origin = given
        if unit and origin == "--speed" and "/" in split_unit(str(self.options.speed))[0]:
            raise InputError(f"--speed: {self.options.speed!r} may be two values or a fraction; give one number")
        if value <= 0:
            raise InputError(f"{where}: the speed must be above zero")
        return value * (factor(unit, SPEEDS, where) if unit else 1), unit is not None

    def loading(self, row: Row, speed_has_unit: bool) -> Fraction | None:
        return self._time(row, LOADING, self.options.loading, speed_has_unit)

    def ready(self, row: Row, speed_has_unit: bool) -> Fraction | None:
        """None for zero too, so that a fleet that is ready at once needs no newer format."""
        return self._time(row, READY, None, speed_has_unit) or None

    def _time(self, row: Row, role: Role, default: object, speed_has_unit: bool) -> Fraction | None:
        if (given := self._given(row, role, default)) is None:
            return None
        value, unit, where = given
        if value < 0:
            raise InputError(f"{where}: the {role.name} time must be zero or more")
        if value and unit and not speed_has_unit:
            raise InputError(
                f"{where}: the {role.name} time has a unit, but the speed has none; give both or neither one"
            )
        if value and speed_has_unit and not unit:
            self.network.notes.warn(f"a {role.name} time without a unit is taken as seconds; write one, as in '2 min'")
        return value * (factor(unit, TIMES, where) if unit else 1)

    def range(self, row: Row, speed_has_unit: bool) -> Fraction | None:
        """Less the reserve."""
        whole = self._whole_range(row, speed_has_unit)
        return None if whole is None else whole * (1 - self.options.reserve_share)

    def _whole_range(self, row: Row, speed_has_unit: bool) -> Fraction | None:
        column = self.columns.filled(row, RANGE)
        if column is None or row.cells[column].lower() in _UNLIMITED:
            return None
        table, network = self.columns.table, self.network
        (value, unit), where = table.quantity(row, column), table.where(row, column)
        if value <= 0:
            raise InputError(f"{where}: the range must be above zero; leave the cell empty for no limit")
        if unit is None:
            metres = network.metres or Fraction(1)
            if speed_has_unit or network.metres:
                name = next((name for name in LENGTHS if LENGTHS[name] == metres), "the map's unit")
                network.notes.warn(f"a range without a unit is taken in {name}; write one, as in '20 km'")
            return value * metres if speed_has_unit else value
        in_metres = value * factor(unit, LENGTHS, where)
        if speed_has_unit:
            return in_metres
        if network.metres is None:
            raise InputError(f"{where}: the range has a unit, but the network's lengths have none; give --length-unit")
        return in_metres / network.metres
