import json

import pytest
from import_cases import EDGES, FLEET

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
