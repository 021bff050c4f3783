"""What large sparse graphs cost: presolve on six shapes, and a whole solve on random ones.

    python benchmarks/scale.py [presolve] [solve]

Four times the vertices cost 4 times as much if growth is linear, and 16 times if it is quadratic.
Cache misses alone take a linear method well past 4.
"""

import json
import math
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
from ledger import shuffled
from tabulate import tabulate

from ddbench.core.graph import Graph
from ddbench.formats.writers import write_graph_file
from ddbench.solvers.engines.presolve.reduce import presolve, warm_up

SHAPES = ("random-3", "random-10", "power-law", "cycle", "wheel", "grid")
TIME_LIMITS = {30_000: 3, 250_000: 15, 1_000_000: 60}  # by the number of vertices
GOOD_SHARE = 0.43  # of the vertices, at mean degree 5


def sparse_graph(shape: str, n: int) -> Graph:
    """The number in a random shape's name is its mean degree."""
    rng, vertices = np.random.default_rng(0), np.arange(n)
    if shape.startswith("random-"):
        edges = rng.integers(n, size=(n * int(shape.removeprefix("random-")) // 2, 2))
    elif shape == "power-law":
        edges = (n * rng.random((4 * n, 2)) ** 3).astype(int)
    elif shape == "grid":
        side = math.isqrt(n)
        across = np.column_stack([vertices[:-1], vertices[1:]])[vertices[1:] % side != 0]
        edges = np.vstack([across, np.column_stack([vertices[:-side], vertices[side:]])])
    else:
        rim = vertices[1:] if shape == "wheel" else vertices
        edges = np.column_stack([rim, np.roll(rim, 1)])
        if shape == "wheel":
            edges = np.vstack([edges, np.column_stack([rim, 0 * rim])])
    return shuffled(Graph(n, edges), 0)


def presolve_cost(graph: Graph) -> tuple[int, float, float]:
    """The vertices that are left, CPU seconds and MB."""
    tracemalloc.start()
    started = time.process_time()
    reduction = presolve(graph)
    seconds, peak = time.process_time() - started, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    if not graph.is_independent(reduction.lift([])):
        sys.exit("the lifted set is not independent")
    return reduction.graph.n, seconds, peak / 2**20


def presolving() -> None:
    warm_up()
    rows = []
    for shape in SHAPES:
        quarter, whole = (presolve_cost(sparse_graph(shape, n)) for n in (250_000, 1_000_000))
        rows.append([shape, *whole, whole[1] / quarter[1], whole[2] / quarter[2]])
    headers = ["A million vertices", "Kernel", "CPU s", "MB", "Time growth", "Memory growth"]
    print(tabulate(rows, headers, "pipe", floatfmt=".1f", intfmt=","), end="\n\n")


def solve_row(n: int, limit: int, file: Path) -> list[object]:
    write_graph_file(sparse_graph("random-5", n), file)
    command = [sys.executable, "-m", "ddbench", "solve", file, "--time-limit", str(limit), "--json"]
    record = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    good = [moment for moment, size, _ in record["trace"] if size >= GOOD_SHARE * n]
    shares = (f"{record[key] / n:.1%}" for key in ("objective", "bound"))
    return [n, limit, *shares, min(good, default=None), round(record["peak_memory_mb"])]


def solving() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = [solve_row(*case, Path(folder, "graph.dimacs")) for case in TIME_LIMITS.items()]
    headers = ["Vertices", "Limit (s)", "Set", "Bound", f"{GOOD_SHARE:.0%} after (s)", "Added MB"]
    print(tabulate(rows, headers, "pipe", floatfmt=".1f", intfmt=",", missingval="never"))


if __name__ == "__main__":
    parts = {"presolve": presolving, "solve": solving}
    for name in sys.argv[1:] or parts:
        parts[name]()
