import json

import pytest
from import_cases import DRONE, EDGES, FLEET, PLACES, table

import ddt


@pytest.fixture
def load(tmp_path):
    """Import from text, bytes or GeoJSON, by way of a file; or from any other object as it is."""

    def run(network=EDGES, fleet=FLEET, source="Aå", target="C", nodes=None, saved_as="utf-8", **options):
        def file(name, given):
            given = json.dumps(given) if isinstance(given, dict) else given
            if not isinstance(given, str | bytes):
                return given
            (tmp_path / name).write_bytes(given.encode(saved_as) if isinstance(given, str) else given)
            return tmp_path / name

        return ddt.import_network(
            file("network", network), file("fleet", fleet), source, target, nodes=file("nodes", nodes), **options
        )

    return run


@pytest.fixture
def fly(load, tmp_path):
    """The same for sites, which are three in Norway by default. `avoid` may be a list."""

    def file(name, given):
        (tmp_path / name).write_text(given if isinstance(given, str) else json.dumps(given), encoding="utf-8")
        return tmp_path / name

    def run(network=None, fleet=DRONE, source="A", target="B", sites=None, avoid=(), **options):
        listed = avoid if isinstance(avoid, list | tuple) else [avoid]
        zones = [file(f"zones{number}", given) for number, given in enumerate(listed, 1)]
        sites = sites and file("sites", sites)
        return load(network or table(PLACES), fleet, source, target, sites=sites, avoid=zones, **options)

    return run
