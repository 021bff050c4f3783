"""The speed-up of one solve on threads, and on Dask workers on this machine. Prints Markdown.

    python benchmarks/scaling.py scaling.jsonl GRAPH... [--solver hybrid-tuned] [--count 2]

Times are wall-clock medians, and leave out the start of the cluster. Each run's record is appended
to the first file. The machine should have nothing else to do.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from statistics import median

from loopback import loopback_cluster
from tabulate import tabulate

import ddbench


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("records", type=Path)
    parser.add_argument("graphs", type=Path, nargs="+")
    parser.add_argument("--solver", default="hybrid-tuned")
    parser.add_argument("--count", type=int, default=2, help="of threads, and of workers")
    parser.add_argument("--repeats", type=int, default=5)
    options, rows = parser.parse_args(), []
    for file in options.graphs:
        graph, name = ddbench.read_graph(file), file.name.partition(".dimacs")[0]
        with loopback_cluster(options.count) as cluster:
            # The three take turns, so that a machine whose speed drifts favours none.
            ways = [{}, {"threads": options.count}, {"scheduler": cluster.address}]
            rounds = [
                [ddbench.solve(graph, options.solver, **way) for way in ways]
                for _ in range(options.repeats)
            ]
        runs = list(zip(*rounds, strict=True))
        [(status, optimum)] = {(run.status, run.objective) for each in runs for run in each}
        with options.records.open("a") as records:
            named = (replace(run, instance=name) for each in runs for run in each)
            records.writelines(f"{run.to_json()}\n" for run in named)
        one, threads, workers = (median(run.wall_time for run in each) for each in runs)
        rows.append(
            [name, f"{optimum} ({status})", one, threads, one / threads, workers, one / workers]
        )
    titles = [
        "Graph",
        "Set",
        "One thread (s)",
        "Threads (s)",
        "Speed-up",
        "Workers (s)",
        "Speed-up",
    ]
    print(tabulate(rows, titles, "pipe", floatfmt=".2f"))


if __name__ == "__main__":
    main()
