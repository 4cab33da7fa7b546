from pathlib import Path
from typing import Any

import click

import ddt
from ddt.cli import options
from ddt.cli.fleet import print_fleet
from ddt.cli.terminal import say
from ddt.importing.options import WARNING
from ddt.io.display import counted
from ddt.io.endings import require_json_ending
from ddt.io.text import require_outputs

_PLACE = "An id, or coordinates X,Y (longitude first) to snap to the nearest vertex."


@click.command("import")
@click.argument("network", type=options.FILE)
@click.option("--fleet", required=True, type=options.FILE, metavar="FLEET", help="A table of agents, or polygons.")
@click.option("--source", required=True, metavar="X", help=_PLACE)
@click.option("--target", required=True, metavar="Y", help=_PLACE)
@click.option("--output", "-o", required=True, type=options.FILE, metavar="INSTANCE", help="Save the instance here.")
@click.option("--column", "columns", metavar="ROLE=HEADING", multiple=True, help="As in range=reach_km.")
@click.option("--from", "from_column", metavar="COLUMN", help="The column of an edge's first end.")
@click.option("--to", "to_column", metavar="COLUMN", help="The column of its other end.")
@click.option("--length", metavar="COLUMN", help="The column or attribute of its length.")
@click.option("--length-unit", metavar="UNIT", help="m, km, mi, ft, yd or nmi, where the file does not say.")
@click.option("--nodes", type=options.FILE, metavar="TABLE", help="A table of the vertices' coordinates.")
@click.option("--sites", type=options.FILE, metavar="POINTS", help="Add flights between these, for agents that fly.")
@click.option("--avoid", type=options.FILE, metavar="ZONES", multiple=True, help="Zones that no flight may enter.")
@click.option("--avoid-where", metavar="CONDITION", help="Avoid only the zones that match, as in lower=0.")
@click.option("--reserve", metavar="SHARE", help="The share of each range that stays unused, such as 15%.")
@click.option("--crs", help="Their coordinate system, such as EPSG:27700, where the file does not say.")
@click.option("--speed", help="For agents that have none, such as 20 or '60 km/h'.")
@click.option("--loading", metavar="TIME", help="The loading time of agents that have none, such as '2 min'.")
@click.option("--handover-at", metavar="CONDITION", help="Only at the sites or vertices that match, as in kind=clinic.")
@options.max_handovers
@click.option("--one-way", is_flag=True, help="Agents obey one-way streets, where the fleet does not say.")
@click.option("--overlap", is_flag=True, help="A polygon or circle also gets the edges that cross its border.")
@click.option("--encoding", help="Of files that are not Unicode, such as cp1250.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, where a table leaves it open.")
@click.option("--layer", metavar="NAME", help="The network's layer or sheet, where its file has several.")
@click.option("--join", metavar="DISTANCE", help="Join each line's ends to the lines within that, such as '2 m'.")
@click.option("--max-snap", metavar="DISTANCE", help="How far from the network a point may be, such as '5 km'.")
@click.option("--split-areas", is_flag=True, help="Make each connected part of an area without a start an agent.")
def command(network: Path, fleet: Path, output: Path, **given: Any) -> None:
    """Make an instance from a network and a fleet.

    NETWORK is GraphML, GeoJSON, a GeoPackage, a Shapefile, a table or workbook, an edge list, DIMACS or TNTP.
    A table or layer of points is a list of sites, with straight flights between them.
    """
    require_outputs([network, fleet, given["nodes"], given["sites"], *given["avoid"]], [output])
    require_json_ending(output)
    imported = ddt.import_network(network, fleet, **given)
    ddt.write(instance := imported.instance, output)
    edges, agents = counted(len(instance.edges), "edge"), counted(len(instance.agents), "agent")
    say(f"Wrote {output}: {len(instance.vertices):,} vertices, {edges}, {agents}")
    for note in imported.notes:
        if not note.startswith(WARNING):  # those are on standard error
            say(f"  {note}")
    say()
    print_fleet(instance)
