"""The steps of an import, in their order."""

import filecmp
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, cast

from ddt.core.errors import InputError
from ddt.core.instance import Instance
from ddt.core.numbers import approximate
from ddt.importing.accounts import account_for_everything
from ddt.importing.assemble import assemble
from ddt.importing.fleet import Member, read_fleet, wanted_fleet
from ddt.importing.fleet.parts import connected_members
from ddt.importing.flights import FlightNetwork, Sites
from ddt.importing.flights.junctions import flight_scale, join_sites
from ddt.importing.flights.sites import sites_alone, sites_beside, table_of_sites
from ddt.importing.flights.zone_shapes import read_zone_files
from ddt.importing.flights.zones import Zones
from ddt.importing.formats import described, read_table
from ddt.importing.handovers import handover_places
from ddt.importing.naming import names_of_places
from ddt.importing.network import Network
from ddt.importing.network.lengths import metres_for_speeds, note_speeds_without_units
from ddt.importing.network.places import Places, UnknownPlaceError
from ddt.importing.options import Notes, Options, some_of
from ddt.importing.summary import summarise, summarise_with_flights
from ddt.importing.topology import read_network


@dataclass(frozen=True)
class Inputs:
    """What the user gave: files, frames or graphs, and two places."""

    network: Any
    fleet: Any
    source: Any
    target: Any
    nodes: Any
    sites: Any
    avoid: Sequence[Any]

    def is_avoided(self, source: Any) -> bool:
        """Whether the source is one of the zones' too."""
        if not _is_file(source):
            return any(source is zones for zones in self.avoid)
        return any(filecmp.cmp(source, zones) for zones in self.avoid if _is_file(zones))


def _is_file(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and os.path.isfile(source)


def build_instance(given: Inputs, options: Options, notes: Notes) -> Instance:
    streets, sites, zones = _read_places(given, options, notes)
    first = streets or cast(Sites, sites).places
    network = first.network
    source = _find(given.source, "the source", streets, sites)
    target = _find(given.target, "the target", streets, sites)
    if source == target and str(given.source) != str(given.target):
        notes.warn(f"the source and the target are both the vertex {source!r}, so the delivery takes no time")
    if network.zones:
        _close_zones(network, {source, target} & first.vertices.keys())
        streets = first = Places(network, options)
    with described(given.fleet, "the fleet"):
        table = read_table(given.fleet, wanted_fleet(options), options, notes)
        members = read_fleet(table, first, options, sites.places if streets and sites else None)
        drivers, drones = _drivers_and_drones(members, streets is not None, sites is not None, notes)
        if streets and drivers:
            _keep_starts_out_of_zones(drivers, network.zones, {source, target}, notes)
            drivers = connected_members(streets, drivers, {"source": source, "target": target}, options.split_areas)
    metres = metres_for_speeds(network) if members[0].has_unit else None
    if metres is None:
        note_speeds_without_units(network, approximate(members[0].speed))
    if sites is None:
        instance = assemble(network, drivers, source, target, metres)
    else:
        flights = FlightNetwork(sites, zones, drones, flight_scale(network, metres))
        any_vertex = next(iter(first.vertices))  # the source and the target may be off the streets
        ground = None if streets is None else assemble(network, drivers, any_vertex, any_vertex, metres)
        instance = flights.instance(source, target, ground)
    instance = _with_names_and_rules(instance, network, streets is not None, sites, options)
    account_for_everything(options, notes)
    if sites is None:
        summarise(network, first.graph, source, target)
    else:
        summarise_with_flights(instance, network)
    return instance


def _read_places(given: Inputs, options: Options, notes: Notes) -> tuple[Places | None, Sites | None, Zones | None]:
    """The streets, the sites, or both; and the zones that flights between the sites must avoid."""
    if not given.avoid:
        notes.unused(options.avoid_where, "--avoid-where", "there is no --avoid")
    # A list of sites may pass for edges. A --column for sites then settles it, as no other table can be meant.
    is_said_to_be_sites = options.speaks_of_sites and given.sites is None and given.nodes is None
    if not (is_said_to_be_sites and (table := table_of_sites(given.network, options, notes))):
        notes.keep_only_warnings()
        try:
            network = read_network(given.network, given.nodes, options, notes)
        except InputError:
            notes.keep_only_warnings()
            if given.nodes is not None or (table := table_of_sites(given.network, options, notes)) is None:
                raise
        else:
            return _streets_with_sites(network, given, options)
    if given.sites is not None:
        raise InputError("--sites goes beside a network of edges, but the network is a list of sites too")
    with described(given.network, "the sites"):
        alone = sites_alone(table, options, notes, given.is_avoided(given.network))
    notes.unused(options.join, "--join", "there are only flights")
    notes.unused(options.one_way, "--one-way", "there are only flights")
    notes.unused(options.split_areas, "--split-areas", "there are only flights")
    sites = Sites(Places(alone, options), {site: site for site in alone.positions})
    return None, sites, _read_zones(given, alone, options)


def _streets_with_sites(network: Network, given: Inputs, options: Options) -> tuple[Places, Sites | None, Zones | None]:
    streets = Places(network, options)
    if given.sites is None:
        network.notes.unused(given.avoid or None, "--avoid", "there are no flights; give --sites")
        return streets, None, None
    beside = sites_beside(network, given.sites, options, given.is_avoided(given.sites))
    zones = _read_zones(given, beside, options)
    vertex_of = join_sites(beside, streets, zones)
    if network.vertices().keys() != streets.vertices.keys():  # a site got a street of its own
        streets = Places(network, options)
    return streets, Sites(Places(beside, options), vertex_of), zones


def _read_zones(given: Inputs, sites: Network, options: Options) -> Zones | None:
    return Zones(read_zone_files(given.avoid, sites, options), sites) if given.avoid else None


def _find(place: Any, what: str, streets: Places | None, sites: Sites | None) -> str:
    """A site if the place names one, or is a point that is nearer to one than to the streets."""
    if sites is None:
        return cast(Places, streets).find(place, what)
    if streets is None:
        return sites.places.find(place, what)
    with suppress(UnknownPlaceError):
        found = sites.places.locate(place, what)
        if isinstance(found, str) or sites.places.distance_to(found) < streets.distance_to(found):
            return sites.vertex_of[sites.places.find(place, what)]
    return streets.find(place, what)


def _with_names_and_rules(
    instance: Instance, network: Network, has_streets: bool, sites: Sites | None, options: Options
) -> Instance:
    names = names_of_places(set(instance.vertices), network if has_streets else None, sites)
    places = handover_places(instance, network, sites, options)
    if not names and places is None and options.max_handovers is None:
        return instance  # a copy of a large one takes seconds
    return replace(instance, names=names, handover_places=places, max_handovers=options.max_handovers)


def _drivers_and_drones(
    members: list[Member], has_streets: bool, has_sites: bool, notes: Notes
) -> tuple[list[Member], list[Member]]:
    """Where there are only sites, an agent flies unless the fleet says that it does not."""
    drones = [member for member in members if member.flies or (member.flies is None and not has_streets)]
    drivers = [member for member in members if member.flies is False or (member.flies is None and has_streets)]
    if has_sites and not drones:
        raise InputError("no agent flies between the sites; give the fleet a column flies, with yes for each drone")
    if not has_sites and not drivers:
        raise InputError("every agent flies, but there are no flights; give --sites")
    if left_out := [repr(member.name) for member in (drones if not has_sites else [] if has_streets else drivers)]:
        reason = "fly, and there are no --sites" if has_streets else "do not fly, and there are no streets"
        notes.warn(f"agents left out, as they {reason}: {len(left_out)} ({some_of(left_out)})")
    return drivers, drones


def _close_zones(network: Network, ends: set[str]) -> None:
    """Only the source and the target stay, as the package does not pass through those."""
    closed = network.zones - ends
    network.keep([link for link in network.links if link.u not in closed and link.v not in closed])
    if lost := ends - network.vertices().keys():
        raise InputError(f"{min(lost)!r} can be reached only through zones, which no route may pass")
    network.notes.count(len(closed), "zones below FIRST THRU NODE", "dropped, as no route may pass through them")
    if network.zones & ends:
        network.notes.add("the zones of the source and the target stay, so import again for other ends")


def _keep_starts_out_of_zones(members: list[Member], zones: set[str], ends: set[str], notes: Notes) -> None:
    for member in members:
        if member.start in zones - ends:
            raise InputError(f"{member.where}: the start {member.start!r} is a zone; give a node that routes may pass")
        if member.start is not None and zones & ends:
            notes.warn(
                "on its way to a pickup, an agent with a start may pass through the zone of the source or target"
            )
