"""Write the optima proven in some results into a folder's manifest.

    python benchmarks/record_optima.py instances/paper-test results

Graphs are matched by hash. If any run disagrees with an optimum, nothing is written.
"""

import argparse
import dataclasses
import sys
from collections import defaultdict
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.instances.manifest import ManifestEntry, read_manifest, write_manifest
from ddbench.records.result import Result
from ddbench.records.store import read_results


def with_optimum(entry: ManifestEntry, runs: list[Result]) -> ManifestEntry:
    claims = {run.objective for run in runs if run.status == "optimal" and run.verified}
    optimum = max(claims, default=None) if entry.optimum is None else entry.optimum
    for run in runs:
        if run.status == "wrong":
            raise InputError(f"{entry.file}: {run.solver} is marked wrong ({run.message})")
        if optimum is not None and not run.objective <= optimum <= run.bound:
            raise InputError(f"{entry.file}: {run.solver} contradicts the optimum {optimum}")
    return dataclasses.replace(entry, optimum=optimum)


def record_optima(folder: Path, results: list[Path]) -> str:
    before = list(read_manifest(folder).values())
    if not before:
        raise InputError(f"{folder} has no manifest")
    runs = defaultdict(list)
    for run in read_results(results):
        runs[run.instance_hash].append(run)
    after = [with_optimum(entry, runs[entry.hash]) for entry in before]
    write_manifest(folder, after)
    added = sum(old != new for old, new in zip(before, after, strict=True))
    known = sum(entry.optimum is not None for entry in after)
    return f"Added {added} optima; {known} of {len(after)} graphs now have one."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="the folder that holds manifest.jsonl")
    parser.add_argument("results", type=Path, nargs="+", help="result folders or record files")
    arguments = parser.parse_args()
    try:
        print(record_optima(arguments.folder, arguments.results))
    except InputError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
