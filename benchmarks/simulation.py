"""Predict the efficiency of one solve on many Dask workers, from one core. Prints Markdown.

    python benchmarks/simulation.py GRAPH [--workers 16 64 256]

For each number of workers the whole clique search is carried out, task by task, by the code
that deals tasks out on a cluster. Each task's measured time is entered on the clock of a
simulated worker. One scheduler sends and receives the tasks in turn, at the cost that is measured
first on a real cluster on this machine. As in a real solve, the command takes the first turns
itself, and keeps up the local search. Slow networks and unequal machines are not simulated.
"""

import argparse
import heapq
import math
import pickle
import time
import zlib
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
from loopback import loopback_cluster
from tabulate import tabulate

import ddbench
from ddbench.core.interface import Run
from ddbench.runner.cluster.scheduler import Cluster
from ddbench.runner.cluster.workers import SECONDS_OF_A_TURN, TURNS_AT_HOME, carry_out
from ddbench.solvers.engines.clique.cover import PROPAGATION
from ddbench.solvers.engines.clique.parallel import CliqueTree
from ddbench.solvers.engines.clique.proof import improve
from ddbench.solvers.engines.turns import Turns
from ddbench.solvers.parallel.frontier import Frontier
from ddbench.solvers.parallel.tasks import Task, next_tasks
from ddbench.solvers.parallel.threads import Threads
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned.clique import Clique


def seconds_to_dispatch(tree: CliqueTree, count: int = 500) -> float:
    """The time for each task when they hold no work, and several are always under way."""
    packed = zlib.compress(pickle.dumps(tree), 1)
    empty = partial(carry_out, packed, Task([], 0, 0), ddbench.__version__)
    with loopback_cluster(1) as local, closing(Cluster(local.address)) as cluster:
        cluster.make_room(1)
        cluster.submit(empty).result()
        began, under_way = time.perf_counter(), {cluster.submit(empty) for _ in range(8)}
        for _ in range(count):
            while (future := cluster.next_finished()) not in under_way:
                pass
            under_way ^= {future, cluster.submit(empty)}
        return (time.perf_counter() - began) / count


def begin_at_home(tree: CliqueTree, run: Run, local_search: Turns) -> Frontier:
    frontier, home, turns = Frontier(tree, run, [tree.root(run.bound)]), Threads(1), 0
    while turns < TURNS_AT_HOME or not home.recall(frontier):
        next(local_search)
        home.turn(frontier)
        turns += 1
    home.close()
    return frontier


def simulate(tree: CliqueTree, workers: int, dispatch: float) -> tuple[float, float, int, int]:
    """The wall-clock time, the workers' total time, the number of tasks, and the optimum."""
    run, began = set_run(tree.graph.n), time.perf_counter()
    local_search = improve(tree.graph, run)
    frontier = begin_at_home(tree, run, local_search)
    now = next_turn = time.perf_counter() - began
    work, tasks = 0.0, 0
    idle, under_way = [tree.searcher() for _ in range(workers)], []
    while not run.finished:
        for loan, task in next_tasks(frontier, len(idle), len(under_way), now, math.inf):
            searcher, began = idle.pop(), time.perf_counter()
            outcome = task.carry_out(searcher)
            seconds = time.perf_counter() - began
            now, work, tasks = now + dispatch / 2, work + seconds, tasks + 1
            heapq.heappush(under_way, (now + seconds + dispatch, tasks, searcher, loan, outcome))
        now = max(now, under_way[0][0]) if under_way else now
        while under_way and under_way[0][0] <= now:
            *_, searcher, loan, outcome = heapq.heappop(under_way)
            frontier.settle(loan, outcome)
            idle.append(searcher)
            now += dispatch / 2
        while next_turn < now:
            began = time.perf_counter()
            next(local_search)
            next_turn += time.perf_counter() - began + SECONDS_OF_A_TURN
        frontier.report()
    return now, work, tasks, run.objective


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("graph", type=Path)
    parser.add_argument("--workers", type=int, nargs="+", default=[16, 64, 256])
    options = parser.parse_args()
    graph = ddbench.read_graph(options.graph)
    tree = CliqueTree(graph, np.argsort(graph.degrees, kind="stable").tolist(), PROPAGATION, True)
    alone, dispatch, rows = ddbench.solve(graph, Clique()), seconds_to_dispatch(tree), []
    for workers in options.workers:
        wall, work, tasks, optimum = simulate(tree, workers, dispatch)
        if optimum != alone.objective:
            raise SystemExit(f"{workers} workers found {optimum}, and one thread {alone.objective}")
        speed_up = alone.wall_time / wall
        rows.append([workers, tasks, work, wall, speed_up, f"{speed_up / workers:.0%}"])
    print(f"One thread proves {alone.objective} in {alone.wall_time:.1f} s.", end=" ")
    print(f"A task costs {1000 * dispatch:.1f} ms to dispatch.\n")
    titles = ["Workers", "Tasks", "Their work (s)", "Wall clock (s)", "Speed-up", "Efficiency"]
    print(tabulate(rows, titles, "pipe", floatfmt=".1f"))


if __name__ == "__main__":
    main()
