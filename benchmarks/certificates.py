"""The size of each instance's certificate, and the time to make it and to verify it.

python benchmarks/certificates.py INSTANCE_OR_FOLDER...
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import ddt
from ddt.io.files import instance_files

TIME_LIMIT = 10


def main() -> None:
    print("| Instance | Labels | kB | Solve s | Verify s |\n|---|--:|--:|--:|--:|")
    with TemporaryDirectory() as scratch:
        for path in instance_files(sys.argv[1:]):
            instance, file = ddt.read(path), Path(scratch, "proof.json")
            result, certificate = ddt.certify(instance, time_limit=TIME_LIMIT)
            ddt.write(certificate, file)
            size = f"{sum(map(len, certificate.labels.values())):,} | {file.stat().st_size / 1000:,.1f}"
            if not result.proved:
                print(f"| `{path.stem}` | {size} | gap {result.gap:.0%} | - |", flush=True)
                continue
            began = perf_counter()
            assert ddt.verify(instance, file).status == result.status
            print(f"| `{path.stem}` | {size} | {result.seconds:.2f} | {perf_counter() - began:.2f} |", flush=True)


if __name__ == "__main__":
    main()
