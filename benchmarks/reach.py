"""The processor time of `reach`, against that of a solve for each place, whose answers it must equal.

python benchmarks/reach.py INSTANCE...

The solves run in this process, after their imports. The time to build each one's instance is not counted.
"""

import sys
from dataclasses import replace
from time import process_time

import ddt
from ddt.methods.portfolios import preload


def row(name: str) -> str:
    instance = ddt.read(name)
    began = process_time()
    arrivals = ddt.reach(instance, threads=1)
    together = process_time() - began
    one_by_one = 0.0
    for place, arrival in arrivals.items():
        own = replace(instance, target=place, positions={}, shapes={})
        began = process_time()
        result = ddt.solve(own, threads=1)
        one_by_one += process_time() - began
        assert arrival.proved and result.proved and arrival.time == result.time, place
        assert arrival.schedule is None or ddt.check(own, arrival.schedule).time == arrival.time, place
    cells = [f"`{name}`", f"{len(arrivals):,}", f"{together:.1f}", f"{one_by_one:.0f}", f"{one_by_one / together:.0f}"]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    preload()
    print("| Instance | Places | `reach` s | Solves s | Ratio |\n|---|--:|--:|--:|--:|")
    for argument in sys.argv[1:]:
        print(row(argument), flush=True)
