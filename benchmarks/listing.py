"""Time `ddbench.solutions` against igraph, and `ddbench.count` against one `ddbench.solve`.

    python benchmarks/listing.py [NETWORK...] [--road FILE]

Both sides get a graph of their own kind, and make a list of tuples. The cliques of each NETWORK
file are listed too. From a road network, pieces of 1,000 vertices are cut out and counted. Times
are CPU seconds, the least of a few calls after one that loads the kernels.
"""

import argparse
import math
import time
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np

import ddbench
from ddbench import Graph

SECONDS_OF_REPEATS = 0.5


def timed(call):
    least, spent, _ = math.inf, 0.0, call()
    while spent < SECONDS_OF_REPEATS:
        start = time.process_time()
        result = call()
        seconds = time.process_time() - start
        least, spent = min(least, seconds), spent + seconds
    return least, result


def random(n, density):
    return Graph.from_networkx(nx.fast_gnp_random_graph(n, density, seed=1))


def triangles(count):
    return Graph.from_networkx(nx.disjoint_union_all([nx.complete_graph(3)] * count))


def kings(side, filling, seed=0):
    board = Graph.from_networkx(nx.strong_product(nx.path_graph(side), nx.path_graph(side)))
    return board.subgraph(
        np.random.default_rng(seed).permutation(board.n)[: round(filling * board.n)]
    )


def listings(networks):
    sets = [(20, 0.5), (30, 0.2), (30, 0.5), (50, 0.1), (60, 0.2), (100, 0.5), (300, 0.8)]
    cliques = [(30, 0.5), (60, 0.5), (60, 0.8), (100, 0.1), (100, 0.5), (200, 0.6), (1000, 0.2)]
    for problem, sizes in ("independent-set", sets), ("clique", [*cliques, (100_000, 0.0001)]):
        for n, density in sizes:
            yield f"G({n}, {density})", problem, random(n, density)
    yield "11 triangles", "independent-set", triangles(11)
    yield "kings 6", "independent-set", kings(6, 1)
    yield "12 triangles' complement", "clique", triangles(12).complement()
    yield "Kneser(14, 2)", "clique", Graph.from_networkx(nx.kneser_graph(14, 2))
    yield "grid 300", "clique", Graph.from_networkx(nx.grid_2d_graph(300, 300))
    for path in networks:
        yield path.name, "clique", ddbench.read_graph(path)


def compare(name, problem, graph):
    graph, network = Graph(graph.n, graph.edges), graph.to_igraph()
    peer = (
        network.largest_cliques if problem == "clique" else network.largest_independent_vertex_sets
    )
    # A graph of its own for each call, so that none finds neighbour lists that an earlier one made.
    ours, found = timed(lambda: list(ddbench.solutions(graph.uncached(), problem=problem)))
    theirs, expected = timed(peer)
    assert Counter(found) == Counter(tuple(sorted(each)) for each in expected), name
    print(f"{name:26}{problem:16}{len(found):9,}{ours:10.5f}{theirs:10.5f}{theirs / ours:9.2f}")


def counts(road):
    for side, seed in (20, 0), (20, 1), (20, 2), (30, 0):
        yield f"kings {side} at 80%, seed {seed}", kings(side, 0.8, seed)
    yield "kings 20, full", kings(20, 1)
    yield "1,000 triangles", triangles(1000)
    yield "G(200, 0.3)", random(200, 0.3)
    if road:
        graph = ddbench.read_graph(road)
        for start in np.random.default_rng(0).integers(graph.n, size=3).tolist():
            yield f"road from {start}", graph.subgraph(graph.to_igraph().bfs(start)[0][:1000])


def count(name, graph):
    ddbench.solve(graph)
    counting, found = timed(lambda: ddbench.count(graph.uncached()))
    solving, result = timed(lambda: ddbench.solve(graph))
    first, _ = timed(lambda: next(ddbench.solutions(graph.uncached())))
    assert found.optimum == result.objective, name
    size = math.log10(found.count)
    print(
        f"{name:28}{size:8.1f}{counting:10.3f}{first:10.3f}{solving:10.4f}{counting / solving:9.0f}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("networks", type=Path, nargs="*", help="large sparse graphs")
    parser.add_argument("--road", type=Path, help="a road network")
    arguments = parser.parse_args()
    ddbench.count(kings(20, 0.8))
    print(f"{'listing':42}{'solutions':>9}{'ddbench':>10}{'igraph':>10}{'speed-up':>9}")
    for case in listings(arguments.networks):
        compare(*case)
    print(f"\n{'counting':28}{'log10':>8}{'count':>10}{'first':>10}{'solve':>10}{'solves':>9}")
    for case in counts(arguments.road):
        count(*case)


if __name__ == "__main__":
    main()
