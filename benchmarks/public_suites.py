"""Run solvers on the standard benchmarks, and check every set and bound against the known optimum.

    python benchmarks/public_suites.py FOLDER --out results/public --time-limit 5
    DDBENCH_CHECKED=1 python benchmarks/public_suites.py FOLDER --solvers clique dd-tuned \\
        --most-vertices 16384 --time-limit 1 --out results/checked

FOLDER holds SUITE/NAME.dimacs.xz, and an index.csv with the columns suite, name, n and optimum.
--weighted takes the weighted suites instead of the others. Finished runs are kept and not redone.
The exit code is 1 if a run failed, or if its set and bound do not enclose the optimum.
"""

import argparse
import sys
from pathlib import Path

import pandas as pd

import ddbench


def read_index(folder: Path, weighted: bool = False) -> pd.DataFrame:
    index = pd.read_csv(folder / "index.csv", index_col="name")
    return index[index.suite.str.startswith("weighted") == weighted]


def graph_files(folder: Path, index: pd.DataFrame) -> dict[str, Path]:
    return {name: folder / suite / f"{name}.dimacs.xz" for name, suite in index.suite.items()}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--solvers", nargs="+", default=["hybrid-tuned"])
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--most-vertices", type=int, default=sys.maxsize)
    parser.add_argument("--every", type=int, default=1, help="take every Nth graph, as a sample")
    parser.add_argument("--weighted", action="store_true")
    options = parser.parse_args()
    index = read_index(options.folder, options.weighted)
    index = index[index.n <= options.most_vertices].iloc[:: options.every]
    files = graph_files(options.folder, index)
    settings = {"time_limit": options.time_limit, "weighted": options.weighted, "out": options.out}
    runs = ddbench.run(files, options.solvers, **settings)
    runs["suite"], runs["known"] = (runs.instance.map(index[key]) for key in ("suite", "optimum"))
    contradicts = (runs.objective > runs.known) | (runs.bound < runs.known)
    bad = runs[contradicts | ~runs.status.isin(["optimal", "timeout"])]
    print(pd.crosstab([runs.solver, runs.suite], runs.status), end="\n\n")
    print(f"{len(runs) - len(bad)} of {len(files) * len(options.solvers)} runs are sound")
    if len(bad):
        print(bad[["instance", "solver", "status", "objective", "bound", "known", "message"]])
    return int(len(bad) > 0 or len(runs) < len(files) * len(options.solvers))


if __name__ == "__main__":
    sys.exit(main())
