"""How much the schedule of `hybrid-tuned` loses against its best single engine.

    python benchmarks/engines.py FOLDER engines.jsonl

FOLDER is as for public_suites.py. Each exact engine runs alone, with presolve, the local searches
and the cheap bounds. It is stopped once it has taken as long as the fastest so far, the default
included, so a ratio is at least 1. Finished graphs are kept until the solvers' source changes.
"""

import argparse
from pathlib import Path
from statistics import geometric_mean

from ledger import Ledger, shuffled, solvers_digest
from one_engine import ENGINES, OneEngine
from peers import CONTESTS, EASY, graphs_of
from tabulate import tabulate

import ddbench

SETS = [key for key, contest in CONTESTS.items() if contest.ours == "hybrid-tuned"]
WORST = 10


def race(graph: ddbench.Graph, limit: float) -> dict[str, object]:
    default = ddbench.solve(graph, time_limit=limit)
    seconds = default.cpu_time if default.status == "optimal" else limit
    best, winner = seconds, None
    for engine in ENGINES if seconds > EASY else ():
        alone = ddbench.solve(graph, OneEngine(row=engine), time_limit=best)
        if alone.status == "optimal" and alone.cpu_time < best:
            best, winner = alone.cpu_time, engine
    return {"closed": default.status == "optimal", "default": seconds, "best": best, "by": winner}


def show(entries: list[dict[str, object]]) -> None:
    hard = [each for each in entries if each["default"] > EASY and (each["closed"] or each["by"])]
    hard.sort(key=lambda each: each["best"] / each["default"])
    ratios = [each["default"] / each["best"] for each in hard]
    print(f"{len(hard)} of {len(entries)} graphs are closed, and take the default over {EASY} s.")
    if hard:
        print(f"Its time over the best engine's is {geometric_mean(ratios):.2f} as a mean.\n")
        rows = [
            [each["set"], each["graph"], each["default"], each["best"], each["by"], ratio]
            for each, ratio in zip(hard[:WORST], ratios, strict=False)
        ]
        headers = ["Set", "Graph", "Default (s)", "Alone (s)", "Engine", "Ratio"]
        print(tabulate(rows, headers, "pipe", floatfmt=".2f"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("ledger", type=Path)
    parser.add_argument("--sets", nargs="+", choices=SETS, default=SETS)
    parser.add_argument("--time-limit", type=float, default=20)
    options = parser.parse_args()
    ledger, key = Ledger(options.ledger), f"{solvers_digest()} {options.time_limit}"
    done = {(each["set"], each["graph"]) for each in ledger if each["key"] == key}
    for which in options.sets:
        weights = CONTESTS[which].weights
        for name, given in graphs_of(which, options.folder).items():
            if (which, name) in done:
                continue
            rule = None if weights == "own" else weights
            if isinstance(given, Path):
                graph = ddbench.read_graph(given, weighted=weights is not None, weights=rule)
            else:
                graph = given
            ledger.add(
                key=key, set=which, graph=name, **race(shuffled(graph, 0), options.time_limit)
            )
    show([each for each in ledger if each["key"] == key and each["set"] in options.sets])


if __name__ == "__main__":
    main()
