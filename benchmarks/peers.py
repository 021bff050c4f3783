"""Time our solvers beside other exact ones on the standard benchmarks, and print Markdown.

    python benchmarks/peers.py FOLDER --out results/peers
    python benchmarks/peers.py FOLDER --out results/sample --every 8 --sets dense pace

FOLDER is as for public_suites.py. The peers that CONTESTS names must be installed. Every solver
gets the same shuffled graph, and one run goes at a time. Finished runs are kept, so the peers are
timed once on a machine; after a change to ddbench, add --redo. With --stored, nothing is run.
"""

import argparse
import sys
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import pandas as pd
from public_suites import graph_files, read_index
from tabulate import tabulate

import ddbench

EASY = 0.5  # seconds; a graph that neither side needs longer for says little about speed


class Contest(NamedTuple):
    title: str
    suites: str  # of FOLDER; without any, the graphs are generated
    peers: str
    weights: str | None = None  # "own", or a rule
    ours: str = "hybrid-tuned"


SOLVER_FILES = {"ddo": str(Path(__file__).with_name("ddo.toml"))}  # those that are not shipped
CLIQUES = "clisat clisat:ordering=2 momc"
KAMIS = "kamis-weighted kamis-struction"
CONTESTS = {
    "dense": Contest("DIMACS, BHOSLIB, Sloane", "dimacs bhoslib sloane", f"pace {CLIQUES}"),
    "pace": Contest("PACE 2019", "pace2019", "pace"),
    "networks": Contest("Networks", "sparse", "pace"),
    "cubic": Contest("Random cubic, 250 to 300 vertices", "", "pace"),
    "kings": Contest("King's graphs, 70 by 70 at 80%", "", "pace"),
    "paper": Contest("The paper's 28 groups", "", CLIQUES),
    "diagrams": Contest("Four pure families, 130 vertices", "", "ddo", ours="dd dd-tuned"),
    "weighted": Contest("Auctions, kidney exchange, codes, REF", "weighted", "tsm-mwc", "own"),
    "weighted-dimacs": Contest("DIMACS, i mod 200 + 1", "dimacs", "tsm-mwc", "mod:200"),
    "weighted-sparse": Contest("UAI", "weighted-sparse", KAMIS, "own"),
    "weighted-networks": Contest("Networks, i mod 200 + 1", "sparse", KAMIS, "mod:200"),
}
GENERATED = {
    "cubic": {"families": "REG", "sizes": [250, 276, 300], "count": 2},
    "kings": {"families": "KING", "sides": 70, "count": 5},
    "paper": {"suite": "paper-test", "count": 1},
    "diagrams": {
        "families": ["ER", "WS", "BA", "HK"],
        "sizes": 130,
        "densities": [20, 30],
        "count": 1,
    },
}


def graphs_of(key: str, folder: Path) -> dict[str, object]:
    if key in GENERATED:
        return {graph.name: graph for graph in ddbench.generate(**GENERATED[key])}
    index = read_index(folder, CONTESTS[key].weights == "own")
    return graph_files(folder, index[index.suite.isin(CONTESTS[key].suites.split())])


def contest(runs: pd.DataFrame, solver: str, peers: list[str]) -> pd.DataFrame:
    """For each graph, our CPU time and the best peer's. A run with no proof counts as the limit."""
    runs = runs.assign(closed=runs.status == "optimal")
    runs["seconds"] = runs.cpu_time.where(runs.closed, runs.time_limit)
    fastest = runs.sort_values(["closed", "seconds"], ascending=[False, True])
    ours, peer = (
        fastest[fastest.solver.isin(side)].drop_duplicates("instance").set_index("instance")
        for side in ([solver], peers)
    )
    columns = ["closed", "seconds", "solver"]
    return ours[columns].join(peer[columns].add_suffix("_peer"), how="inner").sort_index()


def summary_row(title: str, times: pd.DataFrame) -> list[object]:
    decided = times[times.closed | times.closed_peer]
    hard = decided[decided[["seconds", "seconds_peer"]].max(axis=1) > EASY]
    speed = f"{geometric_mean(hard.seconds_peer / hard.seconds):.1f}" if len(hard) else ""
    only_peer = times.closed_peer & ~times.closed
    counts = len(times), times.closed.sum(), times.closed_peer.sum(), only_peer.sum(), len(hard)
    return [title, *counts, speed]


def losses(times: pd.DataFrame) -> list[list[str]]:
    behind = times[times.closed_peer & (times.seconds > times.seconds_peer.clip(lower=EASY))]
    return [
        [name, f"{row.seconds:.2f}" if row.closed else "open", f"{row.seconds_peer:.2f}", peer]
        for (name, row), peer in zip(behind.iterrows(), behind.solver_peer, strict=True)
    ]


def show(runs: dict[str, pd.DataFrame]) -> None:
    each = {}
    for key, its_runs in runs.items():
        ours, peers = CONTESTS[key].ours.split(), CONTESTS[key].peers.split()
        for solver in ours:
            title = CONTESTS[key].title + (f": {solver}" if len(ours) > 1 else "")
            each[title] = contest(its_runs, solver, peers)
    rows = [summary_row(title, times) for title, times in each.items()]
    headers = ["Set", "Graphs", "We close", "A peer closes", "Only a peer", "Hard", "Our speed"]
    print(tabulate(rows, headers, "pipe"))
    for title, times in each.items():
        print(f"\n{title}\n")
        if behind := losses(times):
            columns = ["Graph", "Ours", "Best peer", ""]
            print(tabulate(behind, columns, "pipe", disable_numparse=True), end="\n\n")
        print("Open for all:", ", ".join(times.index[~times.closed & ~times.closed_peer]) or "none")


def runs_of(key: str, options: argparse.Namespace) -> pd.DataFrame:
    """Each contest has its own result folder, as a graph may be in one with and without weights."""
    graphs = dict([*graphs_of(key, options.folder).items()][:: options.every])
    weights, out = CONTESTS[key].weights, options.out / key
    ours, peers = CONTESTS[key].ours.split(), CONTESTS[key].peers.split()
    if not options.stored:
        ddbench.run(
            graphs,
            ours + [SOLVER_FILES.get(peer, peer) for peer in peers],
            time_limit=options.time_limit,
            shuffle=options.shuffle,
            weighted=weights is not None,
            weights=None if weights == "own" else weights,
            redo=ours if options.redo else None,
            out=out,
        )
    runs = ddbench.load_results(out)
    alike = (runs.time_limit == options.time_limit) & (runs.shuffled == options.shuffle)
    return runs[alike & runs.instance.isin(graphs)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--sets", nargs="+", choices=CONTESTS, default=list(CONTESTS))
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--every", type=int, default=1, help="take every Nth graph, as a sample")
    parser.add_argument(
        "--no-shuffle", dest="shuffle", action="store_false", help="keep each file's own numbering"
    )
    parser.add_argument("--redo", action="store_true", help="time our solvers again")
    parser.add_argument("--stored", action="store_true", help="only print what --out holds")
    options = parser.parse_args()
    each = {key: runs_of(key, options) for key in options.sets}
    show(each)
    runs = pd.concat(each.values())
    failed = runs[runs.status.isin(["wrong", "error"])]
    for run in failed.itertuples():
        print(f"{run.instance}, {run.solver}: {run.status}: {run.message}", file=sys.stderr)
    ours = {solver for key in each for solver in CONTESTS[key].ours.split()}
    return int(failed.solver.isin(ours).any())


if __name__ == "__main__":
    sys.exit(main())
