"""The set and the bound that large graphs get within a time limit, and the overrun.

    python benchmarks/limits.py [target] [shapes] [solvers] [dense] [long]

Each run goes through a worker, as those of `ddbench solve` do, so one that is a second late is
killed. All parts but `long` run by default, in under five minutes. The exit code is 1 if a run
was killed, failed, or ended with no set or no bound.
"""

import itertools
import math
import sys
from collections.abc import Iterator

import numpy as np
from scale import sparse_graph
from scipy.spatial import KDTree
from tabulate import tabulate

from ddbench.core.conditions import Conditions
from ddbench.core.errors import UnavailableError
from ddbench.core.graph import Graph
from ddbench.plugins.specs import create_solver
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Instance
from ddbench.runner.local.worker import Worker
from ddbench.solvers.registry import BUILT_IN

DEFAULT, NO_PRESOLVE = "hybrid-tuned", "hybrid-tuned:presolve=off"
TARGET, LARGER = "weighted random-6 1,000,000", "random-6 3,000,000"
SHAPES = (
    "weighted grid 1,000,000",
    "weighted power-law 1,000,000",
    "weighted disks-40 50,000",
    "pieces 1,000,000",
    "hubs 1,000,000",
)
DENSE = ("dense-10 10,000", "weighted dense-50 10,000", "dense-90 10,000")

# Each part is a list of graphs, solvers and limits. A solver that ends in @N has N threads.
PARTS = {
    "target": [
        ([TARGET], [DEFAULT, NO_PRESOLVE], [1, 2, 5, 10]),
        ([TARGET], ["local-search", f"{DEFAULT}@2"], [10]),
        ([LARGER], [DEFAULT, "local-search"], [1, 10]),
    ],
    "shapes": [(SHAPES, [DEFAULT, NO_PRESOLVE], [5])],
    "solvers": [([TARGET], ["ilp", "cpsat"], [5])],
    "dense": [(DENSE, BUILT_IN, [1])],
    "long": [
        ([TARGET, LARGER], [DEFAULT, NO_PRESOLVE, "local-search"], [60]),
        ([TARGET], ["ilp", "cpsat"], [60]),
        (DENSE, BUILT_IN, [10]),
    ],
}


def named_graph(name: str) -> Graph:
    """The weights are those of `--weights mod:200`."""
    *weighted, shape, size = name.split()
    graph = _graph(shape, int(size.replace(",", "")))
    return graph.with_weights(np.arange(1, graph.n + 1) % 200 + 1) if weighted else graph


def _graph(shape: str, n: int) -> Graph:
    rng, (kind, _, number) = np.random.default_rng(0), shape.partition("-")
    if kind == "dense":  # the number is the density in percent
        is_edge = rng.integers(100, size=(n, n), dtype=np.uint8) < int(number)
        return Graph(n, np.argwhere(np.triu(is_edge, 1)))
    if kind == "disks":  # the number is the mean degree
        reach = math.sqrt(int(number) / math.pi / n)
        return Graph(n, KDTree(rng.random((n, 2))).query_pairs(reach, output_type="ndarray"))
    if kind == "pieces":  # random ones of 20 vertices
        firsts = 20 * rng.integers(n // 20, size=(3 * n, 1))
        return Graph(n, firsts + rng.integers(20, size=(3 * n, 2)))
    if kind == "hubs":  # ten of them, on top of a random graph
        spokes = np.column_stack([np.arange(n), rng.choice(rng.choice(n, 10), n)])
        return Graph(n, np.vstack([spokes, rng.integers(n, size=(2 * n, 2))]))
    return sparse_graph(shape, n)


def rows(worker: Worker, part: str) -> Iterator[tuple[list[object], bool]]:
    """Each row of the table, and whether that run did as it must."""
    for names, solvers, limits in PARTS[part]:
        for name in names:
            instance = Instance(name, IndependentSet(), named_graph(name))
            for solver, limit in itertools.product(filter(_is_available, solvers), limits):
                spec, _, threads = solver.partition("@")
                conditions = Conditions(time_limit=limit, threads=int(threads or 1))
                result = worker.run(spec, instance, conditions, stop=lambda: False)
                is_killed = (result.message or "").startswith("killed")
                has_answer = result.objective > 0 and result.bound < (
                    result.total_weight or result.n
                )
                row = [name, solver, limit, result.objective, result.bound]
                row += [result.wall_time - limit, result.message or result.status]
                yield row, result.status in ("optimal", "timeout") and has_answer and not is_killed


def _is_available(solver: str) -> bool:
    try:
        create_solver(solver.partition("@")[0]).check_available()
    except UnavailableError:
        return False
    return True


def main() -> int:
    headers = ["Graph", "Solver", "Limit (s)", "Set", "Bound", "Overrun (s)", "Ending"]
    failures = 0
    with Worker() as worker:
        for part in sys.argv[1:] or [part for part in PARTS if part != "long"]:
            table, outcomes = zip(*rows(worker, part), strict=True)
            print(tabulate(table, headers, "pipe", floatfmt="+.2f", intfmt=","), "\n", flush=True)
            failures += outcomes.count(False)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
