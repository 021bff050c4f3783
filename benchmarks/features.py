"""CPU time of all 17 features at n = 300, on every family and density. The target is 0.5 s.

python benchmarks/features.py [--igraph]
"""

import argparse
import logging
import sys
import time

from tabulate import tabulate

from ddbench.generators.families import FAMILIES, generate_graph
from ddbench.ml.features import compute_features, warm_up

N = 300
DENSITIES = (10, 20, 30, 50, 70)
SEEDS = 3
TARGET = 0.5


def timed(function, *arguments):
    started = time.process_time()
    value = function(*arguments)
    return time.process_time() - started, value


def slowest(family, density):
    graphs = [generate_graph(family, N, density, seed) for seed in range(SEEDS)]
    return max(timed(compute_features, graph)[0] for graph in graphs)


def compare_with_igraph():
    graph = generate_graph("ER", N, 20, 0)
    ours, features = timed(compute_features, graph)
    theirs, connectivity = timed(graph.to_igraph().vertex_connectivity)
    assert connectivity == features["vertex_connectivity"]
    print(f"ER-{N}-20: igraph's vertex connectivity alone takes {theirs / ours:.0f} times as long")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--igraph", action="store_true", help="also time igraph, on one graph")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)  # BA and HK cannot reach 70%
    warm_up()
    times = {family: [slowest(family, density) for density in DENSITIES] for family in FAMILIES}
    headers = [f"Worst of {SEEDS} (s)", *(f"{density}%" for density in DENSITIES)]
    print(tabulate([[family, *row] for family, row in times.items()], headers, floatfmt=".3f"))
    worst = max(map(max, times.values()))
    print(f"\nSlowest: {worst:.3f} s, {worst / TARGET:.0%} of the target")
    if arguments.igraph:
        compare_with_igraph()
    return worst >= TARGET


if __name__ == "__main__":
    sys.exit(main())
