"""Small networks and fleets for the tests of the importer."""

import networkx as nx
from pyproj import Geod, Transformer

import ddt

EDGES = "from,to,length,kind\nAå,B,1250.5,road\nB,C,800.25,rail\nC,D,90,road\nAå,D,2400,road\n"
NODES = "id,x,y\nAå,0,0\nB,1000.5,0\nC,1500,600\nD,1500,700\n"
KINDS = "from,to,length,kind,road class\na,b,1,road,A\nb,c,1,rail,A\nc,d,1,road,B\n"
FLEET = "name,speed,where\nvän,12.5,kind=road\ntrain,30,kind=rail\nfoot,1,\n"
ANYWHERE = "name,speed\nfoot,1\n"
WALKER = "name,speed\nfoot,1 m/s\n"

A, B, C = (10.7, 59.9), (10.71, 59.9), (10.72, 59.9)
STEP = 559.683  # metres from A to B, and from B to C


def noted(imported, text):
    return any(text in note for note in imported.notes)


def warned(imported, text):
    return any(note.startswith("warning: ") and text in note for note in imported.notes)


def seconds(imported):
    time = ddt.solve(imported.instance).time
    return None if time is None else float(time)


def area(instance, name):
    numbered = instance.numbered
    return {numbered.names[vertex] for vertex in numbered.areas[numbered.agent_names.index(name)]}


def features(kind, *rows, crs=None):
    listed = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": shape}, "properties": own} for shape, own in rows
    ]
    system = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return {"type": "FeatureCollection", "features": listed, **system}


def lines(*shapes, crs=None):
    return features("LineString", *((shape, {}) for shape in shapes), crs=crs)


def box(west, east, south=49, north=51):
    return [[[west, south], [east, south], [east, north], [west, north], [west, south]]]


def moved(points, crs):
    return list(Transformer.from_crs(4326, crs, always_xy=True).itransform(points))


def street(crs, stated=None, **lengths):
    graph = nx.Graph([("a", "b", lengths), ("b", "c", lengths)], crs=stated or crs)
    for name, (x, y) in zip("abc", moved([A, B, C], crs), strict=True):
        graph.add_node(name, x=x, y=y)
    return graph


GLOBE = Geod(ellps="WGS84")
PLACES = {"A": (10.0, 60.0), "B": (10.4, 60.0), "C": (10.2, 60.2)}
DRONE = "name,speed\ndrone,1 m/s\n"


def apart(*points):
    return GLOBE.line_length(*zip(*points, strict=True))


def table(places, header="name,lon,lat"):
    return "\n".join([header, *(f"{name},{x},{y}" for name, (x, y) in places.items())])
