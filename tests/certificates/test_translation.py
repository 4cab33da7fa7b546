"""One proof in each older version, as short as that version allows."""

import json
from dataclasses import replace

from cases import EXAMPLES, FIXTURES

import ddt


def test_the_shortest_proofs_of_the_versions_1_to_3_are_accepted():
    line = ddt.read(EXAMPLES / "van-and-drone.json")
    van, drone = line.agents
    short_range = replace(line, agents=[replace(van, range=20), drone])
    proofs = map(json.loads, (FIXTURES / "ddt-certificates-1-to-3.jsonl").read_text().splitlines())
    statuses = [ddt.verify(*pair).status for pair in zip((line, line, short_range), proofs, strict=True)]
    assert statuses == ["optimal", "optimal", "infeasible"]
