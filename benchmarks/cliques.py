"""Time the clique engine for large sparse graphs beside igraph and MC-BRB, and print Markdown.

    python benchmarks/cliques.py NETWORK... --mc-brb PROGRAM
    python benchmarks/cliques.py --memory
    python benchmarks/cliques.py --dense COMPLEMENTED...

A network is a graph file or a folder of them. Generated graphs are timed too, with up to --edges
edges. All runs have one thread, each time is the median of several, and reading is left out.

Ours and igraph's are CPU times of one call in this process: ours starts from `Graph.edges`, and
igraph's from its own graph, which is built beforehand. MC-BRB's is what it prints. That is wall
time, so it needs a quiet machine. It comes from a new process each time, and starts once the
adjacency lists are built and sorted. A ratio after ">" is one at which igraph was stopped.

--memory prints the peak that the engine adds to a process, on Linux. --dense compares the engine
with `hybrid-tuned` on the whole complement, for files that hold the complement, as a suite's do.
"""

import argparse
import ctypes
import multiprocessing
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np
from scipy.spatial import KDTree
from tabulate import tabulate

import ddbench
from ddbench import Graph
from ddbench.solvers.engines.network.search import largest_clique, suits, warm_up
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned.solver import HybridTuned

Timed = tuple[float, int]  # seconds, and the size of the clique
Rng = np.random.Generator

REPEAT_SECONDS, MOST_REPEATS = 0.3, 51


def uniform(m: int, rng: Rng, degree: int = 20) -> Graph:
    n = 2 * m // degree
    return Graph(n, rng.integers(n, size=(m, 2)))


def power_law(m: int, rng: Rng, exponent: float = 2.3) -> Graph:
    """Chung and Lu's model, with the vertices shuffled."""
    n = m // 10
    shares = rng.permutation(np.arange(10, n + 10) ** (-1 / (exponent - 1)))
    stubs = np.repeat(np.arange(n), rng.multinomial(2 * m, shares / shares.sum()))
    return Graph(n, rng.permutation(stubs).reshape(m, 2))


def geometric(m: int, rng: Rng) -> Graph:
    n = m // 10
    tree = KDTree(rng.random((n, 2)))
    return Graph(n, tree.query_pairs((20 / (np.pi * n)) ** 0.5, output_type="ndarray"))


def with_core(base: Callable, size: int, density: float, m: int, rng: Rng) -> Graph:
    graph = base(m, rng)
    pairs = np.argwhere(np.triu(rng.random((size, size)) < density, 1))
    core = rng.choice(graph.n, size, replace=False)
    return Graph(graph.n, np.concatenate([graph.edges, core[pairs]]))


FAMILIES = {
    "random": uniform,
    "power law": power_law,
    "geometric": geometric,
    "random, clique of 12": partial(with_core, uniform, 12, 1),
    "power law, clique of 60": partial(with_core, power_law, 60, 1),
    "random, core of 500 at 50%": partial(with_core, uniform, 500, 0.5),
    "power law, core of 150 at 90%": partial(with_core, power_law, 150, 0.9),
}


def generated(most_edges: int) -> Iterator[tuple[str, Graph]]:
    for m in (most_edges // 100, most_edges // 10, most_edges):
        for name, family in FAMILIES.items():
            yield name, family(m, np.random.default_rng(m))


def read(paths: list[Path]) -> Iterator[tuple[str, Graph]]:
    for path in paths:
        for file in sorted(path.iterdir()) if path.is_dir() else [path]:
            yield file.name.removesuffix(".xz"), ddbench.read_graph(file).with_weights(None)


def repeated(measure: Callable[[], Timed]) -> Timed:
    results = [measure()]
    while sum(seconds for seconds, _ in results) < REPEAT_SECONDS and len(results) < MOST_REPEATS:
        results.append(measure())
    return median(seconds for seconds, _ in results), results[0][1]


def timed(function: Callable[[], object]) -> tuple[float, object]:
    began = time.process_time()
    result = function()
    return time.process_time() - began, result


def ours(graph: Graph, limit: float | None = None) -> Timed:
    run = set_run(graph.n, limit)
    seconds, _ = timed(partial(largest_clique, graph.uncached(), run, HybridTuned().solve))
    return seconds, run.objective if run.objective == run.bound else 0


def by_complement(graph: Graph, limit: float) -> Timed:
    run = set_run(graph.n, limit)
    seconds, _ = timed(lambda: HybridTuned().solve(graph.complement(), run))
    return seconds, run.objective if run.objective == run.bound else 0


def apart(function: Callable[[], object], limit: float | None) -> object:
    """The result from a forked process, or None if it takes too long."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=lambda: sender.send(function()))
    process.start()
    sender.close()
    result = receiver.recv() if receiver.poll(limit) else None
    process.kill()
    process.join()
    return result


def by_igraph(graph: Graph, limit: float) -> Timed:
    """The faster of its two functions. One that does not end counts as the limit, with size 0."""
    other = graph.to_igraph()
    functions = other.clique_number, lambda: len(other.largest_cliques()[0])
    results = [apart(partial(repeated, partial(timed, f)), limit) for f in functions]
    return min(result or (limit, 0) for result in results)


def by_mc_brb(graph: Graph, program: Path) -> Timed:
    def measure() -> Timed:
        output = subprocess.check_output([program.resolve(), "MC-BRB", folder], text=True)
        size, microseconds = re.search(r"Maximum Clique Size: (\d+).*: ([\d,]+)", output).groups()
        return int(microseconds.replace(",", "")) / 1e6, int(size)

    with tempfile.TemporaryDirectory() as folder:
        np.array([4, graph.n, 2 * graph.m, *graph.degrees], "i4").tofile(f"{folder}/b_degree.bin")
        graph.uncached().csr[1].tofile(f"{folder}/b_adj.bin")
        return repeated(measure)


def contest(title: str, graphs: Iterator[tuple[str, Graph]], options: argparse.Namespace) -> None:
    rows, ratios = [], {"igraph": [], "MC-BRB": []}
    for name, graph in graphs:
        warm_up(graph)
        seconds, size = repeated(partial(ours, graph))
        peers = dict.fromkeys(ratios)
        if graph.m <= options.igraph_edges:
            peers["igraph"] = by_igraph(graph, max(options.limit, 3 * seconds))
        if options.mc_brb:
            peers["MC-BRB"] = by_mc_brb(graph, options.mc_brb)
        rows.append([name, f"{graph.n:,}", f"{graph.m:,}", size, f"{1000 * seconds:.3f}"])
        for peer, result in peers.items():
            if result and result[1] not in (0, size):
                raise SystemExit(f"{name}: our clique has {size} vertices, {peer}'s {result[1]}")
            ratios[peer] += [result[0] / seconds] if result else []
            rows[-1].append(f"{'' if result[1] else '>'}{ratios[peer][-1]:.2f}" if result else "")
    headers = [title, "Vertices", "Edges", "Clique", "Our ms", *(f"{p} / ours" for p in ratios)]
    print(tabulate(rows, headers, "pipe", disable_numparse=True), end="\n\n")
    for peer, values in ratios.items():
        if values:
            mean, least = geometric_mean(values), min(values)
            print(f"{peer} / ours: geometric mean {mean:.2f}, least {least:.2f}\n", flush=True)


def added_bytes(graph: Graph) -> int:
    """For Linux, where the peak of a process can be reset."""

    def kilobytes(key: str) -> int:
        return int(re.search(rf"{key}:\s+(\d+)", Path("/proc/self/status").read_text())[1])

    Path("/proc/self/clear_refs").write_text("5")
    before = kilobytes("VmRSS")
    ours(graph)
    return 1024 * (kilobytes("VmHWM") - before)


def fresh_bytes(family: str, m: int) -> tuple[int, int]:
    graph = FAMILIES[family](m, np.random.default_rng(m))
    warm_up(graph)
    HybridTuned().warm_up(Graph(1024))
    ctypes.CDLL(None).malloc_trim(0)  # or the engine would use what generating has freed
    return added_bytes(graph), graph.m


def memory(most_edges: int) -> None:
    sizes, rows = (most_edges // 100, most_edges // 10, most_edges), []
    for family in FAMILIES:
        peaks = [apart(partial(fresh_bytes, family, m), None) for m in sizes]
        rows.append(
            [family, *(f"{peak / 1e6:.1f} MB, {peak / m:.0f} an edge" for peak, m in peaks)]
        )
    print(tabulate(rows, ["Family", *(f"{m:,} edges" for m in sizes)], "pipe"))


def dense(graphs: Iterator[tuple[str, Graph]], limit: float) -> None:
    rows = []
    for name, complement in graphs:
        graph = complement.complement()
        warm_up(graph)
        HybridTuned().warm_up(complement)
        results = [repeated(partial(way, graph, limit)) for way in (ours, by_complement)]
        cells = [f"{1000 * seconds:.1f}" if size else "open" for seconds, size in results]
        chosen = "engine" if suits(graph) else "complement"
        rows.append([name, graph.n, f"{graph.density:.2f}", *cells, chosen])
    headers = ["Graph", "Vertices", "Density", "Engine, ms", "Complement, ms", "Chosen"]
    print(tabulate(rows, headers, "pipe", disable_numparse=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("graphs", nargs="*", type=Path)
    parser.add_argument("--mc-brb", type=Path, help="its program")
    parser.add_argument("--edges", type=int, default=10**7, help="of the largest generated graphs")
    parser.add_argument("--igraph-edges", type=int, default=2 * 10**6, help="the most that it gets")
    parser.add_argument("--limit", type=float, default=2, help="seconds, for igraph and --dense")
    parser.add_argument("--memory", action="store_true")
    parser.add_argument("--dense", action="store_true")
    options = parser.parse_args()
    if options.memory:
        return memory(options.edges)
    if options.dense:
        return dense(read(options.graphs), options.limit)
    if options.graphs:
        contest("Network", read(options.graphs), options)
    if options.edges:
        contest("Generated", generated(options.edges), options)


if __name__ == "__main__":
    main()
