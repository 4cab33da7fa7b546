"""GraphML, and networkx graphs such as OSMnx makes."""

import math
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from ddt.core.errors import InputError
from ddt.core.instance import LONGITUDE_LATITUDE
from ddt.core.numbers import exact
from ddt.importing.network import Link, Network, Options
from ddt.importing.spreadsheet import key
from ddt.importing.tables import LENGTH_NAMES, X_NAMES, Y_NAMES

Data = Mapping[Any, Any]


def declared_encoding(data: bytes) -> str | None:
    """An editor that changes the encoding leaves the declaration as it was, so UTF-8 and UTF-16 there say nothing."""
    match = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", data)
    return match[1].decode() if match and not match[1].lower().startswith(b"utf") else None


def from_graphml(text: str, options: Options) -> Network:
    try:
        root = fromstring(text.lstrip())
    except DefusedXmlException:
        raise InputError("the XML declares entities, which are refused because they can expand without limit") from None
    except ParseError as error:
        raise InputError(f"not valid XML: {error}") from None
    graph = root.find("{*}graph")
    if graph is None:
        raise InputError("the XML is not GraphML: it has no graph element")
    keys = {element.get("id"): element for element in root.iterfind("{*}key")}
    names = {name: element.get("attr.name", name) for name, element in keys.items()}
    defaults = {
        kind: {
            names[name]: default
            for name, element in keys.items()
            if element.get("for", "all") in (kind, "all") and (default := element.findtext("{*}default")) is not None
        }
        for kind in ("graph", "node", "edge")
    }

    def data(element: Element, kind: str) -> Data:
        own = {names.get(item.get("key")): (item.text or "").strip() for item in element.iterfind("{*}data")}
        return defaults[kind] | own

    def required(element: Element, attribute: str) -> str:
        if (value := element.get(attribute)) is None:
            raise InputError(f"an element {element.tag.rpartition('}')[2]!r} has no {attribute!r}")
        return value.strip()

    directed = "true" if graph.get("edgedefault") == "directed" else "false"
    nodes = [(required(node, "id"), data(node, "node")) for node in graph.iterfind(".//{*}node")]
    edges = [
        (
            required(edge, "source"),
            required(edge, "target"),
            data(edge, "edge"),
            edge.get("directed", directed) == "true",
        )
        for edge in graph.iterfind(".//{*}edge")
    ]
    return _network(data(graph, "graph").get("crs"), nodes, edges, options)


def from_networkx(graph: Any, options: Options) -> Network:
    if len(set(map(str, graph))) < len(graph):
        raise InputError("two nodes of the graph have the same text, so they would be one vertex")
    nodes = ((str(node), data) for node, data in graph.nodes(data=True))
    edges = ((str(u), str(v), data, graph.is_directed()) for u, v, data in graph.edges(data=True))
    return _network(graph.graph.get("crs"), nodes, edges, options)


def _network(
    crs: object, nodes: Iterable[tuple[str, Data]], edges: Iterable[tuple[str, str, Data, bool]], options: Options
) -> Network:
    keyed = cache(lambda name: key(str(name)))
    network = Network(crs=str(crs) if crs else None)
    for vertex, data in nodes:
        attributes = {keyed(name): value for name, value in data.items()}
        x, y = (next((name for name in names if name in attributes), None) for names in (X_NAMES, Y_NAMES))
        if x and y:
            network.positions[vertex] = _float(attributes[x], vertex), _float(attributes[y], vertex)
            network.crs = network.crs or (LONGITUDE_LATITUDE if y.startswith("lat") else None)
    network.links = [
        Link(u, v, None, {keyed(name): value for name, value in data.items()}, is_arc) for u, v, data, is_arc in edges
    ]
    known = {name for link in network.links for name in link.attributes}
    length = key(options.length) if options.length else next((name for name in LENGTH_NAMES if name in known), None)
    if length is None:
        return network
    for link in network.links:
        what = f"edge {link.u!r}-{link.v!r}"
        if length not in link.attributes:
            raise InputError(f"{what} has no {options.length or length!r}; the edges have {', '.join(sorted(known))}")
        link.length = exact(link.attributes[length], f"{what}, {length}")
        if link.length < 0:
            raise InputError(f"{what}: the length is negative")
    network.notes.append(f"the length is the attribute {options.length or length!r}")
    network.length_name = length
    network.metres = Fraction(1) if crs and length == "length" else None  # as OSMnx has it
    return network


def _float(value: Any, vertex: str) -> float:
    try:
        if math.isfinite(number := float(value)):
            return number
    except (TypeError, ValueError):
        pass
    raise InputError(f"node {vertex!r}: the coordinate {value!r} is not a number")
