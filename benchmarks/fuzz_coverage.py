"""The share of the branches of the solvers, the bounds and `auto` that the default fuzzing stream reaches.

    python benchmarks/fuzz_coverage.py [COUNT]

The fuzzer runs each method in a child process. Here the same cases and methods run in this one, where they are traced.
"""

import sys
from contextlib import suppress

from coverage import Coverage

SOLVING = ["*/ddt/solvers/*"]


def run_stream(count: int) -> None:
    import ddt
    from ddt.generators.terms import TERM_NAMES
    from ddt.methods.solve import run
    from ddt.methods.table import find_method
    from ddt.validation.fuzzing.cases import Stream
    from ddt.validation.fuzzing.hunt import fuzzed_by_default
    from ddt.validation.running.trials import find_trial

    for case in map(Stream(features=tuple(TERM_NAMES)).case, range(count)):
        for name in fuzzed_by_default():
            if name == "certificate":
                ddt.certify(case.instance, time_limit=2)
            elif not name.startswith(("cpsat-", "milp")):  # these run none of that code, or the same as `cpsat`
                method, load = find_trial(name) if "@" in name else (find_method(name), find_method(name).load)
                seconds = 0.2 if name.startswith(("treewidth", "enumerate")) else 2
                with suppress(ddt.NotApplicableError):
                    method.require_applicable(case.instance)
                    run(name, load(), case.instance, ddt.Limits(time_limit=seconds, threads=1))


def main() -> None:
    tracer = Coverage(branch=True, include=SOLVING, data_file=None)
    with tracer.collect():
        run_stream(int(sys.argv[1]) if sys.argv[1:] else 1000)
    tracer.report(show_missing=True, skip_covered=True)
    exits = [pair for file in tracer.get_data().measured_files() for pair in tracer.branch_stats(file).values()]
    taken, total = sum(taken for _, taken in exits), sum(total for total, _ in exits)
    print(f"{taken} of {total} branches are taken: {taken / total:.1%}")


if __name__ == "__main__":
    main()
