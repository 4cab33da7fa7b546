"""The rounded rows for ranges, and the exact rows that back them up."""

from itertools import accumulate, combinations, pairwise
from random import Random

import pytest

import ddt
from ddt.models.data import ranges
from ddt.models.data.network import plain_network
from ddt.models.data.ranges import Ranges
from ddt.models.data.travel import Travel


def ranges_on_a_road(lengths, reach, most_steps):
    """The rows for one drone on a road with the vertices 0, 1, 2 and so on. It starts at 0, and must return."""
    stops = [str(v) for v in range(len(lengths) + 1)]
    drone = ddt.Agent("drone", 3, vertices=stops, start="0", range=reach, returns=True)
    edges = [(u, v, length) for (u, v), length in zip(pairwise(stops), lengths, strict=True)]
    numbered = ddt.Instance("0", stops[-1], [drone], edges=edges).numbered
    network = plain_network(numbered, [Travel(numbered, 0)], 10**9, ddt.Limits())
    return Ranges(numbered, network, most_steps, ddt.Limits())


@pytest.mark.parametrize("most_steps", [5, 10**6])
def test_a_rounded_row_admits_every_leg_that_is_in_range(most_steps):
    rng = Random(0)
    for _ in range(30):
        lengths = [rng.randint(1, 50) for _ in range(6)]
        positions = [0, *accumulate(lengths)]
        farthest = rng.randint(1, 6)
        row = ranges_on_a_road(lengths, 2 * positions[farthest], most_steps).rows[0]
        assert row.most <= most_steps
        for pickup, dropoff in combinations(range(farthest + 1), 2):
            ride = sum(row.rides[arc] for arc in pairwise(range(pickup, dropoff + 1)))
            assert row.boardings[pickup] + ride + row.alightings[dropoff] <= row.most


def test_a_leg_that_is_too_long_gets_a_row_once_and_is_a_fault_of_the_engine_after_that(monkeypatch):
    monkeypatch.setattr(ranges, "_FEW_STOPS", 0)
    rows = ranges_on_a_road([10, 10, 11], reach=61, most_steps=2)
    assert rows.caveat is not None
    assert rows.rows_against(ddt.Schedule([ddt.Leg("drone", [*"012"])])) == []
    too_long = ddt.Schedule([ddt.Leg("drone", [*"0123"])])
    [row] = rows.rows_against(too_long)
    assert (row.vertex, row.boards, row.others) == (0, True, [1, 2])
    with pytest.raises(ddt.MethodError, match="out of range"):
        rows.rows_against(too_long)


def test_a_detour_that_breaks_the_range_is_cut_short():
    detour = ddt.Schedule([ddt.Leg("drone", [*"01012"])])
    [leg] = ranges_on_a_road([10, 10], reach=40, most_steps=100).without_detours(detour).legs
    assert list(leg.route) == [*"012"]
