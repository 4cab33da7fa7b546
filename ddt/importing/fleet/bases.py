"""The bases of a fleet that is given as points: a layer, a WKT column, or two columns of coordinates."""

from ddt.core.errors import InputError
from ddt.importing.network import Network
from ddt.importing.network.georeferencing import positions_beside, system_beside
from ddt.importing.options import Options
from ddt.importing.tables import Table


def base_points(table: Table, network: Network, options: Options) -> dict[int, str]:
    """By the number of each row that has one, as a place `X Y` on the network."""
    positions = positions_beside(network, table, options)
    points = {row.number: point for row in table.rows if (point := positions.of(row))}
    if not points:
        return {}
    if not network.positions:
        raise InputError("the fleet's points need a network with coordinates; give --nodes")
    system = system_beside(network, positions.stated, list(points.values()), "points of the fleet")
    moved = system.converted(list(points.values()), network.system).tolist()
    return {number: f"{x} {y}" for number, (x, y) in zip(points, moved, strict=True)}
