"""Time the default solver on kinds of graph that each need a rule of their own, and print Markdown.

    python benchmarks/blind_spots.py tight --out results/tight COLOURING_FILE...
    python benchmarks/blind_spots.py symmetric --out results/symmetric
    python benchmarks/blind_spots.py pieces --out results/pieces
    python benchmarks/blind_spots.py weighted --out results/weighted
    python benchmarks/blind_spots.py formulas --out results/formulas FORMULA_GRAPH...

Graphs are generated from --seed, and files that are given join them. All are shuffled. `weighted`
needs CHILS on the PATH. Finished runs are kept; after a change to ddbench, add --redo.
"""

import argparse
import itertools
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from ledger import shuffled
from scipy.spatial import Delaunay, KDTree

import ddbench
from ddbench.core.graph import Graph

OURS = "hybrid-tuned"
CHILS = str(Path(__file__).with_name("chils.toml"))

Named = Iterator[tuple[str, Graph | nx.Graph]]


def words(letters: int, length: int, clash: Callable[[np.ndarray], np.ndarray]) -> Graph:
    """The graph on all words, with an edge where `clash` holds for their differences."""
    each = np.array(list(itertools.product(range(letters), repeat=length)))
    return Graph(len(each), np.argwhere(clash((each[:, None] - each) % letters)))


def weighed(graph: Graph | nx.Graph, rng: np.random.Generator) -> Graph:
    graph = Graph.from_networkx(graph) if isinstance(graph, nx.Graph) else graph
    return graph.with_weights(rng.integers(1, 201, graph.n))


def disks(n: int, degree: int, rng: np.random.Generator) -> Graph:
    radius = (degree / np.pi / n) ** 0.5
    return Graph(n, KDTree(rng.random((n, 2))).query_pairs(radius, output_type="ndarray"))


def tight(rng: np.random.Generator) -> Named:
    for n in (21, 32, 61):
        yield f"line-K{n}", nx.line_graph(nx.complete_graph(n))
    for n, m in ((300, 3000), (1000, 3000), (4000, 8000)):
        yield f"line-{n}-{m}", (lines := nx.line_graph(nx.gnm_random_graph(n, m, rng)))
        yield f"line-{n}-{m}-weighted", weighed(lines, rng)
    for degree, n in ((3, 2000), (5, 400)):
        yield f"line-regular-{degree}", nx.line_graph(nx.random_regular_graph(degree, n, rng))
    for length, letters in ((4, 4), (3, 7), (5, 4), (3, 12)):
        yield f"H({length},{letters})", words(letters, length, lambda d: (d > 0).sum(axis=2) == 1)
    for n, degree in ((1000, 12), (3000, 20)):
        yield f"disks-{n}-weighted", weighed(disks(n, degree, rng), rng)
    yield "small-world-weighted", weighed(nx.watts_strogatz_graph(2000, 10, 0.1, rng), rng)


def symmetric(rng: np.random.Generator) -> Named:
    for prime in (401, 809, 1009, 1297, 1493):
        squares = np.arange(1, prime) ** 2 % prime
        yield f"paley-{prime}", words(prime, 1, lambda d, among=squares: np.isin(d[..., 0], among))
    for n, jumps in ((300, 30), (500, 75)):
        yield (
            f"circulant-{n}",
            nx.circulant_graph(n, (1 + rng.permutation(n // 2))[:jumps].tolist()),
        )
    for cycle in (5, 7):
        yield f"C{cycle}-cubed", words(cycle, 3, lambda d, k=cycle: ((d + 1) % k <= 2).all(axis=2))
    yield "kneser-10-4", nx.kneser_graph(10, 4)
    for n, density in ((200, 0.12), (350, 0.3), (700, 0.5)):
        yield f"rigid-{n}", nx.gnp_random_graph(n, density, rng)
    for degree, n in ((3, 280), (20, 200)):
        yield f"rigid-regular-{degree}", nx.random_regular_graph(degree, n, rng)


def pieces(rng: np.random.Generator) -> Named:
    def copies(graph: nx.Graph, count: int) -> Graph:
        edges = np.array(graph.edges) + len(graph) * np.arange(count)[:, None, None]
        return Graph(count * len(graph), edges.reshape(-1, 2))

    for count in (25_000, 100_000, 400_000):
        yield f"petersen-{count}", copies(nx.petersen_graph(), count)
    for n, counts in ((40, (2500, 10_000)), (80, (250, 1000))):
        piece = nx.random_regular_graph(4, n, rng)
        yield from ((f"regular-{n}-{count}", copies(piece, count)) for count in counts)


def weighted(rng: np.random.Generator) -> Named:
    for n, degree in ((50_000, 40), (200_000, 12), (20_000, 100)):
        yield f"disks-{n}-{degree}", weighed(disks(n, degree, rng), rng)
    for n, m in ((200_000, 600_000), (1_000_000, 2_500_000), (50_000, 250_000)):
        yield f"random-{n}-{m}", weighed(Graph(n, rng.integers(n, size=(m, 2))), rng)
    corners = Delaunay(rng.random((300_000, 2))).simplices
    sides = np.concatenate([corners[:, pair] for pair in ([0, 1], [1, 2], [0, 2])])
    yield "mesh-300000", weighed(Graph(300_000, sides), rng)
    yield "hubs-100000", weighed(nx.barabasi_albert_graph(100_000, 5, rng), rng)
    yield "small-world-100000", weighed(nx.watts_strogatz_graph(100_000, 10, 0.1, rng), rng)
    yield "kings-300", weighed(nx.strong_product(nx.path_graph(300), nx.path_graph(300)), rng)
    n = 1_000_000  # here the order of the engines decides, as each has time for few turns
    yield f"random-{n}-{3 * n}", weighed(Graph(n, rng.integers(n, size=(3 * n, 2))), rng)
    for size, degree in ((n, 20), (400_000, 40), (200_000, 100)):
        yield f"disks-{size}-{degree}", weighed(disks(size, degree, rng), rng)


class Kind(NamedTuple):
    graphs: Callable[[np.random.Generator], Named]
    limits: dict[str, float]  # by solver
    columns: tuple[str, ...] = ("seconds",)


KINDS = {
    "tight": Kind(tight, {OURS: 20, "ilp": 10}),
    "symmetric": Kind(symmetric, {OURS: 20, f"{OURS}:symmetry=off": 20}),
    "pieces": Kind(pieces, {OURS: 20}),
    "weighted": Kind(weighted, {OURS: 10, "local-search": 10, CHILS: 30}, ("objective", "bound")),
    "formulas": Kind(lambda rng: iter(()), {OURS: 20}, ("n", "seconds", "objective", "bound")),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--redo", action="store_true", help="time our solvers again")
    options = parser.parse_intermixed_args()
    kind, graphs = KINDS[options.kind], {}
    files = ((file.name.split(".col")[0], ddbench.read_graph(file)) for file in options.files)
    for name, graph in itertools.chain(kind.graphs(np.random.default_rng(options.seed)), files):
        whole = Graph.from_networkx(graph) if isinstance(graph, nx.Graph) else graph
        graphs[name] = shuffled(Graph(whole.n, whole.edges, weights=whole.weights), options.seed)
    for solver, limit in kind.limits.items():
        redo = [solver] if options.redo and solver not in (CHILS, "ilp") else None
        ddbench.run(graphs, [solver], time_limit=limit, redo=redo, out=options.out)
    runs = ddbench.load_results(options.out)
    runs["seconds"] = runs.cpu_time.where(runs.status == "optimal").round(2)
    table = runs.pivot(index="instance", columns="solver", values=list(kind.columns))
    table.columns = [f"{solver}: {column}" for column, solver in table.columns]
    print(table.astype(object).where(pd.notna(table), "").to_markdown(disable_numparse=True))


if __name__ == "__main__":
    main()
