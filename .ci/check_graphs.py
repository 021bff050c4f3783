"""Check a folder of graph files against its index.csv.

    python .ci/check_graphs.py FOLDER [--time-limit SECONDS]

The index has the columns file, n, m, optimum and complement (yes or no). Each file's first graph
must give its n and m, and weights are ignored. A solver that finishes must give the optimum; one
that does not must give a set and a bound on either side of it.
"""

from __future__ import annotations

import argparse
import csv
import sys
from pathlib import Path

import ddbench


def check(folder: Path, row: dict[str, str], solver: str, time_limit: float) -> tuple[bool, str]:
    graph = ddbench.read_graph(folder / f"{row['file']}#1", weighted=False)
    if (graph.n, graph.m) != (int(row["n"]), int(row["m"])):
        return False, f"read n={graph.n} m={graph.m}, expected n={row['n']} m={row['m']}"
    if row["complement"] == "yes":
        graph = graph.complement()
    result = ddbench.solve(graph, solver, time_limit)
    optimum = int(row["optimum"])
    answer = f"{result.status}, set {result.objective}, bound {result.bound}, optimum {optimum}"
    if result.status == "optimal":
        return result.objective == optimum, answer
    return result.status == "timeout" and result.objective <= optimum <= result.bound, answer


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--solver", default="hybrid-tuned")
    parser.add_argument("--time-limit", type=float, default=3.0, help="seconds for each graph")
    options = parser.parse_args()
    with (options.folder / "index.csv").open(newline="", encoding="utf-8") as index:
        rows = list(csv.DictReader(index))
    passed = 0
    for row in rows:
        try:
            good, report = check(options.folder, row, options.solver, options.time_limit)
        except ddbench.InputError as error:
            good, report = False, str(error)
        passed += good
        print(f"{'ok  ' if good else 'FAIL'} {row['file']}: {report}", flush=True)
    print(f"{passed} of {len(rows)} graphs agree with the index")
    return 0 if rows and passed == len(rows) else 1


if __name__ == "__main__":
    sys.exit(main())
