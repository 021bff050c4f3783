"""From what size on the ILP closes one of the hybrid's subproblems sooner than `dd` does.

    python benchmarks/payoff.py reports/study/payoff.jsonl GRAPH...

The hybrid's calls under the paper's thresholds are listed, with the clique search answering them.
A random sample from each band of sizes then goes to the ILP and to `dd`, both with the incumbent
that the call had. Finished bands are kept in the file and not redone, and the tables show all.
"""

import argparse
import random
import statistics
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from ledger import Ledger
from paper_counts import SOLVERS
from tabulate import tabulate

import ddbench
from ddbench.plugins.specs import create_solver
from ddbench.solvers.engines.diagram.search import BranchAndBound, Learn
from ddbench.solvers.engines.mip.backend import search_thread
from ddbench.solvers.paper.dd import Dd
from ddbench.solvers.paper.ilp import Ilp
from ddbench.solvers.runs import set_run

LEAST_SIZES = (0, 80, 100, 120, 140, 160)  # each begins a band


class Call(NamedTuple):
    state: list[int]
    to_beat: int


def calls_by_band(graph: ddbench.Graph) -> dict[int, list[Call]]:
    hybrid, run = create_solver(SOLVERS["hybrid"]), set_run(graph.n)
    answer, bands = hybrid._node_solver(graph, run), defaultdict(list)

    def listing(state: list[int], to_beat: int, learn: Learn) -> None:
        bands[max(size for size in LEAST_SIZES if size <= len(state))].append(Call(state, to_beat))
        answer(state, to_beat, learn)

    BranchAndBound(graph, run, hybrid._strategy(run), listing).finish()
    return bands


def timed(graph: ddbench.Graph, call: Call, cap: float) -> dict[str, float]:
    """CPU seconds of each engine on one subproblem. Only `dd` is stopped at the cap."""
    subgraph = graph.subgraph(call.state)
    Dd().warm_up(subgraph)
    started = time.process_time()
    Ilp().optimise(subgraph, seed=0, at_least=call.to_beat)
    between, run = time.process_time(), set_run(subgraph.n, cap)
    run.report_size(call.to_beat)
    Dd().solve(subgraph, run)
    seconds = {"ilp": between - started, "dd": time.process_time() - between}
    return {"n": subgraph.n, **seconds, "stopped": run.objective < run.bound}


def total(bands: list[dict], engine: str) -> float:
    """The seconds that an engine would take for all the calls of these bands."""
    return sum(
        band["calls"] * statistics.fmean(each[engine] for each in band["sample"]) for band in bands
    )


def over(bands: list[dict]) -> str:
    return "over " * any(each["stopped"] for band in bands for each in band["sample"])


def tables(ledger: Ledger) -> str:
    graphs = defaultdict(list)
    for band in ledger:
        graphs[band["instance"]].append(band)
    by_band, by_least = [], []
    for least, end in zip(LEAST_SIZES, [*LEAST_SIZES[1:], None], strict=True):
        by_band.append([f"{least} to {end - 1}" if end else f"{least} or more"])
        for bands in graphs.values():
            own = [band for band in bands if band["least"] == least]
            calls = sum(band["calls"] for band in own)
            ilp, dd = (total(own, engine) / max(calls, 1) for engine in ("ilp", "dd"))
            by_band[-1].append(f"{calls:,}: {ilp:.2g} s, {over(own)}{dd:.2g} s" if own else "0")
    for least in (*LEAST_SIZES, float("inf")):
        by_least.append([f"{least}" if least in LEAST_SIZES else "no calls"])
        for bands in graphs.values():
            small = [band for band in bands if band["least"] < least]
            large = [band for band in bands if band["least"] >= least]
            by_least[-1].append(f"{over(small)}{total(small, 'dd') + total(large, 'ilp'):,.0f}")
    style = {"disable_numparse": True, "colalign": ["left", *["right"] * len(graphs)]}
    return "\n\n".join(
        [
            "Calls: the mean time of the ILP, and of dd",
            tabulate(by_band, ["Vertices", *graphs], "pipe", **style),
            "Predicted seconds for all these subproblems",
            tabulate(by_least, ["min_n_ilp", *graphs], "pipe", **style),
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("ledger", type=Path, help="the file that finished bands are added to")
    parser.add_argument("graphs", type=Path, nargs="*", help="none: only the tables")
    parser.add_argument("--sample", type=int, default=12, help="calls from each band")
    parser.add_argument("--cap", type=float, default=60, help="seconds for dd on one subproblem")
    options = parser.parse_args()
    ledger = Ledger(options.ledger)
    done = {(band["hash"], band["least"]) for band in ledger}
    for path in options.graphs:
        graph = ddbench.read_graph(path)
        Ilp().warm_up(graph)
        for least, calls in sorted(calls_by_band(graph).items()):
            if (graph.hash, least) not in done:
                chosen = random.Random(least).sample(calls, min(options.sample, len(calls)))
                sample = [timed(graph, call, options.cap) for call in chosen]
                where = {"instance": path.stem, "hash": graph.hash, "least": least}
                ledger.add(**where, calls=len(calls), sample=sample)
    print(tables(ledger))


if __name__ == "__main__":
    with search_thread():
        main()
