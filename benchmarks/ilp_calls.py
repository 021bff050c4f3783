"""What one of the hybrid's ILP calls costs outside HiGHS's own search.

    python benchmarks/ilp_calls.py

Each call gets a subgraph of 100 vertices and a cutoff that its first relaxation refutes, as most
of the hybrid's calls do. The time outside covers the subgraph, the clique cover, the Pyomo model,
loading it into HiGHS, the thread and reading the answer.
"""

import statistics
import time

import highspy

from ddbench.generators.families import generate_graph
from ddbench.solvers.engines.mip.backend import search_thread
from ddbench.solvers.paper.ilp import Ilp

CALLS, N = 100, 100


def main() -> None:
    inside, search = [], highspy.Highs.run

    def timed_search(highs: highspy.Highs) -> object:
        started = time.thread_time()
        status = search(highs)
        inside.append(time.thread_time() - started)
        return status

    highspy.Highs.run = timed_search
    for family, density in [("ER", 10), ("ER", 20), ("BA", 20), ("BA", 30), ("HK", 20)]:
        graph, outside = generate_graph(family, 2 * N, density, seed=0), []
        Ilp().warm_up(graph)
        inside.clear()
        for first in range(CALLS):
            started = time.process_time()
            Ilp().optimise(graph.subgraph(range(first, first + N)), seed=0, at_least=N - 10)
            outside.append(time.process_time() - started - inside[-1])
        medians = (1000 * statistics.median(times) for times in (outside, inside))
        print(f"{family} at {density}%:", "{:.2f} ms outside, {:.2f} ms inside".format(*medians))


if __name__ == "__main__":
    with search_thread():
        main()
