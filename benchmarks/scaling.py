"""The speed-up of one solve on threads, and on Dask workers on this machine. Prints Markdown.

    python benchmarks/scaling.py scaling.jsonl GRAPH... [--solver hybrid-tuned] [--count 2]

Times are wall-clock medians, and leave out the start of the cluster. Each run's record is appended
to the first file. The machine should have nothing else to do.
"""

import argparse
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
    parser.add_argument("--repeats", type=int, default=3)
    options, rows = parser.parse_args(), []
    for file in options.graphs:
        graph = ddbench.read_graph(file)

        def timed(graph: ddbench.Graph = graph, **how: object) -> list[ddbench.Result]:
            return [ddbench.solve(graph, options.solver, **how) for _ in range(options.repeats)]

        runs = [timed(), timed(threads=options.count)]
        with loopback_cluster(options.count) as cluster:
            runs.append(timed(scheduler=cluster.address))
        [(status, optimum)] = {(run.status, run.objective) for each in runs for run in each}
        with options.records.open("a") as records:
            records.writelines(f"{run.to_json()}\n" for each in runs for run in each)
        one, threads, workers = (median(run.wall_time for run in each) for each in runs)
        name = file.name.partition(".dimacs")[0]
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
