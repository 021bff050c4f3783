"""Do `generate --hard-for` and `generate --favour` deliver? Run it on a quiet machine.

    python benchmarks/to_order.py hard      graphs that stay near their window under a new numbering
    python benchmarks/to_order.py favour    dd over ilp and ilp over dd, against the stock families
    python benchmarks/to_order.py against   graphs on which ilp or cpsat beats hybrid-tuned

Everything is kept in --out. The same command goes on, and gives an unfinished search a new budget.
"""

import argparse
import logging
import math
from pathlib import Path
from statistics import geometric_mean

import numpy as np

import ddbench
from ddbench.generators.favouring import FLOOR

RANDOM = ["ER", "WS", "BA", "HK", "ERWS", "ERBA", "ERHK", "WSBA", "WSHK", "BAHK"]
RANDOM += ["REG", "HYP", "UD"]
HEURISTIC, PLANTED = "local-search", ["RB", "SAT"]


def renumbered(graphs):
    """Under numberings that no search has seen, as a search's come from the runner's seeds."""
    rng = np.random.default_rng(2024)
    return {graph.name: graph.subgraph(rng.permutation(graph.n)) for graph in graphs}


def hard(options):
    low, high = map(float, options.seconds.split(":"))
    for solver in options.solvers:
        out, is_heuristic = options.out / f"hard-{solver}", solver == HEURISTIC
        graphs = ddbench.generate(
            hard_for=solver,
            seconds=(low, high),
            families=PLANTED if is_heuristic else options.families,
            count=options.count * (3 if is_heuristic else 1),
            budget=options.budget,
            out=out / "graphs",
        )
        times, optima = [], {graph.name: graph.optimum for graph in graphs}
        if graphs:
            seeds = 3 if is_heuristic else 1
            runs = ddbench.run(
                renumbered(graphs), solver, time_limit=2 * high, seeds=seeds, out=out
            )
            for run in runs.itertuples():
                hits = (at for at, value, _ in run.trace if value == optima[run.instance])
                proof = run.cpu_time if run.status == "optimal" else math.inf
                times.append(next(hits, math.inf) if is_heuristic else proof)
        near, inside = (sum(low / x <= time <= high * x for time in times) for x in (2, 1))
        print(
            f"{solver}: {len(graphs)} graphs; of {len(times)} new runs, {near} within a factor of "
            f"two of the window and {inside} inside it; short: {graphs.missing or 'none'}"
        )


def margins(graphs, out, limit, seeds):
    """By (winner, loser) and graph: the margin as `generate` defines it, and if it is a bound."""
    runs = ddbench.run(graphs, ["dd", "ilp"], time_limit=limit, seeds=seeds, shuffle=True, out=out)
    found = {("dd", "ilp"): {}, ("ilp", "dd"): {}}
    for name, own in runs.groupby("instance"):
        for winner, loser in found:
            won, lost = (own[own["solver"] == solver] for solver in (winner, loser))
            if (won["status"] == "optimal").all():
                margin = geometric_mean(lost["cpu_time"]) / geometric_mean(
                    won["cpu_time"].clip(FLOOR)
                )
                found[winner, loser][name] = margin, set(lost["status"]) != {"optimal"}
    return found


def favour(options):
    """The best stock graphs and the searched ones are all timed anew, in the same way."""
    out, limit = options.out / "favour", options.time_limit
    stock = ddbench.generate(families=RANDOM, sizes=100, densities=options.densities, count=1)
    stock += ddbench.generate(families=["KING", *PLANTED], sizes=100, count=2)
    for (winner, loser), own in margins(stock, out / "stock", limit, seeds=1).items():
        best = sorted(own, key=own.get)[-options.count :]
        found = ddbench.generate(
            favour=winner,
            over=loser,
            sizes=100,
            count=options.count,
            budget=options.budget,
            time_limit=limit,
            out=out / winner,
        )
        finalists = renumbered([*(graph for graph in stock if graph.name in best), *found])
        final = margins(finalists, out / f"{winner}-final", limit, seeds=3)[winner, loser]
        for name, (margin, is_bound) in sorted(final.items(), key=lambda item: item[1])[::-1]:
            kind = "searched" if name in found.orders else "stock"
            print(f"{winner} over {loser}: {'>=' * is_bound}{margin:.1f}  {kind}  {name}")


def against(options):
    for solver in options.rivals:
        found = ddbench.generate(
            favour=solver,
            over="hybrid-tuned",
            sizes=options.sizes,
            count=options.count,
            budget=options.budget,
            time_limit=options.time_limit,
            out=options.out / "against" / solver,
        )
        print(f"{solver} over hybrid-tuned: short: {found.missing or 'none'}")
        for name, order in found.orders.items():
            print(
                f"  {'>=' * order['is_lower_bound']}{order['margin']}  {name}  {order['seconds']}"
            )


def main():
    studies = {study.__name__: study for study in (hard, favour, against)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("study", choices=studies)
    parser.add_argument("--out", type=Path, default=Path("results/to-order"))
    parser.add_argument("--budget", type=float, default=900, help="seconds for each search")
    parser.add_argument("--count", type=int, default=2)
    parser.add_argument("--seconds", default="1:10", help="hard: the window")
    parser.add_argument("--solvers", nargs="+", default=["dd", "ilp", "hybrid-tuned", HEURISTIC])
    parser.add_argument("--families", nargs="+", default=["ER", "WS", "BA", "WSBA", "REG", "RB"])
    parser.add_argument("--densities", nargs="+", type=float, default=[3, 6, 12, 20, 30, 50, 70])
    parser.add_argument("--time-limit", type=float, default=20, help="favour and against")
    parser.add_argument("--rivals", nargs="+", default=["ilp", "cpsat"])
    parser.add_argument("--sizes", nargs="+", type=int, default=[200, 600])
    options = parser.parse_args()
    logging.basicConfig(level=logging.WARNING)
    studies[options.study](options)


if __name__ == "__main__":
    main()
