"""What a call of `ddbench.solve` costs on a small graph, as in the loop of another algorithm.

    python benchmarks/small_calls.py [--yardstick PROGRAM] [--cold] [--whole] [--calls N]

Each call has the same `Graph` and new weights. All contenders get the same weights in turn, and
their optima must agree. Times are mean CPU seconds of the whole call, so use a quiet machine.

PROGRAM is a plain C++ version of the paper's diagram search. Called as `PROGRAM dd FILE SECONDS`,
it prints the objective, 1 if that is proven, its nodes and its CPU seconds.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import networkx as nx
import numpy as np

import ddbench
from ddbench.generators.families import generate_graph
from ddbench.solvers.tuned.solver import HybridTuned

SMALL = "ER-150-30 ER-130-20 WS-150-20 WS-180-30 BA-200-30 HK-200-30 ERBA-130-20 BAHK-110-14"
TIMES_NETWORKX = {30: 1, 100: 20}  # by the number of vertices
GRAPHS = 3  # of each size
SCALE = 10**6  # networkx takes only whole weights
COLD_SECONDS = 300


class Idle(ddbench.Solver):
    """What is left of a call without its search."""

    takes_weights = True

    def solve(self, graph, run):
        pass


def timed(function, *arguments, **keywords):
    started = time.process_time()
    answer = function(*arguments, **keywords)
    return answer, time.process_time() - started


def show(title, ratio, least=None, most=None):
    is_met = ratio >= least if least else ratio <= most
    target = f"at least {least}" if least else f"at most {most}"
    print(f"  {title:42}{ratio:8.2f}   {target}: {'met' if is_met else 'MISSED'}", flush=True)


def loop(n, problem, calls, *, whole):
    """The mean seconds of a call, by contender."""
    times = {name: [] for name in ("networkx", "hybrid-tuned", "clique", "harness", "no search")}
    random, idle = np.random.default_rng(n), Idle()
    HybridTuned().warm_up(ddbench.Graph(n, weights=range(1, n + 1)))  # so that none is interpreted
    for seed in range(GRAPHS):
        network = nx.gnp_random_graph(n, 0.5, seed)
        graph = ddbench.Graph.from_networkx(network)
        network = network if problem == "clique" else nx.complement(network)
        for call in range(-3, calls):  # the first few load the kernels
            floats = random.random(n)
            rounded = np.ceil(floats * SCALE).astype(int)
            nx.set_node_attributes(network, dict(enumerate(rounded.tolist())), "weight")
            (_, optimum), seconds = timed(nx.max_weight_clique, network)
            spent, asked = {"networkx": seconds}, {"weights": rounded if whole else floats}
            for solver in ("clique", "hybrid-tuned")[:: 1 if call % 2 else -1]:
                found, spent[solver] = timed(ddbench.solve, graph, solver, problem=problem, **asked)
                assert abs(found.objective * (1 if whole else SCALE) - optimum) <= n
                if solver == "hybrid-tuned":
                    spent["harness"] = spent[solver] - found.cpu_time
            spent["no search"] = timed(ddbench.solve, graph, idle, problem=problem, **asked)[1]
            for name, seconds in spent.items() if call >= 0 else ():
                times[name].append(seconds)
    return {name: statistics.mean(each) for name, each in times.items()}


def against_networkx(calls, *, whole):
    for n, least in TIMES_NETWORKX.items():
        for problem in ("independent-set", "clique"):
            mean = loop(n, problem, max(calls * 30 // n, 1), whole=whole)
            figures = ", ".join(f"{name} {1000 * seconds:.3f}" for name, seconds in mean.items())
            print(f"G({n}, 0.5), {problem}, ms: {figures}")
            show("networkx over the default solver", mean["networkx"] / mean["hybrid-tuned"], least)
            show("the default solver over clique", mean["hybrid-tuned"] / mean["clique"], most=1.3)


def against_yardstick(program, folder):
    ratios = []
    for name in SMALL.split():
        family, n, density = name.split("-")
        graph, file = generate_graph(family, int(n), int(density), 0), folder / f"{name}.dimacs"
        graph = graph.subgraph(np.random.RandomState(0).permutation(graph.n))
        ddbench.write_graph(graph, file)
        printed = subprocess.check_output([program, "dd", file, "1e9"], text=True)
        optimum, _, _, seconds = map(float, printed.split())
        runs = ddbench.run(graph, "dd-tuned", seeds=5, out=folder / name)
        assert set(zip(runs["status"], runs["objective"], strict=True)) == {("optimal", optimum)}
        ours = runs["cpu_time"].median()
        print(f"{name:12} yardstick {seconds:7.3f} s, dd-tuned {1000 * ours:7.2f} ms", flush=True)
        ratios.append(seconds / ours)
    show("yardstick over dd-tuned, geometric mean", statistics.geometric_mean(ratios), 210)


def until_compiled():
    """Run in a process whose cache is empty."""
    graph = ddbench.Graph.from_networkx(nx.gnp_random_graph(30, 0.5, 0))
    random, started, calls, is_plain = np.random.default_rng(0), time.monotonic(), 0, True
    while is_plain and time.monotonic() - started < COLD_SECONDS:
        calls += 1
        is_plain = "compiled" in ddbench.solve(graph, weights=random.random(30)).stats
    state = "MISSED, still in plain Python" if is_plain else "met, compiled"
    print(f"A cold cache: {state} after {calls:,} calls and {time.monotonic() - started:.1f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--yardstick", type=Path, metavar="PROGRAM")
    parser.add_argument("--cold", action="store_true", help="also loop on an empty kernel cache")
    parser.add_argument("--whole", action="store_true", help="whole weights, in place of floats")
    parser.add_argument("--calls", type=int, default=100, help="on each graph of 30 vertices")
    arguments = parser.parse_args()
    against_networkx(arguments.calls, whole=arguments.whole)
    with tempfile.TemporaryDirectory() as folder:
        if arguments.yardstick:
            against_yardstick(arguments.yardstick.resolve(), Path(folder))
        if arguments.cold:
            code = "import small_calls; small_calls.until_compiled()"
            cold = os.environ | {"DDBENCH_CACHE_DIR": folder}
            subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parent, env=cold)


if __name__ == "__main__":
    main()
