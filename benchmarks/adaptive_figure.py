"""Draw which way each node of one solve by `hybrid-adaptive` went, and what it cost.

python benchmarks/adaptive_figure.py docs/adaptive.png
"""

import sys
from dataclasses import dataclass
from time import perf_counter
from unittest.mock import patch

import matplotlib.pyplot as plt

import ddbench
from ddbench.solvers.adaptive import graphs
from ddbench.solvers.adaptive.calls import Call
from ddbench.solvers.engines.diagram import loop

STYLES = {
    "Diagrams": {"marker": ".", "color": "C0", "s": 12},
    "ILP, closed": {"marker": "s", "color": "C1", "s": 16},
    "ILP, stopped": {"marker": "s", "edgecolors": "C3", "facecolors": "none", "s": 40},
}


@dataclass
class Visit:
    way: str
    began: float
    size: int
    seconds: float = 0


def visits_of(graph: ddbench.Graph) -> tuple[list[Visit], float]:
    """The search is made to pause at every node, so that each can be timed."""
    explore, offer, advance = loop.explore, graphs._GraphTree._offer, Call.advance
    by_diagrams, by_ilp, start = [], {}, perf_counter()

    def timed(search, rules, plan, effort):
        if plan.n_ilp < 0:  # a trial
            return explore(search, rules, plan, effort)
        began, is_branching = perf_counter(), search.status.step != loop.SELECT
        size, node = search.status.size, (id(search), search.status.explored)
        explore(search, rules, plan._replace(min_n_ilp=0), effort)
        if is_branching:
            if not by_diagrams or by_diagrams[-1][0] != node:
                by_diagrams.append((node, Visit("Diagrams", began - start, size)))
            by_diagrams[-1][1].seconds += perf_counter() - began
        return None

    def if_wanted(tree, state, *rest):
        if len(state) >= tree._policy.least_offered:
            offer(tree, state, *rest)

    def noted(call, seconds):
        began = perf_counter() - start
        if seconds := advance(call, seconds):
            visit = by_ilp.setdefault(call, Visit("", began, call.node.size))
            visit.way = "ILP, closed" if call.node.is_closed else "ILP, stopped"
            visit.seconds = call.seconds
        return seconds

    with (
        patch.object(loop, "explore", timed),
        patch.object(graphs._GraphTree, "_offer", if_wanted),
        patch.object(Call, "advance", noted),
    ):
        result = ddbench.solve(graph, "hybrid-adaptive")
    return [visit for _, visit in by_diagrams] + list(by_ilp.values()), result.cpu_time


def main() -> None:
    [graph] = ddbench.generate(families="CORE", sizes=600, count=1, seed=1000)
    ddbench.solve(graph, "hybrid-adaptive", time_limit=1)  # so that all is loaded
    visits, seconds = visits_of(graph)
    figure, (when, cost) = plt.subplots(1, 2, figsize=(9, 4.2), sharey=True, layout="constrained")
    for way, style in STYLES.items():
        its = [visit for visit in visits if visit.way == way]
        sizes, costs = [visit.size for visit in its], [visit.seconds for visit in its]
        label = f"{way}: {len(its):,} nodes, {sum(costs):.1f} s"
        when.scatter([visit.began for visit in its], sizes, label=label, **style)
        cost.scatter(costs, sizes, **style)
    when.set(xlabel="Seconds into the solve", ylabel="Vertices of the node")
    cost.set(xlabel="Seconds for the node", xscale="log")
    figure.suptitle(f"{graph.name}, solved in {seconds:.1f} s")
    figure.legend(loc="outside lower center", ncols=len(STYLES), frameon=False)
    figure.savefig(sys.argv[1], dpi=110)


if __name__ == "__main__":
    main()
